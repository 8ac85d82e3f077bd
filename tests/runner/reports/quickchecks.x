// run:
// run: --test_filter=below_limit --seed=7 --evaluator=ir-interpreter
// run: --test_filter=never_equal --corner_cases
#[quickcheck]
fn below_limit(x: u32, _noise: u8[4]) -> bool { x < u32:1000 }

#[quickcheck]
fn not_far_below_zero(x: s16) -> bool {
    trace_fmt!("only the last run is traced: {}", x);
    x > s16:-37
}

#[quickcheck]
fn never_equal(a: u64, b: u64) -> bool { a != b || a < u64:10 }

#[quickcheck(exhaustive)]
fn asserts(a: u4, b: u4) -> bool {
    assert!(a != u4:11 || b != u4:13, "needle");
    true
}

#[quickcheck(exhaustive)]
fn too_wide(x: u33) -> bool { x == x }

#[quickcheck(test_count=50)]
fn holds(x: uN[100]) -> bool { rev(rev(x)) == x }
