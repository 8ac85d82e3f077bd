import lib;

struct P { x: u8, y: u4 }

struct G<N: u32> { v: uN[N] }

enum E : u2 {
    A = 0,
    B = 1,
    C = 2,
}

fn id<N: u32>(x: uN[N]) -> uN[N] { x }

fn inc(x: u8) -> u8 { x + u8:1 }
