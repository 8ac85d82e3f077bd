//! Reads one node: its operation, operands and keyword arguments.

use std::sync::Arc;

use dslx_bits::Type;

use super::Parsed;
use super::plain_nodes::{PlainNode, PlainNodes};
use super::reader::{Member, Reader};
use super::term::{Call, Term, Word};
use crate::{Assertion, Name, Node, NodeId, Op, Operands, StateId, Trace};

/// The parts of a node while its arguments are being taken from the call.
struct NodeReader<'a, 't> {
    reader: &'a mut Reader<'t>,
    call: Call<'t>,
    ty: Type,
    operands: Operands,
}

impl<'t> Reader<'t> {
    pub fn node(
        &mut self,
        ret: Option<Word<'t>>,
        name: Word<'t>,
        ty: &Term,
        mut call: Call<'t>,
    ) -> Parsed {
        let (ty, pos) = (ty.ty()?, call.pos()?);
        let id = if call.name.text == "param" {
            let id = self.body.nodes.find("parameter", &call.required("name")?)?;
            if self.body.graph[id].op != Op::Param || *self.body.graph.ty(id) != ty {
                return Err(name.error(format!("the function has no such parameter of type {ty}")));
            }
            call.finish().map(|()| id)?
        } else {
            let operands =
                call.positionals().map(|term| self.operand(term)).collect::<Parsed<_>>()?;
            call.drop_positionals();
            let mut node = NodeReader { reader: self, call, ty, operands };
            let op = node.op()?;
            let NodeReader { call, ty, operands, .. } = node;
            call.finish()?;
            self.body.define(
                name,
                Node { op, operands, ty, name: None, pos, turn: None, origin: None },
            )?
        };
        match ret {
            Some(role) if self.marks_handshake(role) => Ok(()),
            Some(keyword) => self.set_result(keyword, id),
            None => Ok(()),
        }
    }

    pub fn plain_nodes(&mut self, run: PlainNodes<'t>) -> Parsed {
        self.body.reserve(run.nodes.len());
        let mut names = run.operands.into_iter();
        for PlainNode { name, op, ty, pos, operand_count } in run.nodes {
            let mut operands = Operands::new();
            for operand in names.by_ref().take(operand_count) {
                let known = self.body.nodes.get(operand.text);
                operands.push(known.map_or_else(|| self.operand(&operand.into()), Ok)?);
            }
            let node = Node { op, operands, ty, name: None, pos, turn: None, origin: None };
            self.body.define(name, node)?;
        }
        Ok(())
    }

    /// The older `next (a, b)`, with a value for each state element.
    pub fn next_state(&mut self, mut call: Call<'t>) -> Parsed {
        let (Member::Proc(reader), "next") = (&self.member, call.name.text) else {
            return Err(call.name.error("a node reads `name: type = operation(..)`"));
        };
        let states: Vec<StateId> = reader.proc.state.keys().collect();
        let values: Vec<NodeId> =
            call.positionals().map(|term| self.operand(term)).collect::<Parsed<_>>()?;
        // Still older procs pass a token first.
        let has_token =
            values.len() == states.len() + 1 && self.body.graph.ty(values[0]).is_token();
        let values = &values[usize::from(has_token)..];
        if values.len() != states.len() {
            return Err(call.name.error(format!(
                "`next` needs {} value(s), one for each state element",
                states.len()
            )));
        }
        for (state, &value) in states.into_iter().zip(values) {
            self.body.push(
                call.name.at,
                Node::new(Op::NextValue { state, label: None }, &[value], Type::unit()),
            );
        }
        call.drop_positionals();
        call.finish()
    }

