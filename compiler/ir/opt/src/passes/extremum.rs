//! Turns a running minimum or maximum, with whatever is carried along with it, into a tournament.
//!
//! Before: `(best, at) = if v[i] > best { (v[i], i) } else { (best, at) }` for each `i`, in linear depth.
//! After: the same step as a balanced tree. Earlier entries stay on the left, so ties go the same way.

use dslx_ir::{NodeId, Op, Operands};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::{Live, Replaced, WordCircuit};
use crate::tuning::chains::MIN_ENTRIES;

/// How one step decides between the best so far and a newcomer.
#[derive(Clone, PartialEq)]
struct Rule {
    comparison: Op,
    /// Which operand of the comparison is the best so far.
    best_at: usize,
    /// The outcome that picks the newcomer.
    replace_when: bool,
}

/// The entries of a tournament, the last first.
struct Tournament {
    rule: Rule,
    keys: Vec<NodeId>,
    /// For each select on the last comparison, what it gives if each entry wins.
    prizes: Vec<(NodeId, Vec<NodeId>)>,
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let mut selects: FxHashMap<NodeId, Operands> = FxHashMap::default();
    for &id in &live.order {
        if let Some(mux) = c
            .as_mux(id)
            .filter(|mux| matches!(c[mux.condition].op, Op::ULt | Op::SLt) && c[id].ty.is_bits())
        {
            selects.entry(mux.condition).or_default().push(id);
        }
    }
    let (mut played, mut tournaments, mut finals) =
        (FxHashSet::default(), Vec::new(), FxHashMap::default());
    for &last in live.order.iter().rev() {
        let Some(results) = selects
            .get(&last)
            .filter(|results| results.len() as u32 == live.uses(last) && !played.contains(&last))
        else {
            continue;
        };
        if let Some(tournament) =
            (0..2).find_map(|best_at| collect(c, &live, last, best_at, results, &mut played))
        {
            finals.extend(
                results
                    .iter()
                    .enumerate()
                    .map(|(lane, &result)| (result, (tournaments.len(), lane))),
            );
            tournaments.push(tournament);
        }
    }
    if !finals.is_empty() {
        let loops = c.loops(&live);
        c.sweep(&live, |c, id, replaced| {
            let &(index, lane) = finals.get(&id)?;
            let (&first, others) = tournaments[index].keys.split_last()?;
            let has_holder = loops.of(first).is_some()
                && !others.iter().any(|&key| loops.feeds_back(key, first));
            Some(play(c, &tournaments[index], lane, has_holder, replaced))
        });
    }
}

/// If `best` is the winner of a comparison: that comparison, and the rule that it follows.
fn step_behind(c: &WordCircuit, best: NodeId, best_at: usize) -> Option<(NodeId, Rule)> {
    let mux = c.as_mux(best)?;
    let test = &c[mux.condition];
    let operands = matches!(test.op, Op::ULt | Op::SLt).then_some(&test.operands)?;
    let (kept, newcomer) = (operands[best_at], operands[1 - best_at]);
    let replace_when = (mux.on_true, mux.on_false) == (newcomer, kept);
    (replace_when || (mux.on_true, mux.on_false) == (kept, newcomer))
        .then(|| (mux.condition, Rule { comparison: test.op.clone(), best_at, replace_when }))
}

