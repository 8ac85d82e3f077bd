use dslx_reflect::{Annotation, Form, MemberKind, Module, TypeInfo, TypeKind};

use crate::checked;

fn shown(info: &TypeInfo, annotation: &Annotation) -> String {
    info.type_of(&annotation.origin)
        .map_or("none".to_owned(), |ty| format!("{ty} {}", ty.bit_count))
}

fn constants(module: &Module) -> Vec<String> {
    let info = module.type_info().unwrap();
    let constants = module.members.iter().filter_map(|member| match &member.kind {
        MemberKind::Constant(constant) => Some(info.value_of(&constant.value)),
        _ => None,
    });
    constants.map(|value| value.map_or_else(|error| error, |value| value.to_string())).collect()
}

#[test]
fn annotations_have_types_unless_they_need_parametrics() {
    let (_workspace, module) = checked(
        "import lib.bus; enum Maybe { None, Some(u8) }
        fn f(a: bus::Beat<u32:3>[2], b: (s1, bus::Mode), c: Maybe, d: chan<u8>[2] in) {}
        fn g<N: u32>(a: uN[N], b: u8) {}",
    );
    let info = module.type_info().unwrap();
    let parameters = |name| -> Vec<String> {
        module.function(name).unwrap().parameters.iter().map(|each| shown(info, &each.ty)).collect()
    };
    let expected =
        ["Beat { data: uN[3] }[2] 6", "(sN[1], Mode) 4", "Maybe 9", "chan(uN[8], dir=in)[2] 16"];
    assert_eq!(parameters("f"), expected);
    assert_eq!(parameters("g"), ["none", "none"]);
}

#[test]
fn a_parametric_has_a_type_in_its_module_only_if_all_instances_agree() {
    let (_workspace, module) = checked(
        "fn f<N: u32, V: uN[N] = {uN[N]:0}>() {}
        fn g() { f<u32:1>(); f<u32:2, u2:1>(); }",
    );
    let parametrics = module.function("f").unwrap().parametrics.iter();
    let types: Vec<_> =
        parametrics.map(|each| shown(module.type_info().unwrap(), &each.ty)).collect();
    assert_eq!(types, ["uN[32] 32", "none"]);
}

#[test]
fn a_reference_leads_to_its_import_or_alias_and_its_arguments_have_values() {
    let (_workspace, module) = checked(
        "#![feature(generics)]
        import lib.bus as b; type T = u8;
        fn f(beat: b::Beat<{b::LANES * u32:2}>, word: T) {}
        fn g<T: type>(hidden: T) {}",
    );
    let form = |name, index: usize| &module.function(name).unwrap().parameters[index].ty.form;
    let (Form::Reference(beat), Form::Reference(word)) = (form("f", 0), form("f", 1)) else {
        panic!("both are references");
    };
    assert_eq!(beat.import.as_ref().unwrap().path, ["lib", "bus"]);
    let argument = beat.arguments[0].as_ref().unwrap();
    assert_eq!(argument.text, "b::LANES * u32:2");
    assert_eq!(module.type_info().unwrap().value_of(argument).unwrap().to_string(), "u32:8");
    assert_eq!(word.alias().unwrap().text, "type T = u8;");
    assert!(matches!(form("g", 0), Form::Other));
}

#[test]
fn constants_keep_their_signs_and_enums() {
    let (_workspace, module) = checked(
        "import lib.bus; struct S { mode: bus::Mode, offsets: s4[2] }
        const A = S { mode: bus::Mode::SLOW, offsets: [-8, 7] };
        const B = sN[65]:-16;",
    );
    assert_eq!(constants(&module), ["(Mode:7, [s4:-8, s4:7])", "s65:-0x10"]);
}

#[test]
fn an_import_is_checked_in_full_on_demand() {
    let (workspace, module) = checked("import hub; fn f(mode: hub::Mode) {}");
    let info = module.type_info().unwrap();
    let ty = info.type_of(&module.function("f").unwrap().parameters[0].ty.origin).unwrap();
    let TypeKind::Enum { definition, .. } = &ty.kind else { panic!("{ty}") };
    let bus = definition.origin.module().unwrap();
    assert_eq!(bus.name, "lib.bus");
    assert!(info.type_of(&definition.origin).is_none());
    assert!(info.imported(&bus).is_none());

    let hub = workspace.module("hub").unwrap();
    let of_bus = info.imported(&hub).unwrap().imported(&bus).unwrap();
    assert_eq!(of_bus.value_of(&definition.variants[1].value).unwrap().to_string(), "Mode:1");
    assert_eq!(constants(&bus), ["u32:4", "`u4:0` has no constant value here"]);
}

#[test]
fn the_functions_of_a_proc_are_members_with_results() {
    let (_workspace, module) = checked(
        "proc P { type Count = u4; c: chan<u8> out;
            config(c: chan<u8> out) { (c,) }
            init { Count:0 }
            next(count: Count) { assert!(count < 9, \"small\"); count } }",
    );
    let info = module.type_info().unwrap();
    let facts = ["P.config", "P.init", "P.next"].map(|name| {
        let function = module.function(name).unwrap();
        let result = shown(info, function.return_type.as_ref().unwrap());
        format!("{result} {}", info.takes_implicit_token(function).unwrap())
    });
    assert_eq!(facts, ["(chan(uN[8], dir=out)) 8 false", "uN[4] 4 false", "uN[4] 4 true"]);
    assert!(matches!(module.members[3].kind, MemberKind::Proc));
    let state = &module.function("P.next").unwrap().parameters[0].ty;
    assert!(matches!(&state.form, Form::Reference(name) if name.alias().unwrap().name == "Count"));
}

#[test]
fn a_long_chain_of_aliases_is_freed_on_a_small_stack() {
    let links: String = (0..5000).map(|index| format!("type A{} = A{index};", index + 1)).collect();
    let whole = checked(&format!("type A0 = u8; {links}"));
    let module = std::sync::Arc::downgrade(&whole.1);
    let small = std::thread::Builder::new().stack_size(64 << 10);
    small.spawn(move || drop(whole)).unwrap().join().unwrap();
    assert!(module.upgrade().is_none());
}