    fn operand(&mut self, term: &Term<'t>) -> Parsed<NodeId> {
        let name = term.word()?;
        if let Some(id) = self.body.nodes.get(name.text) {
            return Ok(id);
        }
        // A state element's name reads it, unless a `state_read` has taken that name.
        if let Member::Proc(reader) = &self.member
            && let Some(state) = reader.states.get(name.text)
        {
            return self.body.define(
                name,
                Node::new(
                    Op::StateRead { state, label: None },
                    &[],
                    reader.proc.state[state].ty.clone(),
                ),
            );
        }
        self.body.nodes.find("node", term)
    }
}

impl<'t> NodeReader<'_, 't> {
    fn op(&mut self) -> Parsed<Op> {
        let mnemonic = self.call.name.text;
        if let Some(op) = Op::from_mnemonic(mnemonic) {
            self.plain_arguments(&op)?;
            return Ok(op);
        }
        Ok(match mnemonic {
            "literal" => Op::Literal(self.call.required("value")?.value(Some(&self.ty))?),
            "bit_slice" => {
                self.size("width")?;
                Op::BitSlice { start: self.call.required("start")?.number()? }
            }
            "one_hot" => Op::OneHot { lsb_prio: self.call.required("lsb_prio")?.bool()? },
            "tuple_index" => Op::TupleIndex(self.call.required("index")?.number()?),
            "min_delay" => Op::MinDelay(self.call.required("delay")?.number()?),
            "sel" => {
                self.positionals(1)?.list("cases")?;
                Op::Sel { has_default: self.optional_operand("default")? }
            }
            "array_index" => Op::ArrayIndex { assumed_in_bounds: self.positionals(1)?.indices()? },
            "array_update" => {
                Op::ArrayUpdate { assumed_in_bounds: self.positionals(2)?.indices()? }
            }
            "invoke" => Op::Invoke(self.callee("to_apply")?),
            "map" => Op::Map(self.callee("to_apply")?),
            "counted_for" => Op::CountedFor {
                body: self.positionals(1)?.loop_body()?,
                trip_count: self.call.required("trip_count")?.number()?,
                stride: self.call.optional_with("stride", Term::number)?.unwrap_or(1),
            },
            "dynamic_counted_for" => {
                Op::DynamicCountedFor { body: self.positionals(3)?.loop_body()? }
            }
            "assert" => Op::Assert(Arc::new(Assertion {
                message: self.call.required("message")?.string()?,
                label: self.call.optional_with("label", Term::string)?,
            })),
            "cover" => Op::Cover { label: self.call.required("label")?.string()?.into() },
            "trace" => self.trace()?,
            // These only mark where a proc's configuration named a channel, and carry no value.
            "recv_channel_end" | "send_channel_end" | "new_channel" => {
                self.call.optional("channel");
                Op::Tuple
            }
            "send" | "receive" | "state_read" | "next_value" => self.proc_op()?,
            _ => self.block_op()?,
        })
    }

    fn plain_arguments(&mut self, op: &Op) -> Parsed {
        match op {
            Op::ZeroExt | Op::SignExt => self.size("new_bit_count"),
            Op::DynamicBitSlice | Op::Decode | Op::ArraySlice => self.size("width"),
            Op::OneHotSel => self.positionals(1)?.list("cases"),
            Op::PrioritySel => {
                self.positionals(1)?.list("cases").and_then(|()| self.operand("default"))
            }
            _ => Ok(()),
        }
    }

    fn trace(&mut self) -> Parsed<Op> {
        self.positionals(2)?.list("data_operands")?;
        let format = self.call.required("format")?;
        let verbosity = self.call.optional_with("verbosity", Term::number)?.unwrap_or(0);
        let mut trace =
            Trace::parse(&format.string()?, verbosity).map_err(|problem| format.error(problem))?;
        self.call.optional_with("spelled", |term| super::spelling::read(&mut trace, term))?;
        Ok(Op::Trace(Arc::new(trace)))
    }

    fn proc_op(&mut self) -> Parsed<Op> {
        let Reader { member: Member::Proc(proc), globals, body, .. } = &*self.reader else {
            return Err(self
                .call
                .name
                .error(format!("`{}` can only stand in a proc", self.call.name.text)));
        };
        let call = &mut self.call;
        let label =
            |call: &mut Call| call.optional_with("label", |term| term.string().map(Name::from));
        let (op, positionals) = match call.name.text {
            "send" => {
                (Op::Send { channel: proc.channel_ref(globals, call, crate::Direction::Send)? }, 2)
            }
            "receive" => {
                let channel = proc.channel_ref(globals, call, crate::Direction::Receive)?;
                (
                    Op::Receive {
                        channel,
                        blocking: call.optional_with("blocking", Term::bool)?.unwrap_or(true),
                    },
                    1,
                )
            }
            "state_read" => (
                Op::StateRead {
                    state: proc.states.find("state element", &call.required("state_element")?)?,
                    label: label(call)?,
                },
                0,
            ),
            _ => (Op::NextValue { state: proc.written_state(body, call)?, label: label(call)? }, 0),
        };
        self.positionals(positionals)?;
        if matches!(op, Op::NextValue { .. }) {
            self.operand("value")?;
        }
        self.optional_operand("predicate").map(|_| op)
    }

    fn block_op(&mut self) -> Parsed<Op> {
        let name = self.call.name;
        if !crate::MNEMONICS.contains(&name.text) {
            return Err(name.error(format!("`{}` is not an operation", name.text)));
        }
        let Member::Block(block) = &mut self.reader.member else {
            return Err(name.error(format!("`{}` can only stand in a block", name.text)));
        };
        let mut op = block.op(&mut self.call)?;
        if let Op::RegisterWrite { has_load_enable, has_reset, .. } = &mut op {
            *has_load_enable = self.positionals(1)?.optional_operand("load_enable")?;
            *has_reset = self.optional_operand("reset")?;
        }
        Ok(op)
    }

    /// Keyword operands follow the positional ones, so a wrong count would shift their meaning.
    fn positionals(&mut self, count: usize) -> Parsed<&mut Self> {
        if self.operands.len() == count {
            return Ok(self);
        }
        Err(self.call.name.error(format!(
            "`{}` takes {count} operand(s) before its keywords",
            self.call.name.text
        )))
    }

    /// An attribute that repeats what the type says.
    fn size(&mut self, key: &str) -> Parsed {
        let term = self.call.required(key)?;
        let declared = self.ty.as_array().map_or(self.ty.flat_width(), |(_, size)| size);
        if term.number::<u32>()? == declared {
            Ok(())
        } else {
            Err(term.error(format!("`{key}` does not match the type {}", self.ty)))
        }
    }

    fn push(&mut self, term: &Term<'t>) -> Parsed {
        self.reader.operand(term).map(|id| self.operands.push(id))
    }

    fn operand(&mut self, key: &str) -> Parsed {
        let term = self.call.required(key)?;
        self.push(&term)
    }

    fn optional_operand(&mut self, key: &str) -> Parsed<bool> {
        self.call.optional(key).map_or(Ok(false), |term| self.push(&term).map(|()| true))
    }

    fn list(&mut self, key: &str) -> Parsed {
        self.call.required(key)?.list()?.iter().try_for_each(|term| self.push(term))
    }

    /// Returns whether they are assumed to be in bounds.
    fn indices(&mut self) -> Parsed<bool> {
        self.list("indices")?;
        Ok(self.call.optional_with("assumed_in_bounds", Term::bool)?.unwrap_or(false))
    }

    fn callee(&mut self, key: &str) -> Parsed<crate::FuncId> {
        self.reader.globals.functions.find("function", &self.call.required(key)?)
    }

    fn loop_body(&mut self) -> Parsed<crate::FuncId> {
        if let Some(invariants) = self.call.optional("invariant_args") {
            invariants.list()?.iter().try_for_each(|term| self.push(term))?;
        }
        self.callee("body")
    }
}
