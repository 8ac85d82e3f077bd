//! Compiling a function to an object file, and running one that the caller has linked.

use std::ffi::c_void;
use std::ptr;

use dslx_jit::{DetachedEntry, Reports};
use dslx_protos::{AotPackageEntrypointsProto, Message};

use crate::boundary::*;
use crate::package::Function;
use crate::run::TraceMessage;

#[unsafe(no_mangle)]
extern "C" fn xls_aot_compile_function(
    function: Option<&Function>,
    error: Out<OwnedText>,
    object_out: Out<Owned<u8>>,
    object_size: Out<usize>,
    proto_out: Out<Owned<u8>>,
    proto_size: Out<usize>,
) -> bool {
    let (mut object, mut proto) = Default::default();
    let succeeded = checked(error, || {
        required(object_out.as_ref().and(proto_out.as_ref()))?;
        required(object_size.as_ref().and(proto_size.as_ref()))?;
        let Function { contents, id, .. } = required(function)?;
        let compiled = on_large_stack(|| {
            dslx_aot::compile_with_entrypoints(contents.read().verified_for(*id)?, *id)
        })?;
        (object, proto) = (compiled.0, compiled.1.encode_to_vec());
        Ok(())
    });
    put_all(object_out, object_size, object);
    put_all(proto_out, proto_size, proto);
    succeeded
}

#[unsafe(no_mangle)]
extern "C" fn xls_aot_object_code_free(_object: Owned<u8>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_aot_entrypoints_proto_free(_proto: Owned<u8>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_aot_exec_context_create(
    proto: List<u8>,
    size: usize,
    error: Out<OwnedText>,
    out: Out<Option<Box<Reports>>>,
) -> bool {
    fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let proto = AotPackageEntrypointsProto::decode(unsafe { proto.get(size) }?)
            .map_err(|error| format!("this is not an AotPackageEntrypointsProto: {error}"))?;
        match proto.data_layout {
            Some(_) => Ok(owned(Reports::default())),
            None => Err("the entry points have no `data_layout`".to_owned()),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_aot_exec_context_clear_events(context: Option<&mut Reports>) {
    if let Some(context) = context {
        (context.events, context.failures) = Default::default();
    }
}

#[unsafe(no_mangle)]
extern "C" fn xls_aot_exec_context_free(_context: Option<Box<Reports>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_aot_entrypoint_trampoline(
    entry: Option<DetachedEntry>,
    inputs: *const *const u8,
    outputs: *const *mut u8,
    scratch: *mut c_void,
    context: Option<&mut Reports>,
    continuation: i64,
    trace_count: Out<usize>,
    failure_count: Out<usize>,
) -> i64 {
    let (mut status, unused) = (-1, ptr::null_mut());
    if let (Some(entry), Some(context), false) = (entry, context, scratch.is_null()) {
        // SAFETY: the header asks for the buffers that the entry's description gives.
        status = unsafe { entry(inputs, outputs, scratch, context, unused, unused, continuation) };
        put(trace_count, context.events.traces.len());
        put(failure_count, context.failures.len());
    }
    status
}

fn nth<T: Clone>(events: &[T], index: usize) -> Result<T> {
    let event = events.get(index).cloned();
    event.ok_or_else(|| format!("there is no message {index} among {}", events.len()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_aot_exec_context_get_trace_message(
    context: Option<&Reports>,
    index: usize,
    error: Out<OwnedText>,
    out: Out<TraceMessage>,
) -> bool {
    fallible(error, out, || nth(&required(context)?.events.traces, index).map(Into::into))
}

#[unsafe(no_mangle)]
extern "C" fn xls_aot_exec_context_get_assert_message(
    context: Option<&Reports>,
    index: usize,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || nth(&required(context)?.failures, index).map(Into::into))
}
