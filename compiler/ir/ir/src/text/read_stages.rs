//! Reads the members that XLS prints between scheduling and code generation.
//!
//! A `scheduled_fn`, `scheduled_proc` or `scheduled_block` has its nodes in stages. They compute the
//! same without them, and we schedule for ourselves, so each is read as a plain member.
//!
//! A block may still refer to the `source` that it is being made from. A function's parameters and
//! result are then ports of the block. A block whose source is a proc, and that has no ports or
//! registers yet, is that proc.

use dslx_bits::Type;

use super::Parsed;
use super::read_proc::ProcReader;
use super::reader::{Member, Reader};
use super::term::{Call, Head, Parameter, Term, Word};
use crate::{Node, Op, PortKind};

/// Where the reader is, as far as stages go.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Staging {
    #[default]
    Unscheduled,
    BetweenStages,
    InStage,
    /// Here some nodes are marked as the stage's handshake.
    InControlledStage,
}

impl<'t> Reader<'t> {
    fn require_scheduled(&self, word: Word) -> Parsed {
        match self.staging {
            Staging::Unscheduled => Err(word.error(format!(
                "`{}` can only stand in a `scheduled_fn`, `scheduled_proc` or `scheduled_block`",
                word.text
            ))),
            _ => Ok(()),
        }
    }

    pub fn begin_stage(&mut self, mut call: Call<'t>) -> Parsed {
        self.staging = match call.name.text {
            "stage" => self.require_scheduled(call.name).map(|()| Staging::InStage)?,
            "controlled_stage" => {
                self.require_scheduled(call.name)?;
                for what in ["a node for `inputs_valid`", "a node for `outputs_ready`"] {
                    self.body.nodes.find("node", &call.first_positional(what)?)?;
                }
                Staging::InControlledStage
            }
            _ => return Err(call.name.error("expected `stage` or `controlled_stage` before `{`")),
        };
        call.finish()
    }

    pub fn end_stage(&mut self) {
        self.staging = Staging::BetweenStages;
    }

    /// Whether the word before a node only gives it a part in its stage's handshake.
    pub(super) fn marks_handshake(&self, word: Word) -> bool {
        self.staging == Staging::InControlledStage
            && matches!(word.text, "ret" | "active_inputs_valid" | "active_outputs_ready")
    }

    /// `source fn name(..) -> type {` or `source proc name<..>(..) {`
    pub fn source(
        &mut self,
        [source, kind]: [Word<'t>; 2],
        head: Head<'t>,
        ports: Option<Vec<Parameter<'t>>>,
        result: Option<Term<'t>>,
    ) -> Parsed {
        self.require_scheduled(source)?;
        let (Member::Block(reader), "source") = (&mut self.member, source.text) else {
            return Err(source.error("only a block has a `source`, and only one"));
        };
        let block = &mut reader.block;
        match (kind.text, &ports, result) {
            ("fn", None, Some(result)) => {
                for param in &head.parameters {
                    let ty = param.plain_type()?;
                    let port = reader.add_port(param.name.text, PortKind::Input, ty.clone());
                    self.body.define(param.name, Node::new(Op::InputPort(port), &[], ty))?;
                }
                result.ty().map(drop)
            }
            ("proc", _, None) => {
                let is_control = |id| {
                    block.ports[id].kind == PortKind::Clock
                        || block.reset.is_some_and(|reset| reset.port == id)
                };
                let is_untouched = block.ports.keys().all(is_control)
                    && block.registers.is_empty()
                    && block.instances.is_empty();
                let name = block.name.clone();
                let mut proc = ProcReader::new(head, ports, &mut self.body)?;
                if is_untouched {
                    proc.proc.name = name;
                    self.member = Member::Proc(Box::new(proc));
                }
                Ok(())
            }
            _ => Err(kind.error("expected `fn name(..) -> type` or `proc name(..)`")),
        }
    }

    pub fn source_return(&mut self, name: Word<'t>) -> Parsed {
        let Member::Block(reader) = &mut self.member else {
            return Err(name.error("only a block has a `source_return`"));
        };
        let value = self.body.nodes.find("node", &name.into())?;
        let port = reader.add_port("out", PortKind::Output, self.body.graph.ty(value).clone());
        self.body.push(name.at, Node::new(Op::OutputPort(port), &[value], Type::unit()));
        Ok(())
    }
}
