//! Whether some input sets one bit, and all that has been learnt on the way to an answer.

mod cases;
mod divisions;
mod orders;
#[cfg(test)]
mod tests;

use dslx_ir::{NodeId, Op};

pub use self::cases::Splits;
use crate::blast::Blaster;
use crate::operations::{Kind, Operation};
use crate::ranges::Ranges;
use crate::sweep::{Classes, Sweeper};
use crate::tuning::{MOST_SPLIT_BITS, SECOND_LOOK, SIMULATION_ROUNDS};
use crate::{Adders, Aig, Circuit, Effort, Lit, Satisfiable, Swept, TooLarge, Word};

/// A goal in a graph of gates. The graph stays as it was built, since algebra needs its adders whole; each sweep makes
/// a smaller copy from what is proved so far.
pub struct Problem {
    aig: Aig,
    goal: Lit,
    operations: Vec<Operation>,
    /// The inputs, or fields of inputs, that have few enough values to try each.
    narrow_inputs: Vec<Word>,
    /// Where the gates of the second form start, if there are two and they have not been swept yet.
    boundary: Option<usize>,
    classes: Option<Classes>,
    /// For each node, the first literal that it is proved to equal.
    earliest: Vec<Lit>,
    swept: Option<Swept>,
}

/// A looser question, in which some gates are free but for a few facts. If it has no solution, the problem has none.
/// A solution of it means nothing.
pub struct Abstraction {
    /// Its inputs are not the problem's.
    pub aig: Aig,
    /// A solution makes one literal of each true.
    pub clauses: Vec<[Lit; 3]>,
    /// The same, for sets of cases that are best tried one by one.
    pub covers: Vec<Word>,
}

fn unit(lit: Lit) -> [Lit; 3] {
    [lit; 3]
}

impl Problem {
    /// Whether a node of one bit can be set. If that compares two forms, `first` should be the results of the plainer:
    /// its gates are then the ones that stay when gates merge.
    pub fn new(circuit: &Circuit, goal: NodeId, first: &[NodeId]) -> Result<Problem, TooLarge> {
        let mut blaster = Blaster::new(circuit, Adders::Ripple, Some(Ranges::default()))?;
        blaster.add(first)?;
        let boundary = (!first.is_empty()).then_some(blaster.aig.node_count());
        let goal = blaster.add(&[goal])?[0][0];
        let graph = circuit.graph();
        let narrow = graph.iter().filter(|(_, node)| {
            let is_field =
                matches!(node.op, Op::BitSlice { .. }) && graph[node.operands[0]].op == Op::Param;
            (node.op == Op::Param || is_field && node.width() > 1)
                && node.width() as usize <= MOST_SPLIT_BITS
        });
        let narrow_inputs = narrow.filter_map(|(id, _)| blaster.words[id].clone()).collect();
        Ok(Problem {
            operations: blaster.operations,
            narrow_inputs,
            boundary,
            ..Problem::of_gates(blaster.aig, goal)
        })
    }

    /// Whether a literal can be true, with nothing known about words.
    pub fn of_gates(aig: Aig, goal: Lit) -> Problem {
        let earliest = (0..aig.node_count()).map(Lit::of).collect();
        let (operations, narrow_inputs) = Default::default();
        Problem {
            aig,
            goal,
            operations,
            narrow_inputs,
            boundary: None,
            classes: None,
            earliest,
            swept: None,
        }
    }

    /// The smallest form of the graph so far.
    fn graph(&self) -> &Aig {
        self.swept.as_ref().map_or(&self.aig, |swept| &swept.aig)
    }

    /// A literal in that form.
    fn now(&self, lit: Lit) -> Lit {
        self.swept.as_ref().map_or(lit, |swept| swept.translate(lit))
    }

    /// The other way round.
    fn origin(&self, lit: Lit) -> Lit {
        self.swept.as_ref().map_or(lit, |swept| swept.origin(lit))
    }

    /// Marks the nodes of that form that the goal still depends on.
    fn cone(&self) -> Vec<bool> {
        self.graph().cone(&[self.now(self.goal)])
    }

    /// The operations that the goal still depends on, in that form.
    fn live_operations<'a>(&'a self, cone: &'a [bool]) -> impl Iterator<Item = Operation> + 'a {
        let is_live = |operation: &&Operation| {
            let mut results = operation.result.iter().map(|&bit| self.now(bit).node());
            results.any(|node| node > self.aig.input_count() && cone[node])
        };
        self.operations.iter().filter(is_live).map(|operation| operation.map(&|lit| self.now(lit)))
    }

    /// The goal as it stands, with only the gates that it needs. It has the same inputs and the same solutions.
    pub fn remaining(&self) -> (Aig, Lit) {
        let mut goal = [self.now(self.goal)];
        let aig = self.graph().pruned(&mut goal);
        (aig, goal[0])
    }

    /// Merges more gates. It answers if that makes the goal false, or if a pattern on the way makes it true.
    pub fn sweep(&mut self, effort: Effort, should_stop: &dyn Fn() -> bool) -> Satisfiable {
        let conflicts_per_pair = effort.conflicts_per_pair.saturating_mul(SECOND_LOOK);
        let closer = Effort { conflicts_per_pair, total_work: effort.total_work / 2 };
        let across =
            self.boundary.map(|boundary| [(Some(boundary), effort), (Some(boundary), closer)]);
        self.boundary = None;
        let sweeps = across.into_iter().flatten().chain([(None, effort)]);
        let mut answers =
            sweeps.map(|(boundary, effort)| self.sweep_once(boundary, effort, should_stop));
        answers.find(|answer| *answer != Satisfiable::Unknown).unwrap_or(Satisfiable::Unknown)
    }

    fn sweep_once(
        &mut self,
        boundary: Option<usize>,
        effort: Effort,
        should_stop: &dyn Fn() -> bool,
    ) -> Satisfiable {
        if self.now(self.goal) == Lit::FALSE {
            return Satisfiable::No;
        }
        // Algebra needs twins for the unread low bits of a sum too, and for the carry that a lookahead stands for.
        let mut roots = vec![self.now(self.goal)];
        for operation in self.live_operations(&self.cone()) {
            roots.extend(
                operation
                    .result
                    .iter()
                    .filter(|_| matches!(operation.kind, Kind::Sum { .. } | Kind::CarryOut)),
            );
        }
        let cone = self.graph().cone(&roots);
        let is_needed: Vec<bool> =
            (0..self.aig.node_count()).map(|node| cone[self.now(Lit::of(node)).node()]).collect();
        let classes = self
            .classes
            .get_or_insert_with(|| Classes::new(&self.aig, self.goal, SIMULATION_ROUNDS));
        classes.keep(&is_needed);
        let sweeper = Sweeper::new(&self.aig, &self.operations, classes, effort, should_stop);
        let swept = boundary.into_iter().fold(sweeper, Sweeper::across).run(&self.earliest);
        for (node, earliest) in self.earliest.iter_mut().enumerate() {
            *earliest = swept.origin(swept.translate(Lit::of(node)));
        }
        let swept = self.swept.insert(swept);
        match &swept.witness {
            Some(witness) => Satisfiable::Yes(witness.clone()),
            None if swept.translate(self.goal) == Lit::FALSE => Satisfiable::No,
            None => Satisfiable::Unknown,
        }
    }
}
