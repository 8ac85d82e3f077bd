//! What a run tells its owner as it goes.

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_hir::FunctionId;

use crate::Failure;

/// Each method does nothing unless it is overridden, so `()` watches nothing.
pub trait Observer {
    /// A line from `trace_fmt!` or its kin.
    fn trace(&mut self, _span: Span, _text: &str) {}

    /// A function is about to run. Answer true to hear of its return.
    fn call(&mut self, _function: FunctionId, _arguments: &[Value]) -> bool {
        false
    }

    /// A watched call has returned. An error ends the run.
    fn returned(&mut self, _function: FunctionId, _result: &Value) -> Result<(), Failure> {
        Ok(())
    }
}

impl Observer for () {}
