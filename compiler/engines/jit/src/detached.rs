//! A function as an object file with the entry that XLS's C API runs, which takes a buffer for each argument.
//!
//! The object outlives its package, so it carries its traces and assertions as IR text, in which function N
//! stands for site N. The code hands that text to whoever hears of an event.

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use dslx_bits::Type;
use dslx_eval::Events;
use dslx_ir::{EntityRef, FuncId, Function, Graph, Node, Op, Package};
use inkwell::AddressSpace;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::values::{FunctionValue, PointerValue};

use crate::Site;
use crate::emit::{Emitter, Host};
use crate::error::Result;
use crate::layout::{Layout, MemoryShape, field_offsets};
use crate::machine::object_of;
use crate::packed::define_packed_entry;

/// The space keeps it apart from the user's names.
const INNER_SYMBOL: &str = "tuple entry";

/// What a detached function's symbol stands for. Values have the [`Layout`] of their types, with zeros for the bits
/// past their width. `reports` may be null, the last three arguments are ignored, and the result is 0.
pub type DetachedEntry = unsafe extern "C" fn(
    inputs: *const *const u8,
    outputs: *const *mut u8,
    scratch: *mut c_void,
    reports: *mut Reports,
    *mut c_void,
    *mut c_void,
    i64,
) -> i64;

/// A function as machine code that needs nothing but the C library.
pub struct DetachedFunction {
    /// An ELF file for any x86-64 CPU, which defines a [`DetachedEntry`] under the function's name,
    /// and one for packed values under [`packed_symbol`](crate::packed_symbol).
    pub object: Vec<u8>,
    /// LLVM's description of the target.
    pub data_layout: String,
    /// In bytes, aligned to 8.
    pub scratch_size: usize,
}

/// How many bytes of an argument's or result's buffer the entry touches.
pub fn buffer_size(ty: &Type) -> usize {
    if ty.is_token() || ty.leaf_count() == 0 { 0 } else { Layout::of(ty).size }
}

/// A failed assertion is reported, and the code goes on. Covers are left out.
pub fn compile_detached(package: &Package, function: &Function) -> Result<DetachedFunction> {
    let context = Context::create();
    let module = context.create_module("design");
    let emitter = Emitter::new(&context, &module, package, Host::Reporting);
    let plan = emitter.function_entry(function, INNER_SYMBOL)?;
    if module.get_function(&function.name).is_some() || is_in_c_library(&function.name) {
        return Err(format!("`{}` cannot be a symbol of the object", function.name).into());
    }
    let sites = sites_as_ir(&plan.sites).to_string();
    let scratch_size = define_entry(&context, &module, function, plan.frame_size, &sites)?;
    let scratch_size = define_packed_entry(&context, &module, function, scratch_size)?;
    let (object, data_layout) = object_of(&module)?;
    Ok(DetachedFunction { object, data_layout, scratch_size })
}

/// The functions that LLVM calls of its own accord.
fn is_in_c_library(name: &str) -> bool {
    ["memcpy", "memmove", "memset", "memcmp", "bcmp"].contains(&name)
}

/// Each function takes a token, a condition and the site's inputs, and returns the site's node.
fn sites_as_ir(sites: &[Site]) -> Package {
    let mut package = Package::new("sites");
    for (at, site) in sites.iter().enumerate() {
        let Site::Hosted { node, inputs, .. } = site else {
            unreachable!("nothing stops code that reports")
        };
        let mut graph = Graph::new();
        let types = [&Type::Token, &Type::BOOL].into_iter().chain(inputs.as_tuple().unwrap_or(&[]));
        let params: Vec<_> =
            types.map(|ty| graph.push(Node::new(Op::Param, &[], ty.clone()))).collect();
        let result = graph.push(Node::new(node.op.clone(), &params, Type::Token));
        package.functions.push(Function::new(format!("site{at}"), graph, params, result));
    }
    package
}

