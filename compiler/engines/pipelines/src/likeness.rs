//! How much of a design's inside a function shares, which says whether it is a good hint.
//!
//! Each operation gets a fingerprint, from the values that it takes for some arguments. So neither names nor the cuts
//! between stages matter.

use std::hash::{BuildHasher, Hash, Hasher};

use dslx_bits::{Bits, Value};
use dslx_gates::Tree;
use dslx_ir::{NodeMap, Op, evaluate};
use dslx_prove::Subject;
use rustc_hash::{FxBuildHasher, FxHashSet, FxHasher};

use crate::binding::{Binding, Carrier};
use crate::query::Query;
use crate::{Interface, Side};

/// Enough to tell most operations of one bit apart.
const SAMPLES: u64 = 20;

/// The fingerprints of one design.
pub struct Likeness {
    arguments: Vec<Carrier>,
    fingerprints: FxHashSet<u64>,
}

impl Likeness {
    /// Of a side that takes the arguments of `source`. `None` if it does not, or is too large.
    pub fn of(side: Side, interface: &Interface, source: Subject) -> Option<Likeness> {
        let Side::Pipeline(_) = side else {
            let types = source.package.functions[source.function].param_types();
            let types = types.filter(|ty| ty.flat_width() > 0).enumerate();
            let arguments = Vec::from_iter(types.map(|(at, ty)| (at.to_string(), ty.clone())));
            let fingerprints = of_function(side.as_function()?, &arguments)?;
            return Some(Likeness { arguments, fingerprints });
        };
        let binding = Binding::new(&[side], interface, Some(source)).ok()?;
        let mut query = Query::over(&binding.arguments);
        let results =
            query.results(0, side, &binding, &interface.computing(binding.latency)).ok()?;
        Some(Likeness {
            fingerprints: fingerprints(&query, &results),
            arguments: binding.arguments,
        })
    }

    /// From 0, for a function that has no operation in common with the design, to 1 for one that has the same.
    pub fn score(&self, function: Subject) -> f64 {
        let Some(other) = of_function(function, &self.arguments) else { return 0.0 };
        let shared = self.fingerprints.intersection(&other).count();
        (shared + 1) as f64 / (self.fingerprints.len() + other.len() - shared + 1) as f64
    }
}

fn of_function(subject: Subject, arguments: &[Carrier]) -> Option<FxHashSet<u64>> {
    let types = subject.package.functions[subject.function].param_types();
    if !types.filter(|ty| ty.flat_width() > 0).eq(arguments.iter().map(|(_, ty)| ty)) {
        return None;
    }
    let mut query = Query::over(arguments);
    let result = query.call(subject, arguments).ok()?;
    Some(fingerprints(&query, &result))
}

fn fingerprints(query: &Query, results: &Tree) -> FxHashSet<u64> {
    let (graph, roots) = (query.circuit.graph(), FxHashSet::from_iter(results.leaves()));
    let is_live = graph.reached_from(|id, _| roots.contains(&id));
    let live = Vec::from_iter(graph.iter().filter(|&(id, _)| is_live[id]));
    let mut values = NodeMap::with_default(Value::Token);
    let mut hashers = vec![FxHasher::default(); live.len()];
    for sample in 0..SAMPLES {
        for (at, &input) in query.circuit.inputs().iter().enumerate() {
            let word =
                |word: usize| FxBuildHasher.hash_one(FxBuildHasher.hash_one((sample, at, word, 1)));
            values[input] = Value::Bits(Bits::from_word_fn(graph.width(input), word));
        }
        for (&(id, node), hasher) in
            live.iter().zip(&mut hashers).filter(|((_, node), _)| node.op != Op::Param)
        {
            let value = evaluate(
                &node.op,
                &Vec::from_iter(node.operands.iter().map(|&each| &values[each])),
                &node.ty,
            );
            value.hash(hasher);
            values[id] = value;
        }
    }
    let is_wiring = |op: &Op| {
        matches!(
            op,
            Op::Param
                | Op::Literal(_)
                | Op::BitSlice { .. }
                | Op::Concat
                | Op::ZeroExt
                | Op::SignExt
                | Op::Not
        )
    };
    let logic = live.iter().zip(hashers).filter(|((_, node), _)| !is_wiring(&node.op));
    logic.map(|(_, hasher)| hasher.finish()).collect()
}
