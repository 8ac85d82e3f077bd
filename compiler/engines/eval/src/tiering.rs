//! Moving from the interpreter to native code once a run has gone on long enough to repay compiling.

use std::any::Any;
use std::rc::Rc;

use dslx_bits::Value;
use dslx_ir::{
    ChannelRef, FuncId, Function, Graph, Node, NodeId, Op, Package, ProcId, SecondaryMap,
};

use crate::tuning::{
    MOST_UNROLLED_WORDS, SECONDS_PER_COMPILED_NODE, SECONDS_TO_START, STEPS_PER_COMPILED_NODE,
    STEPS_TO_START,
};
use crate::{BatchForm, CompiledBatch, Events, Failure};

/// Makes native code. An error is a message for the user.
pub trait Compiler: Sync {
    /// The function may call those of the package, and need not be one of them.
    fn function(
        &self,
        package: &Package,
        function: &Function,
    ) -> Result<Box<dyn CompiledFunction>, String>;

    /// One activation of the proc. All its instances share the code.
    fn proc(&self, package: &Package, proc: ProcId) -> Result<Box<dyn CompiledProc>, String>;

    /// Traces and covers are left out. It fails for a function that is large once it is flattened.
    fn batch(
        &self,
        package: &Package,
        function: FuncId,
        form: BatchForm,
    ) -> Result<Box<dyn CompiledBatch>, String>;

    /// A compiler for a thread of its own. Nobody has asked for its code, so it refuses what would take too long.
    fn for_background(&self) -> Box<dyn Compiler + Send>;
}

/// Native code for one function.
pub trait CompiledFunction: Send + Sync {
    /// As [`FunctionEvaluator::run`](crate::FunctionEvaluator::run), with its traces and covers added to `events`.
    fn run(&mut self, arguments: &[Value], events: &mut Events) -> Result<Value, Failure>;

    /// The same code with buffers of its own, for another thread.
    fn share(&self) -> Box<dyn CompiledFunction>;
}

/// Native code for one proc, with no state of its own.
pub trait CompiledProc: Send + Sync {
    /// An instance that is about to begin an activation with this state.
    fn instantiate(&self, state: &[Value]) -> Box<dyn CompiledActivation>;
}

/// One instance of a compiled proc: its state, and how far its activation has got.
pub trait CompiledActivation {
    /// Runs until the activation ends or a receive waits.
    fn advance(&mut self, ports: &mut dyn Ports) -> Result<Step, Failure>;

    /// As the last whole activation left it.
    fn state(&self) -> Vec<Value>;

    /// Lets the code use a streaming channel without its [`Ports`]. The first instance to come makes the queue.
    fn connect(&mut self, channel: ChannelRef, queue: &mut Option<Rc<dyn CompiledQueue>>);
}

/// A channel's values, as native code keeps them. An interpreted proc may be at its other end.
pub trait CompiledQueue: Any {
    /// The value must have the channel's type.
    fn push(&self, value: &Value);

    /// The oldest value.
    fn pop(&self) -> Option<Value>;

    /// Whether a receive would find nothing.
    fn is_empty(&self) -> bool;
}

/// Why a proc has stopped running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The activation is over, and the next has not begun.
    Ended {
        /// Whether any state element now differs.
        changed_state: bool,
    },
    /// This receive found its channel empty. The activation goes on from there.
    Waits(NodeId),
}

/// What a compiled proc reaches outside itself. `node` is the send or receive.
pub trait Ports {
    /// Always succeeds, since queues have no bound.
    fn send(&mut self, node: NodeId, channel: ChannelRef, value: Value);

    /// `None` if the channel is empty.
    fn receive(&mut self, node: NodeId, channel: ChannelRef) -> Option<Value>;

    /// Tells of sends and receives that went straight to a [`CompiledQueue`].
    fn count_transfers(&mut self, count: u64);

    /// Where traces and covers go.
    fn events(&mut self) -> &mut Events;
}

/// How an interpreter may move to native code.
#[derive(Clone, Copy)]
pub struct Tiering<'a> {
    /// What makes the code.
    pub compiler: &'a dyn Compiler,
    /// Compiles at once, and fails if that fails. Otherwise the interpreter goes on while another thread compiles, and
    /// for good if that fails.
    pub is_eager: bool,
}

/// How many nodes to interpret before compiling a graph, and all that it calls, pays.
pub fn break_even_steps(package: &Package, graph: &Graph) -> u64 {
    STEPS_TO_START + sum_over_code(package, graph, |_| 1) * STEPS_PER_COMPILED_NODE
}

/// About how long LLVM takes over a graph and all that it calls.
pub(crate) fn seconds_to_compile(package: &Package, graph: &Graph) -> f64 {
    let weight = |node: &Node| {
        let words =
            node.ty.as_bits().map_or(1, |width| width.div_ceil(64).clamp(1, MOST_UNROLLED_WORDS));
        u64::from(if matches!(node.op, Op::UMul | Op::SMul) { words * words } else { words })
    };
    SECONDS_TO_START + sum_over_code(package, graph, weight) as f64 * SECONDS_PER_COMPILED_NODE
}

/// Counts each node of a graph and of all that it calls once.
fn sum_over_code(package: &Package, graph: &Graph, weight: impl Fn(&Node) -> u64) -> u64 {
    let mut is_called = SecondaryMap::<_, bool>::new();
    let mut sum = 0;
    let mut pending = vec![graph];
    while let Some(graph) = pending.pop() {
        sum += graph.iter().map(|(_, node)| weight(node)).sum::<u64>();
        let callees = graph.iter().filter_map(|(_, node)| node.op.callee());
        pending.extend(
            callees
                .filter(|&callee| !std::mem::replace(&mut is_called[callee], true))
                .map(|callee| &package.functions[callee].graph),
        );
    }
    sum
}

/// How many nodes one run of a graph interprets. A loop whose count is not a constant is taken to run once.
pub fn estimate_steps(package: &Package, graph: &Graph) -> u64 {
    let steps_of = |graph: &Graph, costs: &SecondaryMap<FuncId, u64>| {
        graph.iter().fold(0u64, |steps, (_, node)| {
            let calls = match node.op {
                Op::CountedFor { trip_count, .. } => trip_count,
                Op::Map(_) => node.ty.as_array().map_or(0, |(_, count)| count.into()),
                _ => 1,
            };
            let callee = node.op.callee().map_or(0, |callee| costs[callee]);
            steps.saturating_add(callee.saturating_mul(calls)).saturating_add(1)
        })
    };
    let mut costs = SecondaryMap::new();
    for (id, function) in package.functions.iter() {
        costs[id] = steps_of(&function.graph, &costs);
    }
    steps_of(graph, &costs)
}

/// Counts the interpreter's work until compiling is worth starting.
#[derive(Clone, Copy)]
pub(crate) struct Warmup<'a> {
    pub compiler: &'a dyn Compiler,
    pub steps_left: u64,
}

impl Warmup<'_> {
    /// Whether these steps were the last.
    pub fn spend(&mut self, steps: u64) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left == 0
    }
}