/// The entry copies the arguments into a tuple after the frame, and the result out from after that. Returns the
/// size of all three.
fn define_entry<'c>(
    context: &'c Context,
    module: &Module<'c>,
    function: &Function,
    frame_size: usize,
    sites: &str,
) -> Result<usize> {
    let (builder, pointer) = (context.create_builder(), context.ptr_type(AddressSpace::default()));
    let (long, byte) = (context.i64_type(), context.i8_type());
    let number = |value: usize| long.const_int(value as u64, false);
    let params = [&[pointer.into(); 6][..], &[long.into()]].concat();
    let entry = module.add_function(&function.name, long.fn_type(&params, false), None);
    let param = |at: usize| entry.get_params()[at].into_pointer_value();
    let [inputs, outputs, scratch, reports] = [0, 1, 2, 3].map(param);
    let offset = |base: PointerValue<'c>, bytes: usize| {
        // SAFETY: an offset in bytes is valid for any pointer's type.
        unsafe { builder.build_in_bounds_gep(byte, base, &[number(bytes)], "") }
    };
    let nth = |list: PointerValue<'c>, at: usize| -> Result<PointerValue<'c>> {
        Ok(builder
            .build_load(pointer, offset(list, at * size_of::<usize>())?, "")?
            .into_pointer_value())
    };
    let [start, listened, rest] = [(); 3].map(|()| context.append_basic_block(entry, ""));

    builder.position_at_end(start);
    let host = builder.build_alloca(pointer.array_type(3), "")?;
    let deaf = define_deaf_callback(context, module)?.as_global_value().as_pointer_value();
    let sites = builder.build_global_string_ptr(sites, "")?.as_pointer_value();
    for (at, field) in [deaf, reports, sites].into_iter().enumerate() {
        builder.build_store(offset(host, at * size_of::<usize>())?, field)?;
    }
    builder.build_conditional_branch(builder.build_is_null(reports, "")?, rest, listened)?;
    builder.position_at_end(listened);
    builder.build_store(host, nth(reports, 0)?)?;
    builder.build_unconditional_branch(rest)?;

    builder.position_at_end(rest);
    let types: Vec<Type> = function.param_types().cloned().collect();
    let tuple = Layout::of(&Type::tuple(types.clone()));
    let mut whole = Layout { size: frame_size, align: 8 };
    let arguments = offset(scratch, whole.append(Layout { align: 8, ..tuple }))?;
    let result_layout = Layout { align: 8, ..Layout::of(function.result_type()) };
    let result = offset(scratch, whole.append(result_layout))?;
    for (at, (start, ty)) in field_offsets(&types).zip(&types).enumerate() {
        if let size @ 1.. = buffer_size(ty) {
            builder.build_memcpy(
                offset(arguments, start)?,
                1,
                nth(inputs, at)?,
                1,
                number(size),
            )?;
        }
    }
    let inner = module.get_function(INNER_SYMBOL).expect("the emitter has defined it");
    inner.set_linkage(Linkage::Private);
    builder.build_call(inner, &[host, scratch, arguments, result].map(Into::into), "")?;
    if let size @ 1.. = buffer_size(function.result_type()) {
        builder.build_memcpy(nth(outputs, 0)?, 1, result, 1, number(size))?;
    }
    builder.build_return(Some(&number(0)))?;
    Ok(whole.size.next_multiple_of(8))
}

/// What the code reports to when its caller does not listen.
fn define_deaf_callback<'c>(
    context: &'c Context,
    module: &Module<'c>,
) -> Result<FunctionValue<'c>> {
    let (pointer, number) = (context.ptr_type(AddressSpace::default()).into(), context.i32_type());
    let signature = number.fn_type(&[pointer, number.into(), pointer, pointer], false);
    let callback = module.add_function("deaf callback", signature, Some(Linkage::Private));
    let builder = context.create_builder();
    builder.position_at_end(context.append_basic_block(callback, ""));
    builder.build_return(Some(&number.const_zero()))?;
    Ok(callback)
}

type Callback = unsafe extern "C" fn(&mut DetachedHost, u32, *const u8, *mut u8) -> u32;

/// What the entry builds on its stack.
#[repr(C)]
struct DetachedHost<'a> {
    callback: Callback,
    reports: &'a mut Reports,
    sites: *const c_char,
}

/// Collects what detached functions report, over any number of runs of any of them.
#[repr(C)]
pub struct Reports {
    /// The entry finds it here, at the start.
    callback: Callback,
    /// The traces, in order.
    pub events: Events,
    /// The message of each assertion that failed, in order.
    pub failures: Vec<String>,
    /// Those of the object that reported last, as text and as parsed.
    sites: (String, Package),
}

impl Default for Reports {
    fn default() -> Reports {
        let (events, failures, sites) = Default::default();
        Reports { callback: hear, events, failures, sites }
    }
}

/// # Safety
/// The host must be an entry's, and `inputs` must point at the inputs of the site.
unsafe extern "C" fn hear(
    host: &mut DetachedHost,
    status: u32,
    inputs: *const u8,
    _: *mut u8,
) -> u32 {
    // SAFETY: the entry has put a constant there that ends in a NUL.
    let text = unsafe { CStr::from_ptr(host.sites) }.to_string_lossy();
    let Reports { events, failures, sites, .. } = &mut *host.reports;
    let heard = catch_unwind(AssertUnwindSafe(|| {
        if sites.0 != text {
            *sites = (text.to_string(), dslx_ir::parse(&text).ok()?);
        }
        let site = sites.1.functions.get(FuncId::new(status as usize - 1))?;
        match &site.graph[site.result].op {
            Op::Assert(assertion) => failures.push(assertion.message.clone()),
            Op::Trace(trace) => {
                let ty = Type::tuple(site.param_types().skip(2).cloned());
                // SAFETY: the caller promises a value of this type.
                let bytes = unsafe { std::slice::from_raw_parts(inputs, Layout::of(&ty).size) };
                events.trace(trace, MemoryShape::of(&ty).read(bytes).elements().iter(), None);
            }
            _ => return None,
        }
        Some(())
    }));
    if !matches!(heard, Ok(Some(()))) {
        failures.push("the object reported an event that this library cannot read".to_owned());
    }
    0
}
