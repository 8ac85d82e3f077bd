//! Shrinks IR for as long as a test says that it still shows a fault.
//!
//! Every step removes something or expands a call, so the search ends. No random choice is made.

mod edits;

use std::panic::{AssertUnwindSafe, catch_unwind};

use dslx_bits::Value;
use dslx_eval::FunctionEvaluator;
use dslx_ir::{EntityRef, FuncId, Node, NodeId, Op, Package, Top};
use dslx_opt::Pass;

use self::edits::Edit;
use crate::sample::Inputs;

/// What is being shrunk.
#[derive(Clone)]
pub struct Case {
    /// Valid IR, with its top set.
    pub package: Package,
    /// If they are known, they shrink too, and nodes can be replaced by the values that they take.
    pub inputs: Option<Inputs>,
}

/// What the search may do, besides editing nodes.
pub struct Freedom {
    /// Whether the top function may gain and lose parameters.
    pub changes_parameters: bool,
    /// Each is tried as a step.
    pub passes: Vec<Pass>,
    /// The most times that the test is run.
    pub max_attempts: u64,
}

impl Case {
    /// The measure of size, over all functions, procs and blocks.
    pub fn node_count(&self) -> usize {
        self.package.members().map(|member| self.package.graph_of(member).len()).sum()
    }

    fn top_function(&self) -> Option<FuncId> {
        match self.package.top {
            Some(Top::Function(id)) => Some(id),
            _ => None,
        }
    }

    fn calls(&mut self) -> &mut [Vec<Value>] {
        match &mut self.inputs {
            Some(Inputs::Calls(calls)) => calls,
            _ => &mut [],
        }
    }

    /// What a node of the top function is in each call.
    fn values_of(&mut self, top: FuncId, node: NodeId) -> Option<Vec<Value>> {
        let mut probe = self.package.clone();
        probe.functions[top].result = node;
        let mut evaluator = FunctionEvaluator::new(&probe, top);
        evaluator.ignore_assertions();
        self.calls().iter().map(|call| evaluator.run(call).ok()).collect()
    }
}

/// `fails` must hold for `case`, and only ever sees valid IR.
pub fn minimise(case: Case, freedom: &Freedom, fails: &mut dyn FnMut(&Case) -> bool) -> Case {
    let mut search = Search { best: case, freedom, fails, attempts: 0, successes: 0 };
    search.attempt(|case| edits::forget_positions(&mut case.package));
    loop {
        let before = search.successes;
        search.shrink_inputs();
        search.return_earlier_node();
        search.edit_nodes();
        search.drop_parameters();
        search.run_passes();
        if search.successes == before {
            return search.best;
        }
    }
}

struct Search<'a> {
    best: Case,
    freedom: &'a Freedom,
    fails: &'a mut dyn FnMut(&Case) -> bool,
    attempts: u64,
    successes: u64,
}

