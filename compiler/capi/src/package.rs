//! `xls_package`, and the `xls_function`s that it owns.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use dslx_diag::SourceMap;
use dslx_ir::{EntityRef, FuncId, Numbering, ParseError, Top, legal_name};

use crate::boundary::*;
use crate::types::{FunctionType, TypeTable, no_parameter};

/// IR, with the ids by which the caller knows its nodes. Functions can be added, but no member ever changes.
pub struct Numbered {
    pub ir: dslx_ir::Package,
    pub numbering: Numbering,
    /// Of the functions that were built without checks. Those can be printed, but the compiler must not see them.
    faults: BTreeMap<FuncId, String>,
}

impl Numbered {
    /// The IR, for work on all of it.
    pub fn verified(&self) -> Result<&dslx_ir::Package> {
        self.faults.values().next().map_or(Ok(&self.ir), |fault| Err(fault.clone()))
    }

    /// The IR, for work on one function. No function calls one that was built.
    pub fn verified_for(&self, id: FuncId) -> Result<&dslx_ir::Package> {
        self.faults.get(&id).map_or(Ok(&self.ir), |fault| Err(fault.clone()))
    }
}

/// What a package shares with its functions, and with JITs that may outlive it.
pub struct Contents(RwLock<Numbered>);

impl Contents {
    pub fn read(&self) -> RwLockReadGuard<'_, Numbered> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, Numbered> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A builder has a copy, so that the two can be freed in either order.
#[derive(Clone)]
pub struct Package(Arc<Tables>);

struct Tables {
    contents: Arc<Contents>,
    /// By `FuncId`. Lock the contents first.
    functions: Mutex<Vec<Arc<Function>>>,
    types: TypeTable,
}

pub struct Function {
    pub contents: Arc<Contents>,
    pub id: FuncId,
    ty: FunctionType,
}

/// A function that its package keeps.
pub type KeptFunction = Option<NonNull<Function>>;

impl Package {
    fn new(ir: dslx_ir::Package, numbering: Numbering) -> Package {
        let contents =
            Arc::new(Contents(RwLock::new(Numbered { ir, numbering, faults: BTreeMap::new() })));
        let (functions, types) = Default::default();
        let package = Package(Arc::new(Tables { contents, functions, types }));
        for (id, function) in package.contents().read().ir.functions.iter() {
            package.keep(id, function);
        }
        package
    }

    pub fn contents(&self) -> &Contents {
        &self.0.contents
    }

    pub fn types(&self) -> &TypeTable {
        &self.0.types
    }

    fn keep(&self, id: FuncId, function: &dslx_ir::Function) {
        let params = function.param_types().map(|ty| self.types().intern(ty)).collect();
        let ty = FunctionType { params, result: self.types().intern(function.result_type()) };
        lock(&self.0.functions).push(Arc::new(Function {
            contents: self.0.contents.clone(),
            id,
            ty,
        }));
    }

    fn lend(&self, id: FuncId) -> NonNull<Function> {
        NonNull::from(&*lock(&self.0.functions)[id.index()])
    }

    /// `ids` are those of its nodes.
    pub fn add(&self, function: dslx_ir::Function, ids: Vec<u64>) -> Result<KeptFunction> {
        let Numbered { ir, numbering, faults } = &mut *self.contents().write();
        if ir.function_named(&function.name).is_some() {
            return Err(format!(
                "package `{}` has a function `{}` already",
                ir.name, function.name
            ));
        }
        let id = ir.functions.push(function);
        if let Err(fault) = dslx_ir::verify_member(ir, Top::Function(id)) {
            faults.insert(id, format!("a type rule is broken {fault}"));
        }
        numbering.set(Top::Function(id), ids);
        self.keep(id, &ir.functions[id]);
        Ok(Some(self.lend(id)))
    }
}

/// Gives an error in this text its file, line and column.
pub fn locate<'a>(text: &'a str, file_name: &'a str) -> impl Fn(ParseError) -> String + 'a {
    move |error| {
        let sources = SourceMap::new();
        let place = sources.file(sources.add(file_name, text)).line_column(error.offset as u32);
        format!("{file_name}:{place}: {}", error.message)
    }
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_create(name: Text) -> Option<Box<Package>> {
    boxed(|| {
        let ir = dslx_ir::Package::new(legal_name(name.get().ok()?));
        Some(Package::new(ir, Numbering::default()))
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
        let (ir, numbering) =
            on_large_stack(|| dslx_ir::parse_numbered(text).map_err(locate(text, file_name)))?;
        Ok(owned(Package::new(ir, numbering)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_free(_package: Option<Box<Package>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_verify_package(package: Option<&Package>, error: Out<OwnedText>) -> bool {
    checked(error, || {
        dslx_ir::verify(required(package)?.contents().read().verified()?)
            .map_err(|error| error.to_string())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_to_string(package: Option<&Package>, out: Out<OwnedText>) -> bool {
    fallible(None, out, || {
        let Numbered { ir, numbering, .. } = &*required(package)?.contents().read();
        Ok(numbering.package_text(ir).into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_top(package: Option<&Package>) -> Option<NonNull<c_void>> {
    plain(|| {
        let ir = &package?.contents().read().ir;
        Some(Some(match ir.top? {
            Top::Function(id) => package?.lend(id).cast(),
            // No function takes a proc or a block, so the address only has to identify it.
            member => NonNull::from(ir.graph_of(member)).cast(),
        }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_set_top_by_name(
    package: Option<&Package>,
    name: Text,
    error: Out<OwnedText>,
) -> bool {
    checked(error, || {
        let (ir, name) = (&mut required(package)?.contents().write().ir, name.get()?);
        if name.is_empty() {
            return Err("the name of the top is empty".to_owned());
        }
        ir.top = Some(ir.resolve_top(Some(name))?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_function(
    package: Option<&Package>,
    name: Text,
    error: Out<OwnedText>,
    out: Out<KeptFunction>,
) -> bool {
    fallible(error, out, || {
        let (package, name) = (required(package)?, name.get()?);
        let ir = &package.contents().read().ir;
        let id = ir
            .function_named(name)
            .ok_or_else(|| format!("package `{}` has no function `{name}`", ir.name))?;
        Ok(Some(package.lend(id)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_functions(
    package: Option<&Package>,
    error: Out<OwnedText>,
    out: Out<Owned<NonNull<Function>>>,
    count: Out<usize>,
) -> bool {
    fallible(error, out, || {
        let functions = lock(&required(package)?.0.functions);
        required(count)?.write(functions.len());
        Ok(Owned::new(functions.iter().map(|function| NonNull::from(&**function)).collect()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_ptr_array_free(_functions: Owned<NonNull<Function>>) {}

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
    fallible(error, out, || {
        let Function { contents, id, .. } = required(function)?;
        Ok(contents.read().ir.functions[*id].name.clone().into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_get_param_name(
    function: Option<&Function>,
    index: usize,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        let Function { contents, id, .. } = required(function)?;
        let function = &contents.read().ir.functions[*id];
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
        let Numbered { ir, numbering, .. } = &*contents.read();
        Ok(numbering.member_text(ir, Top::Function(*id)).into())
    })
}
