use dslx_reflect::{Value, Workspace};

use crate::{Library, checked, environment, value};

#[test]
fn one_expression_is_evaluated() {
    assert_eq!(value("(s8:-1, [u1:1]) // a comment").to_string(), "(s8:-1, [u1:1])");
    let error = Workspace::evaluate(Library, "u8:1); const B = (u8:2").unwrap_err();
    assert!(error.contains("is not one expression"), "{error}");
}

#[test]
fn only_a_value_with_an_ir_type_converts() {
    assert_eq!(value("(s2:-1, [u1:0])").to_ir().unwrap().to_string(), "(bits[2]:3, [bits[1]:0])");
    assert!(value("u8[0]:[]").to_ir().is_err());
    assert!(Value::Array(vec![value("u1:0"), value("u2:0")]).to_ir().is_err());
}

#[test]
fn environments_compare_as_in_xls() {
    let ascending = [
        environment(&[]),
        environment(&[("A", "s8:-1")]),
        environment(&[("A", "s8:1")]),
        environment(&[("B", "u8:0"), ("A", "s8:1")]),
        environment(&[("A", "s4:3")]),
        environment(&[("A", "(u8:9,)")]),
        environment(&[("A", "(u8:0, u8:0)")]),
        environment(&[("B", "u8:0")]),
    ];
    for (i, a) in ascending.iter().enumerate() {
        for (j, b) in ascending.iter().enumerate() {
            assert_eq!((a.precedes(b), a == b), (i < j, i == j), "{a} and {b}");
        }
    }
    let unsigned = environment(&[("A", "u8:255")]);
    assert_eq!((&unsigned, unsigned.fingerprint()), (&ascending[1], ascending[1].fingerprint()));
}

#[test]
fn instances_are_named_as_in_ir() {
    let (_workspace, module) = checked(
        "#![feature(generics)]
        fn f<Z: s3, T: type, PAIR: (u8, u1[2])>() {}
        fn g() { f<s3:-1, u8[2], {(u8:5, [u1:0, u1:1])}>(); }",
    );
    let calls = module.type_info().unwrap().calls_of(module.function("f").unwrap());
    let parametrics = &calls[0].callee_parametrics;
    assert_eq!(parametrics.mangled_suffix(&["Z"]).unwrap(), "____25___20_1_____u8__dim_2_7");
    assert!(parametrics.mangled_suffix(&["Y"]).unwrap_err().contains("`Y` has no value"));
}
