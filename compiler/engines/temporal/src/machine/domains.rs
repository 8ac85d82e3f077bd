//! Inputs that take only some values, as those of an enum do.
//!
//! A value outside the domain is replaced by one inside. An assumption would say the same, but random simulation
//! would seldom meet it.

use dslx_bits::Type;
use dslx_ir::{Name, NodeId, Op};
use dslx_prove::Domain;

use super::Machine;

impl Machine {
    /// A value that is free within a domain in each step.
    pub fn input_within(&mut self, name: impl Into<Name>, ty: &Type, domain: &Domain) -> NodeId {
        let free = self.input(name, ty);
        self.confine(free, domain)
    }

    fn members(&mut self, value: NodeId) -> Vec<NodeId> {
        match self.builder.ty(value).clone() {
            Type::Tuple(fields) => {
                (0..fields.len() as u32).map(|at| self.builder.tuple_index(value, at)).collect()
            }
            Type::Array(_, size) => {
                let element = |at: u32| {
                    let at = self.builder.uint(32, at.into());
                    self.builder.array_index(value, &[at])
                };
                (0..size).map(element).collect()
            }
            Type::Bits(_) | Type::Token => Vec::new(),
        }
    }

    fn assemble(&mut self, members: &[NodeId], ty: Type) -> NodeId {
        let op = if ty.as_array().is_some() { Op::Array } else { Op::Tuple };
        self.builder.node(op, members, ty)
    }

    /// The value itself if it is in the domain, and otherwise one that is.
    pub(crate) fn confine(&mut self, value: NodeId, domain: &Domain) -> NodeId {
        if is_whole(domain) {
            return value;
        }
        let ty = self.builder.ty(value).clone();
        let forms: Vec<NodeId> = match domain {
            Domain::Any => return value,
            Domain::OneOf(choices) => {
                choices.iter().map(|choice| self.builder.bits(choice.clone())).collect()
            }
            Domain::AnyOf(domains) => domains.iter().map(|own| self.confine(value, own)).collect(),
            Domain::Fields(_) | Domain::Elements(_) => {
                let mut members = self.members(value);
                for (at, member) in members.iter_mut().enumerate() {
                    let own = match domain {
                        Domain::Fields(domains) => domains.get(at),
                        Domain::Elements(own) => Some(&**own),
                        _ => None,
                    };
                    *member = own.map_or(*member, |own| self.confine(*member, own));
                }
                return self.assemble(&members, ty);
            }
            Domain::Slices(slices) => {
                let mut word = self.flatten(value);
                for (run, own) in slices {
                    let part = self.builder.slice(word, run.start, run.end - run.start);
                    let (part, start) =
                        (self.confine(part, own), self.builder.uint(32, run.start.into()));
                    let whole = self.builder.ty(word).clone();
                    word = self.builder.node(Op::BitSliceUpdate, &[word, start, part], whole);
                }
                return self.unflatten(word, &mut ty.flat_width(), &ty);
            }
        };
        let matches =
            Vec::from_iter(forms.iter().map(|&form| self.builder.binary(Op::Eq, value, form)));
        let is_inside = self.any(matches);
        forms.first().map_or(value, |&first| self.builder.mux(is_inside, value, first))
    }

    /// Member 0 is the most significant.
    fn flatten(&mut self, value: NodeId) -> NodeId {
        if self.builder.ty(value).is_bits() {
            return value;
        }
        let parts = Vec::from_iter(self.members(value).into_iter().map(|own| self.flatten(own)));
        self.builder.concat(&parts)
    }

    /// Takes the bits just below `top`, and moves that down.
    fn unflatten(&mut self, word: NodeId, top: &mut u32, ty: &Type) -> NodeId {
        let members: Vec<NodeId> = match ty {
            Type::Bits(width) => {
                *top -= width;
                return self.builder.slice(word, *top, *width);
            }
            Type::Token => return self.builder.token(),
            Type::Tuple(fields) => {
                fields.iter().map(|own| self.unflatten(word, top, own)).collect()
            }
            Type::Array(own, size) => (0..*size).map(|_| self.unflatten(word, top, own)).collect(),
        };
        self.assemble(&members, ty.clone())
    }
}

fn is_whole(domain: &Domain) -> bool {
    match domain {
        Domain::Any => true,
        Domain::Fields(domains) => domains.iter().all(is_whole),
        Domain::Elements(domain) => is_whole(domain),
        Domain::OneOf(_) | Domain::AnyOf(_) | Domain::Slices(_) => false,
    }
}
