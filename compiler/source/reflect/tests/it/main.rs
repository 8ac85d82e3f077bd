mod calls;
mod rewrites;
mod text;
mod types;
mod values;

use std::path::Path;
use std::sync::Arc;

use dslx_diag::SourceMap;
use dslx_reflect::{Environment, Importer, Module, Value, Workspace};
use dslx_sema::{Import, Loader};

const BUS: &str = "
    pub const LANES = u32:4;
    pub enum Mode : s3 { SLOW = -1, FAST = 1 }
    pub struct Beat<N: u32> { data: uN[N] }
    fn inner<N: u32>(x: uN[N]) -> uN[N] { x }
    pub fn outer<N: u32>(x: uN[N]) -> uN[N] { inner(x) }
    pub fn pass(x: u8) -> u8 { x }
    const FAULTY: u8 = u4:0;";

/// Has the modules `lib.bus` and `hub`, which imports it.
struct Library;

impl Loader for Library {
    fn load(&mut self, path: &str, sources: &SourceMap) -> Result<Import, String> {
        let text = match path {
            "lib.bus" => BUS,
            "hub" => "import lib.bus; pub type Mode = bus::Mode;",
            _ => return Err("there is no such file".to_owned()),
        };
        Ok(Import { file: sources.add(format!("{path}.x"), text), trusted: false })
    }
}

impl Importer for Library {
    fn loader(&self, _root: &Path) -> Box<dyn Loader + '_> {
        Box::new(Library)
    }
}

fn checked(text: &str) -> (Workspace, Arc<Module>) {
    let workspace = Workspace::new(Library);
    let module = workspace.check(text, "m.x", "m").unwrap_or_else(|error| panic!("{error}"));
    (workspace, module)
}

fn value(text: &str) -> Value {
    Workspace::evaluate(Library, text).unwrap_or_else(|error| panic!("{error}"))
}

fn environment(all: &[(&str, &str)]) -> Environment {
    Environment::new(all.iter().map(|&(name, text)| (name, value(text))))
}

#[test]
fn a_name_is_taken_only_by_a_module_that_checks() {
    let (workspace, _) = checked("import lib.bus; pub const A = bus::LANES;");
    for taken in ["m", "lib.bus"] {
        let error = workspace.check("", "n.x", taken).unwrap_err();
        assert_eq!(error, format!("there is already a module named `{taken}`"));
    }
    let error = workspace.check("\nconst B: u8 = u4:0;", "n.x", "n").unwrap_err();
    assert!(error.contains("n.x:2"), "{error}");
    workspace.check("import m; const_assert!(m::A == u32:4);", "n.x", "n").unwrap();
}

#[test]
fn threads_that_share_a_workspace_share_its_imports() {
    let workspace = Workspace::new(Library);
    let definition = |index: usize| {
        let text = "import lib.bus; fn f(mode: bus::Mode) {}";
        let module = workspace.check(text, "m.x", &format!("m{index}")).unwrap();
        let annotation = &module.function("f").unwrap().parameters[0].ty;
        match &module.type_info().unwrap().type_of(&annotation.origin).unwrap().kind {
            dslx_reflect::TypeKind::Enum { definition, .. } => definition.clone(),
            other => panic!("{other:?}"),
        }
    };
    let found: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..4).map(|index| scope.spawn(move || definition(index))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    assert!(found.iter().all(|each| Arc::ptr_eq(each, &found[0])));
}
