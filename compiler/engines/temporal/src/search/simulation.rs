//! Simulates 64 runs of a system at once, one in each bit of a word. Such a run is a *lane*.

use dslx_gates::Lit;

use crate::budget::Budget;
use crate::system::{System, Trace};
use crate::tuning::{
    FEWEST_SIMULATED_STEPS, LAST_SIMULATION_ROUND, LONGEST_SIMULATION, SIMULATED_GATES_PER_UNIT,
};

/// The values that each lane favours for an input.
const FAVOURITES: usize = 4;

/// The bit in every lane.
pub(crate) fn everywhere(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}

/// What one step costs.
pub(crate) fn work_per_step(system: &System) -> u64 {
    1 + (system.aig.node_count() + 4 * system.input_count) as u64 / SIMULATED_GATES_PER_UNIT
}

/// The value of each node.
pub(crate) fn evaluate(system: &System, state: &[u64], inputs: &[u64]) -> Vec<u64> {
    let mut all = [state, inputs].concat();
    all.resize(system.aig.input_count(), 0);
    system.aig.simulate(&all)
}

/// Moves these lanes to their next states. The others stay.
pub(crate) fn advance(system: &System, state: &mut [u64], values: &[u64], lanes: u64) {
    for (bit, latch) in state.iter_mut().zip(&system.latches) {
        *bit = *bit & !lanes | latch.next.value(values) & lanes;
    }
}

/// SplitMix64. A step draws a word for each bit of input, so a stronger generator would cost more than the gates.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }
}

/// How the lanes drive one input. Uniform values seldom fill a queue or match a constant, so most lanes have habits.
struct Habits {
    /// For each bit, its value in each favourite.
    favourites: Vec<[u64; FAVOURITES]>,
    /// The lanes that always give their first favourite, those that mostly do, and those that give any of them.
    steady: u64,
    mostly: u64,
    varied: u64,
}

/// A source of inputs.
pub(crate) struct Stimulus {
    random: Random,
    /// By input word.
    habits: Vec<Habits>,
}

impl Stimulus {
    pub fn new(system: &System, seed: u64) -> Stimulus {
        let mut random = Random(seed);
        let habits =
            system.input_words.iter().map(|word| Habits::new(system, word.len(), &mut random));
        Stimulus { habits: habits.collect(), random }
    }

    pub fn start(&mut self, system: &System) -> Vec<u64> {
        system
            .latches
            .iter()
            .map(|latch| latch.init.map_or_else(|| self.random.next(), everywhere))
            .collect()
    }

    pub fn inputs(&mut self, system: &System) -> Vec<u64> {
        let (random, mut inputs) = (&mut self.random, vec![0; system.input_count]);
        for (word, habits) in system.input_words.iter().zip(&self.habits) {
            let (low, high) = (random.next(), random.next());
            let first = habits.steady | habits.mostly & (low | high | random.next());
            let picks = [!low & !high, low & !high, !low & high, low & high];
            let mut picks = picks.map(|pick| pick & habits.varied);
            picks[0] |= first;
            let others = !(first | habits.varied);
            for (&lit, favourites) in word.iter().zip(&habits.favourites) {
                let picked =
                    picks.iter().zip(favourites).fold(0, |all, (pick, own)| all | pick & own);
                inputs[input_number(system, lit)] = picked | others & random.next();
            }
        }
        inputs
    }
}

pub(super) fn input_number(system: &System, lit: Lit) -> usize {
    system.input_number(lit).expect("the word is of free inputs")
}

impl Habits {
    fn new(system: &System, width: usize, random: &mut Random) -> Habits {
        /// The lanes that hold every input, and those that set every single bit, as a willing neighbour would.
        const CONSTANT: u64 = 0xff;
        const WILLING: u64 = 0xfff0;
        let alike = Vec::from_iter(system.constants.iter().filter(|own| own.0 == width));
        let mut favourites = vec![[0; FAVOURITES]; width];
        for (lane, choice) in (0..64).flat_map(|lane| (0..FAVOURITES).map(move |own| (lane, own))) {
            let value = match random.below(8) {
                _ if width == 1 && WILLING >> lane & 1 == 1 => 1,
                0 => 0,
                1 => u64::MAX,
                2 => 1,
                3 => random.next() % 8,
                4..7 if !alike.is_empty() => {
                    let offset = [0, 0, 1, u64::MAX][random.below(4)];
                    alike[random.below(alike.len())].1.wrapping_add(offset)
                }
                _ => random.next(),
            };
            for (at, bit) in favourites.iter_mut().enumerate() {
                bit[choice] |= (value >> at.min(63) & 1) << lane;
            }
        }
        let (low, high) = (random.next(), random.next());
        let steady = low & high | CONSTANT | if width == 1 { WILLING } else { 0 };
        Habits { favourites, steady, mostly: low & !steady, varied: high & !steady }
    }
}

/// The lane that fails first within this many steps, if any. `visit` sees the inputs of each step and the lanes
/// in which that step counts, and says whether to go on.
fn episode(
    system: &System,
    seed: u64,
    length: usize,
    mut visit: impl FnMut(&[u64], u64) -> bool,
) -> Option<u32> {
    let mut stimulus = Stimulus::new(system, seed);
    let mut state = stimulus.start(system);
    for _ in 0..length {
        let inputs = stimulus.inputs(system);
        let values = evaluate(system, &state, &inputs);
        let counts = system.constraint.value(&values);
        if !visit(&inputs, counts) {
            break;
        }
        match system.bad.value(&values) & counts {
            0 => advance(system, &mut state, &values, counts),
            failing => return Some(failing.trailing_zeros()),
        }
    }
    None
}

/// Looks for a failure in some short runs and in one long one.
pub(super) fn search(system: &System, round: u64, budget: &mut Budget) -> Option<Trace> {
    const SHORT_RUNS: usize = 8;
    let (steps, clock) = ((budget.left() / work_per_step(system)) as usize, budget.clock);
    let steps = steps.max(FEWEST_SIMULATED_STEPS << round.min(LAST_SIMULATION_ROUND.into()));
    let lengths = [steps / 4 / SHORT_RUNS; SHORT_RUNS].into_iter().chain([steps * 3 / 4]);
    for (length, seed) in lengths.map(|own| own.min(LONGEST_SIMULATION)).zip(round << 32..) {
        if length == 0 {
            continue;
        }
        let Some(lane) = episode(system, seed, length, |_, _| !clock.is_late()) else { continue };
        let of_lane =
            |words: &[u64]| Vec::from_iter(words.iter().map(|word| word >> lane & 1 == 1));
        let start = of_lane(&Stimulus::new(system, seed).start(system));
        let mut trace = Trace { start, inputs: Vec::new() };
        episode(system, seed, length, |inputs, counts| {
            trace.inputs.extend((counts >> lane & 1 == 1).then(|| of_lane(inputs)));
            true
        });
        return Some(trace);
    }
    None
}
