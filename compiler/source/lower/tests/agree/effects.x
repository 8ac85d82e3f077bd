struct Sample { level: s4, tags: (u2, u2[2]) }

fn not_three(x: u2) -> u2 {
    trace_fmt!("checking {}", x);
    assert!(x != u2:3, "three");
    x
}

pub fn in_branches(a: bool, b: bool, x: u2) -> u2 {
    if a {
        if b { not_three(x) } else { x }
    } else if b {
        x
    } else {
        fail!("neither", u2:0)
    }
}

// An arm that matches does nothing if an earlier one matched too.
pub fn in_arms(n: u2, flag: bool, x: u2) -> u2 {
    match (n, flag) {
        (u2:0, _) => x,
        (_, true) => not_three(x),
        (u2:1, _) => fail!("one", x),
        _ => { trace_fmt!("last"); x },
    }
}

pub fn in_loops(on: bool, xs: u2[3], skip: u2) -> u2 {
    if on {
        for (x, sum) in xs {
            for (i, sum) in u2:0..u2:2 {
                if x == skip { sum } else { sum + not_three(x ^ i) }
            }(sum)
        }(u2:0)
    } else {
        u2:0
    }
}

pub fn in_maps(on: bool, xs: u2[2], key: u2) -> u2[4] {
    if on { map(xs, not_three) ++ map(xs, |x| -> u2 { not_three(x ^ key) }) } else { xs ++ xs }
}

pub fn with_unused_result(x: u2) -> u2 {
    let _ = not_three(x);
    x
}

pub fn relations(a: s2, b: s2, which: bool) {
    if which { assert_eq((a, b), (b, a)); } else { assert_lt(a, b); };
}

pub fn formats(sample: Sample, wide: uN[70]) {
    trace_fmt!("{{{}}} {:x} {:#b} {} {}", sample, wide, sample.level, wide, (wide[0:1],));
}
