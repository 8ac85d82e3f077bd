//! Operations on tuples and arrays, done on their members where that leaves less behind.

use std::rc::Rc;

use dslx_bits::Type;
use dslx_ir::{Graph, Node, NodeId, Op, Operands};

use super::Loader;
use super::members::{Members, Symbolic};
use crate::shorthand::MUX;
use crate::tuning::rules::SMALL_ARRAY;

pub fn member_type(ty: &Type, index: usize) -> &Type {
    match ty {
        Type::Tuple(fields) => &fields[index],
        Type::Array(element, _) => element,
        _ => unreachable!("only aggregates have members"),
    }
}

pub fn member_count(ty: &Type) -> usize {
    ty.as_tuple().map(<[Type]>::len).or(ty.as_array().map(|(_, size)| size as usize)).unwrap_or(0)
}

impl Loader<'_> {
    pub(super) fn scalar(&self, value: &Symbolic) -> NodeId {
        value.as_node().expect("the verifier checks types")
    }

    /// One node for the whole value.
    pub(super) fn pack(&mut self, value: &Symbolic, ty: &Type) -> NodeId {
        let members = match value {
            Symbolic::Node(id) => return *id,
            Symbolic::Members(members) => members,
        };
        *members.packed.get_or_init(|| {
            let nodes: Operands = members
                .to_vec()
                .iter()
                .enumerate()
                .map(|(at, member)| self.pack(member, member_type(ty, at)))
                .collect();
            self.steps += nodes.len() as u64;
            self.c.make(
                if ty.as_tuple().is_some() { Op::Tuple } else { Op::Array },
                &nodes,
                ty.clone(),
            )
        })
    }

    /// All the members of an aggregate.
    pub(super) fn open(&mut self, value: &Symbolic) -> Rc<Members> {
        let id = match value {
            Symbolic::Node(id) => *id,
            Symbolic::Members(members) => return members.clone(),
        };
        if let Some(members) = self.opened.get(&id) {
            return members.clone();
        }
        let members = Members::new(
            (0..member_count(&self.c[id].ty)).map(|at| self.member(value, at)).collect(),
        );
        members.packed.get_or_init(|| id);
        self.opened.insert(id, members.clone());
        members
    }

    pub(super) fn member(&mut self, value: &Symbolic, at: usize) -> Symbolic {
        let id = match value {
            Symbolic::Node(id) => *id,
            Symbolic::Members(members) => return members.get(at).clone(),
        };
        self.steps += 1;
        let ty = member_type(&self.c[id].ty, at).clone();
        Symbolic::Node(if self.c[id].ty.as_tuple().is_some() {
            self.c.make(Op::TupleIndex(at as u32), &[id], ty)
        } else {
            let index = self.c.uint(u32::BITS, at as u64);
            self.c.make(Op::ArrayIndex { assumed_in_bounds: true }, &[id, index], ty)
        })
    }

    /// `None` if the operation has to see its operands whole.
    pub(super) fn on_members(
        &mut self,
        graph: &Graph,
        node: &Node,
        operands: &[Symbolic],
    ) -> Option<Symbolic> {
        let first_type = || graph.ty(node.operands[0]);
        match node.op {
            Op::Identity => Some(operands[0].clone()),
            Op::Tuple | Op::Array => Some(Symbolic::of(operands.to_vec())),
            Op::TupleIndex(at) => Some(self.member(&operands[0], at as usize)),
            Op::ArrayIndex { .. } => {
                Some(self.index(&operands[0], first_type(), &operands[1..], &node.ty))
            }
            Op::ArrayUpdate { .. } => {
                Some(self.update(&operands[0], &node.ty, &operands[2..], &operands[1]))
            }
            Op::ArrayConcat => Some(Symbolic::of(
                operands.iter().flat_map(|array| self.open(array).to_vec()).collect(),
            )),
            Op::ArraySlice => {
                let last = member_count(first_type()).checked_sub(1)?;
                let start = self.constant_index(&operands[1])?.min(last);
                Some(Symbolic::of(
                    (0..member_count(&node.ty))
                        .map(|at| self.member(&operands[0], last.min(start + at)))
                        .collect(),
                ))
            }
            Op::Sel { .. } | Op::PrioritySel => {
                Some(self.select(&node.op, self.scalar(&operands[0]), &operands[1..], &node.ty))
            }
            Op::Eq | Op::Ne if !first_type().is_bits() => {
                let equal = self.equal(&operands[0], &operands[1], first_type());
                Some(Symbolic::Node(if node.op == Op::Eq { equal } else { self.c.not(equal) }))
            }
            _ => None,
        }
    }

    fn constant_index(&self, index: &Symbolic) -> Option<usize> {
        self.c
            .constant(self.scalar(index))
            .map(|bits| bits.to_u64_saturating().try_into().unwrap_or(usize::MAX))
    }

    fn index(
        &mut self,
        array: &Symbolic,
        ty: &Type,
        indices: &[Symbolic],
        result: &Type,
    ) -> Symbolic {
        let Some((first, rest)) = indices.split_first() else { return array.clone() };
        if let (Some(at), Some(last)) =
            (self.constant_index(first), member_count(ty).checked_sub(1))
        {
            let element = self.member(array, at.min(last));
            return self.index(&element, member_type(ty, 0), rest, result);
        }
        let operands = [self.pack(array, ty)]
            .into_iter()
            .chain(indices.iter().map(|index| self.scalar(index)))
            .collect();
        self.emit(Op::ArrayIndex { assumed_in_bounds: false }, operands, result)
    }

    fn update(
        &mut self,
        array: &Symbolic,
        ty: &Type,
        indices: &[Symbolic],
        value: &Symbolic,
    ) -> Symbolic {
        let Some((first, rest)) = indices.split_first() else { return value.clone() };
        let element_type = member_type(ty, 0);
        let is_small = ty.leaf_count() <= SMALL_ARRAY;
        // A lone write to a memory stays one operation. A series of writes is cheaper on the members.
        let is_worth_opening = match array {
            Symbolic::Members(_) => true,
            Symbolic::Node(id) => match self.c[*id].op {
                Op::Literal(_) | Op::Array => true,
                Op::ArrayUpdate { .. } => {
                    is_small || self.c.constant(self.c[*id].operands[2]).is_some()
                }
                _ => self.opened.contains_key(id),
            },
        };
        match self.constant_index(first) {
            Some(at) if at >= member_count(ty) => array.clone(),
            Some(at) if is_worth_opening || is_small => {
                let members = self.open(array);
                Symbolic::Members(
                    members.with(at, self.update(members.get(at), element_type, rest, value)),
                )
            }
            None if is_worth_opening && is_small => {
                let mut elements = self.open(array).to_vec();
                for (at, element) in elements.iter_mut().enumerate() {
                    let is_written = self.c.equals(self.scalar(first), at as u64);
                    if !self.c.is_zero(is_written) {
                        let written = self.update(element, element_type, rest, value);
                        *element = self.select(
                            &MUX,
                            is_written,
                            &[element.clone(), written],
                            element_type,
                        );
                    }
                }
                Symbolic::of(elements)
            }
            _ => {
                let value_type = indices.iter().fold(ty, |ty, _| member_type(ty, 0));
                let whole = [self.pack(array, ty), self.pack(value, value_type)];
                let operands = whole
                    .into_iter()
                    .chain(indices.iter().map(|index| self.scalar(index)))
                    .collect();
                self.emit(Op::ArrayUpdate { assumed_in_bounds: false }, operands, ty)
            }
        }
    }

    /// A `sel` or `priority_sel`.
    pub(super) fn select(
        &mut self,
        op: &Op,
        selector: NodeId,
        arms: &[Symbolic],
        ty: &Type,
    ) -> Symbolic {
        if let Some(bits) = self.c.constant(selector) {
            let chosen = if *op == Op::PrioritySel {
                bits.trailing_zeros().into()
            } else {
                bits.to_u64_saturating()
            };
            return arms[chosen.min(arms.len() as u64 - 1) as usize].clone();
        }
        self.steps += 1;
        if ty.as_tuple().is_some() || arms.iter().any(|arm| matches!(arm, Symbolic::Members(_))) {
            let opened: Vec<Rc<Members>> = arms.iter().map(|arm| self.open(arm)).collect();
            let all: Vec<&Members> = opened.iter().map(|members| &**members).collect();
            return Symbolic::Members(Members::zip(&all, 0, &mut |at, column| {
                self.select(op, selector, column, member_type(ty, at))
            }));
        }
        let operands: Operands =
            [selector].into_iter().chain(arms.iter().map(|arm| self.scalar(arm))).collect();
        Symbolic::Node(self.c.make(op.clone(), &operands, ty.clone()))
    }

    fn equal(&mut self, left: &Symbolic, right: &Symbolic, ty: &Type) -> NodeId {
        match (left, right) {
            _ if left.is_same(right) || ty.flat_width() == 0 => self.c.bool(true),
            (Symbolic::Node(left), Symbolic::Node(right)) => self.c.compare(Op::Eq, *left, *right),
            _ => {
                let each = (0..member_count(ty)).map(|at| {
                    let (left, right) = (self.member(left, at), self.member(right, at));
                    self.equal(&left, &right, member_type(ty, at))
                });
                let each: Operands = each.collect();
                self.c.apply(Op::And, &each)
            }
        }
    }
}
