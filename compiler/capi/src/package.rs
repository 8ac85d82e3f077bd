//! `xls_package`, and the `xls_function`s that it owns.

use std::ffi::c_void;
use std::ptr::{self, NonNull};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dslx_bits::{Type, Value};
use dslx_diag::SourceMap;
use dslx_ir::{EntityRef, FuncId, Top};

use crate::boundary::*;
use crate::types::{FunctionType, TypeTable, no_parameter};

/// What a package shares with its functions, and with JITs that may outlive it.
pub struct Contents {
    /// Never changes, so its own `top` is only the one that was parsed.
    pub ir: dslx_ir::Package,
    top: Mutex<Option<Top>>,
}

impl Contents {
    fn top(&self) -> MutexGuard<'_, Option<Top>> {
        self.top.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A copy with the current top.
    pub fn snapshot(&self) -> dslx_ir::Package {
        dslx_ir::Package { top: *self.top(), ..self.ir.clone() }
    }
}

pub struct Package {
    pub contents: Arc<Contents>,
    functions: Vec<Function>,
    types: TypeTable,
}

pub struct Function {
    pub contents: Arc<Contents>,
    pub id: FuncId,
    ty: FunctionType,
}

impl Function {
    pub fn ir(&self) -> &dslx_ir::Function {
        &self.contents.ir.functions[self.id]
    }
}

pub fn parse(text: &str, file_name: &str) -> Result<dslx_ir::Package> {
    dslx_ir::parse(text).map_err(|error| {
        let sources = SourceMap::new();
        let place = sources.file(sources.add(file_name, text)).line_column(error.offset as u32);
        format!("{file_name}:{place}: {}", error.message)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_parse_ir_package(
    text: Text,
    file_name: Text,
    error: Out<OwnedText>,
    out: Out<Option<Box<Package>>>,
) -> bool {
    fallible(error, out, || {
        let (text, file_name) = (text.get()?, file_name.optional()?.unwrap_or("<ir>"));
        let ir = on_large_stack(|| parse(text, file_name))?;
        let (contents, types) =
            (Arc::new(Contents { top: Mutex::new(ir.top), ir }), TypeTable::default());
        let functions = contents.ir.functions.iter().map(|(id, function)| {
            let params = function.param_types().map(|ty| types.intern(ty)).collect();
            let ty = FunctionType { params, result: types.intern(function.result_type()) };
            Function { contents: contents.clone(), id, ty }
        });
        Ok(owned(Package { functions: functions.collect(), contents, types }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_free(_package: Option<Box<Package>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_verify_package(package: Option<&Package>, error: Out<OwnedText>) -> bool {
    checked(error, || {
        dslx_ir::verify(&required(package)?.contents.ir).map_err(|error| error.to_string())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_to_string(package: Option<&Package>, out: Out<OwnedText>) -> bool {
    fallible(None, out, || Ok(required(package)?.contents.snapshot().to_string().into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_top(package: Option<&Package>) -> Option<NonNull<c_void>> {
    let package = package?;
    let top = *package.contents.top();
    Some(match top? {
        Top::Function(id) => NonNull::from(&package.functions[id.index()]).cast(),
        // No function takes a proc or a block, so the address only has to identify it.
        member => NonNull::from(package.contents.ir.graph_of(member)).cast(),
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_set_top_by_name(
    package: Option<&Package>,
    name: Text,
    error: Out<OwnedText>,
) -> bool {
    checked(error, || {
        let (contents, name) = (&required(package)?.contents, name.get()?);
        if name.is_empty() {
            return Err("the name of the top is empty".to_owned());
        }
        *contents.top() = Some(contents.ir.resolve_top(Some(name))?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_function<'p>(
    package: Option<&'p Package>,
    name: Text,
    error: Out<OwnedText>,
    out: Out<Option<&'p Function>>,
) -> bool {
    fallible(error, out, || {
        let (package, name) = (required(package)?, name.get()?);
        let ir = &package.contents.ir;
        let id = ir
            .function_named(name)
            .ok_or_else(|| format!("package `{}` has no function `{name}`", ir.name))?;
        Ok(package.functions.get(id.index()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_functions<'p>(
    package: Option<&'p Package>,
    error: Out<OwnedText>,
    out: Out<Owned<&'p Function>>,
    count: Out<usize>,
) -> bool {
    fallible(error, out, || {
        let functions = &required(package)?.functions;
        required(count)?.write(functions.len());
        Ok(Owned::new(functions.iter().collect()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_ptr_array_free(_functions: Owned<&Function>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_type_for_value(
    package: Option<&Package>,
    value: Option<&Value>,
    error: Out<OwnedText>,
    out: Out<Option<NonNull<Type>>>,
) -> bool {
    fallible(error, out, || {
        let ty = required(package)?.types.intern(&required(value)?.ty());
        Ok(NonNull::new(ptr::from_ref(&*ty).cast_mut()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_get_type<'p>(
    function: Option<&'p Function>,
    error: Out<OwnedText>,
    out: Out<Option<&'p FunctionType>>,
) -> bool {
    fallible(error, out, || Ok(Some(&required(function)?.ty)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_get_name(
    function: Option<&Function>,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || Ok(required(function)?.ir().name.clone().into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_get_param_name(
    function: Option<&Function>,
    index: usize,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        let function = required(function)?.ir();
        if index >= function.params.len() {
            return Err(no_parameter(index, function.params.len()));
        }
        Ok(function.param_name(index).to_owned().into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_to_string(function: Option<&Function>, out: Out<OwnedText>) -> bool {
    fallible(None, out, || {
        let Function { contents, id, .. } = required(function)?;
        // A function's text is what it adds to that of the functions before it, which it may call.
        let text_of_first = |count: usize| {
            let functions = contents.ir.functions.values().take(count).cloned().collect();
            let top = contents.top().filter(|&top| top == Top::Function(*id) && count > id.index());
            dslx_ir::Package { functions, top, ..Default::default() }.to_string()
        };
        let start = text_of_first(id.index()).len();
        Ok(text_of_first(id.index() + 1)[start..].trim_start().to_owned().into())
    })
}
