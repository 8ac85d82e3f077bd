// What one instance of generic code cannot reach does not stop that instance.

fn last<N: u32>(a: u8[N], fallback: u8) -> u8 { if N == 0 { fallback } else { a[N - 1] } }

fn blend<N: u32>(x: uN[N]) -> uN[N] { x ^ (x >> 6) }

fn top_byte<N: u32>(x: uN[N]) -> u8 {
    const_assert!(N >= 8);
    x[N - 8+:u8]
}

fn narrow<N: u32>(x: uN[N], enabled: bool) -> u8 {
    if enabled && N >= 8 {
        top_byte(x)
    } else if N > 8 && x > 256 {
        0xff
    } else {
        x as u8
    }
}

fn drop_one<N: u32>(x: uN[N]) -> u8 {
    match N {
        0 => 0,
        _ => x as uN[N - 1] as u8,
    }
}

fn sum<N: u32>(a: u8[N]) -> u8 {
    for (i, total) in u32:0..N {
        total + a[i]
    }(0)
}

fn main(a: u8[2], small: u3, wide: u12) -> (u8, u8, u3, u8, u8, u8) {
    let empty = u8[0]:[];
    (
        last(a, 0) + last(empty, 3), sum(a) + sum(empty), blend(small), narrow(small, true),
        narrow(wide, true), drop_one(small) + drop_one(uN[0]:0),
    )
}

#[test]
fn each_instance_takes_its_own_way() {
    assert_eq(main([1, 2], 5, 0xabc), (5, 3, 5, 5, 0xab, 1));
    assert_eq(blend(u8:0xc0), 0xc3);
}

fn widen<N: u32>(x: uN[N]) -> u8 { widening_cast<u8>(x) }

fn digest<N: u32>(x: uN[N]) -> u8 {
    if N < 8 {
        widen(x)
    } else if N == 8 {
        widening_cast<u8>((x as u4[2])[0])
    } else {
        x[-8:] as u8
    }
}

fn digests(small: u3, octet: u8, wide: u12) -> u8[3] {
    [digest(small), digest(octet), digest(wide)]
}

#[test]
fn converts_only_the_widths_that_suit() { assert_eq(digests(5, 0x7e, 0xabc), [5, 7, 0xab]); }
