//! Leaves two processes to bounded search and IC3, which need no guess at how their states are related.

use dslx_bits::{Type, Value};
use dslx_ir::{NodeId, Op};
use dslx_temporal::{Limits, Machine, Safety, check_safety};
use rustc_hash::FxHashMap;

use super::Outcome;
use super::product::Product;
use crate::tuning::MOST_SEARCH_ROUNDS;

pub fn search(product: &Product, limits: &Limits) -> Outcome {
    let (terms, [first, last], traced) = (&product.terms, product.ends(), product.traced());
    let state = || first.state.iter().chain(&last.state);
    let (mut machine, mut copies) = (Machine::new(), FxHashMap::<NodeId, NodeId>::default());
    for register in state() {
        let (ty, init) =
            (Type::Bits(terms.width(register.value)), register.init.clone().map(Value::Bits));
        copies.insert(register.value, machine.register(&*register.name, &ty, init));
    }
    let roots = state()
        .map(|each| each.next)
        .chain(first.observed.iter().chain(&last.observed).chain(&traced).copied());
    let mut cone = Vec::from_iter(terms.cone_until(roots, |term| copies.contains_key(&term)));
    cone.sort_unstable();
    for term in cone {
        let node = &terms[term];
        let operands = Vec::from_iter(node.operands.iter().map(|operand| copies[operand]));
        let copy = match node.op {
            Op::Param => machine.input("", &node.ty),
            _ => machine.builder.copy(node, &operands),
        };
        copies.insert(term, copy);
    }
    state().for_each(|register| machine.set_next(copies[&register.value], copies[&register.next]));
    let differ = |(one, other)| machine.builder.binary(Op::Ne, copies[one], copies[other]);
    let differences = Vec::from_iter(first.observed.iter().zip(&last.observed).map(differ));
    let differs = machine.any(differences);
    match check_safety(&machine, differs, &[], &limits.at_most(MOST_SEARCH_ROUNDS)) {
        Safety::Proved => Outcome::Same,
        Safety::Refuted(run) => {
            let values =
                run.values(&machine, &Vec::from_iter(traced.iter().map(|term| copies[term])));
            let trace = Vec::from_iter(
                values.iter().map(|step| step.iter().map(|each| each.bits().clone()).collect()),
            );
            Outcome::Differs(product.streams(&trace))
        }
        Safety::Unknown { safe_steps, .. } => Outcome::Unknown(format!(
            "the two agree in their first {safe_steps} activations, but no invariant was found that relates their states"
        )),
    }
}
