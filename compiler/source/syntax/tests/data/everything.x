// Every production of the grammar, in the formatter's style. It need not type-check.
#![allow(nonstandard_constant_naming)]
#![feature(generics)]

import std;
import vendor.bus.axi as bus;

use vendor::fifo::{Depth, ports::{Read, Write}};

pub const LANES: u32 = 0x4;
const TAPS = s8[LANES]:[-1, 0b10, 3, ...];

type Word = uN[LANES * 8];
type Pair = (u8, (Word), xN[true][4][2]);

const_assert!(LANES >= 2);

#[sv_type("op_e")]
pub enum Op : u2 {
    ADD = 0,  // The default.
    SUB = 1,
}

#[derive(ToBits)]
struct Point<N: u32, M: u32 = {N + 1}> { x: bits[N], y: sN[M] }

struct Empty {}

impl Point<N, M> {
    const ZERO = u32:0;

    pub fn new<K: u32>() -> Self { Self { x: 0, y: Self::ZERO as sN[M] } }

    fn sum(self, other: Self) -> u32 { self.x as u32 + other.x as u32 }
}

trait Sized {
    fn size(self: Self) -> u32;
}

fn first<T: type, U: type = u8>(pair: (T, U)) -> T { pair.0 }

#[extern_verilog("mul {fn} (.a({a}), .z({return}));")]
fn operators(a: u8, b': u8) -> bool {
    let wide = a * b' / a % b' + a - b' ++ a << 1 >> 2 & a ^ b' | !a;
    let (low, _, ..): (u4, u1, u3) = (wide[:4], wide[-1:], wide[LANES:7], wide[a+:u3]);
    type Index = u2;
    const LAST = TAPS[Index:3];
    const_assert!(-LAST != s8::MIN);
    a < b' && a <= low || (a > b') == (a >= b')
}

fn literals() {
    let text = ("}\n\"\u{e9}", '\'', '}', bool:true, ((), (u8:1,)));
    let rows = (u8, bus::Id)[1]:[(1, 2)];
    let p = Point<1, {LANES + 1}> { x, y: -1, ..Point<u32:1>::new<2>() };
    trace_fmt!("{}", p.sum(zero!<Point<1, 2>>()), map(0..=3, |i, j: u8| -> u8 { i + j }));
    map(rows, bus::widen<Op::ADD, u8[2]>);
}

fn control(x: u8) -> u8 {
    let y = match (x, Op::ADD) {
        (0..3, _) | (u8:4..=u8:9, Op::SUB) => 1,
        // Anything named.
        (LANES, ..) => { fail!("lanes", 0) },
        (other, _) => const if LANES > 1 { other } else { 0 },
    };

    if x == y {
        cover!("same", true);
    } else if x > y {
        ()
    };
    for (i, (sum, count)): (u32, (u8, u8)) in u32:0..LANES {
        (sum + i, count)
    }((0, 0));
    unroll_for! (i, _) in TAPS {
        const match i {
            _ => (),
        }
    }(());
    const for (_, sum) in 0..2 {
        sum
    }(y)
}

pub proc Relay<N: u32> {
    type Data = uN[N];
    #[channel_strictness("total_order")]
    input: chan<Data>[2] in;
    output: chan<Point<N>> out;

    config(input: chan<Data>[2] in, output: chan<Point<N>> out) {
        let (s, r) = #[channel(depth=0, bypass=true)]
                     chan<u8, 4>[2]("inner");
        spawn bus::Port<N>(s, r);
        (input, output)
    }

    init {  }

    next(state: ()) { 'first: recv(token(), input[0]); }
}

pub proc Relay8 = Relay<8>;

proc Counter {
    count: u32,
    output: chan<u32> out,
}

impl Counter {
    fn new(output: chan<u32> out) -> Self { Counter { count: 0, output } }

    fn next(self) { Relay::new(self.output).spawn(); }
}

#[fuzz_test(domains=`u32:0..8, ()`)]
#[quickcheck(test_count=10)]
fn property(x: u32) -> bool { x == x }
