//! What holds for any text, however broken.

use std::collections::HashSet;

use dslx_diag::FileId;
use dslx_diag::catalogue::syntax::SYNTAX_LIMIT;
use dslx_syntax::ast::{Item, ItemKind, Module};
use dslx_syntax::{Options, Parsed, tokenize};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{EVERYTHING, parse};

fn parse_lazily(text: &str) -> Parsed {
    dslx_syntax::parse(FileId(0), text, Options { lazy_bodies: true, ..Options::default() })
}

/// The whole tree as text, and the number of errors found in skipped bodies.
fn dump(module: &Module, items: &[Item]) -> (String, usize) {
    let parts = items.iter().map(|item| match &item.kind {
        ItemKind::Function(function) => {
            let body = module.body(function);
            let errors = body.iter().flat_map(|body| &body.diagnostics).filter(|d| d.is_error());
            (format!("{:?}{:?}", function.params, body.map(|body| &body.block)), errors.count())
        }
        ItemKind::Proc(proc) => dump(module, &proc.items),
        ItemKind::Impl(block) => dump(module, &block.items),
        ItemKind::Trait(declaration) => dump(module, &declaration.items),
        other => (format!("{other:?}"), 0),
    });
    parts.fold((String::new(), 0), |all, part| (all.0 + &part.0, all.1 + part.1))
}

#[test]
fn a_skipped_body_reports_its_errors_on_demand() {
    let parsed = parse_lazily("fn f() { 1 + }\nfn g() { 2 }");
    assert_eq!(parsed.diagnostics, []);
    let errors = |index| dump(&parsed.module, &parsed.module.items[index..=index]).1;
    assert_eq!((errors(0), errors(1)), (1, 0));
}

#[test]
fn node_ids_are_unique() {
    let module = parse_lazily(EVERYTHING).module;
    let (tree, _) = dump(&module, &module.items);
    let ids: Vec<_> = tree.split("NodeId(").skip(1).map(|rest| rest.split(')').next()).collect();
    assert!(ids.len() > 300);
    assert_eq!(ids.iter().collect::<HashSet<_>>().len(), ids.len());
}

fn mutate(rng: &mut impl Rng) -> String {
    let mut pieces: Vec<_> = tokenize(EVERYTHING).map(|token| &EVERYTHING[token.range()]).collect();
    for _ in 0..rng.random_range(0..4) {
        let at = rng.random_range(0..pieces.len());
        match rng.random_range(0..8) {
            0 => pieces.truncate(at + 1),
            1 => {
                pieces[at] =
                    ["\"", "'", "`", "\\", "/*", "\u{e9}", "\0", "'\\"].choose(rng).unwrap()
            }
            2..5 => pieces[at] = "",
            _ => pieces.insert(at, pieces.choose(rng).unwrap()),
        }
    }
    pieces.concat()
}

#[test]
fn any_text_is_kept_whole_and_parses_alike_with_skipped_bodies() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..600 {
        let text = mutate(&mut rng);
        assert_eq!(tokenize(&text).map(|token| &text[token.range()]).collect::<String>(), text);
        let (eager, lazy) = (parse(&text), parse_lazily(&text));
        for span in eager.diagnostics.iter().map(|diagnostic| diagnostic.span().unwrap()) {
            assert!(span.start <= span.end && span.end as usize <= text.len(), "{text}");
        }
        let (tree, late_errors) = dump(&lazy.module, &lazy.module.items);
        assert_eq!(eager.has_errors(), lazy.has_errors() || late_errors > 0, "{text}");
        if !eager.has_errors() {
            assert!(tree == dump(&eager.module, &eager.module.items).0, "{text}");
        }
    }
}

/// Unoptimised frames are several times larger than a test thread allows for.
fn with_large_stack(test: fn()) {
    std::thread::Builder::new().stack_size(16 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn deep_nesting_is_refused_once() {
    with_large_stack(|| {
        let in_expression =
            ["(", "[", "{", "!", "f(", "a[", "S { a: ", "if a { ", "|a| ", "f<{", "u8:", "'a: "];
        let chains = ["1 + ", "a.", "a[0].", "1 if a else ", "1 as u8 * "];
        let starts = in_expression.iter().chain(&chains).map(|unit| ("const A = ", *unit));
        let others = [
            ("type T = ", "("),
            ("type T = ", "S<"),
            ("type T = u8", "[1]"),
            ("use ", "a::{"),
            ("fn f() { let ", "("),
        ];
        for (start, unit) in starts.chain(others) {
            let diagnostics = parse(&(start.to_owned() + &unit.repeat(20_000))).diagnostics;
            assert_eq!(
                diagnostics.iter().map(|d| d.code).collect::<Vec<_>>(),
                [SYNTAX_LIMIT],
                "{unit}"
            );
        }
    });
}

#[test]
fn long_flat_code_is_within_the_limits() {
    with_large_stack(|| {
        for (unit, count, end) in
            [("a + ", 4000, "a"), ("if a { b } else ", 9000, "{ c }"), ("a * a; ", 9000, "")]
        {
            let text = format!("fn f() {{ {}{end} }}", unit.repeat(count));
            assert_eq!(parse(&text).diagnostics, [], "{unit}");
        }
    });
}

#[test]
fn the_nesting_limit_can_be_changed() {
    let is_refused = |max_nesting| {
        let options = Options { max_nesting, ..Options::default() };
        dslx_syntax::parse(FileId(0), "const A = (((1)));", options).has_errors()
    };
    assert_eq!((is_refused(3), is_refused(4)), (true, false));
}

#[test]
fn errors_stop_at_a_hundred() {
    let diagnostics = parse(&"const A = ;\n".repeat(500)).diagnostics;
    assert_eq!((diagnostics.len(), diagnostics[100].code), (101, SYNTAX_LIMIT));
}
