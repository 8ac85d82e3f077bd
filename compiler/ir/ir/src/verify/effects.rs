//! The type rules of calls, and of the operations that reach outside their graph.

use cranelift_entity::EntityRef;
use dslx_bits::{Type, ceil_log2};

use super::signature::{Checked, Signature, require};
use super::{block, proc};
use crate::{FuncId, Function, Op, Package, Top};

pub(super) fn check(package: &Package, member: Top, node: Signature) -> Checked {
    let token_and_condition = || {
        node.operand_is(0, &Type::Token)
            .and(node.operand_is(1, &Type::BOOL))
            .and(node.gives(&Type::Token))
    };
    if let Some(callee) = node.node.op.callee() {
        return call(callee_of(package, member, callee)?, node);
    }
    match (&node.node.op, member) {
        (Op::Assert(_), _) => node.arity(2..=2).and(token_and_condition()),
        (Op::Cover { .. }, _) => {
            node.arity(1..=1).and(node.operand_is(0, &Type::BOOL)).and(node.gives(&Type::unit()))
        }
        (Op::Trace(trace), _) => {
            token_and_condition()?;
            let (wanted, given) = (trace.placeholder_count(), node.count() - 2);
            require(wanted == given, || {
                format!("has {wanted} placeholder(s), but {given} value(s)")
            })?;
            trace.spellings().zip(2..).try_for_each(|(pieces, at)| {
                let width = node.operand(at)?.as_bits();
                let fits = pieces.iter().all(|piece| width.is_some_and(|width| piece.fits(width)));
                require(fits, || format!("spells bits that operand {at} does not have"))
            })
        }
        (Op::Param, Top::Function(_)) => node.arity(0..=0),
        (_, Top::Function(_)) => Err("cannot stand in a function".into()),
        (_, Top::Proc(id)) => proc::check_node(package, &package.procs[id], node),
        (_, Top::Block(id)) => block::check_node(package, id, node),
    }
}

fn callee_of(package: &Package, caller: Top, callee: FuncId) -> Checked<&Function> {
    let visible = match caller {
        Top::Function(caller) => caller.index(),
        _ => package.functions.len(),
    };
    require(callee.index() < visible, || {
        "names a function that does not precede its caller".into()
    })?;
    Ok(&package.functions[callee])
}

fn call(callee: &Function, node: Signature) -> Checked {
    let params: Vec<&Type> = callee.param_types().collect();
    let passes = |count: usize| {
        require(params.len() == count, || {
            format!("passes {count} argument(s), but `{}` takes {}", callee.name, params.len())
        })
    };
    let matches = |first_operand: usize, params: &[&Type]| {
        params
            .iter()
            .enumerate()
            .try_for_each(|(at, param)| node.operand_is(first_operand + at, param))
    };
    // A loop's body takes the index and the carry, then the operands from `first_invariant` on.
    let loop_index_width = |first_invariant: usize| {
        node.arity(first_invariant..)?;
        passes(2 + node.count() - first_invariant)?;
        node.operand_is(0, params[1]).and(matches(first_invariant, &params[2..]))?;
        node.gives(params[1]).and(node.gives(callee.result_type()))?;
        params[0]
            .as_bits()
            .ok_or_else(|| format!("needs bits as the first parameter of `{}`", callee.name))
    };
    match node.node.op {
        Op::Invoke(_) => {
            passes(node.count()).and(matches(0, &params)).and(node.gives(callee.result_type()))
        }
        Op::Map(_) => {
            node.arity(1..=1).and(passes(1))?;
            let (_, size) = node.array(0)?;
            node.operand_is(0, &Type::array(params[0].clone(), size))?;
            node.gives(&Type::array(callee.result_type().clone(), size))
        }
        Op::CountedFor { trip_count, stride, .. } => {
            let width = loop_index_width(1)?;
            let last = trip_count.saturating_sub(1).saturating_mul(stride.max(0).unsigned_abs());
            require(ceil_log2(last.saturating_add(1)) <= width, || {
                format!("counts to {last} in an index of {width} bit(s)")
            })
        }
        _ => {
            let (index, trips, stride) = (loop_index_width(3)?, node.width(1)?, node.width(2)?);
            require(trips < index && stride <= index, || {
                format!(
                    "needs an index wider than its trip count and as wide as its stride, but the index has {index} bit(s)"
                )
            })
        }
    }
}
