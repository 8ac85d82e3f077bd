//! What operators and built-in functions compute.

use std::cmp::Ordering;

use dslx_bits::{Bits, Type, Value};
use dslx_hir::{BinaryOp, Builtin, ExprId, ExprKind, Program, TypeKind, UnaryOp};

use crate::failure::Fault;

#[inline(always)]
pub(crate) fn compare(left: &Bits, right: &Bits, signed: bool) -> Ordering {
    if signed { left.scmp(right) } else { left.ucmp(right) }
}

#[inline(always)]
pub(crate) fn binary(op: BinaryOp, signed: bool, left: &Value, right: &Value) -> Value {
    let (Value::Bits(a), Value::Bits(b)) = (left, right) else {
        return match op {
            BinaryOp::Concat => Value::array_concat([left, right]),
            // Only `==` and `!=` take anything else.
            _ => Value::from_bool((left == right) == (op == BinaryOp::Equal)),
        };
    };
    Value::Bits(match op {
        BinaryOp::Add => a.add(b),
        BinaryOp::Subtract => a.sub(b),
        BinaryOp::Multiply => a.umul(b, a.width()),
        BinaryOp::Divide if signed => a.sdiv(b),
        BinaryOp::Divide => a.udiv(b),
        BinaryOp::Modulo if signed => a.smod(b),
        BinaryOp::Modulo => a.umod(b),
        BinaryOp::And => a.and(b),
        BinaryOp::Or => a.or(b),
        BinaryOp::Xor => a.xor(b),
        BinaryOp::ShiftLeft => a.shll(b),
        BinaryOp::ShiftRight if signed => a.shra(b),
        BinaryOp::ShiftRight => a.shrl(b),
        BinaryOp::Equal => (a == b).into(),
        BinaryOp::NotEqual => (a != b).into(),
        BinaryOp::Less => compare(a, b, signed).is_lt().into(),
        BinaryOp::LessEqual => compare(a, b, signed).is_le().into(),
        BinaryOp::Greater => compare(a, b, signed).is_gt().into(),
        BinaryOp::GreaterEqual => compare(a, b, signed).is_ge().into(),
        BinaryOp::Concat => a.concat(b),
    })
}

/// Whether a sum, difference or product does not fit its operands' type.
pub(crate) fn rolls_over(op: BinaryOp, signed: bool, left: &Bits, right: &Bits) -> bool {
    let width = left.width();
    // Doubling is enough for a product, and keeps a `u32` within one word.
    let roomy = if op == BinaryOp::Multiply { width * 2 } else { width + 1 };
    let exact =
        binary(op, signed, &left.resize(roomy, signed).into(), &right.resize(roomy, signed).into());
    exact.bits().zero_extend(width).resize(roomy, signed) != *exact.bits()
}

/// The value of `expr`, given those of its children. `checked` is [`crate::Options::checks_ranges`].
pub(crate) fn apply(
    program: &Program,
    expr: ExprId,
    operands: &[&Value],
    checked: bool,
) -> Result<Value, Fault> {
    let node = &program[expr];
    let layout = program.types.layout(node.ty);
    Ok(match &node.kind {
        ExprKind::Unary { op: UnaryOp::Not, .. } => operands[0].bits().not().into(),
        ExprKind::Unary { op: UnaryOp::Negate, .. } => operands[0].bits().neg().into(),
        ExprKind::Cast(operand) if let TypeKind::Enum(id) = program[node.ty] => {
            let definition = &program.types[id];
            let value = operands[0]
                .bits()
                .resize(definition.width, program.types.is_signed(program[*operand].ty));
            if checked && !definition.variants.iter().any(|variant| variant.value == value) {
                return Err(Fault::Unnamed(operands[0].clone()));
            }
            value.into()
        }
        ExprKind::Cast(_) => layout.unflatten(&operands[0].flatten()),
        ExprKind::Variant { index, .. } if let TypeKind::Sum(id) = program[node.ty] => {
            program.types.variant_value(id, *index as usize, operands[0])
        }
        ExprKind::Assert { .. } if operands[0].is_true() => Value::unit(),
        ExprKind::Assert { .. } | ExprKind::Fail { .. } => return Err(Fault::Assertion),
        ExprKind::Cover { .. } => Value::unit(),
        ExprKind::Builtin { builtin, arguments } => {
            let signed = program.types.is_signed(program[arguments[0]].ty);
            match builtin {
                Builtin::AssertThat(op)
                    if binary(*op, signed, operands[0], operands[1]).is_true() =>
                {
                    Value::unit()
                }
                Builtin::AssertThat(_) => {
                    return Err(Fault::Comparison(operands[0].clone(), operands[1].clone()));
                }
                Builtin::CheckedCast => checked_cast(
                    operands[0].bits(),
                    signed,
                    layout.flat_width(),
                    program.types.is_signed(node.ty),
                    checked,
                )?,
                _ => pure_builtin(*builtin, operands, layout),
            }
        }
        kind => unreachable!("{kind:?} has an instruction of its own"),
    })
}

