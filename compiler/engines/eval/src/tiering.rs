//! Moving from the interpreter to native code once a run has gone on long enough to repay compiling.

use dslx_bits::Value;
use dslx_ir::{ChannelRef, FuncId, Function, Graph, NodeId, Op, Package, ProcId, SecondaryMap};

use crate::{CompiledBatch, Events, Failure};

/// Compiling a node takes about as long as interpreting this many.
const STEPS_PER_COMPILED_NODE: u64 = 2_000;
/// Starting the compiler takes about as long as interpreting this many nodes.
const STEPS_TO_START: u64 = 500_000;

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
    fn batch(&self, package: &Package, function: FuncId) -> Result<Box<dyn CompiledBatch>, String>;
}

/// Native code for one function.
pub trait CompiledFunction {
    /// As [`FunctionEvaluator::run`](crate::FunctionEvaluator::run), with its traces and covers added to `events`.
    fn run(&mut self, arguments: &[Value], events: &mut Events) -> Result<Value, Failure>;
}

/// Native code for one proc, with no state of its own.
pub trait CompiledProc {
    /// An instance that is about to begin an activation with this state.
    fn instantiate(&self, state: &[Value]) -> Box<dyn CompiledActivation>;
}

/// One instance of a compiled proc: its state, and how far its activation has got.
pub trait CompiledActivation {
    /// Runs until the activation ends or a receive waits.
    fn advance(&mut self, ports: &mut dyn Ports) -> Result<Step, Failure>;

    /// As the last whole activation left it.
    fn state(&self) -> Vec<Value>;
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

    /// Where traces and covers go.
    fn events(&mut self) -> &mut Events;
}

/// How an interpreter may move to native code.
#[derive(Clone, Copy)]
pub struct Tiering<'a> {
    /// What makes the code.
    pub compiler: &'a dyn Compiler,
    /// Compiles at once, and fails if that fails. Otherwise what cannot be compiled stays interpreted.
    pub is_eager: bool,
}

/// How many nodes to interpret before compiling a graph, and all that it calls, pays.
pub fn break_even_steps(package: &Package, graph: &Graph) -> u64 {
    let mut is_called = SecondaryMap::<_, bool>::new();
    let mut size = 0;
    let mut pending = vec![graph];
    while let Some(graph) = pending.pop() {
        size += graph.len() as u64;
        let callees = graph.iter().filter_map(|(_, node)| node.op.callee());
        pending.extend(
            callees
                .filter(|&callee| !std::mem::replace(&mut is_called[callee], true))
                .map(|callee| &package.functions[callee].graph),
        );
    }
    STEPS_TO_START + size * STEPS_PER_COMPILED_NODE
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

/// Whether some code is compiled yet.
pub(crate) enum Tier<'a, Code> {
    Interpreted,
    Warming { compiler: &'a dyn Compiler, steps_left: u64 },
    Compiled(Code),
}

impl<'a, Code> Tier<'a, Code> {
    pub fn new(
        tiering: Tiering<'a>,
        break_even: u64,
        compile: impl FnOnce(&dyn Compiler) -> Result<Code, String>,
    ) -> Result<Self, String> {
        let Tiering { compiler, is_eager } = tiering;
        if is_eager {
            compile(compiler).map(Tier::Compiled)
        } else {
            Ok(Tier::Warming { compiler, steps_left: break_even })
        }
    }

    /// Counts interpreted nodes, and compiles when they are enough.
    pub fn spend(
        &mut self,
        steps: u64,
        compile: impl FnOnce(&dyn Compiler) -> Result<Code, String>,
    ) {
        if let Tier::Warming { compiler, steps_left } = self {
            *steps_left = steps_left.saturating_sub(steps);
            if *steps_left == 0 {
                *self = compile(*compiler).map_or(Tier::Interpreted, Tier::Compiled);
            }
        }
    }
}
