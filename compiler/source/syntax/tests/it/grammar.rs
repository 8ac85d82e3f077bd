//! What valid text parses to.

use dslx_syntax::ast::*;

use crate::{EVERYTHING, parse};

const PRELUDE: &str = "const N = 1; type T = u8; struct S {} fn g() {} fn f(a: u8, b: u8) {";

/// Parses `text` as the body of a function that follows [`PRELUDE`].
fn with_tail<R>(text: &str, inspect: impl FnOnce(&Module, &Expr) -> R) -> R {
    let parsed = parse(&format!("{PRELUDE} {text} }}"));
    assert_eq!(parsed.diagnostics, [], "{text}");
    let module = &parsed.module;
    let ItemKind::Function(function) = &module.items.last().unwrap().kind else { panic!() };
    inspect(module, module.body(function).unwrap().block.tail.as_ref().unwrap())
}

/// The expression with its structure spelled out.
fn shape(module: &Module, expr: &Expr) -> String {
    let of = |expr: &Expr| shape(module, expr);
    let all = |exprs: &[Expr]| exprs.iter().map(of).collect::<Vec<_>>().join("; ");
    let bound = |expr: &Option<Box<Expr>>| expr.as_deref().map_or("_".to_owned(), of);
    match &expr.kind {
        ExprKind::Binary { op, lhs, rhs, .. } => {
            format!("({} {} {})", of(lhs), op.symbol(), of(rhs))
        }
        ExprKind::Unary { op, operand } => format!("{op:?}({})", of(operand)),
        ExprKind::Cast { value, ty } => format!("({} as {})", of(value), module.source(ty.span)),
        ExprKind::Range { start, end, .. } => format!("range({}; {})", of(start), of(end)),
        ExprKind::Call { callee, args } => format!("call({}; {})", of(callee), all(args)),
        ExprKind::Index { base, index } => format!("index({}; {})", of(base), of(index)),
        ExprKind::Slice { base, start, end } => {
            format!("slice({}; {}; {})", of(base), bound(start), bound(end))
        }
        ExprKind::If(chain) => format!("if({})", of(&chain.branches[0].condition)),
        _ => module.source(expr.span).to_owned(),
    }
}

fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(with_tail(text, shape), *expected, "{text}");
    }
}

#[test]
fn every_production_parses() {
    let parsed = parse(EVERYTHING);
    assert_eq!(parsed.diagnostics, []);
    assert_eq!((parsed.module.attributes.len(), parsed.module.items.len()), (2, 22));
}

#[test]
fn operators_bind_as_the_reference_says() {
    check(&[
        (
            "a || b && a == b | a ^ b & a << b + a * b",
            "(a || (b && (a == (b | (a ^ (b & (a << (b + (a * b)))))))))",
        ),
        (
            "a * b ++ a >> b & a ^ b | a >= b && a || b",
            "(((((((((a * b) ++ a) >> b) & a) ^ b) | a) >= b) && a) || b)",
        ),
        ("a - b - 1", "((a - b) - 1)"),
        ("a-1", "(a - 1)"),
        ("-a as u4 * !b[0]", "((Negate(a) as u4) * Not(index(b; 0)))"),
        ("a + 1..b * 2", "range((a + 1); (b * 2))"),
        ("a!=b", "(a != b)"),
    ]);
}

#[test]
fn names_decide_what_an_angle_bracket_means() {
    check(&[
        ("h(a < b, N > (a))", "call(h; (a < b); (N > (a)))"),
        ("h(g < b, N > (a))", "call(h; call(g < b, N >; a))"),
        ("let g = a; h(g < b, N > (a))", "call(h; (g < b); (N > (a)))"),
        ("{ let g = a; }; h(g < b, N > (a))", "call(h; call(g < b, N >; a))"),
        ("h(m::X < a, b > a)", "call(h; (m::X < a); (b > a))"),
        ("m::f<S<{N > 1}>>(a) >> 1", "(call(m::f<S<{N > 1}>>; a) >> 1)"),
        ("if m::X < N { a } else { b }", "if((m::X < N))"),
    ]);
}

#[test]
fn names_decide_what_a_colon_means() {
    check(&[
        ("a[N:3]", "slice(a; N; 3)"),
        ("a[T:3]", "index(a; T:3)"),
        ("a[b[0]:3]", "slice(a; index(b; 0); 3)"),
        ("a[T:0:T:3]", "slice(a; T:0; T:3)"),
        ("a[m::LOW:m::HIGH]", "slice(a; m::LOW; m::HIGH)"),
        ("a[:-1]", "slice(a; _; -1)"),
        ("type N = u8; a[N:3]", "index(a; N:3)"),
    ]);
}

#[test]
fn a_brace_after_a_condition_opens_the_body() {
    check(&[
        ("if a == m::X { b } else { a }", "if((a == m::X))"),
        ("if a == S {} { b } else { a }", "if((a == S {}))"),
    ]);
}

#[test]
fn integers_have_any_size() {
    let value = |text| {
        with_tail(text, |_, expr| match &expr.kind {
            ExprKind::Integer(n) => (n.negative, n.words.to_vec(), n.magnitude_width()),
            other => panic!("{other:?}"),
        })
    };
    assert_eq!(value("-0"), (false, vec![], 0));
    assert_eq!(value("-0b1_01"), (true, vec![5], 3));
    assert_eq!(value("0x0000_0000_0000_0000_00fF"), (false, vec![255], 8));
    assert_eq!(value("0x2_0000_0000_0000_0001"), (false, vec![1, 2], 66));
    assert_eq!(value("340282366920938463463374607431768211459"), (false, vec![3, 0, 1], 129));
}

#[test]
fn escapes_are_decoded() {
    with_tail("\"a\\n\\0\\xfe\\\\\\u{10CB2F}\r\n\"", |_, expr| {
        let ExprKind::String(bytes) = &expr.kind else { panic!() };
        assert_eq!(bytes, b"a\n\0\xfe\\\xf4\x8c\xac\xaf\n");
    });
    for (text, byte) in [("'a'", b'a'), (r"'\''", b'\''), (r"'\xff'", 255), ("'\"'", b'"')] {
        assert!(with_tail(text, |_, expr| matches!(expr.kind, ExprKind::Char(c) if c == byte)));
    }
}

#[test]
fn a_use_tree_lists_its_leaves() {
    let parsed = parse("use a::{b, c::{d, e}};");
    let ItemKind::Use(tree) = &parsed.module.items[0].kind else { panic!() };
    let join = |path: &Vec<&Ident>| path.iter().map(|name| name.as_str()).collect::<String>();
    assert_eq!(tree.leaves().iter().map(join).collect::<Vec<_>>(), ["ab", "acd", "ace"]);
}

#[test]
fn files_as_people_save_them_parse() {
    let saved = format!("\u{feff}// caf\u{e9}\n{}", EVERYTHING.trim_end());
    let parsed = parse(&saved.replace('\n', "\r\n").replace("    ", "\t"));
    assert_eq!(parsed.diagnostics, []);
    assert_eq!(parsed.module.items.len(), parse(EVERYTHING).module.items.len());
}
