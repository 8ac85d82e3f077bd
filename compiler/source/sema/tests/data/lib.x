#![feature(generics)]

pub const W = u32:8;
pub const ARR = u8[3]:[1, 2, 3];

pub type Byte = u8;
pub type SB = s8;
pub type Pair = (u8, u4);

pub enum Col : u2 {
    R = 0,
    G = 1,
    B = 2,
}

pub type ColA = Col;

pub struct Pt { x: u8, y: u8 }

impl Pt {
    pub const K = u8:3;
    const PRIV = u8:1;

    pub fn sum(self) -> u8 { self.x + self.y }

    fn hid(self) -> u8 { self.x }

    pub fn mk(a: u8) -> Self { Pt { x: a, y: a } }
}

pub struct Gen<N: u32, M: u32 = {N * u32:2}> { a: uN[N], b: uN[M] }

impl Gen<N, M> {
    pub const TOTAL = N + M;

    pub fn cat(self) -> uN[N + M] { self.a ++ self.b }
}

pub type Gen4 = Gen<u32:4>;

pub const ORIGIN = Pt { x: 1, y: 2 };

pub fn id<N: u32>(x: uN[N]) -> uN[N] { x }

pub fn inc(x: u8) -> u8 { x + u8:1 }

pub fn dbl(x: u32) -> u32 { x * u32:2 }

pub fn chk(x: u8) -> u8 {
    assert!(x != u8:77, "chk");
    x
}

pub proc Echo<N: u32 = {u32:8}> {
    i: chan<uN[N]> in;
    o: chan<uN[N]> out;

    config(i: chan<uN[N]> in, o: chan<uN[N]> out) { (i, o) }

    init { () }

    next(s: ()) {
        let (t, v) = recv(join(), i);
        send(t, o, v);
    }
}

pub proc Echo4 = Echo<u32:4>;
