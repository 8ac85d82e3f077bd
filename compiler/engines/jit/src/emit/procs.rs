//! A proc's activation, as a function that can stop at a receive and be resumed there.

use dslx_bits::Type;
use dslx_eval::Failure;
use dslx_ir::{EntityRef, Node, NodeId, NodeMap, Op, Proc, StateId};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::module::Linkage;
use inkwell::values::IntValue;

use super::agenda::{Agenda, Form};
use super::nodes::Operand;
use super::state_writes::StatePart;
use super::{Connections, Emitter, Held, Host, Plan, Site, WORD};
use crate::error::Result;
use crate::layout::{Layout, field_offsets};

pub(crate) struct ProcPlan {
    pub plan: Plan,
    /// The state is a tuple at the start of the frame.
    pub state_type: Type,
    /// The offset of a byte that is set when an activation changes the state.
    pub changed: usize,
    pub connections: Connections,
}

/// Where a state element is in the frame.
struct StatePlaces {
    current: usize,
    /// A flag, if more than one node may write the element.
    is_written: Option<usize>,
}

/// A value that is kept in the frame until the activation ends.
struct PendingWrite {
    ty: Type,
    value: usize,
    /// Of a pointer to where the value goes, which is null while there is nothing to write.
    target: usize,
}

/// A node's value. Registers do not survive a wait, so a value that is used after one is also kept in the frame.
#[derive(Clone, Copy)]
struct Definition<'c> {
    value: Held<'c>,
    /// How many receives that can wait precede it.
    segment: u32,
    saved: Option<usize>,
}

struct Activation<'a, 'c> {
    proc: &'a Proc,
    states: Vec<StatePlaces>,
    writes: Vec<PendingWrite>,
    /// The status of each receive that can wait, and where to go on from.
    resumptions: Vec<(IntValue<'c>, BasicBlock<'c>)>,
}

