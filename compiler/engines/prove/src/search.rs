//! Looks for an input that sets one bit of a circuit, or on which two values differ.
//!
//! No one method is best, so they take turns, in rounds with growing budgets. Budgets count steps rather than seconds:
//! the clock can end a search, but never changes its answer.

use dslx_bits::{Bits, Value};
use dslx_gates::{Aig, Circuit, Lit, Problem, Satisfiable, Tree};
use dslx_ir::{NodeId, NodeMap, Op, evaluate};

use crate::Limits;
use crate::query::Query;
use crate::race::race;
use crate::tuning::ROUNDS_BEFORE_FALLBACK;

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Found {
    /// A value for each of the circuit's inputs. It is for the caller to replay them.
    Inputs(Vec<Bits>),
    /// It is proved that there are none.
    Nothing,
    /// With the reason.
    GaveUp(String),
}

/// Looks for an input that sets a node of one bit.
pub fn search(circuit: &Circuit, goal: NodeId, limits: Limits) -> Found {
    match settle(vec![Query::of_words(circuit, goal, Vec::new())], None, limits) {
        Satisfiable::Yes(bits) => Found::Inputs(circuit.input_values(&bits)),
        Satisfiable::No => Found::Nothing,
        Satisfiable::Unknown => Found::GaveUp(limits.gave_up()),
    }
}

/// Looks for an input that makes a literal true. With no words to go by, it has less algebra than [`search`].
pub fn search_gates(aig: &Aig, goal: Lit, limits: Limits) -> Satisfiable {
    let mut roots = [goal];
    let aig = aig.pruned(&mut roots);
    settle(vec![Query::of_gates(Problem::of_gates(aig, roots[0]))], None, limits)
}

/// Looks for an input on which the first and the last of these values differ. All have the same shape.
///
/// Those between are hints. If each value is proved equal to the next, there is no such input. A hint that turns out to
/// differ is dropped, and while a link resists, the two ends are also compared with no hints at all.
pub fn search_chain(circuit: &Circuit, forms: &[Tree], limits: Limits) -> Found {
    let (mut circuit, mut forms) = (circuit.clone(), forms.to_vec());
    loop {
        forms.dedup();
        let [first, .., last] = &forms[..] else { return Found::Nothing };
        // The last link is the one that a compiler did not vouch for, so a difference is most likely there.
        let links = forms.windows(2).rev().map(|link| [&link[0], &link[1]]);
        let mut goals = Vec::new();
        for [left, right] in links.chain((forms.len() > 2).then_some([first, last])) {
            let is_same = circuit.equal(left, right);
            goals.push((circuit.not(is_same), left.leaves()));
        }
        let mut queries: Vec<Query> =
            goals.into_iter().map(|(goal, first)| Query::of_words(&circuit, goal, first)).collect();
        let direct = (forms.len() > 2).then(|| queries.pop()).flatten();
        let inputs = match settle(queries, direct, limits) {
            Satisfiable::Yes(bits) => circuit.input_values(&bits),
            Satisfiable::No => return Found::Nothing,
            Satisfiable::Unknown => return Found::GaveUp(limits.gave_up()),
        };
        let values = values_of(&circuit, &inputs);
        let value =
            |form: &Tree| Vec::from_iter(form.leaves().into_iter().map(|leaf| &values[leaf]));
        let (expected, count) = (value(first), forms.len());
        if value(last) != expected {
            return Found::Inputs(inputs);
        }
        forms.retain(|form| value(form) == expected);
        if forms.len() == count {
            return Found::GaveUp(
                "the solver's counterexample is none, which is a bug in dslx".into(),
            );
        }
    }
}

fn values_of(circuit: &Circuit, inputs: &[Bits]) -> NodeMap<Option<Value>> {
    let mut values = NodeMap::<Option<Value>>::with_capacity(circuit.graph().len());
    for (&input, bits) in circuit.inputs().iter().zip(inputs) {
        values[input] = Some(Value::Bits(bits.clone()));
    }
    for (id, node) in circuit.graph().iter().filter(|(_, node)| node.op != Op::Param) {
        let operands: Vec<&Value> =
            node.operands.iter().filter_map(|&each| values[each].as_ref()).collect();
        values[id] = Some(evaluate(&node.op, &operands, &node.ty));
    }
    values
}

/// A solution of any query, or else that none of the links has one, or that the direct query has none.
fn settle(links: Vec<Query>, direct: Option<Query>, limits: Limits) -> Satisfiable {
    let count = links.len();
    let mut open: Vec<(usize, Query)> = links.into_iter().enumerate().collect();
    let mut direct = direct.map(|query| (count, query));
    for round in 1.. {
        open.extend(direct.take_if(|_| round > ROUNDS_BEFORE_FALLBACK));
        for half in [Query::reductions, Query::decisions] {
            if limits.is_late() {
                return Satisfiable::Unknown;
            }
            let done = count - open.iter().filter(|(id, _)| *id < count).count();
            let describe = |proved: usize, methods: &str| match count {
                1 => format!("round {round}, {methods}"),
                _ => format!(
                    "{} of {count} steps proved, round {round}, {methods}",
                    count.min(done + proved)
                ),
            };
            let attempts = open.iter_mut().flat_map(|(id, query)| half(query, *id)).collect();
            let outcome = race(attempts, limits, &describe);
            if let Some(witness) = outcome.witness {
                return Satisfiable::Yes(witness);
            }
            open.retain(|(id, _)| !outcome.proved.contains(id));
            if outcome.proved.contains(&count) || open.iter().all(|(id, _)| *id == count) {
                return Satisfiable::No;
            }
        }
    }
    Satisfiable::Unknown
}
