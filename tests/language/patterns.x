// Struct patterns, and guards on arms.
#![feature(match_guards)]

struct Pair<N: u32> { low: uN[N], high: uN[N] }

struct Packet { pair: Pair<4>, is_last: bool }

fn spread(packet: Packet) -> u4 {
    let Packet { pair: Pair { low, high: top }, .. } = packet;
    top - low
}

// The shorthand `low` binds, although a variable of that name is in scope.
fn classify(packet: Packet, low: u4) -> u8 {
    let limit = low;
    match packet {
        Packet { pair: Pair { low: 0, high: 0 }, is_last: true } => 0,
        Packet { pair: Pair { low, .. }, .. } if low > limit => low as u8,
        Packet { is_last, pair: Pair<4> { high, .. } } if is_last && high == limit => 100,
        _ => 200,
    }
}

fn total(pairs: Pair<4>[2]) -> u8 {
    for (Pair { low, high }, sum) in pairs {
        sum + (high ++ low)
    }(0)
}

fn is_small(x: u4) -> bool {
    assert!(x != 0, "guard_ran_out_of_turn");
    x < 3
}

// A guard runs only if its pattern matches, and no earlier arm was taken.
fn bucket(x: u4, enabled: bool) -> u2 {
    match (x, enabled) {
        (0, true) => 0,
        (n, true) if is_small(n) => 1,
        (n, true) if n > 12 => 2,
        (_, _) => 3,
    }
}

fn packet(low: u4, high: u4, is_last: bool) -> Packet {
    Packet { pair: Pair { low, high }, is_last }
}

#[test]
fn structs_come_apart() {
    assert_eq(spread(packet(3, 9, false)), 6);
    assert_eq(total([Pair { low: 1, high: 2 }, Pair { low: 3, high: 4 }]), 0x64);
}

#[test]
fn guards_fall_through_to_later_arms() {
    assert_eq(classify(packet(0, 0, true), 0), 0);
    assert_eq(classify(packet(9, 0, true), 5), 9);
    assert_eq(classify(packet(2, 5, true), 5), 100);
    assert_eq(classify(packet(2, 5, false), 5), 200);
    assert_eq(
        [bucket(0, true), bucket(0, false), bucket(2, true), bucket(13, true), bucket(5, true)],
        [0, 3, 1, 2, 3]);
}