impl Search<'_> {
    fn attempt(&mut self, change: impl FnOnce(&mut Case)) -> bool {
        if self.attempts >= self.freedom.max_attempts {
            return false;
        }
        let mut case = self.best.clone();
        change(&mut case);
        edits::sweep(&mut case.package);
        if dslx_ir::verify(&case.package).is_err() {
            return false;
        }
        self.attempts += 1;
        let still_fails = (self.fails)(&case);
        if still_fails {
            (self.best, self.successes) = (case, self.successes + 1);
        }
        still_fails
    }

    fn shrink_inputs(&mut self) {
        while let count @ 2.. = self.best.calls().len() {
            let calls = self.best.calls().to_vec();
            let (front, back) = calls.split_at(count / 2);
            if ![front, back]
                .into_iter()
                .any(|half| self.attempt(|case| case.inputs = Some(Inputs::Calls(half.to_vec()))))
            {
                return;
            }
        }
        let Some(Inputs::Channels(mut channels)) = self.best.inputs.clone() else { return };
        for at in 0..channels.len() {
            while let count @ 1.. = channels[at].1.len() {
                let mut fewer = channels.clone();
                fewer[at].1.truncate(count / 2);
                if !self.attempt(|case| case.inputs = Some(Inputs::Channels(fewer.clone()))) {
                    break;
                }
                channels = fewer;
            }
        }
    }

    /// The first node that shows the fault has the fewest others behind it.
    fn return_earlier_node(&mut self) {
        let Some(top) = self.best.top_function() else { return };
        let function = &self.best.package.functions[top];
        let is_candidate = |&(id, node): &(NodeId, &Node)| {
            id < function.result && !node.operands.is_empty() && !node.ty.contains_token()
        };
        let candidates: Vec<NodeId> =
            function.graph.iter().filter(is_candidate).map(|(id, _)| id).collect();
        if candidates
            .into_iter()
            .any(|id| self.attempt(|case| case.package.functions[top].result = id))
        {
            return;
        }
        // A fault may need two fields of the result, but rarely all.
        let function = &self.best.package.functions[top];
        let (result, node) = (function.result, function.graph[function.result].clone());
        if node.op == Op::Tuple {
            (0..node.operands.len()).any(|field| {
                self.attempt(|case| {
                    let graph = &mut case.package.functions[top].graph;
                    graph.node_mut(result).operands.remove(field);
                    graph.node_mut(result).ty = dslx_bits::Type::tuple(
                        graph[result].operands.iter().map(|&id| graph.ty(id).clone()),
                    );
                })
            });
        }
    }

    /// Users come before their operands, so that one step can take much away.
    fn edit_nodes(&mut self) {
        for rank in 0.. {
            let member = |case: &Case| {
                case.package.members().collect::<Vec<_>>().into_iter().rev().nth(rank)
            };
            let Some(first) = member(&self.best) else { return };
            let mut cursor = self.best.package.graph_of(first).len();
            while let Some(member) = member(&self.best) {
                let length = self.best.package.graph_of(member).len();
                let Some(at) = cursor.min(length).checked_sub(1) else { break };
                self.edit_node(member, NodeId::new(at));
                cursor = at;
            }
        }
    }

    fn edit_node(&mut self, member: Top, id: NodeId) {
        let graph = self.best.package.graph_of(member);
        let (node, mut edits) = (graph[id].clone(), edits::edits_of(graph, id));
        let is_computed =
            !node.operands.is_empty() && !node.op.has_side_effect() && !node.ty.contains_token();
        if let Some(top) =
            self.best.top_function().filter(|&top| member == Top::Function(top) && is_computed)
            && let Some(values) = self.best.values_of(top, id)
        {
            edits.extend(values.first().cloned().map(Edit::Literal));
            let become_parameter = |case: &mut Case| {
                let function = &mut case.package.functions[top];
                let is_taken = |name: &String| {
                    (0..function.params.len()).any(|at| function.param_name(at) == name)
                };
                let name = (0..).map(|number| format!("p{number}")).find(|name| !is_taken(name));
                *function.graph.node_mut(id) =
                    Node { name: name.map(Into::into), ..Node::new(Op::Param, &[], node.ty) };
                function.params.push(id);
                case.calls().iter_mut().zip(values).for_each(|(call, value)| call.push(value));
            };
            if self.freedom.changes_parameters && self.attempt(become_parameter) {
                return;
            }
        }
        edits
            .iter()
            .any(|edit| self.attempt(|case| edits::apply(&mut case.package, member, id, edit)));
    }

    fn drop_parameters(&mut self) {
        let Some(top) = self.best.top_function().filter(|_| self.freedom.changes_parameters) else {
            return;
        };
        for at in (0..self.best.package.functions[top].params.len()).rev() {
            self.attempt(|case| {
                let top = case.top_function().expect("it stays a function");
                let function = &mut case.package.functions[top];
                let id = function.params.remove(at);
                let ty = function.graph.ty(id).clone();
                let value = case
                    .calls()
                    .iter_mut()
                    .map(|call| call.remove(at))
                    .last()
                    .unwrap_or_else(|| ty.zero());
                *case.package.functions[top].graph.node_mut(id) =
                    Node::new(Op::Literal(value), &[], ty);
            });
        }
    }

    fn run_passes(&mut self) {
        for &pass in &self.freedom.passes {
            let mut case = self.best.clone();
            // The pass may be the one with the fault.
            let optimise =
                || dslx_opt::optimise(&mut case.package, &dslx_opt::Options::with_passes(&[pass]));
            if matches!(catch_unwind(AssertUnwindSafe(optimise)), Ok(Ok(())))
                && case.node_count() < self.best.node_count()
            {
                self.attempt(|candidate| *candidate = case);
            }
        }
    }
}
