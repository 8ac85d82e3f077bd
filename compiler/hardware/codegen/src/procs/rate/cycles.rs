//! The slowest cycle of a graph of events that repeat. Nothing here knows the IR.

use dslx_timing::Lists;

/// Occurrence `k` of event `to` is at least `cycles` after occurrence `k - values` of event `from`.
#[derive(Clone, Copy, Debug)]
pub struct Wait {
    pub from: usize,
    pub to: usize,
    pub cycles: u32,
    pub values: u32,
}

/// So many values in so many clock cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rate {
    pub values: i64,
    pub cycles: i64,
}

impl Rate {
    const FULL: Rate = Rate { values: 1, cycles: 1 };

    pub fn is_deadlock(self) -> bool {
        self.values == 0
    }

    pub fn is_faster_than(self, other: Rate) -> bool {
        self.values * other.cycles > other.values * self.cycles
    }
}

/// The waits of the slowest cycle in order, and its rate, unless all keep up the full rate.
pub fn slowest_cycle(events: usize, waits: &[Wait]) -> Option<(Vec<usize>, Rate)> {
    let order = flow_order(events, waits);
    let waits = &Vec::from_iter(order.iter().map(|&at| waits[at]));
    let (mut slowest, mut rate) = (None, Rate::FULL);
    while let Some(cycle) = cycle_slower_than(rate, events, waits) {
        let sum =
            |field: fn(&Wait) -> u32| cycle.iter().map(|&at| i64::from(field(&waits[at]))).sum();
        rate = Rate { values: sum(|wait| wait.values), cycles: sum(|wait| wait.cycles) };
        slowest = Some((cycle, rate));
    }
    slowest.map(|(cycle, rate)| (cycle.into_iter().map(|at| order[at]).collect(), rate))
}

/// The waits within one value, in the order in which it meets them, and then those for an earlier
/// value, from the last back. A round of the search then goes through the whole network and back,
/// where in another order it might get no further than the next proc or stage.
fn flow_order(events: usize, waits: &[Wait]) -> Vec<usize> {
    let leaving = Lists::grouped(events, &Vec::from_iter(0..waits.len()), |&at| waits[at].from);
    let (mut is_seen, mut path) = (vec![false; events], Vec::new());
    let mut order = Vec::with_capacity(waits.len());
    for origin in (0..events).rev() {
        let mut entering = Some(origin);
        loop {
            if let Some(event) =
                entering.filter(|&event| !std::mem::replace(&mut is_seen[event], true))
            {
                path.push((event, leaving[event].iter()));
            }
            let Some((event, rest)) = path.last_mut() else { break };
            entering = rest.find(|&&at| waits[at].values == 0).map(|&at| waits[at].to);
            if entering.is_none() {
                order.extend(leaving[*event].iter().rev().copied());
                path.pop();
            }
        }
    }
    let (forwards, backwards): (Vec<usize>, Vec<usize>) =
        order.into_iter().partition(|&at| waits[at].values == 0);
    forwards.into_iter().rev().chain(backwards).collect()
}

/// Tries to give each event a time at which it keeps this rate, by Bellman-Ford. That fails exactly
/// if some cycle is slower, and then the waits that last delayed each event come to form one.
fn cycle_slower_than(rate: Rate, events: usize, waits: &[Wait]) -> Option<Vec<usize>> {
    let (mut times, mut delayed_by) = (vec![0i64; events], vec![None; events]);
    loop {
        let mut is_settled = true;
        for (at, wait) in waits.iter().enumerate() {
            let delay = i64::from(wait.cycles) * rate.values - i64::from(wait.values) * rate.cycles;
            if times[wait.from] + delay > times[wait.to] {
                (times[wait.to], delayed_by[wait.to]) = (times[wait.from] + delay, Some(at));
                is_settled = false;
            }
        }
        if is_settled {
            return None;
        }
        let mut reached_from = vec![usize::MAX; events];
        let on_cycle = (0..events).find_map(|origin| {
            let mut event = origin;
            while reached_from[event] == usize::MAX {
                reached_from[event] = origin;
                event = waits[delayed_by[event]?].from;
            }
            (reached_from[event] == origin).then_some(event)
        });
        if let Some(start) = on_cycle {
            let earlier =
                |&at: &usize| delayed_by[waits[at].from].filter(|_| waits[at].from != start);
            let mut cycle = Vec::from_iter(std::iter::successors(delayed_by[start], earlier));
            cycle.reverse();
            return Some(cycle);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slowest(waits: &[(usize, usize, u32, u32)]) -> Option<(Vec<usize>, (i64, i64))> {
        let wait = |&(from, to, cycles, values): &_| Wait { from, to, cycles, values };
        let (mut cycle, rate) = slowest_cycle(4, &Vec::from_iter(waits.iter().map(wait)))?;
        cycle.sort();
        Some((cycle, (rate.values, rate.cycles)))
    }

    #[test]
    fn the_slowest_of_several_cycles_is_found() {
        let waits = [(0, 1, 1, 0), (1, 0, 2, 2), (1, 2, 3, 0), (2, 0, 1, 2), (3, 3, 2, 1)];
        assert_eq!(slowest(&waits), Some((vec![0, 2, 3], (2, 5))));
    }

    #[test]
    fn a_cycle_with_a_value_for_each_clock_is_not_slow() {
        assert_eq!(slowest(&[(0, 1, 2, 0), (1, 0, 1, 3), (1, 2, 9, 0)]), None);
    }

    #[test]
    fn a_cycle_with_no_value_is_a_deadlock() {
        assert_eq!(
            slowest(&[(0, 0, 7, 1), (2, 3, 1, 0), (3, 2, 0, 0)]),
            Some((vec![1, 2], (0, 1)))
        );
    }
}
