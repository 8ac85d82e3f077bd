//! Takes the "found" flag out of a search that keeps its first match.
//!
//! Before: for each entry in turn, `if !found && matches { value }`, where each condition waits for all the earlier
//! ones. After: one priority select on the bare tests, in the order of the search.

use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::WordCircuit;
use crate::shorthand::Case;
use crate::tuning::chains::{MAX_TERMS_OF_TEST, MIN_GUARDED_ENTRIES};

/// Cases and a default with the same meaning. A search shows in them from its last entry to its first.
pub fn unguarded(
    c: &mut WordCircuit,
    cases: &[Case],
    default: NodeId,
) -> Option<(Vec<Case>, NodeId)> {
    let (start, flags) =
        (0..cases.len()).find_map(|at| Some((at, flags_of_search(c, &cases[at..])?)))?;
    let (search, rest) = cases[start..].split_at(flags.len());
    let found_before = flags[flags.len() - 1];

    let mut new = cases[..start].to_vec();
    let mut conditions = Operands::from_iter(rest.iter().map(|case| case.condition));
    conditions.sort_unstable();
    // The first entries have no flag to test, and then are themselves what sets it.
    let default = if terms(c, &Op::Or, found_before) == conditions {
        new.extend(rest);
        default
    } else {
        let value = c.priority_select(rest, default);
        new.push(Case { condition: found_before, value });
        value
    };
    for (case, &found) in search.iter().zip(&flags).rev() {
        let test = test_beside(c, case.condition, found)?;
        new.push(Case { condition: c.apply(Op::And, &test), ..*case });
    }
    Some((new, default))
}

/// For each case of the search that `cases` starts with, the flag that says whether an earlier entry has matched.
fn flags_of_search(c: &WordCircuit, cases: &[Case]) -> Option<Vec<NodeId>> {
    let negated =
        terms(c, &Op::And, cases[0].condition).into_iter().filter_map(|term| c.as_not(term));
    let flags_from = |mut found| {
        let earlier = cases[1..].iter().map_while(|case| {
            found = flag_before(c, found, case.condition)?;
            Some(found)
        });
        earlier.collect::<Vec<_>>()
    };
    negated
        .map(|last| [vec![last], flags_from(last)].concat())
        .find(|flags| flags.len() >= MIN_GUARDED_ENTRIES)
}

/// The `before` for which `found` is `before | test`, and `condition` is `!before & test`.
fn flag_before(c: &WordCircuit, found: NodeId, condition: NodeId) -> Option<NodeId> {
    let (Op::Or, &[left, right]) = (&c[found].op, &c[found].operands[..]) else { return None };
    let fits = |&(before, test): &(NodeId, NodeId)| {
        test_beside(c, condition, before).is_some_and(|own| own == terms(c, &Op::And, test))
    };
    [(left, right), (right, left)].into_iter().find(fits).map(|(before, _)| before)
}

/// The other terms of a condition that has `!found` among them, if there are any.
fn test_beside(c: &WordCircuit, condition: NodeId, found: NodeId) -> Option<Operands> {
    let mut terms = terms(c, &Op::And, condition);
    terms.remove(terms.iter().position(|&term| c.as_not(term) == Some(found))?);
    (!terms.is_empty()).then_some(terms)
}

/// Nodes that `op` joins into this one, in order. A large tree is opened only in part.
fn terms(c: &WordCircuit, op: &Op, joined: NodeId) -> Operands {
    let mut terms = Operands::from_slice(&[joined]);
    while terms.len() < MAX_TERMS_OF_TEST
        && let Some(at) = terms.iter().position(|&term| c[term].op == *op)
    {
        let opened = terms.swap_remove(at);
        terms.extend_from_slice(&c[opened].operands);
    }
    terms.sort_unstable();
    terms
}
