//! The ids of IR text.

use dslx_ir::{Top, parse_numbered};

#[test]
fn a_package_prints_with_the_ids_that_it_was_read_with() {
    let text = "package p

fn f(x: (bits[4], bits[1]) id=70, y: bits[4] id=9) -> bits[4] {
  tuple_index.31: bits[4] = tuple_index(x, index=0, id=31)
  ret sum: bits[4] = add(tuple_index.31, y, id=5)
}
";
    let (package, numbering) = parse_numbered(text).unwrap();
    assert_eq!(numbering.package_text(&package), text);
    let f = package.members().next().unwrap();
    assert_eq!(numbering.member_text(&package, f), text.strip_prefix("package p\n\n").unwrap());
}

#[test]
fn missing_and_repeated_ids_are_replaced_and_the_top_keeps_its_own() {
    let text = "package p
        fn g(x: bits[1] id=1) -> bits[1] { ret y: bits[1] = not(x, id=8) }
        top fn f(a: (bits[1], ()), b: bits[1] id=1, c: bits[1]) -> bits[1] {
          not.20: bits[1] = not(b)
          pair: (bits[1], bits[1]) = tuple(b, c)
          ret b: bits[1] = param(name=b, id=1)
        }";
    let (package, mut numbering) = parse_numbered(text).unwrap();
    let g = Top::Function(package.function_named("g").unwrap());
    assert_eq!(numbering.ids(package.top.unwrap()), [21, 1, 22, 20, 23]);
    assert_eq!(numbering.ids(g), [24, 8]);
    assert_eq!(numbering.fresh(), 25);
}

#[test]
fn an_implied_read_of_state_does_not_take_the_id_of_its_user() {
    let text = "package p
        top proc q(s: bits[4], init={0}) {
          n: bits[4] = not(s, id=7)
          w: () = next_value(param=s, value=n, id=8)
        }";
    let (package, numbering) = parse_numbered(text).unwrap();
    assert_eq!(numbering.ids(package.top.unwrap()), [9, 7, 8]);
}
