//! Claims that need algebra, the laws of order or a case split, and false ones that look just like them.

use crate::sandbox::Sandbox;

const PROPERTIES: &str = include_str!("../../../../../tests/benchmarks/properties.x");
const ARGMAX: &str = include_str!("../../../../../tests/benchmarks/designs/argmax64.x");

#[test]
fn true_properties_are_proved() {
    let sandbox = Sandbox::new();
    // SAT takes several seconds over this one, and needs nothing else.
    sandbox.write("a.x", PROPERTIES.replace("#[quickcheck]\nfn float_add", "pub fn float_add"));
    let said = sandbox.dslx(&["prove", "a.x"]).success();
    assert!(said.ends_with("13 test(s) ran; 0 failed; 0 skipped.\n"), "{said}");
}

/// Most are false for so few inputs that random ones would not show it.
#[test]
fn the_same_with_a_fault_are_refuted() {
    let faults = [
        (
            "product_distributes",
            "== a * b + a * c }",
            "== a * b + a * c + (b == u32:0x5eed1234) as u32 }",
        ),
        (
            "shift_and_add_multiplies",
            "if b[i+:u1] {",
            "if b[i+:u1] && (i != u32:9 || a != u16:0xbeef) {",
        ),
        (
            "fields_count_ones",
            "(bytes * u64:0x0101010101010101) >> 56",
            "((bytes * u64:0x0101010101010101) >> 56) % u64:64",
        ),
        ("division_adds_up", "b == u16:0 || (a / b", "(a / b"),
        ("division_adds_up", "a % b < b)", "(a % b < b - u16:1 || b != u16:0x9e37))"),
        ("reciprocal_divides_by_10", "u64:0xcccccccd) >> 35", "u64:0x1999999a) >> 32"),
        ("reciprocal_divides_by_7", "(high + ((a - high) >> 1)) >> 2", "(high + a) >> 3"),
        ("code_corrects_one_error", "place > u7:71", "place > u7:72"),
        ("network_sorts", "|| low <= high", "|| low <= high || low == u32:0x5eed1234"),
    ];
    for (name, right, wrong) in faults {
        assert!(PROPERTIES.contains(right), "{right}");
        let sandbox = Sandbox::new();
        sandbox.write("a.x", PROPERTIES.replace(right, wrong));
        let said = sandbox.dslx(&["prove", "a.x", name]).stdout;
        assert!(said.starts_with(&format!("[ REFUTED ] {name}\n")), "{wrong}: {said}");
    }
}

/// Writes the IR of a design as `plain.ir`, and as `shaped.ir` once it is optimised and these passes have run.
fn convert(source: &str, passes: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.x", source);
    sandbox.write("plain.ir", sandbox.dslx(&["ir", "a.x", "--top=main"]).success());
    sandbox.write("opt.ir", sandbox.dslx(&["opt", "plain.ir"]).success());
    sandbox.write(
        "shaped.ir",
        sandbox.dslx(&["opt", "opt.ir", &format!("--passes={passes}")]).success(),
    );
    sandbox
}

#[test]
fn a_tournament_picks_what_a_scan_does_and_breaks_ties_alike() {
    let sandbox = convert(ARGMAX, "simplify");
    assert_eq!(
        sandbox.dslx(&["equiv", "plain.ir", "shaped.ir"]).success(),
        "Verified equivalent\n"
    );
    sandbox.write("other.ir", sandbox.read("shaped.ir").replacen("= slt(", "= sle(", 1));
    assert!(sandbox.dslx(&["equiv", "plain.ir", "other.ir"]).stdout.starts_with("Verified NOT"));
}

#[test]
fn carry_save_trees_equal_their_sums() {
    let designs = [
        // The low bits of its sum are never computed.
        (include_str!("../../../../../tests/benchmarks/designs/fir16.x"), "sums"),
        (include_str!("../../../../../tests/benchmarks/tuned/cmul16.x"), "sums"),
        ("fn main(a: u24, b: u24) -> u48 { a as u48 * b as u48 }", "sums adders"),
    ];
    for (source, passes) in designs {
        let said = convert(source, passes).dslx(&["equiv", "plain.ir", "shaped.ir"]).success();
        assert_eq!(said, "Verified equivalent\n", "{source}");
    }
}
