//! The built-in functions.

use dslx_hir::{Builtin, Expr, ExprId, TypeId};
use dslx_ir::{NodeId, Op};

use super::Body;
use crate::Result;

impl Body<'_, '_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[ExprId],
        expr: &Expr,
    ) -> Result<NodeId> {
        match builtin {
            Builtin::CheckedCast => self.cast(arguments[0], expr.ty),
            Builtin::ArrayUpdate => self.array_update(arguments),
            Builtin::AssertThat(op) => {
                let holds = self.binary(op, arguments[0], arguments[1], TypeId::BOOL)?;
                Ok(self.assert(holds, op.assertion(), None, expr.span))
            }
            _ => {
                let operands = self.exprs(arguments)?;
                if matches!(builtin, Builtin::ArrayReverse | Builtin::Zip) {
                    self.require_room_for_elements(expr.ty, expr.span)?;
                }
                let holds_nothing =
                    self.width(expr.ty) == 0 && !self.layout(expr.ty).contains_token();
                Ok(if holds_nothing {
                    self.zero(expr.ty)
                } else {
                    self.pure_builtin(builtin, &operands, expr.ty)
                })
            }
        }
    }

    fn pure_builtin(&mut self, builtin: Builtin, operands: &[NodeId], ty: TypeId) -> NodeId {
        let op = match builtin {
            Builtin::LeadingZeros => {
                let reversed = self.builder.unary(Op::Reverse, operands[0]);
                return self.trailing_zeros(reversed, ty);
            }
            Builtin::TrailingZeros => return self.trailing_zeros(operands[0], ty),
            Builtin::Encode => {
                let encoded = self.builder.unary(Op::Encode, operands[0]);
                return self.builder.resize(encoded, self.width(ty), false);
            }
            Builtin::Decode => return self.decode(operands[0], self.width(ty)),
            Builtin::OneHotSelect | Builtin::PrioritySelect => {
                return self.select_from_array(operands, ty);
            }
            Builtin::ArrayReverse => {
                let reversed = self.elements(operands[0]).into_iter().rev().collect();
                return self.array(reversed, ty);
            }
            Builtin::Zip => return self.zip(operands[0], operands[1], ty),
            Builtin::ArraySlice if self.size(operands[0]) == 0 => return self.zero(ty),
            Builtin::ArraySlice => Op::ArraySlice,
            Builtin::Reverse => Op::Reverse,
            Builtin::AndReduce => Op::AndReduce,
            Builtin::OrReduce => Op::OrReduce,
            Builtin::XorReduce => Op::XorReduce,
            Builtin::OneHot { lsb_priority } => Op::OneHot { lsb_prio: lsb_priority },
            Builtin::BitSliceUpdate => Op::BitSliceUpdate,
            Builtin::PartialProduct { signed: true } => Op::SMulp,
            Builtin::PartialProduct { signed: false } => Op::UMulp,
            Builtin::Gate => Op::Gate,
            Builtin::Join => Op::AfterAll,
            Builtin::CheckedCast | Builtin::ArrayUpdate | Builtin::AssertThat(_) => {
                unreachable!("`builtin` lowers {builtin:?} itself")
            }
        };
        self.builder.node(op, operands, self.layout(ty))
    }

    fn trailing_zeros(&mut self, value: NodeId, ty: TypeId) -> NodeId {
        let lowest = self.builder.unary(Op::OneHot { lsb_prio: true }, value);
        let count = self.builder.unary(Op::Encode, lowest);
        self.builder.resize(count, self.width(ty), false)
    }

    /// The IR's `decode` has no more bits than its operand can name.
    fn decode(&mut self, value: NodeId, width: u32) -> NodeId {
        let nameable = 1u32.checked_shl(self.builder.width(value)).unwrap_or(u32::MAX);
        let decoded =
            self.builder.node(Op::Decode, &[value], dslx_bits::Type::Bits(width.min(nameable)));
        self.builder.resize(decoded, width, false)
    }

    /// `selector, cases` for a one-hot select, with `default` after them for a priority select.
    fn select_from_array(&mut self, operands: &[NodeId], ty: TypeId) -> NodeId {
        let cases = self.elements(operands[1]);
        match (cases.is_empty(), operands.get(2)) {
            (true, None) => self.zero(ty),
            (true, Some(&default)) => default,
            (false, None) => self.builder.one_hot_sel(operands[0], &cases),
            (false, Some(&default)) => self.builder.priority_sel(operands[0], &cases, default),
        }
    }

    fn zip(&mut self, left: NodeId, right: NodeId, ty: TypeId) -> NodeId {
        let pairs = self.elements(left).into_iter().zip(self.elements(right));
        let pairs = pairs.map(|(left, right)| self.builder.tuple(&[left, right])).collect();
        self.array(pairs, ty)
    }

    fn array_update(&mut self, arguments: &[ExprId]) -> Result<NodeId> {
        let [array, indices @ .., value] = arguments else {
            unreachable!("`update` has an array and a value")
        };
        let array = self.expr(*array)?;
        let indices: Vec<NodeId> =
            indices.iter().map(|&index| self.offset(index)).collect::<Result<_>>()?;
        let value = self.expr(*value)?;
        Ok(if self.builder.width(array) == 0 {
            array
        } else {
            self.builder.array_update(array, value, &indices)
        })
    }
}
