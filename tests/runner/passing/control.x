fn classify(pair: (s8, u2)) -> s8 {
    match pair {
        (s8:-5..s8:5, u2:0) => s8:100,
        (s8:7, _) | (_, u2:3) => s8:101,
        (x, u2:1) => -x,
        _ => s8:102,
    }
}

#[test]
fn the_first_matching_arm_wins() {
    let pairs = [(s8:-5, u2:0), (s8:5, u2:0), (s8:7, u2:1), (s8:0, u2:3), (s8:6, u2:1)];
    assert_eq(map(pairs, classify), s8[5]:[100, 102, 101, 101, -6]);
}

fn loops<END: u32 = {u32:4}>(seed: s8) -> (s8, s8, u8, (s8, s8)) {
    let signed = for (i, sum) in s8:-3..s8:2 { sum + i }(seed);
    let empty = for (_, sum) in u32:4..END { sum + s8:1 }(seed);
    let whole_type = for (i, sum) in u2:0..=u2:3 { sum + i as u8 }(u8:0);
    let swapped = for (_, (a, b)) in [u8:1, u8:2, u8:3] { (b, a) }((seed, s8:0));
    (signed, empty, whole_type, swapped)
}

#[test]
fn loops_of_every_shape() { assert_eq(loops(s8:9), (s8:4, s8:9, u8:6, (s8:0, s8:9))); }

fn guarded(x: u8) -> u8 { if x == u8:0 { fail!("zero", u8:0) } else { x } }

#[test]
fn only_the_branch_taken_runs() { assert_eq(guarded(u8:1), u8:1); }

#[quickcheck(exhaustive)]
fn a_property_reads_past_the_end_as_hardware_does(i: u3) -> bool {
    [u8:1, u8:2, u8:3][i] == if i < u3:2 { i as u8 + u8:1 } else { u8:3 }
}
