//! The operations of a `Circuit` as LLVM instructions, on one sample or on a vector of them.

use std::num::NonZeroU32;

use dslx_bits::Bits;
use dslx_gates::Circuit;
use dslx_ir::{Graph, Node, NodeId, NodeMap, Op};
use inkwell::IntPredicate;
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::types::{IntMathType, IntType, VectorType};
use inkwell::values::{BasicValueEnum, IntMathValue, IntValue, VectorValue};

use crate::error::{Error, Result};

/// Bits with no width are held as one zero bit.
pub(crate) fn int_type(context: &Context, width: u32) -> Result<IntType<'_>> {
    let too_wide = |_| Error(format!("LLVM has no integers of {width} bits"));
    context
        .custom_width_int_type(NonZeroU32::new(width).unwrap_or(NonZeroU32::MIN))
        .map_err(too_wide)
}

/// An integer, or a vector of them.
pub(crate) trait Word<'c>:
    IntMathValue<'c, BaseType: IntMathType<'c, ValueType = Self>> + TryFrom<BasicValueEnum<'c>> + Copy
{
    fn type_of(lane: IntType<'c>, lanes: u32) -> Self::BaseType;

    fn splat(lane: IntValue<'c>, lanes: u32) -> Self;
}

impl<'c> Word<'c> for IntValue<'c> {
    fn type_of(lane: IntType<'c>, _: u32) -> IntType<'c> {
        lane
    }

    fn splat(lane: IntValue<'c>, _: u32) -> Self {
        lane
    }
}

impl<'c> Word<'c> for VectorValue<'c> {
    fn type_of(lane: IntType<'c>, lanes: u32) -> VectorType<'c> {
        lane.vec_type(lanes)
    }

    fn splat(lane: IntValue<'c>, lanes: u32) -> Self {
        VectorType::const_vector(&vec![lane; lanes as usize])
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Words<'a, 'c> {
    pub context: &'c Context,
    pub builder: &'a Builder<'c>,
    pub lanes: u32,
}

impl<'c> Words<'_, 'c> {
    pub fn ty<W: Word<'c>>(self, width: u32) -> Result<W::BaseType> {
        Ok(W::type_of(int_type(self.context, width)?, self.lanes))
    }

    pub fn constant<W: Word<'c>>(self, bits: &Bits) -> Result<W> {
        let words = if bits.width() == 0 { &[0] } else { bits.words() };
        Ok(W::splat(
            int_type(self.context, bits.width())?.const_int_arbitrary_precision(words),
            self.lanes,
        ))
    }

    pub fn number<W: Word<'c>>(self, width: u32, value: u64) -> Result<W> {
        self.constant(&Bits::from_u64(width, value))
    }

    pub fn cast<W: Word<'c>>(value: BasicValueEnum<'c>) -> Result<W> {
        value.try_into().map_err(|_| "an instruction has an unexpected type".into())
    }

    pub fn resize<W: Word<'c>>(self, value: W, from: u32, to: u32, signed: bool) -> Result<W> {
        Ok(match (from.max(1), to) {
            (_, 0) => self.number(0, 0)?,
            (from, to) if from == to => value,
            (from, to) if from > to => {
                self.builder.build_int_truncate(value, self.ty::<W>(to)?, "")?
            }
            _ if signed => self.builder.build_int_s_extend(value, self.ty::<W>(to)?, "")?,
            _ => self.builder.build_int_z_extend(value, self.ty::<W>(to)?, "")?,
        })
    }

    pub fn select<W: Word<'c>>(self, condition: W, on_true: W, on_false: W) -> Result<W> {
        Self::cast(self.builder.build_select(condition, on_true, on_false, "")?)
    }

    /// Whether a value is less than a number, which need not fit its width.
    pub fn is_below<W: Word<'c>>(self, value: W, width: u32, limit: u64) -> Result<W> {
        if width < 64 && limit >> width != 0 {
            return self.number(1, 1);
        }
        Ok(self.builder.build_int_compare(
            IntPredicate::ULT,
            value,
            self.number(width, limit)?,
            "",
        )?)
    }

    /// The values of some nodes of a circuit, from those of its inputs.
    pub fn circuit<W: Word<'c>>(
        self,
        circuit: &Circuit,
        inputs: &[W],
        roots: &[NodeId],
    ) -> Result<Vec<W>> {
        self.circuit_with(circuit, inputs, roots, |_, value| Ok(value))
    }

    /// As `circuit`, with each node's value passed through `adjust`.
    pub fn circuit_with<W: Word<'c>>(
        self,
        circuit: &Circuit,
        inputs: &[W],
        roots: &[NodeId],
        mut adjust: impl FnMut(NodeId, W) -> Result<W>,
    ) -> Result<Vec<W>> {
        let graph = circuit.graph();
        let (mut values, mut is_root) = (NodeMap::<Option<W>>::new(), NodeMap::<bool>::new());
        circuit
            .inputs()
            .iter()
            .zip(inputs)
            .for_each(|(&input, &value)| values[input] = Some(value));
        roots.iter().for_each(|&root| is_root[root] = true);
        let is_needed = graph.reached_from(|id, _| is_root[id]);
        for (id, node) in graph.iter().filter(|&(id, node)| is_needed[id] && node.op != Op::Param) {
            let operands: Vec<W> =
                node.operands.iter().filter_map(|&operand| values[operand]).collect();
            values[id] = Some(adjust(id, self.operation(graph, node, &operands)?)?);
        }
        Ok(roots.iter().filter_map(|&root| values[root]).collect())
    }

    fn operation<W: Word<'c>>(self, graph: &Graph, node: &Node, operands: &[W]) -> Result<W> {
        let (builder, width) = (self.builder, node.width());
        let width_of = |at: usize| graph.width(node.operands[at]);
        let resized = |at: usize, signed| self.resize(operands[at], width_of(at), width, signed);
        let compare =
            |predicate| builder.build_int_compare(predicate, operands[0], operands[1], "");
        Ok(match &node.op {
            Op::Literal(value) => self.constant(value.bits())?,
            Op::Not => builder.build_not(operands[0], "")?,
            Op::And => builder.build_and(operands[0], operands[1], "")?,
            Op::Or => builder.build_or(operands[0], operands[1], "")?,
            Op::Xor => builder.build_xor(operands[0], operands[1], "")?,
            Op::Add => builder.build_int_add(operands[0], operands[1], "")?,
            Op::Sub => builder.build_int_sub(operands[0], operands[1], "")?,
            Op::UMul | Op::SMul => builder.build_int_mul(
                resized(0, node.op == Op::SMul)?,
                resized(1, node.op == Op::SMul)?,
                "",
            )?,
            Op::UDiv | Op::UMod => {
                let is_zero = self.is_below(operands[1], width, 1)?;
                // Any remainder by one is zero, as a remainder by zero has to be.
                let divisor = self.select(is_zero, self.number(width, 1)?, operands[1])?;
                match node.op {
                    Op::UMod => builder.build_int_unsigned_rem(operands[0], divisor, "")?,
                    _ => self.select(
                        is_zero,
                        self.constant(&Bits::ones(width))?,
                        builder.build_int_unsigned_div(operands[0], divisor, "")?,
                    )?,
                }
            }
            Op::Eq => compare(IntPredicate::EQ)?,
            Op::ULt => compare(IntPredicate::ULT)?,
            Op::SLt => compare(IntPredicate::SLT)?,
            Op::Shll | Op::Shrl | Op::Shra => {
                // LLVM gives no meaning to a shift by the width or more.
                let is_in_range = self.is_below(operands[1], width_of(1), width.into())?;
                let amount = self.select(
                    is_in_range,
                    resized(1, false)?,
                    self.number(width, u64::from(width) - 1)?,
                )?;
                match node.op {
                    Op::Shra => builder.build_right_shift(operands[0], amount, true, "")?,
                    Op::Shrl => self.select(
                        is_in_range,
                        builder.build_right_shift(operands[0], amount, false, "")?,
                        self.number(width, 0)?,
                    )?,
                    _ => self.select(
                        is_in_range,
                        builder.build_left_shift(operands[0], amount, "")?,
                        self.number(width, 0)?,
                    )?,
                }
            }
            Op::ZeroExt | Op::SignExt => resized(0, node.op == Op::SignExt)?,
            Op::BitSlice { start } => {
                let moved = builder.build_right_shift(
                    operands[0],
                    self.number(width_of(0), (*start).into())?,
                    false,
                    "",
                )?;
                self.resize(moved, width_of(0), width, false)?
            }
            Op::Concat => (1..operands.len()).try_fold(resized(0, false)?, |high, at| {
                let moved =
                    builder.build_left_shift(high, self.number(width, width_of(at).into())?, "")?;
                Ok::<W, Error>(builder.build_or(moved, resized(at, false)?, "")?)
            })?,
            Op::Sel { .. } => self.select(operands[0], operands[2], operands[1])?,
            other => unreachable!("a circuit has no `{}`", other.mnemonic()),
        })
    }
}
