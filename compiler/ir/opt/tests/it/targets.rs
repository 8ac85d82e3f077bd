//! What each target makes of products and comparisons.

use dslx_ir::{Op, Package};
use dslx_timing::Target;

use crate::behaviour::{Effort, assert_preserved_under};
use crate::differential::for_target;

/// The widths of the factors of each multiplier that is left, the wider first.
fn multipliers(target: &str, params: &str, body: &str) -> Vec<[u32; 2]> {
    operand_widths(target, params, body, |op| matches!(op, Op::UMul | Op::SMul))
}

/// Likewise for any kind of operation with two operands, from the narrowest to the widest.
fn operand_widths(
    target: &str,
    params: &str,
    body: &str,
    is_wanted: fn(&Op) -> bool,
) -> Vec<[u32; 2]> {
    let package: Package =
        dslx_ir::parse(&format!("package p\ntop fn f({params}) -> {body}")).unwrap();
    let options = for_target(Target::named(target).unwrap());
    let result = assert_preserved_under(
        target,
        &package,
        &options,
        Effort { exhaustive_bits: 12, samples: 300 },
    );
    let graph = result.graph_of(result.top.unwrap());
    let wanted = graph.iter().filter(|(_, node)| is_wanted(&node.op));
    let widths = wanted.map(|(_, node)| [0, 1].map(|at| graph.width(node.operands[at])));
    let mut widths = Vec::from_iter(widths.map(|[a, b]| [a.max(b), a.min(b)]));
    widths.sort_unstable();
    widths
}

fn product(target: &str, op: &str, [left, right]: [u32; 2]) -> Vec<[u32; 2]> {
    let ty = format!("bits[{}]", left + right);
    multipliers(
        target,
        &format!("a: bits[{left}], b: bits[{right}]"),
        &format!("{ty} {{ ret p: {ty} = {op}(a, b) }}"),
    )
}

#[test]
fn a_product_is_whole_by_default_and_gates_for_an_asic() {
    assert_eq!(product("generic", "umul", [32, 32]), [[32, 32]]);
    assert!(product("asic", "umul", [32, 32]).is_empty());
}

#[test]
fn a_product_that_fits_a_block_stays_whole() {
    assert_eq!(product("ecp5", "umul", [18, 18]), [[18, 18]]);
    assert_eq!(product("ice40", "smul", [16, 16]), [[16, 16]]);
    assert_eq!(product("xc7", "smul", [18, 25]), [[25, 18]]);
}

#[test]
fn a_wider_product_is_cut_to_fit() {
    assert_eq!(product("ice40", "umul", [32, 32]), [[16, 16]; 4]);
    assert_eq!(product("ecp5", "smul", [35, 18]), [[18, 18]; 2]);
    assert_eq!(product("xc7", "umul", [48, 17]), [[24, 17]; 2]);
}

#[test]
fn cheap_products_take_no_block() {
    assert!(product("ecp5", "smul", [7, 5]).is_empty());
    let scaled = |target, factor: u64| {
        let body = format!(
            "bits[34] {{ k: bits[17] = literal(value={factor})\n ret p: bits[34] = umul(x, k) }}"
        );
        multipliers(target, "x: bits[17]", &body).len()
    };
    assert_eq!((scaled("ecp5", 1001), scaled("generic", 1001)), (0, 1));
    assert_eq!(scaled("ecp5", 0x1_5555), 1);
}

#[test]
fn a_few_bits_times_a_constant_take_no_multiplier() {
    let stride = |op: &str, width: u32| {
        let body =
            format!("bits[9] {{\nk: bits[5] = literal(value=27)\nret p: bits[9] = {op}(a, k)\n}}");
        multipliers("generic", &format!("a: bits[{width}]"), &body)
    };
    assert!(stride("umul", 3).is_empty() && stride("smul", 2).is_empty());
    assert_eq!(stride("umul", 4), [[5, 4]]);
}

#[test]
fn an_fpga_compares_with_a_constant_digit_by_digit() {
    for (op, limit) in
        [("ult", 0x5a3), ("ule", 0x0f2), ("ugt", 0xa36), ("slt", 0x9b7), ("sge", 0x123)]
    {
        let body = format!(
            "bits[1] {{\nk: bits[12] = literal(value={limit})\nret p: bits[1] = {op}(a, k)\n}}"
        );
        let is_ordering = |op: &Op| op.is_comparison() && !matches!(op, Op::Eq | Op::Ne);
        let widest = |target| operand_widths(target, "a: bits[12]", &body, is_ordering).pop();
        assert_eq!((widest("ice40"), widest("generic")), (Some([4, 4]), Some([12, 12])), "{op}");
    }
}
