//! The value of each pure operation. Constant folding and the interpreter both use it.

use dslx_bits::{Bits, Type, Value};

use crate::Op;

/// Computes a pure operation (see `Op::is_pure`) with result type `ty`, on operands that the verifier accepts.
pub fn evaluate(op: &Op, operands: &[&Value], ty: &Type) -> Value {
    let bits = |at: usize| operands[at].bits();
    let width = || ty.flat_width();
    let combine = |step: fn(&Bits, &Bits) -> Bits| {
        operands[1..].iter().fold(bits(0).clone(), |all, next| step(&all, next.bits()))
    };
    let compare = |holds: fn(&Bits, &Bits) -> bool| Bits::from_bool(holds(bits(0), bits(1)));
    Value::Bits(match op {
        Op::Not => bits(0).not(),
        Op::Neg => bits(0).neg(),
        Op::Reverse => bits(0).reverse(),
        Op::And => combine(Bits::and),
        Op::Or => combine(Bits::or),
        Op::Xor => combine(Bits::xor),
        Op::Nand => combine(Bits::and).not(),
        Op::Nor => combine(Bits::or).not(),
        Op::AndReduce => Bits::from_bool(bits(0).and_reduce()),
        Op::OrReduce => Bits::from_bool(bits(0).or_reduce()),
        Op::XorReduce => Bits::from_bool(bits(0).xor_reduce()),
        Op::Add => bits(0).add(bits(1)),
        Op::Sub => bits(0).sub(bits(1)),
        Op::UMul => bits(0).umul(bits(1), width()),
        Op::SMul => bits(0).smul(bits(1), width()),
        Op::UDiv => bits(0).udiv(bits(1)),
        Op::SDiv => bits(0).sdiv(bits(1)),
        Op::UMod => bits(0).umod(bits(1)),
        Op::SMod => bits(0).smod(bits(1)),
        Op::Eq => Bits::from_bool(operands[0] == operands[1]),
        Op::Ne => Bits::from_bool(operands[0] != operands[1]),
        Op::ULt => compare(Bits::ult),
        Op::ULe => compare(Bits::ule),
        Op::UGt => compare(Bits::ugt),
        Op::UGe => compare(Bits::uge),
        Op::SLt => compare(Bits::slt),
        Op::SLe => compare(Bits::sle),
        Op::SGt => compare(Bits::sgt),
        Op::SGe => compare(Bits::sge),
        Op::Shll => bits(0).shll(bits(1)),
        Op::Shrl => bits(0).shrl(bits(1)),
        Op::Shra => bits(0).shra(bits(1)),
        Op::ZeroExt => bits(0).zero_extend(width()),
        Op::SignExt => bits(0).sign_extend(width()),
        Op::BitSlice { start } => bits(0).slice(*start, width()),
        Op::DynamicBitSlice => bits(0).dynamic_slice(bits(1), width()),
        Op::BitSliceUpdate => bits(0).slice_update(bits(1), bits(2)),
        Op::Concat => Bits::concat_all(operands.iter().map(|part| part.bits())),
        Op::Decode => bits(0).decode(width()),
        Op::Encode => bits(0).encode(),
        Op::OneHot { lsb_prio } => bits(0).one_hot(*lsb_prio),
        _ => return evaluate_any_type(op, operands, ty),
    })
}

fn evaluate_any_type(op: &Op, operands: &[&Value], ty: &Type) -> Value {
    let bits = |at: usize| operands[at].bits();
    let all = || operands.iter().copied().cloned();
    match op {
        Op::Literal(value) => value.clone(),
        Op::Identity => operands[0].clone(),
        Op::UMulp => Value::tuple(
            bits(0).umul(bits(1), ty.flat_width() / 2).partial_products().map(Value::Bits),
        ),
        Op::SMulp => Value::tuple(
            bits(0).smul(bits(1), ty.flat_width() / 2).partial_products().map(Value::Bits),
        ),
        Op::Sel { .. } => operands[1 + clamp(bits(0), operands.len() - 2)].clone(),
        Op::OneHotSel => {
            bits(0).set_bits().fold(ty.zero(), |all, case| all.or(operands[1 + case as usize]))
        }
        Op::PrioritySel => operands[1 + bits(0).trailing_zeros() as usize].clone(),
        Op::Gate if operands[0].is_true() => operands[1].clone(),
        Op::Gate => ty.zero(),
        Op::Array => Value::array(all()),
        Op::ArrayIndex { .. } => operands[1..]
            .iter()
            .fold(operands[0], |array, index| array.array_index(index.bits()))
            .clone(),
        Op::ArrayUpdate { .. } => {
            let mut array = operands[0].clone();
            array.array_update(operands[2..].iter().map(|index| index.bits()), operands[1].clone());
            array
        }
        Op::ArraySlice => {
            operands[0].array_slice(bits(1), ty.as_array().map_or(0, |(_, size)| size))
        }
        Op::ArrayConcat => Value::array_concat(operands.iter().copied()),
        Op::Tuple => Value::tuple(all()),
        Op::TupleIndex(index) => operands[0].elements()[*index as usize].clone(),
        Op::AfterAll | Op::MinDelay(_) => Value::Token,
        _ => panic!("`{}` is not a pure operation", op.mnemonic()),
    }
}

pub(crate) fn clamp(index: &Bits, last: usize) -> usize {
    index.to_u64_saturating().min(last as u64) as usize
}
