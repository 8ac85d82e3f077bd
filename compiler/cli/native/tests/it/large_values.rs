//! Wide casts and large arrays, which must neither give wrong native code nor much of it.

use crate::eval::with_ir;
use crate::sandbox::Sandbox;

const SHAPES: &str = "
pub fn main(x: uN[3000], grid: u1[50], flags: u1[300], big: uN[70][40], n: u6) ->
    (u12[250], u3[70], uN[70][40], u50, uN[300], uN[2800], u1[40], (u8[100], u8), u8[64]) {
    let sums = for (i, (sums, total)) in u32:0..u32:100 {
        let total = total + x[i * u32:8+:u8];
        (if total[0:1] { update(sums, i, total) } else { sums }, total)
    }((u8[100]:[n as u8, ...], u8:0));
    (
        x as u12[250], x[17+:uN[210]] as u3[70], x[0+:uN[2800]] as uN[70][40], grid as u50,
        flags as uN[300], big as uN[2800], x[5+:u40] as u1[40], sums, u8[64]:[u8:1, n as u8, ...],
    )
}";

#[test]
fn casts_and_loops_over_arrays_agree_on_every_engine() {
    let sandbox = with_ir(SHAPES, "main");
    sandbox.dslx(&["eval", "m.ir", "--random_inputs=20", "--test_llvm_jit", "--quiet"]).success();
}

#[test]
fn the_code_of_a_cast_does_not_grow_with_its_array() {
    let lines = |count: u32| {
        let width = count * 12;
        let source = format!(
            "pub fn main(x: u12[{count}], y: uN[{width}]) -> (uN[{width}], u12[{count}]) {{ (x as uN[{width}], y as u12[{count}]) }}"
        );
        let sandbox = with_ir(&source, "main");
        sandbox.dslx(&["llvm-artifacts", "--ir=m.ir", "--out_dir=."]).success();
        sandbox.read("result.ll").lines().count()
    };
    assert_eq!(lines(48), lines(96));
}

#[test]
fn a_quickcheck_through_wide_casts_finds_its_one_failure_in_native_code() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.x",
        "fn split(v: u16) -> u12[1000] { (v as uN[12000]) as u12[1000] }
         fn glue(parts: u12[1000]) -> u16 { (parts as uN[12000]) as u16 }
         #[quickcheck(exhaustive)]
         fn round_trip(v: u16) -> bool { glue(split(v)) == v && v != u16:60000 }",
    );
    for flags in [&[][..], &["--eager_jit"]] {
        let report = sandbox.dslx(&[&["test", "m.x"], flags].concat()).failure(1);
        assert!(report.contains("found at case 60001 of 65536"), "{report}");
    }
}
