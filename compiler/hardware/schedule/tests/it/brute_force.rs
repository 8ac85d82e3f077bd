//! Compares the scheduler with a search of every assignment of stages.

use std::collections::BTreeMap;

use dslx_diag::{Message, catalogue};
use dslx_ir::{EntityRef, Graph, NodeId, Op, Package, Top};
use dslx_schedule::{
    IoConstraint, IoDirection, Options, Schedule, Throughput, schedule_function, schedule_proc,
    timing_of,
};
use dslx_timing::{Arrivals, DelayModel, TimingGraph};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::random_design;

struct Judge<'a> {
    graph: &'a Graph,
    options: &'a Options,
    timing: TimingGraph,
    /// The users of each bit of logic. `None` is the output.
    readers: BTreeMap<(NodeId, u32), Vec<Option<NodeId>>>,
    stage_count: u32,
}

/// A legal assignment of stages.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Legal {
    period: u64,
    register_bits: u64,
    /// A receive overtakes a send that precedes it, which is only allowed if nothing else works.
    overtakes: bool,
    /// The stages that the state loop spans, which count before registers.
    cycles: u32,
}

impl<'a> Judge<'a> {
    fn new(package: &'a Package, options: &'a Options) -> Judge<'a> {
        let top = package.top.unwrap();
        let (graph, timing) = (package.graph_of(top), timing_of(package, top, options));
        let logic = graph.iter().filter(|&(id, _)| timing.wiring().is_logic(id));
        let uses = logic
            .flat_map(|(id, node)| node.operands.iter().map(move |&operand| (operand, Some(id))));
        let mut readers = BTreeMap::<_, Vec<_>>::new();
        for (value, user) in
            uses.chain(package.functions.values().map(|function| (function.result, None)))
        {
            for segment in timing.wiring().segments(value) {
                for bit in segment.start..segment.start + segment.source_bits() {
                    readers.entry((segment.source, bit)).or_default().push(user);
                }
            }
        }
        Judge { graph, options, timing, readers, stage_count: options.pipeline_stages.unwrap() }
    }

    fn register_bits(&self, stages: &[u32]) -> u64 {
        let stage_of =
            |user: &Option<NodeId>| user.map_or(self.stage_count - 1, |user| stages[user.index()]);
        let lifetimes = self.readers.iter().map(|((source, _), users)| {
            users.iter().map(stage_of).max().unwrap() - stages[source.index()]
        });
        lifetimes.map(u64::from).sum()
    }

    fn period(&self, stages: &[u32]) -> u64 {
        let arrivals = Arrivals::new(self.graph, &self.timing, |node| stages[node.index()]);
        self.graph.ids().map(|node| arrivals.at(node)).max().unwrap().max(1)
    }

    fn find(&self, mnemonic: &str) -> Option<NodeId> {
        self.graph.iter().find(|(_, node)| node.op.mnemonic() == mnemonic).map(|(id, _)| id)
    }

    fn overtakes(&self, stages: &[u32]) -> bool {
        self.find("send").zip(self.find("receive")).is_some_and(|(send, receive)| {
            send < receive && stages[send.index()] > stages[receive.index()]
        })
    }

    fn cycles(&self, stages: &[u32]) -> u32 {
        let ends = self.find("state_read").zip(self.find("next_value"));
        ends.map_or(1, |(read, write)| stages[write.index()] - stages[read.index()] + 1)
    }

    fn obeys_proc_rules(&self, stages: &[u32]) -> bool {
        let [Some(read), Some(write), Some(send), Some(receive)] =
            ["state_read", "next_value", "send", "receive"].map(|mnemonic| self.find(mnemonic))
        else {
            return true;
        };
        let gap =
            |from: NodeId, to: NodeId| stages[to.index()] as i32 - stages[from.index()] as i32;
        let Throughput::Cycles(cycles) = self.options.worst_case_throughput else { unreachable!() };
        let allows = |io: &IoConstraint| {
            (io.min_latency.unwrap()..=io.max_latency.unwrap()).contains(&gap(send, receive))
        };
        (0..cycles as i32).contains(&gap(read, write))
            && (self.graph[receive].operands[0] != send || gap(send, receive) > 0)
            && self.options.io_constraints.iter().all(allows)
    }

    fn enumerate(&self, stages: &mut Vec<u32>, found: &mut Vec<Legal>) {
        if stages.len() == self.graph.len() {
            found.extend(self.obeys_proc_rules(stages).then(|| Legal {
                period: self.period(stages),
                register_bits: self.register_bits(stages),
                overtakes: self.overtakes(stages),
                cycles: self.cycles(stages),
            }));
            return;
        }
        let node = &self.graph[NodeId::new(stages.len())];
        let first = node.operands.iter().map(|operand| stages[operand.index()]).max().unwrap_or(0);
        let last =
            if matches!(node.op, Op::Param | Op::Literal(_)) { 0 } else { self.stage_count - 1 };
        for stage in first..=last {
            stages.push(stage);
            self.enumerate(stages, found);
            stages.pop();
        }
    }

    fn check(&self, schedule: &Schedule, legal: &[Legal]) {
        let stages: Vec<u32> = self.graph.ids().map(|node| schedule.stage(node)).collect();
        let in_order = |(id, node): (NodeId, &dslx_ir::Node)| {
            node.operands.iter().all(|&operand| schedule.stage(operand) <= schedule.stage(id))
        };
        assert!(self.graph.iter().all(in_order) && self.obeys_proc_rules(&stages));
        assert!(stages.iter().all(|&stage| stage < self.stage_count));
        assert!(self.period(&stages) <= schedule.clock_period_ps);
        assert_eq!(schedule.register_bits(), self.register_bits(&stages));
        let fast_enough = legal.iter().filter(|each| each.period <= schedule.clock_period_ps);
        let best = fast_enough.map(|each| (each.overtakes, each.cycles, each.register_bits)).min();
        let found = (self.overtakes(&stages), self.cycles(&stages), schedule.register_bits());
        assert_eq!(Some(found), best);
        assert_eq!(schedule.worst_case_throughput, found.1);
    }
}

