//! A proc's activation, as a function that can stop at a receive and be resumed there.

use dslx_bits::Type;
use dslx_eval::Failure;
use dslx_ir::{EntityRef, Node, NodeId, NodeMap, Op, Proc, StateId};
use inkwell::basic_block::BasicBlock;
use inkwell::module::Linkage;
use inkwell::values::{IntValue, PointerValue};

use super::nodes::Operand;
use super::{Emitter, Held, Plan, Site};
use crate::error::Result;
use crate::layout::{Layout, field_offsets};

pub(crate) struct ProcPlan {
    pub plan: Plan,
    /// The state is a tuple at the start of the frame.
    pub state_type: Type,
    /// The offset of a byte that is set when an activation changes the state.
    pub changed: usize,
}

/// Where a state element is in the frame.
struct StatePlaces {
    current: usize,
    next: usize,
    is_written: usize,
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
    /// The status of each receive that can wait, and where to go on from.
    resumptions: Vec<(IntValue<'c>, BasicBlock<'c>)>,
}

impl<'c> Emitter<'_, 'c> {
    /// Defines `u32 symbol(host, frame, u32 resume)`. `resume` is 0, or the status that a waiting receive returned.
    pub fn proc_entry(mut self, proc: &Proc, symbol: &str) -> Result<ProcPlan> {
        let types: Vec<Type> = proc.state.values().map(|element| element.ty.clone()).collect();
        let state_type = Type::tuple(types.clone());
        let [_, next, flags, changed] =
            [&state_type, &state_type, &Type::array(Type::BOOL, types.len() as u32), &Type::BOOL]
                .map(|ty| self.frame.append(Layout::of(ty)));
        let states = field_offsets(&types).enumerate().map(|(at, current)| StatePlaces {
            current,
            next: next + current,
            is_written: flags + at,
        });
        self.define_callees(&proc.graph)?;
        self.is_resumable = true;
        let function = self.open(symbol, &[self.context.i32_type().into()], Linkage::External);
        let (dispatch, start) = (self.current_block(), self.new_block());
        self.builder.position_at_end(start);
        let mut activation = Activation { proc, states: states.collect(), resumptions: Vec::new() };
        self.activation(&mut activation)?;
        self.commit_state(&activation, changed)?;
        self.builder.build_return(Some(&self.status(0)))?;
        self.builder.position_at_end(dispatch);
        self.builder.build_switch(
            function.get_last_param().expect("it takes `resume`").into_int_value(),
            start,
            &activation.resumptions,
        )?;
        Ok(ProcPlan { plan: self.finish(), state_type, changed })
    }

    fn activation(&mut self, activation: &mut Activation<'_, 'c>) -> Result {
        let graph = &activation.proc.graph;
        let can_wait = |node: &Node| matches!(node.op, Op::Receive { blocking: true, .. });
        let (uses, mut last_use, mut segment) = (graph.use_counts(), NodeMap::<u32>::new(), 0);
        for (_, node) in graph.iter() {
            segment += u32::from(can_wait(node));
            node.operands.iter().for_each(|&operand| last_use[operand] = segment);
        }
        let (mut definitions, mut segment) = (NodeMap::<Option<Definition>>::new(), 0);
        for (id, node) in graph.iter() {
            if can_wait(node) {
                let resumed = self.new_block();
                self.builder.build_unconditional_branch(resumed)?;
                self.builder.position_at_end(resumed);
                // The receive's site is the next one to be added.
                activation.resumptions.push((self.status(self.sites.len() + 1), resumed));
                segment += 1;
            }
            let operand = |&operand: &NodeId| {
                let value = self.recall(
                    definitions[operand].expect("operands come first"),
                    segment,
                    graph.ty(operand),
                )?;
                Ok(Operand::new(graph, operand, value, uses[operand]))
            };
            let operands = node.operands.iter().map(operand).collect::<Result<Vec<_>>>()?;
            let value = self.proc_node(activation, id, node, &operands)?;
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
        let offset =
            self.frame.append(Layout::of(if self.is_word(ty) { ty } else { &Type::Bits(64) }));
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
            Some(offset) => Ok(Held::At(
                self.builder
                    .build_load(self.pointer_type(), self.in_frame(offset)?, "")?
                    .into_pointer_value(),
            )),
        }
    }

    fn proc_node(
        &mut self,
        activation: &Activation,
        id: NodeId,
        node: &Node,
        operands: &[Operand<'_, 'c>],
    ) -> Result<Held<'c>> {
        let predicate =
            node.predicate().map(|_| self.word_of(operands[operands.len() - 1])).transpose()?;
        match node.op {
            Op::StateRead { state, .. } => {
                return self
                    .load(self.in_frame(activation.states[state.index()].current)?, &node.ty);
            }
            Op::Receive { blocking, .. } => {
                return self.receive(id, node, predicate, blocking).map(Held::At);
            }
            Op::Send { .. } => self
                .when(predicate, |this| this.ask_host(id, node, &operands[1..2], None).map(drop))?,
            Op::NextValue { state, .. } => {
                self.when(predicate, |this| this.write_state(activation, state, node, operands[0]))?
            }
            _ => return self.node(id, node, operands),
        }
        self.nothing()
    }

    /// The host writes the whole result, if there is a value to receive.
    fn receive(
        &mut self,
        id: NodeId,
        node: &Node,
        predicate: Option<IntValue<'c>>,
        blocking: bool,
    ) -> Result<PointerValue<'c>> {
        let result = self.slot(&node.ty)?;
        self.clear(result, &node.ty)?;
        self.when(predicate, |this| {
            let [status, has_value] = this.ask_host(id, node, &[], Some(result))?;
            if blocking { this.return_unless(has_value, status) } else { Ok(()) }
        })?;
        Ok(result)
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
        activation: &Activation,
        state: StateId,
        node: &Node,
        value: Operand<'_, 'c>,
    ) -> Result {
        let places = &activation.states[state.index()];
        let status =
            self.add_site(Site::Fails(Failure::written_twice(activation.proc, state, node.pos)));
        self.return_unless(self.builder.build_not(self.flag(places.is_written)?, "")?, status)?;
        self.set_flag(places.is_written, true)?;
        self.store(self.in_frame(places.next)?, value.value, value.ty)
    }

    fn commit_state(&mut self, activation: &Activation, changed: usize) -> Result {
        self.set_flag(changed, false)?;
        for (places, element) in activation.states.iter().zip(activation.proc.state.values()) {
            self.when(Some(self.flag(places.is_written)?), |this| {
                let (current, next) =
                    (this.in_frame(places.current)?, Held::At(this.in_frame(places.next)?));
                let is_same = this.equal(Held::At(current), next, &element.ty)?;
                this.set_flag(places.is_written, false)?;
                this.when(Some(this.builder.build_not(is_same, "")?), |this| {
                    this.set_flag(changed, true).and(this.store(current, next, &element.ty))
                })
            })?;
        }
        Ok(())
    }
}
