//! IC3, also called property-directed reachability: Bradley's algorithm, with the refinements of Eén, Mishchenko and
//! Brayton, and the generalisation of Hassan, Bradley and Somenzi.
//!
//! A *cube* is a set of states, given by the values of some latches. Frame `i` excludes cubes that no run of up to `i`
//! transitions reaches. A bad state in the last frame is traced back until it is excluded or the start is reached. Once
//! two frames are equal, they are an inductive invariant with no bad state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use dslx_gates::{Lit, Solver};

use crate::budget::Budget;
use crate::system::{System, Trace};
use crate::tuning::{MOST_HINDRANCES, SWITCHES};

/// Literals of latches, sorted.
type Cube = Vec<Lit>;

pub(super) enum Outcome {
    /// Without these cubes, the system's invariant is inductive and has no bad state.
    Unreachable(Vec<Cube>),
    Fails(Trace),
    Paused,
}

/// A query took more work than there is.
struct Exhausted;

/// A solver that holds the logic which its queries have needed.
#[derive(Default)]
struct Workspace {
    solver: Solver,
    /// How many spare inputs have switched a temporary clause on, and then off for good.
    used_switches: usize,
}

#[derive(Default)]
struct Frame {
    /// Those that this frame and the earlier ones exclude, but not the next.
    cubes: Vec<Excluded>,
    workspace: Option<Workspace>,
}

#[derive(Clone)]
struct Excluded {
    cube: Cube,
    /// A bit for each literal, which rules out most subsets at once.
    signature: u64,
}

/// A cube from which a bad state is reached.
struct Obligation {
    cube: Cube,
    /// The free inputs to set for that.
    inputs: Vec<usize>,
    /// Where they lead, unless this step is the bad one.
    successor: Option<usize>,
}

pub(super) struct Pdr {
    system: Rc<System>,
    frames: Vec<Frame>,
    lifter: Workspace,
    obligations: Vec<Obligation>,
    /// Frames and obligations: the earliest frame first, and there the newest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// How often each latch has been in an excluded cube. Generalisation tries to drop the rare ones first.
    activity: Vec<u32>,
    /// By node, the last walk that met it.
    visits: Vec<u32>,
    walk: u32,
    is_exact: bool,
}

impl Excluded {
    fn new(cube: Cube) -> Excluded {
        Excluded { signature: cube.iter().fold(0, |all, lit| all | 1 << (lit.code() % 64)), cube }
    }

    fn contains(&self, other: &Excluded) -> bool {
        self.signature & !other.signature == 0
            && self.cube.iter().all(|lit| other.cube.binary_search(lit).is_ok())
    }
}

fn negated(cube: &[Lit]) -> Vec<Lit> {
    cube.iter().map(|&lit| !lit).collect()
}

impl Workspace {
    /// Whether the assumptions can hold, along with a clause that counts for this query alone.
    fn check(
        &mut self,
        system: &System,
        clause: Option<Vec<Lit>>,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let (aig, solver) = (&system.aig, &mut self.solver);
        let (mut assumptions, size, conflicts) =
            (assumptions.to_vec(), solver.size(), solver.conflicts());
        if let Some(mut clause) = clause {
            if let Some(last) = self.used_switches.checked_sub(1) {
                solver.add_clause(aig, &[!system.spare(last)]);
            }
            let switch = system.spare(self.used_switches);
            self.used_switches += 1;
            clause.push(!switch);
            solver.add_clause(aig, &clause);
            assumptions.insert(0, switch);
        }
        // The solver cannot watch the clock, so a hard query is asked in slices.
        const SLICE: u64 = 2000;
        let mut slices = 0;
        let answer = loop {
            slices += 1;
            match solver.check(aig, &assumptions, SLICE) {
                None if slices * SLICE * 20 < budget.left() && !budget.is_spent() => {}
                answer => break answer,
            }
        };
        let (loaded, conflicts) = ((solver.size() - size) as u64, solver.conflicts() - conflicts);
        budget.spend(
            4 + loaded / 2 + solver.size() as u64 / 40 * (1 + conflicts / 8) + 3 * conflicts,
        );
        answer.ok_or(Exhausted)
    }
}

