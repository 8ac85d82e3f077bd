//! The short cut for lines in the printer's own spelling reads them as the grammar does.

use dslx_ir::parse;

use crate::text::CANONICAL;

/// With a tab before its `=`, a line goes to the grammar. No offset changes.
#[track_caller]
fn check(text: &str) {
    // Only the grammar offers this comment after a node.
    let read = |text: &str| {
        parse(text).map_err(|error| (error.offset, error.message.replace(" or `// spelled=`", "")))
    };
    assert_eq!(read(text), read(&text.replace(" = ", "\t= ")), "{text}");
}

#[test]
fn every_operation_is_read_alike() {
    for text in CANONICAL {
        assert!(parse(text).is_ok());
        check(text);
    }
}

#[test]
fn damaged_lines_give_the_same_package_or_error() {
    let text = "package p\nfn f(x: bits[8], s: bits[1], a: bits[8][2]) -> bits[8] {
  k: bits[8] = literal(value=0x1f, id=1)
  bit_slice.2: bits[4] = bit_slice(x, start=1, width=4, id=2, pos=[(0,1,2)])
  w: bits[8] = zero_ext(bit_slice.2, new_bit_count=8, id=3)
  t: (bits[8], bits[8][2]) = tuple(w, a, id=4)
  i: bits[8] = tuple_index(t, index=0, id=5)
  e: bits[8] = array_index(a, indices=[s], assumed_in_bounds=true, id=6)
  p: bits[8] = priority_sel(s, cases=[e], default=k, id=7)
  m: bits[8] = sel(s, cases=[i, p], id=8)
  ret r: bits[8] = not(m, id=9)\n}\n";
    assert!(parse(text).is_ok());
    for at in text.find("k:").unwrap()..text.len() {
        for replacement in ["", "9", "x", ",", ")"] {
            check(&format!("{}{replacement}{}", &text[..at], &text[at + 1..]));
        }
    }
}

#[test]
fn a_run_may_be_of_any_length() {
    let lines = (1..1500).map(|at| format!("  n{at}: bits[8] = not(n{}, id={at})\n", at - 1));
    let body = String::from_iter(lines);
    let text = format!("package p\nfn f(n0: bits[8]) -> bits[8] {{\n{body}  ret n1499\n}}\n");
    assert_eq!(parse(&text).unwrap().functions.values().next().unwrap().graph.len(), 1500);
    check(&text);
}
