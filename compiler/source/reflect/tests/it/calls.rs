use dslx_reflect::{Call, Module};

use crate::checked;

fn shown(calls: Vec<Call>) -> Vec<String> {
    let show = |call: &Call| {
        let caller = call.site.caller.as_ref().map_or("-", |caller| &caller.name);
        format!("{caller}{} calls {}", call.caller_parametrics, call.callee_parametrics)
    };
    calls.iter().map(show).collect()
}

fn graph(module: &Module) -> Vec<String> {
    let graph = module.type_info().unwrap().call_graph(module).unwrap();
    let edges = graph.functions.iter().map(|caller| {
        let callees: Vec<&str> = graph.callees(caller).iter().map(|each| &each.name[..]).collect();
        format!("{}: {}", caller.name, callees.join(" "))
    });
    edges.collect()
}

#[test]
fn a_call_is_listed_for_each_instance_of_its_caller() {
    let (_workspace, module) = checked(
        "fn id<N: u32, M: u32 = {N * u32:2}>(x: uN[N]) -> uN[N] { x }
        const A = id(u1:0);
        fn twice<W: u32>(x: uN[W]) -> uN[W] { id(x) }
        fn top() { twice(u2:0); twice(u2:1); map([u1:0], twice); }",
    );
    let (info, id) = (module.type_info().unwrap(), module.function("id").unwrap());
    let expected = [
        "-{} calls {M: u32:2, N: u32:1}",
        "twice{W: u32:2} calls {M: u32:4, N: u32:2}",
        "twice{W: u32:1} calls {M: u32:2, N: u32:1}",
    ];
    assert_eq!(shown(info.calls_of(id)), expected);
    assert_eq!(shown(info.distinct_calls_of(id)), expected[..2]);

    let calls = info.calls_of(id);
    assert!(std::sync::Arc::ptr_eq(&calls[1].site, &calls[2].site));
    let instance = calls[1].callee_info().unwrap();
    assert_eq!(instance.type_of(&id.parameters[0].ty.origin).unwrap().to_string(), "uN[2]");
    let default = id.parametrics[1].default.as_ref().unwrap();
    assert_eq!(instance.value_of(default).unwrap().to_string(), "u32:4");
}

#[test]
fn an_import_holds_the_calls_that_its_users_instantiate_once_each() {
    let text = "import lib.bus; fn f() { bus::outer(u3:0); }";
    let (workspace, _) = checked(text);
    workspace.check(text, "n.x", "n").unwrap();
    let bus = workspace.module("lib.bus").unwrap();
    let calls = bus.type_info().unwrap().calls_of(bus.function("inner").unwrap());
    assert_eq!(shown(calls), ["outer{N: u32:3} calls {N: u32:3}"]);
}

#[test]
fn the_graph_has_methods_imports_built_ins_and_spawns() {
    let (_workspace, module) = checked(
        "import lib.bus; struct S {} impl S { fn get(self) -> u8 { u8:0 } }
        fn unused<N: u32>() -> u8 { bus::pass(u8:0) }
        fn f(x: u8) -> u8 { assert!(x > 0, \"some\"); clz(bus::pass(S {}.get())) + clz(zero!<u8>()) }
        proc Leaf { config() { () } init { () } next(s: ()) { f(u8:1); } }
        proc Top { config() { spawn Leaf(); () } init { () } next(s: ()) { join(); } }
        #[test] fn test() { f(u8:1); }",
    );
    let expected = [
        "unused: ",
        "f: assert! clz pass get",
        "Leaf.config: ",
        "Leaf.init: ",
        "Leaf.next: f",
        "Top.config: Leaf.config Leaf.init Leaf.next",
        "Top.init: ",
        "Top.next: join",
    ];
    assert_eq!(graph(&module), expected);
    let info = module.type_info().unwrap();
    let spawns = info.calls_of(module.function("Leaf.next").unwrap());
    assert_eq!(shown(spawns), ["Top.config{} calls {}"]);
    assert_eq!(info.takes_implicit_token(module.function("Top.config").unwrap()), Ok(true));
    assert!(info.takes_implicit_token(module.function("unused").unwrap()).is_err());
}
