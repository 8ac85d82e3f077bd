//! The comment that tells a trace the names of an enum's values.

use dslx_bits::Value;
use dslx_ir::{Op, parse};

const SPELLED: &str = r#"[[], [(2, 1, [(0, ["Some(", (0, 2, "{:d}"), ")"])], ["\"None\""])]]"#;

fn package(spelled: &str) -> String {
    format!(
        "package p

fn f(t: token id=1, c: bits[1] id=2, x: bits[3] id=3) -> token {{
  ret said: token = trace(t, c, format=\"{{}} {{}}\", data_operands=[c, x], id=4)  // spelled={spelled}
}}
"
    )
}

#[test]
fn a_spelling_is_printed_as_it_was_read_and_chooses_the_text() {
    let text = package(SPELLED);
    let package = parse(&text).unwrap();
    assert_eq!(package.to_string(), text);
    let function = package.functions.values().next().unwrap();
    let Op::Trace(trace) = &function.graph[function.result].op else { panic!() };
    let said = |x| trace.render(&[Value::from_bool(true), Value::from_u64(3, x)]);
    assert_eq!([said(0b011), said(0b100)], ["1 Some(-1)", "1 \"None\""]);
}

#[test]
fn a_spelling_must_fit_its_operand() {
    for (spelled, problem) in [
        ("[[]]", "a list for each placeholder"),
        (r#"[[], [(2, 2, "{}")]]"#, "spells bits that operand 3 does not have"),
        (r#"[[], [(4294967295, 2, [], [])]]"#, "spells bits"),
        (r#"[[], [(0, 1, "x")]]"#, "not the spelling"),
    ] {
        let message = parse(&package(spelled)).unwrap_err().message;
        assert!(message.contains(problem), "{message}");
    }
}
