//! Budgets and limits. They decide whether an answer comes, never which.

/// SAT conflicts for one question about handshakes. Nearly all take a handful, and one that takes more has strayed
/// into a datapath.
pub const CONFLICTS_PER_QUESTION: u64 = 1_000;
/// SAT conflicts for a claim that the proof cannot do without.
pub const CONFLICTS_PER_CLAIM: u64 = 50_000;
/// Batches of 64 random patterns that answer a question before the solver is asked.
pub const RANDOM_BATCHES: usize = 4;
/// The most batches that are kept, since each has a word for every gate.
pub const MOST_BATCHES: usize = 24;

/// How far below a valid bit's next value its two handshakes are looked for.
pub const HANDSHAKE_DEPTH: u32 = 4;
/// Guesses at a module's stages that are followed to the end. The first is nearly always right.
pub const MOST_GUESSES: usize = 4;
/// Cycles of simulation that weed out the guesses at invariants. They fill and drain a long pipeline a few times.
pub const INVARIANT_CYCLES: usize = 96;
/// How often the guesses are made again from the samples. Each time costs more than many questions.
pub const MOST_RENEWALS: usize = 60;
/// The most signals that invariants speak of, since the guesses grow with the square of that.
pub const MOST_ATOMS: usize = 400;

/// Evaluations of a gate for the states of one FIFO, which is some seconds.
pub const FIFO_WORK: usize = 1 << 30;
/// What keeping one more state counts for in the smallest FIFO, so that memory does not run out first.
pub const FIFO_STATE_WORK: usize = 2_048;
/// The states of a FIFO grow with the square of its depth, so from this one on it is taken for a ring first.
pub const SHALLOWEST_RING: usize = 16;
/// A FIFO that moves no value must come to rest within this many cycles.
pub const FIFO_SETTLING_CYCLES: usize = 8;
/// The elements of a longer array are one register each, as the words of a memory are.
pub const LONGEST_SPLIT_ARRAY: u32 = 15;

/// Evaluations of a gate for the activations that are simulated from the reset.
pub const SIMULATION_WORK: usize = 1 << 26;
/// Bounds those activations for a small proc. It is enough to go round a line buffer twice.
pub const MOST_SIMULATED_ACTIVATIONS: usize = 2_200;
/// Rounds from random states that must change nothing before a solver is asked.
pub const QUIET_ROUNDS: usize = 12;
/// Once this many words have been too hard for plain SAT, the rest go straight to the prover.
pub const MOST_HARD_WORDS: usize = 6;
/// A shorter array is split into registers by the optimiser, and is no burden as it is.
pub const FEWEST_MEMORY_WORDS: usize = 65;
/// The most sources that one read of a memory is regrouped into: its writes, and the parts of its address space.
pub const MOST_SOURCES: usize = 48;
/// The most reads of memories that are tied to each other, since that grows with their square.
pub const MOST_READS: usize = 128;
/// Hints are for datapaths, and each adds a copy of the state. With more bits than this in all, they are left out.
pub const MOST_HINTED_STATE_BITS: u32 = 40_000;
/// Rounds of bounded search and IC3, each of twice the work, for procs whose states were not matched.
pub const MOST_SEARCH_ROUNDS: u32 = 7;
/// Rounds that a network's stages get to come back to a state that they have had.
pub const MOST_NETWORK_ROUNDS: usize = 10_000;

/// The models of a network that are tried: the most slots in a channel, and the steps for each proc that one may wait
/// for room. Most networks need little of either, and a small model is far easier to prove.
pub const MODEL_SIZES: [(usize, u64); 3] = [(1, 4), (4, 16), (32, 128)];
/// Rounds of search for an invariant of such a model.
pub const MOST_MODEL_ROUNDS: u32 = 6;

/// For each random run on the interpreters: the values on each input, the percentage of stalls, and the cycles at the
/// start in which no output is taken, so that all FIFOs fill up.
pub const RANDOM_RUNS: [(usize, u64, usize); 7] = [
    (24, 0, 0),
    (24, 30, 0),
    (48, 10, 80),
    (48, 60, 0),
    (48, 80, 0),
    (300, 20, 500),
    (1_200, 15, 0),
];
/// A run ends after this many cycles for each value, even if the design has not taken them all.
pub const CYCLES_PER_VALUE: usize = 8;
/// Cycles with no stall that end a run, in which a design that hangs comes back to a state that it has had.
pub const DRAINING_CYCLES: usize = 600;
/// The most states of a proc that polls which are visited to explain one run of its hardware.
pub const MOST_POLLED_STATES: usize = 20_000;
/// How many more values than the hardware was offered such a proc may take. A pipeline can send before it receives,
/// but by no more activations than it has stages.
pub const MOST_RUN_AHEAD: usize = 64;
/// A longer list of values or cycles is shown with its middle left out.
pub const MOST_SHOWN: usize = 64;
