//! Calls and call graphs. A `CallSite` is both an invocation and its invocation data.

use dslx_reflect::{Call, CallGraph, CallSite, Environment, Function, Module, TypeInfo};

use super::{at, count, lend};
use crate::boundary::*;

struct Calls(Vec<Call>);

type GraphOut<'a> = Out<'a, Option<Box<CallGraph>>>;

accessors! {
    fn xls_dslx_type_info_get_all_invocation_callee_data(info: Option<&TypeInfo>, callee: Option<&Function>) -> Option<Box<Calls>> {
        owned(Calls(info?.calls_of(callee?)))
    }
    fn xls_dslx_type_info_get_unique_invocation_callee_data(info: Option<&TypeInfo>, callee: Option<&Function>) -> Option<Box<Calls>> {
        owned(Calls(info?.distinct_calls_of(callee?)))
    }
    fn xls_dslx_invocation_callee_data_array_get_count(calls: Option<&Calls>) -> i64 { count(&calls?.0) }
    fn xls_dslx_invocation_callee_data_array_get(calls: Option<&Calls>, index: i64) -> Option<&Call> {
        at(&calls?.0, index)
    }

    fn xls_dslx_invocation_callee_data_clone(call: Option<&Call>) -> Option<Box<Call>> { owned(call?.clone()) }
    fn xls_dslx_invocation_callee_data_get_callee_bindings(call: Option<&Call>) -> *const Environment {
        lend(&call?.callee_parametrics)
    }
    fn xls_dslx_invocation_callee_data_get_caller_bindings(call: Option<&Call>) -> *const Environment {
        lend(&call?.caller_parametrics)
    }
    fn xls_dslx_invocation_callee_data_get_derived_type_info(call: Option<&Call>) -> Option<&TypeInfo> {
        let call = call?;
        on_large_stack(|| Ok(call.callee_info())).ok()?
    }
    fn xls_dslx_invocation_callee_data_get_invocation(call: Option<&Call>) -> *const CallSite {
        lend(&call?.site)
    }

    fn xls_dslx_type_info_get_root_invocation_data(info: Option<&TypeInfo>, site: Option<&CallSite>) -> *const CallSite {
        let site = site?;
        info?.holds(site).then_some(std::ptr::from_ref(site))?
    }
    fn xls_dslx_invocation_data_get_invocation(site: Option<&CallSite>) -> Option<&CallSite> { site }
    fn xls_dslx_invocation_data_get_callee(site: Option<&CallSite>) -> *const Function { lend(&site?.callee) }
    fn xls_dslx_invocation_data_get_caller(site: Option<&CallSite>) -> *const Function {
        lend(site?.caller.as_ref()?)
    }

    fn xls_dslx_call_graph_get_function_count(graph: Option<&CallGraph>) -> i64 { count(&graph?.functions) }
    fn xls_dslx_call_graph_get_function(graph: Option<&CallGraph>, index: i64) -> *const Function {
        lend(at(&graph?.functions, index)?)
    }
    fn xls_dslx_call_graph_get_callee_count(graph: Option<&CallGraph>, caller: Option<&Function>) -> i64 {
        count(graph?.callees(caller?))
    }
    fn xls_dslx_call_graph_get_callee_function(graph: Option<&CallGraph>, caller: Option<&Function>, index: i64) -> *const Function {
        lend(at(graph?.callees(caller?), index)?)
    }
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_invocation_callee_data_array_free(_calls: Option<Box<Calls>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_invocation_callee_data_free(_call: Option<Box<Call>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_info_build_function_call_graph(
    info: Option<&TypeInfo>,
    error: Out<OwnedText>,
    out: GraphOut,
) -> bool {
    let module = info.and_then(TypeInfo::module);
    xls_dslx_type_info_build_function_call_graph_for_module(info, module.as_deref(), error, out)
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_info_build_function_call_graph_for_module(
    info: Option<&TypeInfo>,
    module: Option<&Module>,
    error: Out<OwnedText>,
    out: GraphOut,
) -> bool {
    fallible(error, out, || {
        let (info, module) = (required(info)?, required(module)?);
        on_large_stack(|| info.call_graph(module)).map(owned)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_call_graph_free(_graph: Option<Box<CallGraph>>) {}
