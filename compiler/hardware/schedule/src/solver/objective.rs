//! A linear cost of the stages, built from the spans of values.

use std::ops::Range;

use super::Constraint;

/// A cost for each stage that a variable moves, with the variables' bounds.
pub(crate) struct Objective {
    pub(super) floors: Vec<u32>,
    pub(super) ceilings: Vec<u32>,
    pub(super) costs: Vec<i64>,
    /// These keep each variable that stands for a maximum above its terms.
    pub(super) maxima: Vec<Constraint>,
    /// The part of `maxima` in which each variable was last the highest-numbered term.
    last_maximum: Vec<Range<usize>>,
    terms: Vec<u32>,
}

impl Objective {
    pub fn new(earliest: Vec<u32>, latest: Vec<u32>) -> Objective {
        Objective {
            costs: vec![0; earliest.len()],
            last_maximum: vec![0..0; earliest.len()],
            floors: earliest,
            ceilings: latest,
            maxima: Vec::new(),
            terms: Vec::new(),
        }
    }

    /// Charges `cost` for each stage from `source` to the last of `users`.
    pub fn charge_span(&mut self, source: u32, users: &[u32], cost: i64) {
        self.costs[source as usize] -= cost;
        if let Some(last) = self.maximum(users) {
            self.costs[last as usize] += cost;
        }
    }

    /// A variable for the last stage of these. Values with the same users mostly get the same one.
    fn maximum(&mut self, users: &[u32]) -> Option<u32> {
        let Objective { floors, ceilings, terms, maxima, .. } = self;
        let leader = *users.iter().max_by_key(|&&user| (floors[user as usize], user))?;
        let floor = floors[leader as usize];
        terms.clear();
        terms.extend(
            users.iter().filter(|&&user| user == leader || ceilings[user as usize] > floor),
        );
        terms.sort_unstable();
        terms.dedup();
        let &[_, .., highest] = &terms[..] else { return Some(leader) };
        let known = &mut self.last_maximum[highest as usize];
        if !maxima[known.clone()].iter().map(|constraint| &constraint.from).eq(&*terms) {
            *known = maxima.len()..maxima.len() + terms.len();
            let to = floors.len() as u32;
            maxima.extend(terms.iter().map(|&from| Constraint { from, to, gap: 0 }));
            ceilings.push(terms.iter().map(|&term| ceilings[term as usize]).fold(floor, u32::max));
            floors.push(floor);
            self.costs.push(0);
        }
        Some(maxima[known.start].to)
    }
}