/// Walks back for as long as nothing outside the chain looks at its steps.
fn collect(
    c: &mut WordCircuit,
    live: &Live,
    last: NodeId,
    best_at: usize,
    results: &[NodeId],
    played: &mut FxHashSet<NodeId>,
) -> Option<Tournament> {
    let (_, rule) = step_behind(c, c[last].operands[best_at], best_at)
        .filter(|(_, rule)| rule.comparison == c[last].op)?;
    let (mut keys, mut tests) = (Vec::new(), Vec::new());
    let mut prizes: Vec<(NodeId, Vec<NodeId>)> =
        results.iter().map(|&result| (result, Vec::new())).collect();
    let (mut test, mut best, mut carried) = (last, None, results.to_vec());
    loop {
        let splits: Vec<_> =
            carried.iter().map(|&value| split(c, value, test, rule.replace_when)).collect();
        if let Some(best) = best {
            let users: FxHashSet<NodeId> =
                splits.iter().flatten().map(|split| split.user).chain([best]).collect();
            // The best so far has two users: the next comparison, and the next select if that carries it on.
            let is_carried = splits.iter().flatten().any(|split| split.user == best);
            let is_private = |&user: &NodeId| {
                user == test || live.uses(user) <= 1 + u32::from(user == best && is_carried)
            };
            if users.len() as u32 != live.uses(test) || !users.iter().all(is_private) {
                break;
            }
        }
        for ((value, split), (_, prizes)) in carried.iter_mut().zip(splits).zip(&mut prizes) {
            prizes.push(split.as_ref().map_or(*value, |split| split.replaced));
            *value = split.map_or(*value, |split| split.kept);
        }
        tests.push(test);
        keys.push(c[test].operands[1 - best_at]);
        let before = c[test].operands[best_at];
        best = Some(before);
        let Some((earlier, _)) =
            step_behind(c, before, best_at).filter(|(_, earlier)| *earlier == rule)
        else {
            break;
        };
        test = earlier;
    }
    keys.extend(best);
    carried.into_iter().zip(&mut prizes).for_each(|(first, (_, prizes))| prizes.push(first));
    (keys.len() >= MIN_ENTRIES).then(|| {
        played.extend(tests);
        Tournament { rule, keys, prizes }
    })
}

struct Split {
    /// The node that reads the comparison.
    user: NodeId,
    kept: NodeId,
    replaced: NodeId,
}

/// What `value`, less any zero extension, is for each outcome of `test`.
fn split(c: &mut WordCircuit, value: NodeId, test: NodeId, replace_when: bool) -> Option<Split> {
    let user = c.trim(value);
    let [on_false, on_true] = match (c.as_mux(user), c.as_not(user)) {
        (Some(mux), _) if mux.condition == test => [mux.on_false, mux.on_true],
        (_, Some(inner)) if inner == test => [c.bool(true), c.bool(false)],
        _ if user == test => [c.bool(false), c.bool(true)],
        _ => return None,
    };
    let (kept, replaced) = if replace_when { (on_false, on_true) } else { (on_true, on_false) };
    Some(Split { user, kept, replaced })
}

/// With a holder, the first entry is a proc's state. It meets only the winner of the others, so that its loop is short.
fn play(
    c: &mut WordCircuit,
    Tournament { rule, keys, prizes }: &Tournament,
    lane: usize,
    has_holder: bool,
    replaced: &Replaced,
) -> NodeId {
    let (result, prizes) = &prizes[lane];
    let width = c.width(*result);
    let entry = |(&key, &prize)| [replaced.get(key), c.resize(replaced.get(prize), width, false)];
    let mut entries: Vec<[NodeId; 2]> = keys.iter().zip(prizes).rev().map(entry).collect();
    while entries.len() > 1 {
        let winner = |pair: &[[NodeId; 2]]| {
            let &[earlier, later] = pair else { return pair[0] };
            let sides =
                if rule.best_at == 0 { [earlier[0], later[0]] } else { [later[0], earlier[0]] };
            let test = c.compare(rule.comparison.clone(), sides[0], sides[1]);
            [0, 1].map(|at| {
                if rule.replace_when {
                    c.mux(test, later[at], earlier[at])
                } else {
                    c.mux(test, earlier[at], later[at])
                }
            })
        };
        let waiting = usize::from(has_holder && entries.len() > 2);
        entries =
            entries[..waiting].chunks(1).chain(entries[waiting..].chunks(2)).map(winner).collect();
    }
    entries[0][1]
}
