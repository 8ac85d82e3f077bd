//! A graph as it grows, and ways to come by operands of a given type. Nothing is folded or shared.

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{Graph, Node, NodeId, Op, Package};

use crate::{Random, Recipe};

pub struct Body<'a> {
    pub package: &'a mut Package,
    pub random: &'a mut Random,
    pub shape: Recipe,
    pub graph: Graph,
    /// What later operations may use.
    pub values: Vec<NodeId>,
    pub token: NodeId,
}

impl<'a> Body<'a> {
    pub fn new(package: &'a mut Package, random: &'a mut Random, shape: Recipe) -> Body<'a> {
        let mut graph = Graph::new();
        let token = graph.push(Node::new(Op::Literal(Value::Token), &[], Type::Token));
        Body { package, random, shape, graph, values: Vec::new(), token }
    }

    pub fn grow(&mut self, steps: u32) {
        for _ in 0..steps {
            let value = if self.random.one_in(8) { self.idiom() } else { self.operation() };
            self.values.push(value);
        }
    }

    /// A node that later operations do not pick by chance.
    pub fn hidden(&mut self, op: Op, operands: &[NodeId], ty: Type) -> NodeId {
        self.graph.push(Node::new(op, operands, ty))
    }

    pub fn add(&mut self, op: Op, operands: &[NodeId], ty: Type) -> NodeId {
        let id = self.hidden(op, operands, ty);
        self.values.push(id);
        id
    }

    pub fn ty(&self, id: NodeId) -> Type {
        self.graph.ty(id).clone()
    }

    pub fn width(&mut self) -> u32 {
        self.random.width(self.shape.max_width)
    }

    pub fn constant(&mut self, bits: Bits) -> NodeId {
        let ty = Type::Bits(bits.width());
        self.hidden(Op::Literal(Value::Bits(bits)), &[], ty)
    }

    pub fn literal(&mut self, ty: &Type) -> NodeId {
        let value = self.random.value(ty);
        self.hidden(Op::Literal(value), &[], ty.clone())
    }

    /// An operation whose type is that of its first operand, or a comparison.
    pub fn apply(&mut self, op: Op, operands: &[NodeId]) -> NodeId {
        let ty = if op.is_comparison() { Type::Bits(1) } else { self.ty(operands[0]) };
        self.hidden(op, operands, ty)
    }

    pub fn mux(&mut self, condition: NodeId, on_true: NodeId, on_false: NodeId) -> NodeId {
        self.hidden(
            Op::Sel { has_default: false },
            &[condition, on_false, on_true],
            self.ty(on_true),
        )
    }

    pub fn tuple(&mut self, fields: &[NodeId]) -> NodeId {
        self.hidden(Op::Tuple, fields, Type::tuple(fields.iter().map(|&field| self.ty(field))))
    }

    pub fn concat(&mut self, parts: &[NodeId]) -> NodeId {
        self.hidden(
            Op::Concat,
            parts,
            Type::Bits(parts.iter().map(|&part| self.graph.width(part)).sum()),
        )
    }

    pub fn slice(&mut self, value: NodeId, start: u32, width: u32) -> NodeId {
        self.hidden(Op::BitSlice { start }, &[value], Type::Bits(width))
    }

    pub fn resize(&mut self, value: NodeId, width: u32, signed: bool) -> NodeId {
        match self.graph.width(value) {
            from if from == width => value,
            from if from > width => self.slice(value, 0, width),
            from => self.hidden(
                if signed && from > 0 { Op::SignExt } else { Op::ZeroExt },
                &[value],
                Type::Bits(width),
            ),
        }
    }

    pub fn recent(&mut self) -> NodeId {
        self.find(|_| true).expect("a body starts with a value")
    }

    /// A value that fits, with the later ones more likely.
    pub fn find(&mut self, fits: impl Fn(&Type) -> bool) -> Option<NodeId> {
        let all: Vec<NodeId> =
            self.values.iter().copied().filter(|&id| fits(self.graph.ty(id))).collect();
        let skipped = if self.random.one_in(2) { all.len().saturating_sub(3) } else { 0 };
        (!all.is_empty()).then(|| self.random.pick(&all[skipped..]))
    }

    pub fn scalar(&mut self) -> NodeId {
        self.find(Type::is_bits).unwrap_or_else(|| {
            let mut value = self.recent();
            loop {
                value = match self.ty(value) {
                    Type::Bits(_) => return value,
                    Type::Tuple(fields) if fields.is_empty() => {
                        return self.literal(&Type::Bits(1));
                    }
                    _ => self.member(value),
                }
            }
        })
    }

    /// One member of an array, or of a tuple that has any.
    pub fn member(&mut self, aggregate: NodeId) -> NodeId {
        match self.ty(aggregate) {
            Type::Array(element, _) => {
                let index = self.literal(&Type::Bits(3));
                self.hidden(
                    Op::ArrayIndex { assumed_in_bounds: false },
                    &[aggregate, index],
                    (*element).clone(),
                )
            }
            ty => {
                let fields = ty.as_tuple().expect("an aggregate");
                let at = self.random.between(0, fields.len() as u32 - 1);
                self.hidden(Op::TupleIndex(at), &[aggregate], fields[at as usize].clone())
            }
        }
    }

    pub fn of_width(&mut self, width: u32) -> NodeId {
        self.of_type(&Type::Bits(width))
    }

    pub fn of_type(&mut self, ty: &Type) -> NodeId {
        if self.random.one_in(7) {
            return self.literal(ty);
        }
        if let Some(found) = self.find(|other| other == ty).filter(|_| !self.random.one_in(3)) {
            return found;
        }
        match ty {
            Type::Bits(width) => self.scalar_as(*width),
            Type::Tuple(fields) => {
                let fields: Vec<NodeId> = fields.iter().map(|field| self.of_type(field)).collect();
                self.tuple(&fields)
            }
            Type::Array(element, size) => {
                let elements: Vec<NodeId> = (0..*size).map(|_| self.of_type(element)).collect();
                self.hidden(Op::Array, &elements, ty.clone())
            }
            Type::Token => self.token,
        }
    }

    /// Some scalar, sliced, extended or joined to another to make this width.
    pub fn scalar_as(&mut self, width: u32) -> NodeId {
        let value = self.scalar();
        let from = self.graph.width(value);
        if from > width {
            let start = self.random.between(0, from - width);
            return self.slice(value, start, width);
        }
        if from < width && self.random.one_in(2) {
            let low = self.of_width(width - from.max(1));
            let high = self.resize(value, from.max(1), false);
            return self.concat(&[high, low]);
        }
        let signed = self.random.one_in(2);
        self.resize(value, width, signed)
    }

    pub fn condition(&mut self) -> NodeId {
        if self.random.one_in(2) { self.of_width(1) } else { self.comparison() }
    }

    pub fn predicate(&mut self) -> Option<NodeId> {
        self.random.one_in(2).then(|| self.condition())
    }
}
