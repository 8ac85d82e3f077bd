//! Shows that a module is a FIFO, by visiting all its states with a name in place of each bit of data.

use dslx_bits::Bits;
use dslx_gates::Lit;
use dslx_prove::Limits;
use rustc_hash::FxHashMap;

use super::module::{Module, Port};
use super::{buffers, ring};
use crate::logic::{Gates, Reason};
use crate::tuning::{FIFO_SETTLING_CYCLES, FIFO_STATE_WORK, FIFO_WORK};

#[derive(Clone, Default)]
pub struct Queue {
    /// How many values it is sure to take while none is received.
    pub capacity: usize,
    pub initial: Vec<Bits>,
}

/// A constant, an unknown bit, or a bit of one of the values that were pushed and are still owed, counted from the
/// oldest. The lowest bit inverts it.
type Signal = u32;
const LOW: Signal = 0;
const HIGH: Signal = 1;
const UNKNOWN: Signal = 2;
const FIRST_NAME: Signal = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    bits: Vec<Signal>,
    /// How many of the initial values have left, and how many pushed ones have not.
    initial_gone: usize,
    pushed: usize,
    /// Whether a value was on offer in the last cycle and was not taken, on each side.
    waits: [bool; 2],
}

struct Cycle {
    next: Vec<Signal>,
    push_ready: bool,
    pop_valid: bool,
    pop_data: Vec<Signal>,
}

struct Explorer<'a> {
    module: &'a Module,
    sides: [&'a Port; 2],
    gates: Gates,
    width: u32,
}

/// `sides` are the ports `push` and `pop`.
pub fn check(module: &Module, sides: [usize; 2], limits: Limits) -> Result<Queue, Reason> {
    let [push, pop] = sides.map(|at| module.terms.width(module.ports[at].data));
    if push != pop {
        return Err("the two sides differ in width".to_owned());
    }
    if ring::is_deep(module) {
        let mut inner = module.clone();
        buffers::take_off(&mut inner, limits);
        let is_bare = inner.ports.iter().all(|port| port.shown.is_empty());
        if let Some(capacity) = ring::check(&mut inner, sides, limits).filter(|_| is_bare) {
            let buffers = inner.ports.iter().map(|port| port.buffers).sum::<usize>();
            return Ok(Queue { capacity: capacity + buffers, initial: Vec::new() });
        }
    }
    visit(module, sides, limits)
}

fn visit(module: &Module, [push, pop]: [usize; 2], limits: Limits) -> Result<Queue, Reason> {
    let sides = [&module.ports[push], &module.ports[pop]];
    let ports = sides.iter().flat_map(|side| [side.data, side.valid, side.ready]);
    let registers = module.registers.iter().flat_map(|each| [each.value, each.next]);
    let gates = Gates::new(&module.terms, ports.chain(registers))?;
    let width = module.terms.width(sides[0].data);

    let explorer = Explorer { module, sides, gates, width };
    let mut bits = Vec::new();
    for register in &module.registers {
        match &register.init {
            Some(init) => bits.extend(init.iter().map(Signal::from)),
            None => bits.extend((0..module.terms.width(register.value)).map(|_| UNKNOWN)),
        }
    }
    let initial = explorer.drain(bits.clone())?;
    let start = State { bits, initial_gone: 0, pushed: 0, waits: [false; 2] };
    let capacity = explorer.explore(start, &initial, limits)?;
    Ok(Queue { capacity, initial })
}

