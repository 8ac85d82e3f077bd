//! Copies a scheduled graph into a block, one stage at a time.

use dslx_diag::{Message, catalogue};
use dslx_ir::{
    FuncId, Graph, InstanceKind, Node, NodeId, NodeMap, Op, Operands, Package, source_name,
};

use crate::cut::{Crossing, Cut};
use crate::draft::{BlockDraft, Pin};
use crate::liveness::Liveness;

pub struct Pipeline<'a> {
    package: &'a Package,
    graph: &'a Graph,
    liveness: Liveness,
    /// The nodes of each stage that are made only once, in order.
    members: Vec<Vec<NodeId>>,
    stage: u32,
    /// The latest stage that has each value, and its node there.
    values: NodeMap<Option<(u32, NodeId)>>,
    /// The values that may have to cross the next cut, each with the first stage that reads its register.
    carried: Vec<(NodeId, Option<u32>)>,
    /// For a value that has a register of its own, the last stage that can still read it there.
    held_until: NodeMap<u32>,
}

impl<'a> Pipeline<'a> {
    /// `results` are values that the caller will ask for in a given stage.
    pub fn new(
        package: &'a Package,
        graph: &'a Graph,
        stages: &NodeMap<u32>,
        stage_count: u32,
        results: &[(NodeId, u32)],
    ) -> Pipeline<'a> {
        let liveness = Liveness::new(graph, stages, results);
        let mut members = vec![Vec::new(); stage_count as usize];
        for id in graph.ids().filter(|&id| !liveness.is_rebuilt(id)) {
            members[stages[id] as usize].push(id);
        }
        let values = NodeMap::with_capacity(graph.len());
        let (carried, held_until) = Default::default();
        Pipeline { package, graph, liveness, members, stage: 0, values, carried, held_until }
    }

    /// The nodes of the current stage. The caller must `copy` or `define` each that has a value.
    pub fn take_members(&mut self) -> Vec<NodeId> {
        std::mem::take(&mut self.members[self.stage as usize])
    }

    pub fn define(&mut self, id: NodeId, value: NodeId) {
        self.values[id] = Some((self.stage, value));
        self.carried.push((id, None));
    }

    /// As `define`, for a value that does not change until its activation has left stage `last`.
    pub fn define_held(&mut self, id: NodeId, value: NodeId, last: u32) {
        self.held_until[id] = last;
        self.define(id, value);
    }

    fn current(&self, id: NodeId) -> Option<NodeId> {
        self.values[id].filter(|(stage, _)| *stage == self.stage).map(|(_, value)| value)
    }

    /// A node's value in the current stage.
    pub fn value(&mut self, draft: &mut BlockDraft, id: NodeId) -> NodeId {
        let mut pending = Vec::new();
        let mut next = Some(id);
        while let Some(top) = next.filter(|_| self.current(id).is_none()) {
            let node = &self.graph[top];
            if self.current(top).is_some() {
                // Another user has made it since it was found missing.
            } else if !self.liveness.is_rebuilt(top) || node.width() == 0 {
                // Only bits that nothing reads can come from a node that was not carried here.
                self.values[top] = Some((self.stage, draft.zero(&node.ty)));
            } else if let Some(operands) =
                node.operands.iter().map(|&each| self.current(each)).collect::<Option<Operands>>()
            {
                self.values[top] = Some((self.stage, draft.copy(node, &operands)));
            } else {
                pending.push(top);
                pending.extend(
                    node.operands.iter().filter(|&&operand| self.current(operand).is_none()),
                );
            }
            next = pending.pop();
        }
        self.current(id).expect("the loop makes it")
    }

    /// A node's condition, which is true if it has none.
    pub fn predicate(&mut self, draft: &mut BlockDraft, node: &Node) -> NodeId {
        match node.predicate() {
            Some(predicate) => self.value(draft, predicate),
            None => draft.bool(true),
        }
    }

    pub fn operands(&mut self, draft: &mut BlockDraft, node: &Node) -> Operands {
        node.operands.iter().map(|&operand| self.value(draft, operand)).collect()
    }

    /// Copies logic, or instantiates a foreign function.
    pub fn copy(&mut self, draft: &mut BlockDraft, id: NodeId) -> Result<(), Message> {
        let node = &self.graph[id];
        let operands = self.operands(draft, node);
        let value = match node.op {
            Op::Invoke(callee) => self.instantiate(draft, callee, node, &operands),
            _ if node.op.is_pure() => draft.copy(node, &operands),
            ref op => {
                let text = format!("`{}` has no form in hardware", op.mnemonic());
                return Err(Message::new(catalogue::hardware::NO_HARDWARE_FORM, text)
                    .at(self.package.place(node.pos), "")
                    .note("a loop needs a constant trip count"));
            }
        };
        self.define(id, value);
        Ok(())
    }

    fn instantiate(
        &self,
        draft: &mut BlockDraft,
        callee: FuncId,
        node: &Node,
        operands: &[NodeId],
    ) -> NodeId {
        let function = &self.package.functions[callee];
        let name = source_name(&function.name);
        let instance = draft.instance(&format!("{name}_inst"), InstanceKind::Extern(callee));
        let outer = draft.set_pos(node.pos);
        for (at, &operand) in operands.iter().enumerate() {
            draft.drive(&Pin::Instance(instance, function.param_name(at).into()), operand);
        }
        let result = draft.read(&Pin::Instance(instance, "return".into()), &node.ty);
        draft.set_pos(outer);
        result
    }

    /// Ends the current stage. Registers are named `{prefix}_{value}`.
    ///
    /// `is_undisturbed(stage)` says that the registers before that earlier stage keep their values
    /// until the next stage is done with them, so that no new ones are needed.
    pub fn cut(
        &mut self,
        draft: &mut BlockDraft,
        prefix: &str,
        is_undisturbed: impl Fn(u32) -> bool,
    ) -> Cut {
        let mut cut = Cut::default();
        self.stage += 1;
        for (id, registered_before) in std::mem::take(&mut self.carried) {
            let live = self.liveness.live_bits(id, self.stage);
            if live.is_empty() {
                continue;
            }
            let (_, mut value) = self.values[id].expect("a carried value is defined");
            let mut registered_before = registered_before.filter(|&stage| is_undisturbed(stage));
            if registered_before.is_none() && self.stage > self.held_until[id] {
                let (graph, liveness) = (self.graph, &self.liveness);
                let crossing = Crossing { graph, liveness, prefix, live: &live };
                value = crossing.carry(draft, &mut cut, id, value);
                registered_before = Some(self.stage);
            }
            self.values[id] = Some((self.stage, value));
            self.carried.push((id, registered_before));
        }
        cut
    }
}

/// Adds an assertion, cover or trace that only acts while `guard` holds.
pub fn add_check(draft: &mut BlockDraft, node: &Node, mut operands: Operands, guard: NodeId) {
    let outer = draft.set_pos(node.pos);
    if let Op::Assert(assertion) = &node.op {
        draft.assert(guard, operands[1], (**assertion).clone());
    } else {
        let condition = &mut operands[usize::from(matches!(node.op, Op::Trace(_)))];
        let guard = draft.while_running(guard);
        *condition = draft.and(guard, *condition);
        draft.node(node.op.clone(), &operands, node.ty.clone());
    }
    draft.set_pos(outer);
}
