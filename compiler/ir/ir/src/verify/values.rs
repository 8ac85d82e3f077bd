//! The type rules of the pure operations.

use dslx_bits::{Type, ceil_log2};

use super::signature::{Checked, Signature, require};
use crate::{Op, indexed_type};

pub(super) fn check(node: Signature) -> Checked {
    let ty = &node.node.ty;
    match &node.node.op {
        Op::Literal(value) => {
            node.arity(0..=0)?;
            require(value.has_type(ty), || format!("has a value that is not of type {ty}"))
        }
        Op::Identity => node.arity(1..=1).and(node.operand_is(0, ty)),
        Op::Not | Op::Neg | Op::Reverse => node.arity(1..=1).and(uniform(node)),
        Op::And | Op::Or | Op::Xor | Op::Nand | Op::Nor => uniform(node),
        Op::Add | Op::Sub | Op::UDiv | Op::SDiv | Op::UMod | Op::SMod => {
            node.arity(2..=2).and(uniform(node))
        }
        Op::AndReduce | Op::OrReduce | Op::XorReduce => {
            bits_operands(node, 1).and(node.gives(&Type::BOOL))
        }
        Op::UMul | Op::SMul | Op::DynamicBitSlice => {
            bits_operands(node, 2).and(node.result_width().map(drop))
        }
        Op::UMulp | Op::SMulp => {
            let half = Type::Bits(ty.flat_width() / 2);
            bits_operands(node, 2).and(node.gives(&Type::tuple([half.clone(), half])))
        }
        Op::Eq | Op::Ne => comparison(node),
        op if op.is_comparison() => bits_operands(node, 2).and(comparison(node)),
        Op::Shll | Op::Shrl | Op::Shra => bits_operands(node, 2).and(node.gives(node.operand(0)?)),
        Op::BitSliceUpdate => bits_operands(node, 3).and(node.gives(node.operand(0)?)),
        Op::ZeroExt | Op::SignExt => {
            let (from, to) = (node.width(0)?, node.result_width()?);
            node.arity(1..=1)
                .and(require(from <= to, || format!("cannot narrow {from} bits to {to}")))
        }
        Op::BitSlice { start } => {
            let (whole, end) =
                (node.width(0)?, u64::from(*start) + u64::from(node.result_width()?));
            node.arity(1..=1).and(require(end <= whole.into(), || {
                format!("ends at bit {end} of a {whole}-bit value")
            }))
        }
        Op::Concat => {
            let total = (0..node.count()).try_fold(0u32, |total, at| {
                node.width(at).map(|width| total.saturating_add(width))
            })?;
            node.gives(&Type::Bits(total))
        }
        Op::Decode => {
            let (from, to) = (node.width(0)?, node.result_width()?);
            node.arity(1..=1).and(require(ceil_log2(to.into()) <= from, || {
                format!("cannot set all of {to} bits from {from}")
            }))
        }
        Op::Encode => {
            node.arity(1..=1).and(node.gives(&Type::Bits(ceil_log2(node.width(0)?.into()))))
        }
        Op::OneHot { .. } => node.arity(1..=1).and(node.gives(&Type::Bits(node.width(0)? + 1))),
        Op::Sel { .. } | Op::OneHotSel | Op::PrioritySel => select(node),
        Op::Gate => {
            node.arity(2..=2).and(node.operand_is(0, &Type::BOOL)).and(node.operand_is(1, ty))
        }
        Op::AfterAll => node.rest_are(0, &Type::Token).and(node.gives(&Type::Token)),
        Op::MinDelay(_) => {
            node.arity(1..=1).and(node.operand_is(0, &Type::Token)).and(node.gives(&Type::Token))
        }
        _ => aggregate(node),
    }
}

/// The operands and the result are bits of one width.
fn uniform(node: Signature) -> Checked {
    let ty = Type::Bits(node.width(0)?);
    node.rest_are(1, &ty).and(node.gives(&ty))
}

fn bits_operands(node: Signature, count: usize) -> Checked {
    node.arity(count..=count).and(node.rest_are_bits(0))
}

fn comparison(node: Signature) -> Checked {
    node.arity(2..=2).and(node.operand_is(1, node.operand(0)?)).and(node.gives(&Type::BOOL))
}

fn select(node: Signature) -> Checked {
    let selector = node.width(0)?;
    node.arity(2..)?;
    node.rest_are(1, &node.node.ty)?;
    let select = node.node.as_select().expect("only selects come here");
    let cases = select.cases.len() as u64;
    if !matches!(node.node.op, Op::Sel { .. }) {
        return require(cases == u64::from(selector), || {
            format!("has {cases} case(s) for a selector of {selector} bit(s)")
        });
    }
    let values = 1u64.checked_shl(selector).unwrap_or(u64::MAX);
    require(cases <= values, || {
        format!("has {cases} cases, more than {selector} bit(s) can select")
    })?;
    require(select.default.is_some() || cases == values, || {
        "needs a default, since its cases do not cover the selector".into()
    })?;
    require(select.default.is_none() || cases < values, || {
        "cannot have a default, since its cases cover the selector".into()
    })
}

fn aggregate(node: Signature) -> Checked {
    let ty = &node.node.ty;
    let declared_array =
        || ty.as_array().ok_or_else(|| format!("gives an array, but is declared as {ty}"));
    let indexed = |first_index: usize| {
        node.arity(first_index..).and(node.rest_are_bits(first_index))?;
        let (array, indices) = (node.operand(0)?, node.count() - first_index);
        indexed_type(array, indices)
            .ok_or_else(|| format!("has {indices} index(es), too many for {array}"))
    };
    let has_elements = |dimensions: usize| {
        let array = node.operand(0)?;
        let is_empty = |depth| matches!(indexed_type(array, depth), Some(Type::Array(_, 0)));
        require(!(0..dimensions).any(is_empty), || {
            format!("cannot read from the empty array {array}")
        })
    };
    match node.node.op {
        Op::Array => {
            let (element, size) = declared_array()?;
            node.arity(size as usize..=size as usize).and(node.rest_are(0, element))
        }
        Op::ArrayIndex { .. } => node.gives(indexed(1)?).and(has_elements(node.count() - 1)),
        Op::ArrayUpdate { .. } => node.operand_is(1, indexed(2)?).and(node.gives(node.operand(0)?)),
        Op::ArraySlice => {
            let (element, _) = node.array(0)?;
            node.arity(2..=2).and(node.rest_are_bits(1)).and(has_elements(1))?;
            node.gives(&Type::array(element.clone(), declared_array()?.1))
        }
        Op::ArrayConcat => {
            let (element, _) = node.array(0)?;
            let mut total = 0u32;
            for at in 0..node.count() {
                let (_, size) = node.array(at)?;
                node.operand_is(at, &Type::array(element.clone(), size))?;
                total = total.saturating_add(size);
            }
            node.gives(&Type::array(element.clone(), total))
        }
        Op::Tuple => node.gives(&Type::tuple(
            node.node.operands.iter().map(|&field| node.graph.ty(field).clone()),
        )),
        Op::TupleIndex(index) => {
            let tuple = node.operand(0)?;
            let field = tuple.as_tuple().and_then(|fields| fields.get(index as usize));
            node.arity(1..=1)
                .and(node.gives(field.ok_or_else(|| format!("asks for field {index} of {tuple}"))?))
        }
        _ => unreachable!("every pure operation has a rule"),
    }
}