impl Explorer<'_> {
    fn names(&self, value: usize) -> impl Iterator<Item = Signal> + use<> {
        let first = FIRST_NAME + 2 * self.width * value as u32;
        (0..self.width).map(move |bit| first + 2 * bit)
    }

    /// `pushed` is the number of the value that is on offer, if one is.
    fn cycle(&self, bits: &[Signal], pushed: Option<usize>, pops: bool) -> Result<Cycle, Reason> {
        let (gates, [push, pop]) = (&self.gates, self.sides);
        let mut values = vec![UNKNOWN; gates.aig.node_count()];
        values[0] = LOW;
        let stored = self.module.registers.iter().flat_map(|each| gates.word(each.value));
        stored.zip(bits).for_each(|(bit, &signal)| values[bit.node()] = signal);
        let data =
            gates.word(push.data).iter().zip(pushed.into_iter().flat_map(|at| self.names(at)));
        data.for_each(|(bit, signal)| values[bit.node()] = signal);
        values[gates.bit(push.valid).node()] = pushed.is_some().into();
        values[gates.bit(pop.ready).node()] = pops.into();
        let read = |values: &[Signal], bit: Lit| match values[bit.node()] {
            UNKNOWN => UNKNOWN,
            signal => signal ^ Signal::from(bit.is_inverted()),
        };
        for (node, [left, right]) in gates.aig.gates() {
            values[node] = match (read(&values, left), read(&values, right)) {
                (LOW, _) | (_, LOW) => LOW,
                (HIGH, other) | (other, HIGH) => other,
                (left, right) if left == right => left,
                _ => UNKNOWN,
            };
        }
        let word = |term| gates.word(term).iter().map(|&bit| read(&values, bit));
        let handshake = |term| match read(&values, gates.bit(term)) {
            known @ (LOW | HIGH) => Ok(known == HIGH),
            _ => Err("a handshake depends on data, or on a register that is not reset"),
        };
        Ok(Cycle {
            next: self.module.registers.iter().flat_map(|each| word(each.next)).collect(),
            push_ready: handshake(push.ready)?,
            pop_valid: handshake(pop.valid)?,
            pop_data: word(pop.data).collect(),
        })
    }

    /// The values that come out after the reset, if none goes in.
    fn drain(&self, mut bits: Vec<Signal>) -> Result<Vec<Bits>, Reason> {
        let (mut values, mut quiet) = (Vec::new(), 0);
        while quiet < FIFO_SETTLING_CYCLES {
            let cycle = self.cycle(&bits, None, true)?;
            (bits, quiet) = (cycle.next, if cycle.pop_valid { 0 } else { quiet + 1 });
            if cycle.pop_valid {
                let is_known = cycle.pop_data.iter().all(|&bit| bit <= HIGH);
                if !is_known || values.len() > bits.len().max(FIFO_STATE_WORK) {
                    return Err("values come out that never went in".to_owned());
                }
                values
                    .push(Bits::from_bit_fn(self.width, |at| cycle.pop_data[at as usize] == HIGH));
            }
        }
        Ok(values)
    }

    /// Checks one cycle, in which the two neighbours are willing or not, and gives the state after it.
    fn step(
        &self,
        state: &State,
        offers: [bool; 2],
        initial: &[Bits],
    ) -> Result<(State, Cycle), Reason> {
        let mut cycle = self.cycle(&state.bits, offers[0].then_some(state.pushed), offers[1])?;
        let (pushes, pops) = (offers[0] && cycle.push_ready, cycle.pop_valid && offers[1]);
        let mut next = State {
            bits: std::mem::take(&mut cycle.next),
            initial_gone: state.initial_gone,
            pushed: state.pushed + usize::from(pushes),
            waits: [offers[0] && !pushes, cycle.pop_valid && !pops],
        };
        if state.waits[1] && !cycle.pop_valid {
            return Err("an offer is withdrawn".to_owned());
        }
        let is_right = match initial.get(state.initial_gone) {
            Some(value) => value.iter().map(Signal::from).eq(cycle.pop_data.iter().copied()),
            None => {
                let has_value = next.pushed > 0 || (offers[0] && !pops);
                has_value && self.names(0).eq(cycle.pop_data.iter().copied())
            }
        };
        if cycle.pop_valid && !is_right {
            return Err("a value may come out that is not the oldest to have gone in".to_owned());
        }
        let (stride, owed) = (2 * self.width, next.pushed as u32);
        let leaves = pops && state.initial_gone == initial.len();
        let gone = if leaves { stride } else { 0 };
        for signal in next.bits.iter_mut().filter(|signal| **signal >= FIRST_NAME) {
            let is_owed = (FIRST_NAME + gone..FIRST_NAME + owed * stride).contains(&*signal);
            *signal = if is_owed { *signal - gone } else { UNKNOWN };
        }
        next.pushed -= usize::from(leaves);
        next.initial_gone += usize::from(pops && !leaves);
        Ok((next, cycle))
    }

    /// Returns the capacity.
    fn explore(&self, start: State, initial: &[Bits], limits: Limits) -> Result<usize, Reason> {
        let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
        let (mut pending, mut capacity) = (vec![(start, 0)], usize::MAX);
        let mut idle_steps = FxHashMap::default();
        while let Some((state, number)) = pending.pop() {
            if 4 * numbers.len() * self.gates.aig.node_count().max(FIFO_STATE_WORK) > FIFO_WORK {
                return Err("there are too many states to visit".to_owned());
            } else if limits.is_late() {
                return Err(limits.gave_up());
            }
            let held = initial.len() - state.initial_gone + state.pushed;
            for offers in [[true, true], [true, false], [false, true], [false, false]] {
                if state.waits[0] && !offers[0] {
                    continue;
                }
                let (next, cycle) = self.step(&state, offers, initial)?;
                let count = numbers.len();
                let to = *numbers.entry(next).or_insert_with_key(|next| {
                    pending.push((next.clone(), count));
                    count
                });
                let moves = (offers[0] && cycle.push_ready) || (offers[1] && cycle.pop_valid);
                if !moves && to != number {
                    idle_steps.insert((number, offers), to);
                } else if !moves && (held > 0 || offers[0]) && !cycle.pop_valid {
                    return Err("a value may never come out".to_owned());
                } else if !moves && offers[0] {
                    capacity = capacity.min(held);
                }
            }
        }
        let settles = |&(number, offers): &(usize, [bool; 2])| {
            let path =
                std::iter::successors(Some(number), |&at| idle_steps.get(&(at, offers)).copied());
            path.take(FIFO_SETTLING_CYCLES + 1).count() <= FIFO_SETTLING_CYCLES
        };
        match idle_steps.keys().all(settles) {
            true => Ok(capacity),
            false => Err("the state keeps changing while no value moves".to_owned()),
        }
    }
}