fn checked_cast(
    value: &Bits,
    signed: bool,
    width: u32,
    to_signed: bool,
    checked: bool,
) -> Result<Value, Fault> {
    let result = value.resize(width, signed);
    let roomy = width.max(value.width()) + 1;
    if checked && result.resize(roomy, to_signed) != value.resize(roomy, signed) {
        return Err(Fault::Cast { from: value.clone().into(), to: result.into() });
    }
    Ok(result.into())
}

fn pure_builtin(builtin: Builtin, operands: &[&Value], result: &Type) -> Value {
    let bits = |index: usize| operands[index].bits();
    let case = |index: u32| operands[1].elements().get(index as usize);
    match builtin {
        Builtin::LeadingZeros => {
            Value::from_u64(result.flat_width(), bits(0).leading_zeros().into())
        }
        Builtin::TrailingZeros => {
            Value::from_u64(result.flat_width(), bits(0).trailing_zeros().into())
        }
        Builtin::Reverse => bits(0).reverse().into(),
        Builtin::AndReduce => bits(0).and_reduce().into(),
        Builtin::OrReduce => bits(0).or_reduce().into(),
        Builtin::XorReduce => bits(0).xor_reduce().into(),
        Builtin::Encode => bits(0).encode().zero_extend(result.flat_width()).into(),
        Builtin::Decode => bits(0).decode(result.flat_width()).into(),
        Builtin::OneHot { lsb_priority } => bits(0).one_hot(lsb_priority).into(),
        Builtin::OneHotSelect => {
            bits(0).set_bits().filter_map(case).fold(result.zero(), |all, case| all.or(case))
        }
        Builtin::PrioritySelect => {
            bits(0).set_bits().next().and_then(case).unwrap_or(operands[2]).clone()
        }
        Builtin::BitSliceUpdate => bits(0).slice_update(bits(1), bits(2)).into(),
        Builtin::PartialProduct { signed } => {
            let width = result.flat_width() / 2;
            let product =
                if signed { bits(0).smul(bits(1), width) } else { bits(0).umul(bits(1), width) };
            Value::tuple(product.partial_products().map(Value::Bits))
        }
        Builtin::ArraySlice if operands[0].elements().is_empty() => result.zero(),
        Builtin::ArraySlice => {
            operands[0].array_slice(bits(1), result.as_array().map_or(0, |(_, size)| size))
        }
        Builtin::ArrayReverse => Value::array(operands[0].elements().iter().rev().cloned()),
        Builtin::Zip => {
            let pairs = operands[0].elements().iter().zip(operands[1].elements());
            Value::array(pairs.map(|(left, right)| Value::tuple([left.clone(), right.clone()])))
        }
        Builtin::Gate if operands[0].is_true() => operands[1].clone(),
        Builtin::Gate => result.zero(),
        Builtin::CheckedCast | Builtin::ArrayUpdate | Builtin::AssertThat(_) | Builtin::Join => {
            unreachable!("{builtin:?} is handled before")
        }
    }
}
