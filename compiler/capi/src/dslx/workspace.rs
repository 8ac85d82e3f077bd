//! Checking and rewriting modules: `xls_dslx_import_data` and `xls_dslx_typechecked_module`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dslx_flow::{Disk, FileLoader, SourceOptions};
use dslx_reflect::{
    CallRule, Environment, Function, Importer, Member, Module, Specialisation, TypeInfo, Workspace,
};
use dslx_sema::Loader;

use super::lend;
use crate::boundary::*;

/// Where imports are looked for, as in `xls_convert_dslx_to_ir`.
#[derive(Clone)]
pub struct Folders(SourceOptions);

impl Folders {
    pub fn new(library: Text, search_paths: &[Text]) -> Result<Folders> {
        let search_paths = search_paths.iter().map(|path| path.get().map(PathBuf::from));
        Ok(Folders(SourceOptions {
            library: library.optional()?.filter(|path| !path.is_empty()).map(PathBuf::from),
            search_paths: search_paths.collect::<Result<_>>()?,
            ..Default::default()
        }))
    }
}

impl Importer for Folders {
    fn loader(&self, root: &Path) -> Box<dyn Loader + '_> {
        Box::new(FileLoader::for_roots(&Disk, &[root], &self.0))
    }
}

/// Keeps the workspace alive, so that the two may be freed in either order.
struct Checked {
    module: Arc<Module>,
    _workspace: Workspace,
}

type CheckedOut<'a> = Out<'a, Option<Box<Checked>>>;

#[repr(C)]
struct SpecialisationRequest<'a> {
    function: Text,
    name: Text,
    parametrics: Option<&'a Environment>,
}

#[repr(C)]
struct RewriteRule<'a> {
    from: Option<&'a Function>,
    to: Option<&'a Function>,
    only: Option<&'a Environment>,
    parametrics: Option<&'a Environment>,
}

fn add_module(
    workspace: Option<&Workspace>,
    make: impl Fn(&Workspace) -> Result<Arc<Module>> + Sync,
) -> Result<Option<Box<Checked>>> {
    let workspace = required(workspace)?;
    let module = on_large_stack(|| make(workspace))?;
    Ok(owned(Checked { module, _workspace: workspace.clone() }))
}

fn all_required<'a, T>(handles: &[Option<&'a T>]) -> Result<Vec<&'a T>> {
    handles.iter().copied().map(required).collect()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_dslx_import_data_create(
    library: Text,
    search_paths: List<Text>,
    search_path_count: usize,
) -> Option<Box<Workspace>> {
    boxed(|| {
        // SAFETY: the header makes each count the length of its array.
        let search_paths = unsafe { search_paths.get(search_path_count) }.ok()?;
        Folders::new(library, search_paths).ok().map(Workspace::new)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_import_data_free(_workspace: Option<Box<Workspace>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_parse_and_typecheck(
    text: Text,
    path: Text,
    name: Text,
    workspace: Option<&Workspace>,
    error: Out<OwnedText>,
    out: CheckedOut,
) -> bool {
    fallible(error, out, || {
        let (text, path, name) = (text.get()?, path.get()?, name.get()?);
        add_module(workspace, |workspace| workspace.check(text, path, name))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_typechecked_module_free(_checked: Option<Box<Checked>>) {}

accessors! {
    fn xls_dslx_typechecked_module_get_module(checked: Option<&Checked>) -> *const Module {
        lend(&checked?.module)
    }
    fn xls_dslx_typechecked_module_get_type_info(checked: Option<&Checked>) -> Option<&TypeInfo> {
        checked?.module.type_info()
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_dslx_typechecked_module_clone_removing_functions(
    checked: Option<&Checked>,
    functions: List<Option<&Function>>,
    function_count: usize,
    name: Text,
    workspace: Option<&Workspace>,
    error: Out<OwnedText>,
    out: CheckedOut,
) -> bool {
    fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let functions = all_required(unsafe { functions.get(function_count) }?)?;
        let member = |function: &Function| {
            let stray = || format!("`{}` is not a member of a module", function.name);
            function.origin.member().ok_or_else(stray)
        };
        let members: Vec<Arc<Member>> = functions.into_iter().map(member).collect::<Result<_>>()?;
        let members: Vec<&Member> = members.iter().map(Arc::as_ref).collect();
        let (module, name) = (&required(checked)?.module, name.get()?);
        add_module(workspace, |workspace| workspace.without_members(module, &members, name))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_dslx_typechecked_module_clone_removing_members(
    checked: Option<&Checked>,
    members: List<Option<&Member>>,
    member_count: usize,
    name: Text,
    workspace: Option<&Workspace>,
    error: Out<OwnedText>,
    out: CheckedOut,
) -> bool {
    fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let members = all_required(unsafe { members.get(member_count) }?)?;
        let (module, name) = (&required(checked)?.module, name.get()?);
        add_module(workspace, |workspace| workspace.without_members(module, &members, name))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_dslx_typechecked_module_insert_function_specializations(
    checked: Option<&Checked>,
    requests: List<SpecialisationRequest>,
    request_count: usize,
    workspace: Option<&Workspace>,
    name: Text,
    error: Out<OwnedText>,
    out: CheckedOut,
) -> bool {
    fallible(error, out, || {
        let (none, mut wanted) = (Environment::default(), Vec::new());
        // SAFETY: the header makes each count the length of its array.
        for request in unsafe { requests.get(request_count) }? {
            wanted.push(Specialisation {
                function: request.function.get()?,
                name: request.name.get()?,
                parametrics: request.parametrics.unwrap_or(&none),
            });
        }
        let (module, name) = (&required(checked)?.module, name.get()?);
        add_module(workspace, |workspace| workspace.with_specialisations(module, &wanted, name))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_dslx_replace_invocations_in_module(
    checked: Option<&Checked>,
    callers: List<Option<&Function>>,
    caller_count: usize,
    rules: List<RewriteRule>,
    rule_count: usize,
    workspace: Option<&Workspace>,
    name: Text,
    error: Out<OwnedText>,
    out: CheckedOut,
) -> bool {
    fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let (callers, given) = unsafe { (callers.get(caller_count)?, rules.get(rule_count)?) };
        let (callers, mut rules) = (all_required(callers)?, Vec::new());
        for &RewriteRule { from, to, only, parametrics } in given {
            rules.push(CallRule { from: required(from)?, to: required(to)?, only, parametrics });
        }
        let (module, name) = (&required(checked)?.module, name.get()?);
        add_module(workspace, |workspace| {
            workspace.with_calls_replaced(module, &callers, &rules, name)
        })
    })
}
