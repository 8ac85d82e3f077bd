//! Running a function, in the interpreter or as native code.

use std::sync::{Arc, Mutex};

use dslx_eval::{CompiledFunction, Compiler, Events, FunctionEvaluator, check_arguments};
use dslx_ir::FuncId;

use crate::boundary::*;
use crate::package::{Contents, Function};
use crate::value::{ValueOut, Values, copies};

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_interpret_function(
    function: Option<&Function>,
    count: usize,
    arguments: Values,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let (function, arguments) = (required(function)?, unsafe { copies(&arguments, count) }?);
        let contents = function.contents.read();
        let ir = contents.verified_for(function.id)?;
        check_arguments(&ir.functions[function.id], &arguments)?;
        let result = FunctionEvaluator::new(ir, function.id).run(&arguments);
        result.map(owned).map_err(|failure| failure.to_string())
    })
}

struct Jit {
    contents: Arc<Contents>,
    id: FuncId,
    /// It has its buffers inside, so runs take turns.
    code: Mutex<Box<dyn CompiledFunction>>,
}

#[derive(Default)]
#[repr(C)]
pub struct TraceMessage {
    message: OwnedText,
    verbosity: i64,
}

impl From<dslx_eval::TraceMessage> for TraceMessage {
    fn from(trace: dslx_eval::TraceMessage) -> TraceMessage {
        TraceMessage { message: trace.message.into(), verbosity: trace.verbosity.into() }
    }
}

#[unsafe(no_mangle)]
extern "C" fn xls_make_function_jit(
    function: Option<&Function>,
    error: Out<OwnedText>,
    out: Out<Option<Box<Jit>>>,
) -> bool {
    fallible(error, out, || {
        let function = required(function)?;
        let contents = function.contents.read();
        let ir = contents.verified_for(function.id)?;
        let code = dslx_jit::Jit::default().function(ir, &ir.functions[function.id])?;
        Ok(owned(Jit {
            contents: function.contents.clone(),
            id: function.id,
            code: Mutex::new(code),
        }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_jit_free(_jit: Option<Box<Jit>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_function_jit_run(
    jit: Option<&Jit>,
    count: usize,
    arguments: Values,
    error: Out<OwnedText>,
    traces_out: Out<Owned<TraceMessage>>,
    trace_count: Out<usize>,
    failures_out: Out<Owned<OwnedText>>,
    failure_count: Out<usize>,
    out: ValueOut,
) -> bool {
    let (mut events, mut failures) = (Events::default(), Vec::new());
    let succeeded = fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let (Jit { contents, id, code }, arguments) =
            (required(jit)?, unsafe { copies(&arguments, count) }?);
        let ir = &contents.read().ir;
        check_arguments(&ir.functions[*id], &arguments)?;
        let result = lock(code).run(&arguments, &mut events);
        let result = result.or_else(|_| {
            // Native code stops at a failed assertion, but callers expect the others and the result too.
            let mut interpreter = FunctionEvaluator::new(ir, *id);
            interpreter.ignore_assertions();
            let result = interpreter.run(&arguments);
            events = interpreter.take_events();
            let ignored = interpreter.take_ignored_failures();
            failures.extend(ignored.iter().map(|assertion| assertion.message.clone().into()));
            result
        });
        result.map(owned).map_err(|failure| failure.to_string())
    });
    put_all(traces_out, trace_count, events.traces.into_iter().map(Into::into).collect());
    put_all(failures_out, failure_count, failures);
    succeeded
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_trace_messages_free(traces: Owned<TraceMessage>, count: usize) {
    // SAFETY: the header asks for the count that came with this array.
    unsafe { traces.free_all(count) }
}
