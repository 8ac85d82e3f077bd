//! Builds a circuit by running a function or proc on symbolic values.
//!
//! Calls and loops are expanded on the way, and aggregates are taken apart, so neither exists in its naive form.

mod aggregates;
mod calls;
mod limits;
mod members;
mod state;

use std::rc::Rc;

use dslx_bits::Type;
use dslx_ir::{
    EntityRef, FuncId, Function, Graph, Node, NodeId, Op, Operands, Package, Proc, SecondaryMap,
    StateId, Top, Turn,
};
use rustc_hash::FxHashMap;

pub use self::limits::Limit;
use self::members::{Members, Symbolic};
use crate::Options;
use crate::circuit::WordCircuit;
use crate::pass::INLINE;
use crate::tuning::rules::STEPS_PER_NODE;

/// For the turn of each effect in a circuit, that of the effect or call which it came from.
pub type Origins = FxHashMap<Turn, Turn>;

pub struct Loader<'a> {
    package: &'a Package,
    effectful: &'a SecondaryMap<FuncId, bool>,
    /// The limit on the size of the design, if calls and loops are expanded and state is split.
    max_nodes: Option<u64>,
    c: WordCircuit,
    steps: u64,
    call_depth: u32,
    /// Whether this trip of a loop with a variable count really happens.
    guard: Option<NodeId>,
    /// The nodes of each function that its result or a side effect needs.
    needed: FxHashMap<FuncId, Rc<[NodeId]>>,
    results: FxHashMap<(FuncId, Operands), Symbolic>,
    opened: FxHashMap<NodeId, Rc<Members>>,
    /// The first of the circuit's state elements for each of the proc's.
    first_piece: SecondaryMap<StateId, usize>,
    origins: Origins,
}

impl<'a> Loader<'a> {
    pub fn new(
        package: &'a Package,
        effectful: &'a SecondaryMap<FuncId, bool>,
        options: &Options,
    ) -> Loader<'a> {
        Loader {
            package,
            effectful,
            max_nodes: options.passes.contains(&INLINE).then_some(options.max_unrolled_nodes),
            c: WordCircuit::new(options),
            steps: 0,
            call_depth: 0,
            guard: None,
            needed: FxHashMap::default(),
            results: FxHashMap::default(),
            opened: FxHashMap::default(),
            first_piece: SecondaryMap::new(),
            origins: Origins::default(),
        }
    }

    pub fn load(mut self, member: Top) -> Result<(WordCircuit, Origins), Limit> {
        match member {
            Top::Function(id) => self.function(id)?,
            Top::Proc(id) => self.proc(&self.package.procs[id])?,
            Top::Block(_) => unreachable!("blocks are not optimised"),
        }
        Ok((self.c, self.origins))
    }

    fn function(&mut self, id: FuncId) -> Result<(), Limit> {
        let function: &Function = &self.package.functions[id];
        let mut arguments = Vec::new();
        for &param in &function.params {
            let Node { ty, name, pos, .. } = &function.graph[param];
            self.c.set_pos(*pos);
            let node = self.c.make(Op::Param, &[], ty.clone());
            name.iter().for_each(|name| self.c.suggest_name(node, name));
            self.c.params.push(node);
            arguments.push(self.value_of(node));
        }
        let result = self.expand(id, &arguments)?;
        self.c.result = Some(self.pack(&result, function.result_type()));
        Ok(())
    }

    fn proc(&mut self, proc: &Proc) -> Result<(), Limit> {
        self.declare_state(proc);
        let order = self.needed_nodes(&proc.graph, None);
        self.run(&proc.graph, &order, &mut vec![None; proc.graph.len()])?;
        Ok(())
    }

    fn is_effect(&self, op: &Op) -> bool {
        op.has_side_effect()
            || matches!(op, Op::StateRead { .. })
            || op.callee().is_some_and(|callee| self.effectful[callee])
    }

    fn needed_nodes(&self, graph: &Graph, result: Option<NodeId>) -> Rc<[NodeId]> {
        let reached = graph.reached_from(|id, node| Some(id) == result || self.is_effect(&node.op));
        graph.ids().filter(|&id| reached[id] && graph[id].op != Op::Param).collect()
    }

    fn run(
        &mut self,
        graph: &Graph,
        order: &[NodeId],
        values: &mut [Option<Symbolic>],
    ) -> Result<(), Limit> {
        let mut operands = Vec::new();
        for &id in order {
            let node = &graph[id];
            let value_of =
                |operand: &NodeId| values[operand.index()].clone().expect("operands come first");
            operands.clear();
            operands.extend(node.operands.iter().map(value_of));
            self.c.set_pos(node.pos);
            let value = match node.op.callee() {
                Some(callee) if self.max_nodes.is_some() => {
                    self.call_or_loop(node, callee, &operands)?
                }
                _ => self.operation(graph, node, &operands),
            };
            if let (Symbolic::Node(built), Some(name)) = (&value, &node.name) {
                self.c.suggest_name(*built, name);
            }
            if let Some(origin) = node.turn.filter(|_| self.call_depth == 0) {
                let made = self.c.effects[self.origins.len()..].iter();
                self.origins
                    .extend(made.filter_map(|&effect| Some((self.c[effect].turn?, origin))));
            }
            values[id.index()] = Some(value);
            self.spend(1, node)?;
        }
        Ok(())
    }

    fn spend(&mut self, steps: u64, at: &Node) -> Result<(), Limit> {
        self.steps = self.steps.saturating_add(steps);
        match self.max_nodes {
            Some(limit)
                if self.c.graph().len() as u64 > limit
                    || self.steps > limit.saturating_mul(STEPS_PER_NODE) =>
            {
                Err(Limit::Nodes { limit, place: at.pos })
            }
            _ => Ok(()),
        }
    }

    fn operation(&mut self, graph: &Graph, node: &Node, operands: &[Symbolic]) -> Symbolic {
        match node.op {
            Op::StateRead { .. } | Op::NextValue { .. } => self.access_state(graph, node, operands),
            _ => self.on_members(graph, node, operands).unwrap_or_else(|| {
                let mut packed = Operands::new();
                for (value, &old) in operands.iter().zip(&node.operands) {
                    packed.push(value.as_node().unwrap_or_else(|| self.pack(value, graph.ty(old))));
                }
                self.emit(node.op.clone(), packed, &node.ty)
            }),
        }
    }

    fn emit(&mut self, op: Op, mut operands: Operands, ty: &Type) -> Symbolic {
        if let Some(guard) = self.guard {
            match op {
                Op::Assert(_) => {
                    let skipped = self.c.not(guard);
                    operands[1] = self.c.or(skipped, operands[1]);
                }
                Op::Trace(_) => operands[1] = self.c.and(guard, operands[1]),
                Op::Cover { .. } => operands[0] = self.c.and(guard, operands[0]),
                _ => {}
            }
        }
        let is_effect = self.is_effect(&op);
        let id = self.c.make(op, &operands, ty.clone());
        if is_effect {
            self.c.effects.push(id);
        }
        self.value_of(id)
    }

    /// The rules count on every value of no bits being a constant.
    fn value_of(&mut self, id: NodeId) -> Symbolic {
        Symbolic::Node(if self.c[id].ty == Type::Bits(0) { self.c.zero(0) } else { id })
    }
}
