//! Leaves two processes to bounded search and IC3, which need no guess at how their states are related.

use dslx_temporal::{Limits, Safety, check_safety};

use super::Outcome;
use super::product::Product;
use crate::tuning::MOST_SEARCH_ROUNDS;

pub fn search(product: &mut Product, limits: &Limits) -> Outcome {
    let (differs, traced) = (product.differs(), product.traced());
    let state = Vec::from_iter(product.ends().iter().flat_map(|side| &side.state).cloned());
    let (machine, copies) = product.terms.machine(&state, &[&traced[..], &[differs]].concat());
    match check_safety(&machine, copies[&differs], &[], &limits.at_most(MOST_SEARCH_ROUNDS)) {
        Safety::Proved => Outcome::Same,
        Safety::Refuted(run) => {
            let values =
                run.values(&machine, &Vec::from_iter(traced.iter().map(|term| copies[term])));
            let trace =
                values.iter().map(|step| step.iter().map(|each| each.bits().clone()).collect());
            Outcome::Differs(product.streams(&Vec::from_iter(trace)))
        }
        Safety::Unknown { safe_steps, .. } => Outcome::Unknown(format!(
            "the two agree in their first {safe_steps} activations, but no invariant was found that relates their states"
        )),
    }
}
