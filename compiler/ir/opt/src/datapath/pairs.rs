//! Shares work between sums over the same inputs, by greedily taking out the pair that most of them contain.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::tuning::xors::MAX_LEVEL;

#[derive(Clone, Copy)]
pub enum Signal {
    Input,
    Pair([usize; 2]),
}

pub struct Sharing {
    /// The inputs come first.
    pub signals: Vec<Signal>,
    /// The signals that each sum adds.
    pub sums: Vec<Vec<usize>>,
}

/// A signal, and a bit for each sum of a batch that contains it.
#[derive(Clone, Copy)]
struct Column {
    signal: usize,
    level: u32,
    sums: u64,
}

impl Sharing {
    pub fn new(inputs: usize, sums: Vec<Vec<usize>>) -> Sharing {
        let mut sharing = Sharing { signals: vec![Signal::Input; inputs], sums: Vec::new() };
        sums.chunks(u64::BITS as usize).for_each(|batch| sharing.add_batch(batch));
        sharing
    }

    pub fn gates(&self) -> usize {
        let pairs = self.signals.iter().filter(|signal| matches!(signal, Signal::Pair(_))).count();
        pairs + self.sums.iter().map(|sum| sum.len().saturating_sub(1)).sum::<usize>()
    }

    fn add_batch(&mut self, batch: &[Vec<usize>]) {
        let mut occurrences: BTreeMap<usize, u64> = BTreeMap::new();
        for (at, sum) in batch.iter().enumerate() {
            sum.iter().for_each(|&input| *occurrences.entry(input).or_default() |= 1 << at);
        }
        let mut columns: Vec<Column> = occurrences
            .into_iter()
            .map(|(signal, sums)| Column { signal, level: 0, sums })
            .collect();
        // A column's best score mostly falls, so a stale one is a bound, and is only worked out again at the top.
        let mut queue: BinaryHeap<_> =
            (0..columns.len()).map(|at| ((u32::MAX, Reverse(0)), at)).collect();
        while let Some((bound, at)) = queue.pop() {
            let Some((score, partner)) = best_partner(&columns, at) else { continue };
            queue.push((score, at));
            if score >= bound {
                let (sums, Reverse(level)) = (columns[at].sums & columns[partner].sums, score.1);
                columns[at].sums ^= sums;
                columns[partner].sums ^= sums;
                queue.push((score, columns.len()));
                columns.push(Column { signal: self.signals.len(), level, sums });
                self.signals.push(Signal::Pair([columns[at].signal, columns[partner].signal]));
            }
        }
        let signals_of = |at: usize| {
            columns
                .iter()
                .filter(|column| column.sums >> at & 1 == 1)
                .map(|column| column.signal)
                .collect()
        };
        self.sums.extend((0..batch.len()).map(signals_of));
    }
}

/// The column with the most sums in common, the shallowest among equals; with that count and the level of the pair.
fn best_partner(columns: &[Column], at: usize) -> Option<((u32, Reverse<u32>), usize)> {
    let own = columns[at];
    let scores = columns.iter().enumerate().filter_map(|(other, column)| {
        let (common, level) = (own.sums & column.sums, own.level.max(column.level) + 1);
        let is_shared = common & common.wrapping_sub(1) != 0;
        (is_shared && other != at && level <= MAX_LEVEL)
            .then(|| ((common.count_ones(), Reverse(level)), other))
    });
    scores.max()
}
