use dslx_bits::Value;
use dslx_diag::{Diagnostic, catalogue::interp as codes};
use dslx_hir::ItemKind;
use dslx_interp::{Constant, Evaluator};

/// Evaluates the body of the last function.
fn evaluate(text: &str, step_limit: u64) -> Result<Constant, Diagnostic> {
    let (program, ItemKind::Function(function)) = crate::check(text) else { panic!("no function") };
    Evaluator::default().constant(&program, program[function].body, step_limit)
}

#[test]
fn a_parameter_is_not_a_constant() {
    assert_eq!(
        evaluate("fn f(x: u8) -> u8 { x + u8:1 }", 100).unwrap_err().code,
        codes::RUNTIME_VALUE
    );
}

#[test]
fn loops_and_large_values_meet_the_step_limit() {
    for body in [
        "for (i, sum) in u32:0..u32:4000000000 { sum + i }(u32:0)",
        "for (i, _) in u32:0..u32:10 { u32[5000]:[i, ...][0] }(u32:0)",
        "for (_, x) in u32:0..u32:10 { x * x }(uN[10000]:3) as u32",
    ] {
        assert_eq!(
            evaluate(&format!("fn f() -> u32 {{ {body} }}"), 10_000).unwrap_err().code,
            codes::STEP_LIMIT,
            "{body}"
        );
    }
}

#[test]
fn rollover_is_noted() {
    let rolls_over = |ty: &str, operation: &str| {
        let text = format!(
            "fn f() -> {ty} {{ for (_, x) in u32:0..u32:1 {{ x {operation} }}({ty}:100) }}"
        );
        evaluate(&text, 100).unwrap().rollover.is_some()
    };
    assert_eq!(
        ["+ 155", "+ 156", "- 100", "- 101", "* 2", "* 3"]
            .map(|operation| rolls_over("u8", operation)),
        [false, true, false, true, false, true]
    );
    assert_eq!(
        ["+ 27", "+ 28", "- 127", "* -2"].map(|operation| rolls_over("s8", operation)),
        [false, true, false, true]
    );
}

/// Copying a shared array costs a step for each element, so the limit shows that none is copied.
#[test]
fn arrays_are_updated_in_place() {
    let types = "
        struct Store { words: u32[2000], other: u32[2000], count: u32 }
        fn put(store: Store, i: u32) -> Store { Store { words: update(store.words, i, i), ..store } }";
    for step in [
        "put(store, i)",
        "Store { words: update(store.words, i, store.words[i] + i), count: store.count + u32:1, ..store }",
        "Store { count: store.count + u32:1, ..put(store, i) }",
        "let changed = put(store, i); Store { count: store.count + u32:1, ..changed }",
        "let old = store.words; let word = old[i]; Store { words: update(store.words, i, word + i), ..store }",
        "let old = store.words; if i < u32:9999 { put(store, i) } else { Store { other: old, ..store } }",
        "let (words, other) = match i as u1 { u1:0 => (store.words, store.other), _ => (store.words, update(store.other, i, i)) };
         Store { words: update(words, i, i), other, count: i }",
    ] {
        let text = format!("{types} fn f() -> u32 {{ for (i, store) in u32:0..u32:2000 {{ {step} }}(zero!<Store>()).words[1999] }}");
        let result = evaluate(&text, 200_000).unwrap_or_else(|error| panic!("{step}: {}", error.message));
        assert_eq!(result.value, Value::from_u64(32, 1999), "{step}");
    }
}