impl<'c> Emitter<'_, 'c> {
    /// Defines `u32 symbol(host, frame, u32 resume)`. `resume` is 0, or the status that a waiting receive returned.
    pub fn proc_entry(mut self, proc: &Proc, symbol: &str) -> Result<ProcPlan> {
        let types: Vec<Type> = proc.state.values().map(|element| element.ty.clone()).collect();
        let state_type = Type::tuple(types.clone());
        let [_, changed] = [&state_type, &Type::BOOL].map(|ty| self.frame.append(Layout::of(ty)));
        let mut writers = vec![0; types.len()];
        for (_, node) in proc.graph.iter() {
            if let Op::NextValue { state, .. } = node.op {
                writers[state.index()] += 1;
            }
        }
        let places = |(current, writers)| StatePlaces {
            current,
            is_written: (writers > 1).then(|| self.frame.append(Layout::of(&Type::BOOL))),
        };
        let states = field_offsets(&types).zip(writers).map(places).collect();
        if self.host == Host::Present {
            self.connections.transfers = self.frame.append(Layout::of(&WORD));
        }
        self.define_callees(&proc.graph)?;
        self.is_resumable = true;
        let function = self.open(symbol, &[self.context.i32_type().into()], Linkage::External);
        let (dispatch, start) = (self.current_block(), self.new_block());
        self.builder.position_at_end(start);
        let mut activation =
            Activation { proc, states, writes: Vec::new(), resumptions: Vec::new() };
        self.activation(&mut activation)?;
        self.commit_state(&activation, changed)?;
        self.builder.build_return(Some(&self.status(0)))?;
        self.builder.position_at_end(dispatch);
        self.builder.build_switch(
            function.get_last_param().expect("it takes `resume`").into_int_value(),
            start,
            &activation.resumptions,
        )?;
        let connections = std::mem::take(&mut self.connections);
        Ok(ProcPlan { plan: self.finish(), state_type, changed, connections })
    }

    fn activation(&mut self, activation: &mut Activation<'_, 'c>) -> Result {
        let graph = &activation.proc.graph;
        let can_wait = |node: &Node| matches!(node.op, Op::Receive { blocking: true, .. });
        let agenda = Agenda::new(graph, None, None, |ty| self.is_word(ty));
        let tasks =
            || graph.iter().filter_map(|(id, node)| Some((id, node, agenda.tasks[id].as_ref()?)));
        let (mut last_use, mut segment) = (NodeMap::<u32>::new(), 0);
        for (_, node, task) in tasks() {
            segment += u32::from(can_wait(node));
            task.operands.iter().for_each(|&operand| last_use[operand] = segment);
        }
        let (mut definitions, mut segment) = (NodeMap::<Option<Definition>>::new(), 0);
        for (id, node, task) in tasks() {
            if can_wait(node) {
                let resumed = self.new_block();
                self.builder.build_unconditional_branch(resumed)?;
                self.builder.position_at_end(resumed);
                // The receive's site is the next one to be added.
                activation.resumptions.push((self.status(self.sites.len() + 1), resumed));
                segment += 1;
            }
            let operands = task.operands(graph, |operand| {
                self.recall(
                    definitions[operand].expect("operands come first"),
                    segment,
                    graph.ty(operand),
                )
            })?;
            let value = self.proc_node(activation, id, node, &task.form, &operands)?;
            let must_save = last_use[id] > segment && !matches!(node.op, Op::Literal(_));
            definitions[id] = Some(Definition {
                value,
                segment,
                saved: must_save.then(|| self.save(value, &node.ty)).transpose()?,
            });
        }
        Ok(())
    }

    fn save(&mut self, value: Held<'c>, ty: &Type) -> Result<usize> {
        let offset = self.frame.append(Layout::of(if self.is_word(ty) { ty } else { &WORD }));
        match value {
            Held::Word(_) => self.store(self.in_frame(offset)?, value, ty)?,
            Held::At(place) => _ = self.builder.build_store(self.in_frame(offset)?, place)?,
        }
        Ok(offset)
    }

    fn recall(&self, definition: Definition<'c>, segment: u32, ty: &Type) -> Result<Held<'c>> {
        match definition.saved.filter(|_| definition.segment != segment) {
            None => Ok(definition.value),
            Some(offset) if self.is_word(ty) => self.load(self.in_frame(offset)?, ty),
            Some(offset) => self.load_pointer(self.in_frame(offset)?).map(Held::At),
        }
    }

    fn proc_node(
        &mut self,
        activation: &mut Activation,
        id: NodeId,
        node: &Node,
        form: &Form,
        operands: &[Operand<'_, 'c>],
    ) -> Result<Held<'c>> {
        let predicate =
            node.predicate().map(|_| self.word_of(operands[operands.len() - 1])).transpose()?;
        match node.op {
            Op::StateRead { state, .. } => {
                return self
                    .load(self.in_frame(activation.states[state.index()].current)?, &node.ty);
            }
            Op::Receive { channel, blocking } => {
                let result = self.slot(&node.ty)?;
                self.clear(result, &node.ty)?;
                self.when(predicate, |this| this.receive(id, node, (channel, blocking), result))?;
                return Ok(Held::At(result));
            }
            Op::Send { channel } => {
                self.when(predicate, |this| this.send(id, node, channel, operands[1]))?
            }
            Op::NextValue { state, .. } if let Form::WriteState(parts) = form => self
                .when(predicate, |this| {
                    this.write_state(activation, state, node, parts, operands)
                })?,
            _ => return self.node(id, node, form, operands),
        }
        self.nothing()
    }

    fn set_flag(&self, offset: usize, value: bool) -> Result {
        self.store(
            self.in_frame(offset)?,
            Held::Word(self.words().number(1, value.into())?),
            &Type::BOOL,
        )
    }

    fn flag(&self, offset: usize) -> Result<IntValue<'c>> {
        self.word(Held::At(self.in_frame(offset)?), 1)
    }

    fn write_state(
        &mut self,
        activation: &mut Activation,
        state: StateId,
        node: &Node,
        parts: &[StatePart],
        mut operands: &[Operand<'_, 'c>],
    ) -> Result {
        let StatePlaces { current, is_written } = activation.states[state.index()];
        if let Some(flag) = is_written {
            let status = self.add_site(Site::Fails(Failure::written_twice(
                activation.proc,
                state,
                node.pos,
            )));
            self.return_unless(self.builder.build_not(self.flag(flag)?, "")?, status)?;
            self.set_flag(flag, true)?;
        }
        for part in parts {
            let own;
            (own, operands) = operands.split_at(part.operands().count());
            let (value, (indices, conditions)) = (own[0], own[1..].split_at(part.indices.len()));
            let (place, mut is_enabled) =
                self.reach(self.in_frame(current + part.offset)?, &part.ty, indices)?;
            for (&condition, &(_, wanted)) in conditions.iter().zip(&part.conditions) {
                let wanted = self.words().number(1, wanted.into())?;
                let holds = self.compare(IntPredicate::EQ, self.word_of(condition)?, wanted)?;
                is_enabled = self.builder.build_and(is_enabled, holds, "")?;
            }
            let [staged, target] = [value.ty, &WORD].map(|ty| self.frame.append(Layout::of(ty)));
            self.when(Some(is_enabled), |this| {
                this.store(this.in_frame(staged)?, value.value, value.ty)?;
                Ok(this.builder.build_store(this.in_frame(target)?, place).map(drop)?)
            })?;
            activation.writes.push(PendingWrite { ty: value.ty.clone(), value: staged, target });
        }
        Ok(())
    }

    fn commit_state(&mut self, activation: &Activation, changed: usize) -> Result {
        self.set_flag(changed, false)?;
        let mut flags = activation.states.iter().filter_map(|places| places.is_written);
        flags.try_for_each(|flag| self.set_flag(flag, false))?;
        for write in &activation.writes {
            let target = self.load_pointer(self.in_frame(write.target)?)?;
            self.when(Some(self.builder.build_is_not_null(target, "")?), |this| {
                this.clear(this.in_frame(write.target)?, &WORD)?;
                let value = this.load(this.in_frame(write.value)?, &write.ty)?;
                let is_same = this.equal(Held::At(target), value, &write.ty)?;
                let is_new = this.builder.build_not(is_same, "")?;
                let has_changed = this.builder.build_or(this.flag(changed)?, is_new, "")?;
                this.store(this.in_frame(changed)?, Held::Word(has_changed), &Type::BOOL)?;
                this.store(target, value, &write.ty)
            })?;
        }
        Ok(())
    }
}
