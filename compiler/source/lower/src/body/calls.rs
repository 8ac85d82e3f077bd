//! Calls of functions.

use dslx_bits::Type;
use dslx_diag::Span;
use dslx_hir::{ExprId, FunctionId};
use dslx_ir::{FuncId, NodeId, Op};

use super::Body;
use crate::Result;
use crate::converter::{Callee, needs_a_proc};

impl Body<'_, '_> {
    pub(super) fn call(
        &mut self,
        id: FunctionId,
        arguments: &[ExprId],
        span: Span,
    ) -> Result<NodeId> {
        let arguments = self.exprs(arguments)?;
        let function = &self.program[id];
        if !needs_a_proc(self.program, function) {
            let callee = self.converter.function(id)?;
            return Ok(self.invoke(callee, &arguments));
        }
        self.expand(span)?;
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            self.bind_local(parameter.local, argument);
        }
        self.expr(function.body)
            .map_err(|error| error.note_at(span, format!("in this call of `{}`", function.name)))
    }

    /// Calls with the source's arguments, and gives the source's result.
    pub fn invoke(&mut self, callee: Callee, arguments: &[NodeId]) -> NodeId {
        let ty = self.result_type(callee.id);
        if !callee.takes_token {
            return self.builder.node(Op::Invoke(callee.id), arguments, ty);
        }
        let operands = [&[self.token, self.active], arguments].concat();
        let pair = self.builder.node(Op::Invoke(callee.id), &operands, ty);
        self.split_off_token(pair)
    }

    /// The value of a `(token, value)`, whose token joins the reports.
    pub(super) fn split_off_token(&mut self, pair: NodeId) -> NodeId {
        self.reports.push(self.builder.tuple_index(pair, 0));
        self.builder.tuple_index(pair, 1)
    }

    pub(super) fn result_type(&self, function: FuncId) -> Type {
        self.converter.package.functions[function].result_type().clone()
    }
}
