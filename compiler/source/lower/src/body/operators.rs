//! Operators, casts, slices and array access.

use dslx_bits::Type;
use dslx_hir::{BinaryOp, ExprId, TypeId, UnaryOp};
use dslx_ir::{NodeId, Op};

use super::Body;
use crate::Result;

const INDEX_WIDTH: u32 = 32;

impl Body<'_, '_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: ExprId) -> Result<NodeId> {
        let operand = self.expr(operand)?;
        Ok(match op {
            UnaryOp::Not => self.builder.not(operand),
            UnaryOp::Negate => self.builder.unary(Op::Neg, operand),
        })
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        ty: TypeId,
    ) -> Result<NodeId> {
        let signed = self.is_signed(left);
        let by_sign = |if_signed, if_unsigned| if signed { if_signed } else { if_unsigned };
        let (left, right) = (self.expr(left)?, self.expr(right)?);
        let op = match op {
            BinaryOp::And => return Ok(self.builder.and(left, right)),
            BinaryOp::Or => return Ok(self.builder.or(left, right)),
            BinaryOp::Concat => return Ok(self.concat(left, right, ty)),
            BinaryOp::Add => Op::Add,
            BinaryOp::Subtract => Op::Sub,
            BinaryOp::Multiply => by_sign(Op::SMul, Op::UMul),
            BinaryOp::Divide => by_sign(Op::SDiv, Op::UDiv),
            BinaryOp::Modulo => by_sign(Op::SMod, Op::UMod),
            BinaryOp::Xor => Op::Xor,
            BinaryOp::ShiftLeft => Op::Shll,
            BinaryOp::ShiftRight => by_sign(Op::Shra, Op::Shrl),
            BinaryOp::Equal => Op::Eq,
            BinaryOp::NotEqual => Op::Ne,
            BinaryOp::Less => by_sign(Op::SLt, Op::ULt),
            BinaryOp::LessEqual => by_sign(Op::SLe, Op::ULe),
            BinaryOp::Greater => by_sign(Op::SGt, Op::UGt),
            BinaryOp::GreaterEqual => by_sign(Op::SGe, Op::UGe),
        };
        Ok(self.builder.binary(op, left, right))
    }

    fn concat(&mut self, left: NodeId, right: NodeId, ty: TypeId) -> NodeId {
        let ty = self.layout(ty);
        // A side that has the type of the whole leaves the other side empty.
        match [left, right].into_iter().find(|&side| *self.builder.ty(side) == ty) {
            Some(whole) => whole,
            None if ty.is_bits() => self.builder.concat(&[left, right]),
            None => self.builder.node(Op::ArrayConcat, &[left, right], ty),
        }
    }

    pub(super) fn cast(&mut self, operand: ExprId, to: TypeId) -> Result<NodeId> {
        let signed = self.is_signed(operand);
        let value = self.expr(operand)?;
        let target = self.layout(to);
        if *self.builder.ty(value) == target {
            return Ok(value);
        }
        let operand = &self.program[operand];
        [operand.ty, to]
            .into_iter()
            .try_for_each(|ty| self.require_room_for_elements(ty, operand.span))?;
        let flat = self.flatten(value);
        let resized = self.builder.resize(flat, target.flat_width(), signed);
        Ok(self.unflatten(resized, &target))
    }

    /// The bits of a bit vector or array, with element 0 the most significant.
    fn flatten(&mut self, value: NodeId) -> NodeId {
        if self.builder.ty(value).is_bits() {
            return value;
        }
        let parts: Vec<NodeId> =
            self.elements(value).into_iter().map(|part| self.flatten(part)).collect();
        self.builder.concat(&parts)
    }

    fn unflatten(&mut self, flat: NodeId, ty: &Type) -> NodeId {
        let Some((element, size)) = ty.as_array() else { return flat };
        let width = element.flat_width();
        let parts = (0..size).rev().map(|index| {
            let part = self.slice(flat, index * width, width);
            self.unflatten(part, element)
        });
        let parts: Vec<NodeId> = parts.collect();
        self.builder.node(Op::Array, &parts, ty.clone())
    }

    pub(super) fn slice(&mut self, value: NodeId, start: u32, width: u32) -> NodeId {
        if width == 0 { self.builder.uint(0, 0) } else { self.builder.slice(value, start, width) }
    }

    pub(super) fn dynamic_slice(
        &mut self,
        value: ExprId,
        start: ExprId,
        ty: TypeId,
    ) -> Result<NodeId> {
        let (value, start) = (self.expr(value)?, self.offset(start)?);
        let (available, wanted) = (self.builder.width(value), self.width(ty));
        // The IR's slices are no wider than their operand.
        let taken = match self.builder.graph().as_literal_bits(start) {
            Some(start) => {
                let start = start.to_u64_saturating().min(available.into()) as u32;
                self.slice(value, start, wanted.min(available - start))
            }
            None if wanted.min(available) == 0 => self.builder.uint(0, 0),
            None => self.builder.dynamic_slice(value, start, wanted.min(available)),
        };
        Ok(self.builder.resize(taken, wanted, false))
    }

    /// An index or bit position. One with no bits becomes an ordinary zero.
    pub(super) fn offset(&mut self, offset: ExprId) -> Result<NodeId> {
        let offset = self.expr(offset)?;
        Ok(if self.builder.width(offset) == 0 { self.builder.uint(1, 0) } else { offset })
    }

    pub(super) fn index(&mut self, array: ExprId, index: ExprId, ty: TypeId) -> Result<NodeId> {
        let (array, index) = (self.expr(array)?, self.offset(index)?);
        Ok(if self.size(array) == 0 {
            self.zero(ty)
        } else {
            self.builder.array_index(array, &[index])
        })
    }

    /// An array of type `ty`, filled up with the last of `elements`.
    pub(super) fn array(&mut self, mut elements: Vec<NodeId>, ty: TypeId) -> NodeId {
        let size = self.program.types.as_array(ty).map_or(0, |(_, size)| size as usize);
        match elements.last() {
            Some(&last) if size > 0 => elements.resize(size, last),
            _ => return self.zero(ty),
        }
        self.builder.node(Op::Array, &elements, self.layout(ty))
    }

    pub(super) fn size(&self, array: NodeId) -> u32 {
        self.builder.ty(array).as_array().map_or(0, |(_, size)| size)
    }

    pub(super) fn element(&mut self, array: NodeId, index: u32) -> NodeId {
        let index = self.builder.uint(INDEX_WIDTH, index.into());
        self.builder.array_index(array, &[index])
    }

    pub(super) fn elements(&mut self, array: NodeId) -> Vec<NodeId> {
        (0..self.size(array)).map(|index| self.element(array, index)).collect()
    }

    /// One field of a tuple or element of an array.
    pub(super) fn member(&mut self, whole: NodeId, index: u32) -> NodeId {
        match self.builder.ty(whole) {
            Type::Tuple(_) => self.builder.tuple_index(whole, index),
            _ => self.element(whole, index),
        }
    }
}
