//! Decides how each node is done: as words, in memory, by a call, or by the host.

use dslx_bits::{Type, Value};
use dslx_eval::Failure;
use dslx_gates::{Circuit, Tree};
use dslx_ir::{Graph, Node, NodeId, Op};
use inkwell::IntPredicate;
use inkwell::values::{IntValue, PointerValue};

use super::agenda::{Form, Task};
use super::{Emitter, Held, Host, Site};
use crate::error::Result;
use crate::tuning::MOST_SHIFTS_IN_CONCAT;

/// A node's operand.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a, 'c> {
    pub value: Held<'c>,
    pub ty: &'a Type,
    /// Nothing else will read its memory, so the node may overwrite that.
    pub is_owned: bool,
}

impl Task {
    pub fn operands<'a, 'c>(
        &self,
        graph: &'a Graph,
        value: impl Fn(NodeId) -> Result<Held<'c>>,
    ) -> Result<Vec<Operand<'a, 'c>>> {
        let operand = |(at, &id): (usize, &NodeId)| {
            Ok(Operand {
                value: value(id)?,
                ty: graph.ty(id),
                is_owned: at == 0 && self.takes_first,
            })
        };
        self.operands.iter().enumerate().map(operand).collect()
    }
}

impl<'c> Emitter<'_, 'c> {
    pub(super) fn word_of(&self, operand: Operand<'_, 'c>) -> Result<IntValue<'c>> {
        self.word(operand.value, operand.ty.flat_width())
    }

    /// The value of a token or an empty tuple, which nothing reads.
    pub(super) fn nothing(&self) -> Result<Held<'c>> {
        self.literal(&Value::Token, &Type::Token)
    }

    /// Any node that may stand in a function, but for a parameter.
    pub(super) fn node(
        &mut self,
        id: NodeId,
        node: &Node,
        form: &Form,
        operands: &[Operand<'_, 'c>],
    ) -> Result<Held<'c>> {
        match form {
            Form::Plain => self.plain_node(id, node, operands),
            Form::Unpack { start } => self.unpack(operands[0], *start, &node.ty),
            Form::Pack => self.pack(operands[0], &node.ty),
            Form::UpdateIf { condition_is } => {
                let (condition, operands) = operands.split_last().expect("there is a condition");
                let wanted = self.words().number(1, (*condition_is).into())?;
                let holds = self.compare(IntPredicate::EQ, self.word_of(*condition)?, wanted)?;
                self.update(operands, holds).map(Held::At)
            }
            Form::WriteState(_) => unreachable!("only a proc has state"),
            Form::WriteBack(is_there) => {
                let carry = self.pointer_param(2);
                self.write_back(carry, &node.ty, operands, is_there).map(|()| Held::At(carry))
            }
        }
    }

    fn plain_node(
        &mut self,
        id: NodeId,
        node: &Node,
        operands: &[Operand<'_, 'c>],
    ) -> Result<Held<'c>> {
        match &node.op {
            Op::Literal(value) => return self.literal(value, &node.ty),
            Op::AfterAll | Op::MinDelay(_) => {}
            Op::Assert(_) if self.host == Host::Reporting => {
                let fails = self.builder.build_not(self.word_of(operands[1])?, "")?;
                self.when(Some(fails), |this| this.ask_host(id, node, &[], None).map(drop))?
            }
            Op::Cover { .. } if self.host == Host::Reporting => {}
            Op::Assert(assertion) => {
                let status = self.add_site(Site::Fails(Failure {
                    message: assertion.message.clone(),
                    label: assertion.label.clone(),
                    pos: node.pos,
                }));
                self.return_unless(self.word_of(operands[1])?, status)?;
            }
            Op::Cover { .. } | Op::Trace(_) if self.host == Host::Absent => {}
            Op::Cover { .. } => _ = self.ask_host(id, node, operands, None)?,
            Op::Trace(_) => self.when(Some(self.word_of(operands[1])?), |this| {
                this.ask_host(id, node, &operands[2..], None).map(drop)
            })?,
            op if op.callee().is_some() => return self.call_node(node, operands),
            _ => return self.pure_node(id, node, operands),
        }
        self.nothing()
    }

    fn pure_node(
        &mut self,
        id: NodeId,
        node: &Node,
        operands: &[Operand<'_, 'c>],
    ) -> Result<Held<'c>> {
        let is_product_pair = matches!(node.op, Op::UMulp | Op::SMulp);
        let results = if is_product_pair {
            node.ty.as_tuple().unwrap_or_default()
        } else {
            std::slice::from_ref(&node.ty)
        };
        if results
            .iter()
            .chain(operands.iter().map(|operand| operand.ty))
            .all(|ty| self.is_word(ty))
            && !is_long_as_a_word(node, operands)
        {
            let words = self.word_node(node, operands)?;
            return if is_product_pair {
                self.gather(&words, &node.ty).map(Held::At)
            } else {
                Ok(words[0])
            };
        }
        if let Some(value) = self.aggregate_node(node, operands)? {
            return Ok(value);
        }
        if let Some(value) = self.wide_node(node, operands)? {
            return Ok(value);
        }
        let result = self.slot(&node.ty)?;
        self.ask_host(id, node, operands, Some(result))?;
        self.load(result, &node.ty)
    }

    /// Goes through a circuit, which has few operations and no empty operands.
    fn word_node(&self, node: &Node, operands: &[Operand<'_, 'c>]) -> Result<Vec<Held<'c>>> {
        let mut circuit = Circuit::new();
        let trees: Vec<Tree> =
            operands.iter().map(|operand| circuit.input("", operand.ty)).collect();
        let roots = circuit.lower_pure(node, &trees).leaves();
        let inputs = operands
            .iter()
            .filter(|operand| operand.ty.flat_width() > 0)
            .map(|&operand| self.word_of(operand));
        Ok(self
            .words()
            .circuit(&circuit, &inputs.collect::<Result<Vec<_>>>()?, &roots)?
            .into_iter()
            .map(Held::Word)
            .collect())
    }

    /// Adds a site, and returns whether the host did what was asked.
    pub(super) fn ask_host(
        &mut self,
        id: NodeId,
        node: &Node,
        inputs: &[Operand<'_, 'c>],
        output: Option<PointerValue<'c>>,
    ) -> Result<IntValue<'c>> {
        let ty = Type::tuple(inputs.iter().map(|input| input.ty.clone()));
        let place =
            self.gather(&inputs.iter().map(|input| input.value).collect::<Vec<_>>(), &ty)?;
        let status = self.add_site(Site::Hosted { id, node: node.clone(), inputs: ty });
        let (pointer, number, host) =
            (self.pointer_type(), self.context.i32_type(), self.pointer_param(0));
        let callback = self.load_pointer(host)?;
        let signature =
            number.fn_type(&[pointer.into(), number.into(), pointer.into(), pointer.into()], false);
        let arguments = [
            host.into(),
            status.into(),
            place.into(),
            output.unwrap_or(pointer.const_null()).into(),
        ];
        let answer = self
            .builder
            .build_indirect_call(signature, callback, &arguments, "")?
            .try_as_basic_value()
            .unwrap_basic();
        self.words().resize(answer.into_int_value(), 32, 1, false)
    }
}

/// Whether a circuit would take many instructions for what is short in memory.
fn is_long_as_a_word(node: &Node, operands: &[Operand]) -> bool {
    match node.op {
        Op::XorReduce | Op::Reverse => operands[0].ty.flat_width() > 2,
        Op::Concat => (node.width() / 64) as usize * operands.len() > MOST_SHIFTS_IN_CONCAT,
        _ => false,
    }
}
