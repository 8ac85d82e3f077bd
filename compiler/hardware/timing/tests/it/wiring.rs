use dslx_timing::Wiring;

use crate::{named, package};

/// The segments of `r`, each as `position=source[start+span]`, with `*` for a repeated bit.
fn segments(params: &str, lines: &[&str]) -> String {
    let package = package(params, lines);
    let graph = package.graph_of(package.top.unwrap());
    let describe = |segment: &dslx_timing::Segment| {
        let (source, mark) = (
            graph[segment.source].name.as_deref().unwrap(),
            if segment.is_repeated { '*' } else { '+' },
        );
        format!("{}={source}[{}{mark}{}]", segment.at, segment.start, segment.span)
    };
    Wiring::new(graph)
        .segments(named(graph, "r"))
        .iter()
        .map(describe)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn slices_see_through_concatenations_and_skip_constants() {
    let lines = [
        "k: bits[4] = literal(value=5)",
        "c: bits[20] = concat(a, k, b)",
        "r: bits[10] = bit_slice(c, start=5, width=10)",
    ];
    assert_eq!(segments("a: bits[8], b: bits[8]", &lines), "0=b[5+3] 7=a[0+3]");
}

#[test]
fn a_sign_extension_repeats_one_bit() {
    let lines = [
        "s: bits[16] = sign_ext(a, new_bit_count=16)",
        "r: bits[6] = bit_slice(s, start=6, width=6)",
    ];
    assert_eq!(segments("a: bits[8]", &lines), "0=a[6+2] 2=a[7*4]");
    let lines = [
        "z: bits[9] = zero_ext(a, new_bit_count=9)",
        "r: bits[16] = sign_ext(z, new_bit_count=16)",
    ];
    assert_eq!(segments("a: bits[8]", &lines), "0=a[0+8]");
}

#[test]
fn constant_indices_pick_bits_and_are_clamped() {
    let lines = [
        "m: bits[4][3] = tuple_index(t, index=1)",
        "i: bits[8] = literal(value=9)",
        "r: bits[4] = array_index(m, indices=[i])",
    ];
    assert_eq!(segments("t: (bits[5], bits[4][3])", &lines), "0=t[13+4]");
    assert_eq!(
        segments("m: bits[4][3], i: bits[2]", &["r: bits[4] = array_index(m, indices=[i])"]),
        "0=r[0+4]"
    );
}
