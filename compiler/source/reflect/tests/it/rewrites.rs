use dslx_reflect::{CallRule, Environment, Function, Member, Module, Specialisation};
use expect_test::expect;

use crate::{checked, environment};

fn members<'a>(module: &'a Module, indices: &[usize]) -> Vec<&'a Member> {
    indices.iter().map(|&index| &*module.members[index]).collect()
}

#[test]
fn only_unused_members_can_be_removed() {
    let (workspace, module) = checked(
        "fn clz(x: u8) -> u8 { x }
        fn user(x: u8) -> u8 { clz(x) }
        proc P { config() { () } init { () } next(s: ()) {} }
        const LAST = u1:0;",
    );
    let remove =
        |indices, name| workspace.without_members(&module, &members(&module, indices), name);
    assert_eq!(remove(&[0, 1, 1, 5], "a").unwrap().text, "const LAST = u1:0;");
    // Without its definition, the name would be the built-in.
    assert_eq!(remove(&[0], "b").unwrap_err(), "`clz` cannot be removed, as `m` still uses it");
    assert_eq!(remove(&[2], "c").unwrap_err(), "`P.config` can be removed only with its proc");
}

#[test]
fn a_specialisation_replaces_parametrics_but_not_what_hides_them() {
    let (workspace, module) = checked(
        "#![feature(generics)]
        import lib.bus; struct S { N: u32 }
        pub fn f<N: u32, V: sN[N], MODE: bus::Mode, T: type>(x: uN[N], t: T) -> u32 {
            let s = S { N };
            let hit = match s.N { N => V, _ => -V };
            let _ = (MODE == bus::Mode::FAST, T:0, bus::outer<N>(x), hit);
            let N = N + u32:1;
            N
        }
        fn g() { f<u32:4, s4:-2, bus::Mode::SLOW, u8>(u4:0, u8:0); }",
    );
    let calls = module.type_info().unwrap().calls_of(module.function("f").unwrap());
    let specialise = |function, name, parametrics| {
        workspace.with_specialisations(
            &module,
            &[Specialisation { function, name, parametrics }],
            "n",
        )
    };
    let (values, partial) = (&*calls[0].callee_parametrics, environment(&[("N", "u32:4")]));
    for (function, name, parametrics, error) in [
        ("f", "g", values, "`g` is defined more than once"),
        ("f", "a() {} fn b", values, "cannot be the name of a function"),
        ("g", "h", values, "`g` has no parametrics"),
        ("h", "i", values, "there is no function named `h`"),
        ("f", "h", &partial, "the parametric `V` of `f` has no value"),
    ] {
        let message = specialise(function, name, parametrics).unwrap_err();
        assert!(message.contains(error), "{message}");
    }
    let result = specialise("f", "f_4", values).unwrap();
    expect![[r#"
        pub fn f_4(x: uN[u32:0x4], t: u8) -> u32 {
            let s = S { N: u32:0x4 };
            let hit = match s.N {
                u32:0x4 => sN[u32:0x4]:-0x2,
                _ => -sN[u32:0x4]:-0x2,
            };
            let _ = (bus::Mode::SLOW == bus::Mode::FAST, u8:0, bus::outer<u32:0x4>(x), hit);
            let N = u32:0x4 + u32:1;
            N
        }"#]]
    .assert_eq(&result.function("f_4").unwrap().text);
}

#[test]
fn calls_follow_the_first_rule_that_picks_them() {
    let (workspace, module) = checked(
        "import lib.bus;
        fn id<N: u32>(x: uN[N]) -> uN[N] { x }
        fn alt<N: u32, S: s4 = {s4:1}>(x: uN[N]) -> uN[N] { x }
        fn f(x: u8) { id(id<u32:8>(x)); (id<{id(u32:4)}>)(u4:0); map([x], id); }
        fn untouched(x: u8) { id(x); }",
    );
    let bus = workspace.module("lib.bus").unwrap();
    let [id, alt, f] = ["id", "alt", "f"].map(|name| &**module.function(name).unwrap());
    let copies = std::cell::Cell::new(0);
    let replace = |rules: &[(&Function, Option<&Environment>, Option<&Environment>)]| {
        let rule = |&(to, only, parametrics)| CallRule { from: id, to, only, parametrics };
        let rules: Vec<CallRule> = rules.iter().map(rule).collect();
        let name = format!("copy{}", copies.replace(copies.get() + 1));
        let result = workspace.with_calls_replaced(&module, &[f], &rules, &name)?;
        assert!(result.function("untouched").unwrap().text.contains("id(x)"));
        let body = &result.function("f").unwrap().body.as_ref().unwrap().text;
        Ok::<_, String>(body.split_whitespace().collect::<Vec<_>>().join(" "))
    };
    let (none, byte) = (environment(&[]), environment(&[("N", "u32:8")]));
    let (both, last) =
        (environment(&[("S", "s4:-2"), ("N", "u32:8")]), environment(&[("S", "s4:0")]));
    assert_eq!(
        replace(&[(alt, None, None)]).unwrap(),
        "{ alt(alt<u32:8>(x)); (alt<{alt(u32:4)}>)(u4:0); map([x], alt); }"
    );
    assert_eq!(
        replace(&[
            (bus.function("pass").unwrap(), Some(&byte), Some(&none)),
            (alt, None, Some(&none))
        ])
        .unwrap(),
        "{ bus::pass(bus::pass(x)); (alt)(u4:0); map([x], bus::pass); }"
    );
    assert_eq!(
        replace(&[(alt, Some(&byte), Some(&both))]).unwrap(),
        "{ alt<u32:8, s4:-2>(alt<u32:8, s4:-2>(x)); (id<{id(u32:4)}>)(u4:0); map([x], alt<u32:8, s4:-2>); }"
    );
    assert!(replace(&[(alt, Some(&both), None)]).unwrap_err().contains("does not name exactly"));
    assert!(
        replace(&[(alt, None, Some(&last))]).unwrap_err().contains("`N` of `alt` has no value")
    );
    assert!(replace(&[(id, None, Some(&both))]).unwrap_err().contains("has no parametric `S`"));
}