fn schedule(package: &Package, options: &Options) -> Result<Schedule, Message> {
    match package.top.unwrap() {
        Top::Function(id) => schedule_function(package, &package.functions[id], options),
        Top::Proc(id) => schedule_proc(package, &package.procs[id], options),
        Top::Block(_) => unreachable!(),
    }
}

/// Checks the chosen period, and the best rate and fewest registers at each period that matters.
/// Returns whether any works.
fn compare(package: &Package, options: &Options) -> bool {
    let judge = Judge::new(package, options);
    let mut legal = Vec::new();
    judge.enumerate(&mut Vec::new(), &mut legal);
    legal.sort();
    let Some(&Legal { period: shortest, .. }) = legal.first() else {
        assert!(
            matches!(schedule(package, options), Err(error) if error.code == catalogue::hardware::NO_SCHEDULE),
            "{package}"
        );
        return false;
    };
    // A quarter more than the shortest period may be spent on a better rate.
    let first = legal.iter().min_by_key(|each| (each.overtakes, each.period)).unwrap();
    let allowed =
        |each: &&Legal| each.overtakes == first.overtakes && each.period <= first.period * 5 / 4;
    let preferred =
        legal.iter().filter(allowed).min_by_key(|each| (each.cycles, each.period)).unwrap().period;
    assert_eq!(schedule(package, options).unwrap().clock_period_ps, preferred, "{package}");
    let with_period =
        |period| schedule(package, &Options { clock_period_ps: Some(period), ..options.clone() });
    for same_period in legal.chunk_by(|one, other| one.period == other.period) {
        judge.check(&with_period(same_period[0].period).unwrap(), &legal);
    }
    if shortest > 1 {
        let explanation = with_period(shortest - 1).unwrap_err().to_string();
        assert!(
            explanation
                .lines()
                .any(|line| line.ends_with(&format!("--clock_period_ps={shortest}"))),
            "{explanation}"
        );
    }
    true
}

fn random_options(rng: &mut ChaCha8Rng) -> Options {
    let model = if rng.random_bool(0.2) { "unit" } else { "asap7" };
    Options {
        delay_model: DelayModel::built_in(model).unwrap(),
        pipeline_stages: Some(rng.random_range(2..=4)),
        ..Options::default()
    }
}

#[test]
fn functions_get_the_shortest_period_and_the_fewest_registers() {
    for seed in 0..150 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        assert!(compare(&random_design::function(&mut rng, 8), &random_options(&mut rng)));
    }
}

#[test]
fn procs_get_them_too_or_are_refused_exactly_when_nothing_works() {
    let feasible = (0..150).filter(|&seed| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut options = random_options(&mut rng);
        options.worst_case_throughput = Throughput::Cycles(rng.random_range(1..=3));
        let least = rng.random_range(-2..=2);
        options.io_constraints.extend(rng.random_bool(0.5).then(|| IoConstraint {
            source_channel: "out".into(),
            source_direction: IoDirection::Send,
            target_channel: "in".into(),
            target_direction: IoDirection::Receive,
            min_latency: Some(least),
            max_latency: Some(least + rng.random_range(0..=1)),
        }));
        compare(&random_design::proc(&mut rng, 2), &options)
    });
    assert!((50..140).contains(&feasible.count()));
}