impl Pdr {
    pub fn new(system: Rc<System>) -> Pdr {
        Pdr {
            frames: vec![Frame::default()],
            lifter: Workspace::default(),
            obligations: Vec::new(),
            queue: BinaryHeap::new(),
            activity: vec![0; system.latches.len()],
            visits: vec![0; system.aig.node_count()],
            walk: 0,
            is_exact: false,
            system,
        }
    }

    /// No run of up to this many steps fails.
    pub fn safe_steps(&self) -> usize {
        self.last()
    }

    fn last(&self) -> usize {
        self.frames.len() - 1
    }

    /// With `is_exact`, it finds only the shortest failure. Otherwise it often finds a long one much sooner.
    pub fn run(&mut self, is_exact: bool, budget: &mut Budget) -> Outcome {
        if is_exact != std::mem::replace(&mut self.is_exact, is_exact) {
            self.queue.clear();
        }
        while !budget.is_spent() {
            match self.step(budget) {
                Ok(Outcome::Paused) => {}
                Ok(outcome) => return outcome,
                Err(Exhausted) => break,
            }
        }
        Outcome::Paused
    }

    fn step(&mut self, budget: &mut Budget) -> Result<Outcome, Exhausted> {
        let Some(&(Reverse(level), id)) = self.queue.peek() else {
            self.obligations.clear();
            let (last, bad) = (self.last(), self.system.bad);
            if self.check(last, None, &[bad], budget)? {
                return self.oblige(last, &[bad], None, budget);
            }
            self.frames.push(Frame::default());
            return Ok(self.propagate(budget).map_or(Outcome::Paused, Outcome::Unreachable));
        };
        let own = Excluded::new(self.obligations[id].cube.clone());
        let excludes = |frame: &Frame| frame.cubes.iter().any(|known| known.contains(&own));
        let excluded_until = match self.frames[level..].iter().rposition(excludes) {
            Some(later) => level + later,
            None => match self.exclusion(level, &own.cube, budget)? {
                Some(core) => self.learn(level, core, true, budget),
                None => return self.oblige(level - 1, &self.primed(&own.cube), Some(id), budget),
            },
        };
        self.queue.pop();
        if excluded_until < self.last() && !self.is_exact {
            self.queue.push((Reverse(excluded_until + 1), id));
        }
        Ok(Outcome::Paused)
    }

