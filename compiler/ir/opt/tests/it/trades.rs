//! Tables as sums and paired rows of dividers, at sizes that random designs do not reach.

use dslx_ir::{Op, Package};
use dslx_ir_gen::Random;
use dslx_timing::Target;

use crate::behaviour::{Effort, assert_preserved_under};
use crate::differential::{for_target, seeds};

fn traded(function: &str) -> Package {
    let package = dslx_ir::parse(&format!("package p\ntop fn f{function}")).unwrap();
    let effort = Effort { exhaustive_bits: 11, samples: 300 };
    assert_preserved_under("trades", &package, &for_target(Target::TRADING), effort)
}

/// The bits of each table that is left.
fn tables(package: &Package) -> Vec<u32> {
    let nodes = package.graph_of(package.top.unwrap()).iter().map(|(_, node)| node);
    let is_table = |node: &&dslx_ir::Node| matches!(node.op, Op::Literal(_)) && !node.ty.is_bits();
    nodes.filter(is_table).map(|node| node.width()).collect()
}

/// `use_of_word` makes `result`, of 30 bits, from `word`.
fn lookup(words: &[i64], width: u32, use_of_word: &str) -> Package {
    let index_bits = words.len().next_power_of_two().ilog2();
    let words = Vec::from_iter(words.iter().map(|word| word.rem_euclid(1 << width)));
    traded(&format!(
        "(i: bits[{index_bits}]) -> bits[30] {{
           table: bits[{width}][{}] = literal(value={words:?})
           word: bits[{width}] = array_index(table, indices=[i])
           {use_of_word}
         }}",
        words.len()
    ))
}

const EXTENSIONS: [&str; 2] = [
    "ret result: bits[30] = zero_ext(word, new_bit_count=30)",
    "ret result: bits[30] = sign_ext(word, new_bit_count=30)",
];

#[test]
fn smooth_tables_shrink_and_keep_every_word() {
    let mut shrunk = 0;
    for seed in seeds(8) {
        let mut random = Random::new(seed);
        let (length, width) = (i64::from(random.between(700, 1024)), random.between(18, 23));
        // A parabola that may cross zero, or wrap around.
        let (middle, offset) =
            (i64::from(random.between(0, 1000)), i64::from(random.between(0, 1 << 17)));
        let words = Vec::from_iter((0..length).map(|at| (at - middle).pow(2) * 10 / 71 - offset));
        let result = lookup(&words, width, EXTENSIONS[seed as usize % 2]);
        shrunk += usize::from(tables(&result).iter().sum::<u32>() < 700 * width);
    }
    // Where a split saves few gates, the table stays whole.
    assert!(2 * shrunk > seeds(8).count(), "{shrunk}");
}

#[test]
fn a_rough_table_or_field_stays_whole() {
    let mut random = Random::new(1);
    let rough = Vec::from_iter((0..1024).map(|_| i64::from(random.between(0, 255))));
    assert_eq!(tables(&lookup(&rough, 8, EXTENSIONS[0])), [8 * 1024]);

    let packed = Vec::from_iter((0..).zip(rough).map(|(at, low)| (at * at * 10 / 71) << 8 | low));
    let fields = "low: bits[8] = bit_slice(word, start=0, width=8)
                  high: bits[18] = bit_slice(word, start=8, width=18)
                  wide: bits[22] = zero_ext(high, new_bit_count=22)
                  ret result: bits[30] = concat(low, wide)";
    let tables = tables(&lookup(&packed, 26, fields));
    assert!(tables.len() > 2 && tables.contains(&(8 * 1024)), "{tables:?}");
}

#[test]
fn paired_rows_divide_at_every_width() {
    for (width, divisor_width) in [(6, 5), (7, 4), (8, 3), (9, 9), (16, 7), (21, 20), (33, 12)] {
        for (quotient, remainder) in [("udiv", "umod"), ("sdiv", "smod")] {
            // The divisor is a field of a wider word, whose other bits must not reach its triple.
            let (word, ty) = (width + divisor_width, format!("bits[{width}]"));
            let result = traded(&format!(
                "(both: bits[{word}]) -> ({ty}, {ty}) {{
                   field: bits[{divisor_width}] = bit_slice(both, start=0, width={divisor_width})
                   n: {ty} = bit_slice(both, start={divisor_width}, width={width})
                   d: {ty} = zero_ext(field, new_bit_count={width})
                   q: {ty} = {quotient}(n, d)
                   r: {ty} = {remainder}(n, d)
                   ret result: ({ty}, {ty}) = tuple(q, r)
                 }}"
            ));
            assert!(!result.to_string().contains("div("), "{result}");
        }
    }
}
