//! Values of sum types: a tag, and a payload that all variants share.

use dslx_bits::Type;
use dslx_hir::{Expr, ExprId, TypeId, packed_offsets};
use dslx_ir::{NodeId, Op};

use super::Body;
use crate::Result;

impl Body<'_, '_> {
    pub(super) fn variant(&mut self, index: u32, fields: ExprId, expr: &Expr) -> Result<NodeId> {
        let sum = self.program.types.as_sum(expr.ty).expect("a variant is of a sum type");
        let variant = &sum.variants[index as usize];
        let fields = self.expr(fields)?;
        self.require_room(self.program.types.leaf_count(variant.payload) as usize, expr.span)?;
        let packed = self.pack(fields);
        let payload = self.builder.resize(packed, sum.payload_width, false);
        let tag = self.builder.bits(variant.tag.clone());
        Ok(self.builder.tuple(&[tag, payload]))
    }

    /// The tuple of a variant's fields, of type `fields`, whether or not `sum` is of that variant.
    pub(super) fn fields_of(&mut self, sum: NodeId, fields: TypeId) -> NodeId {
        let payload = self.builder.tuple_index(sum, 1);
        self.unpack(payload, 0, self.program.types.layout(fields))
    }

    /// All the bits of a value, in the order that they have on a port.
    pub(super) fn pack(&mut self, value: NodeId) -> NodeId {
        let highest_first: Vec<u32> = match self.builder.ty(value) {
            Type::Bits(_) => return value,
            Type::Tuple(fields) => (0..fields.len() as u32).collect(),
            Type::Array(_, size) => (0..*size).rev().collect(),
            Type::Token => Vec::new(),
        };
        let mut parts = Vec::new();
        for index in highest_first {
            let member = self.member(value, index);
            parts.extend((self.builder.width(member) > 0).then(|| self.pack(member)));
        }
        if parts.is_empty() { self.builder.uint(0, 0) } else { self.builder.concat(&parts) }
    }

    fn unpack(&mut self, payload: NodeId, start: u32, ty: &Type) -> NodeId {
        let op = match ty {
            _ if ty.flat_width() == 0 => return self.builder.zero(ty),
            Type::Bits(width) => return self.slice(payload, start, *width),
            Type::Array(..) => Op::Array,
            Type::Tuple(_) | Type::Token => Op::Tuple,
        };
        let members =
            packed_offsets(ty).map(|(offset, ty)| self.unpack(payload, start + offset, ty));
        let members: Vec<NodeId> = members.collect();
        self.builder.node(op, &members, ty.clone())
    }
}