    /// Takes the state that the solver of a frame has just found, which makes the targets true.
    fn oblige(
        &mut self,
        level: usize,
        targets: &[Lit],
        successor: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Outcome, Exhausted> {
        let (cube, inputs) = self.lift(level, targets, budget)?;
        let (id, is_initial) = (self.obligations.len(), self.meets_start(&cube));
        self.obligations.push(Obligation { cube, inputs, successor });
        if is_initial {
            self.queue.clear();
            return Ok(Outcome::Fails(self.trace(id)));
        }
        self.queue.push((Reverse(level), id));
        Ok(Outcome::Paused)
    }

    fn trace(&self, first: usize) -> Trace {
        let (system, cube) = (&self.system, &self.obligations[first].cube);
        let latches = system.latches.iter().enumerate();
        let start =
            latches.map(|(at, latch)| latch.init.unwrap_or(cube.contains(&system.latch(at))));
        let inputs =
            std::iter::successors(Some(first), |&id| self.obligations[id].successor).map(|id| {
                let mut inputs = vec![false; system.input_count];
                self.obligations[id].inputs.iter().for_each(|&number| inputs[number] = true);
                inputs
            });
        Trace { start: start.collect(), inputs: inputs.collect() }
    }

    fn number(&self, lit: Lit) -> usize {
        self.system.latch_number(lit).expect("a cube is of latches")
    }

    fn contradicts_start(&self, lit: Lit) -> bool {
        self.system.latches[self.number(lit)].init == Some(lit.is_inverted())
    }

    fn meets_start(&self, cube: &[Lit]) -> bool {
        !cube.iter().any(|&lit| self.contradicts_start(lit))
    }

    /// The literal in the next step.
    fn next(&self, lit: Lit) -> Lit {
        self.system.latches[self.number(lit)].next ^ lit.is_inverted()
    }

    /// The most active first, so that a core tends to be of those.
    fn primed(&self, cube: &[Lit]) -> Vec<Lit> {
        let mut sorted = cube.to_vec();
        sorted.sort_by_key(|&lit| Reverse(self.activity[self.number(lit)]));
        sorted.into_iter().map(|lit| self.next(lit)).collect()
    }

    fn solver(&self, level: usize) -> &Solver {
        &self.frames[level].workspace.as_ref().expect("the frame has just been asked").solver
    }

    fn check(
        &mut self,
        level: usize,
        clause: Option<Vec<Lit>>,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let system = &*self.system;
        let kept = self.frames[level].workspace.take().filter(|own| own.used_switches < SWITCHES);
        let workspace = kept.unwrap_or_else(|| {
            let (mut solver, aig) = (Solver::default(), &system.aig);
            solver.add_clause(aig, &[system.constraint]);
            if level == 0 {
                system.initial_literals().for_each(|lit| solver.add_clause(aig, &[lit]));
            } else {
                system.invariant.facts.iter().for_each(|&fact| solver.add_clause(aig, &[fact]));
                for excluded in self.frames[level..].iter().flat_map(|frame| &frame.cubes) {
                    solver.add_clause(aig, &negated(&excluded.cube));
                    budget.spend(1);
                }
            }
            budget.spend(solver.size() as u64 / 2);
            Workspace { solver, used_switches: 0 }
        });
        self.frames[level].workspace.insert(workspace).check(system, clause, assumptions, budget)
    }

    /// If no step enters the cube from the frame before, a larger cube of which that is true too. Otherwise the solver
    /// of that frame holds such a step. The cube must not meet the start.
    fn exclusion(
        &mut self,
        level: usize,
        cube: &[Lit],
        budget: &mut Budget,
    ) -> Result<Option<Cube>, Exhausted> {
        if self.check(level - 1, Some(negated(cube)), &self.primed(cube), budget)? {
            return Ok(None);
        }
        let solver = self.solver(level - 1);
        let mut core =
            Cube::from_iter(cube.iter().copied().filter(|&lit| solver.failed(self.next(lit))));
        if self.meets_start(&core) {
            let apart = cube.iter().copied().filter(|&lit| self.contradicts_start(lit));
            core.extend(apart.max_by_key(|&lit| self.activity[self.number(lit)]));
            core.sort_unstable();
        }
        Ok(Some(core))
    }

    /// Widens the state in a frame's solver to a cube whose states all make the targets true, with the same inputs.
    fn lift(
        &mut self,
        level: usize,
        targets: &[Lit],
        budget: &mut Budget,
    ) -> Result<(Cube, Vec<usize>), Exhausted> {
        let system = self.system.clone();
        let targets = [targets, &[system.constraint]].concat();
        self.walk += 1;
        let (mut pending, mut state, mut inputs) = (targets.clone(), Vec::new(), Vec::new());
        while let Some(node) = pending.pop().map(Lit::node) {
            if node == 0 || std::mem::replace(&mut self.visits[node], self.walk) == self.walk {
                continue;
            }
            let lit = Lit::of(node);
            match (system.aig.fanin(node), system.latch_number(lit)) {
                (Some(fanin), _) => pending.extend(fanin),
                (None, Some(_)) => state.push(lit ^ !self.solver(level).value(lit)),
                (None, None) => inputs.push(lit ^ !self.solver(level).value(lit)),
            }
        }
        state.sort_unstable_by_key(|&lit| (Reverse(self.activity[self.number(lit)]), lit));
        if self.lifter.used_switches == SWITCHES {
            self.lifter = Workspace::default();
        }
        let assumptions = [&inputs[..], &state].concat();
        if !self.lifter.check(&system, Some(negated(&targets)), &assumptions, budget)? {
            state.retain(|&lit| self.lifter.solver.failed(lit));
        }
        state.sort_unstable();
        let set = inputs.into_iter().filter(|lit| !lit.is_inverted());
        Ok((state, set.filter_map(|lit| system.input_number(lit)).collect()))
    }

    /// Widens a cube that a frame can exclude, and excludes it from as many frames as it can. Returns the last of them.
    fn learn(
        &mut self,
        mut level: usize,
        mut cube: Cube,
        is_outer: bool,
        budget: &mut Budget,
    ) -> usize {
        let mut order = cube.clone();
        order.sort_by_key(|&lit| self.activity[self.number(lit)]);
        let mut needed = Vec::new();
        for lit in order {
            if !cube.contains(&lit) || budget.clock.is_late() {
                continue;
            }
            let without = cube.iter().copied().filter(|&own| own != lit).collect();
            match self.excludable_around(level, without, &needed, is_outer, budget) {
                Ok(Some(wider)) => cube = wider,
                Ok(None) | Err(Exhausted) => needed.push(lit),
            }
        }
        while level < self.last()
            && let Ok(Some(wider)) = self.exclusion(level + 1, &cube, budget)
        {
            (level, cube) = (level + 1, wider);
        }
        for &lit in &cube {
            let number = self.number(lit);
            self.activity[number] += 1;
        }
        self.exclude(1, level, Excluded::new(cube));
        level
    }

    /// A cube that contains this one, and that the frame can exclude. A state that leads into it is excluded first if
    /// that is possible, and is otherwise taken in, unless that would drop a literal that is known to be needed.
    fn excludable_around(
        &mut self,
        level: usize,
        mut cube: Cube,
        needed: &[Lit],
        is_outer: bool,
        budget: &mut Budget,
    ) -> Result<Option<Cube>, Exhausted> {
        let mut hindrances = 0;
        while !self.meets_start(&cube) {
            let core = self.exclusion(level, &cube, budget)?;
            if core.is_some() || !is_outer {
                return Ok(core);
            }
            let solver = self.solver(level - 1);
            let (shared, dropped): (Cube, Cube) = cube.iter().partition(|&&lit| solver.value(lit));
            if hindrances < MOST_HINDRANCES && level > 1 {
                let (hindrance, _) = self.lift(level - 1, &self.primed(&cube), budget)?;
                if !self.meets_start(&hindrance)
                    && let Some(core) = self.exclusion(level - 1, &hindrance, budget)?
                {
                    self.learn(level - 1, core, false, budget);
                    hindrances += 1;
                    continue;
                }
            }
            if dropped.iter().any(|lit| needed.contains(lit)) {
                break;
            }
            (cube, hindrances) = (shared, 0);
        }
        Ok(None)
    }

    /// Adds a cube to the frame `last`. Those before `first` exclude it already.
    fn exclude(&mut self, first: usize, last: usize, excluded: Excluded) {
        let clause = negated(&excluded.cube);
        for frame in &mut self.frames[first..=last] {
            frame.cubes.retain(|known| !excluded.contains(known));
            if let Some(workspace) = &mut frame.workspace {
                workspace.solver.add_clause(&self.system.aig, &clause);
            }
        }
        self.frames[last].cubes.push(excluded);
    }

    /// Moves each cube on to the next frame, if that can exclude it. If a frame is left with none, gives the invariant.
    fn propagate(&mut self, budget: &mut Budget) -> Option<Vec<Cube>> {
        for level in 1..self.last() {
            for excluded in self.frames[level].cubes.clone() {
                let primed = self.primed(&excluded.cube);
                if !budget.clock.is_late()
                    && matches!(self.check(level, None, &primed, budget), Ok(false))
                {
                    self.frames[level].cubes.retain(|known| !excluded.contains(known));
                    self.exclude(level + 1, level + 1, excluded);
                }
            }
            if self.frames[level].cubes.is_empty() {
                let later = self.frames[level..].iter().flat_map(|frame| &frame.cubes);
                return Some(later.map(|excluded| excluded.cube.clone()).collect());
            }
        }
        None
    }
}
