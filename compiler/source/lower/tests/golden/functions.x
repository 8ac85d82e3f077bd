#![feature(generics)]

struct Pair<N: u32> { left: uN[N], right: uN[N] }

impl Pair<N> {
    fn sum(self) -> uN[N] { self.left + self.right }
}

// Parametrics are named in alphabetical order, and as unsigned numbers.
fn scale<WIDTH: u32, FACTOR: s8>(x: uN[WIDTH]) -> uN[WIDTH] { x * FACTOR as uN[WIDTH] }

fn same<T: type>(x: T) -> T { x }

#[extern_verilog("inverter #(.N({N})) {fn} (.x({{ {x} }}), .y({return}));")]
fn invert<N: u32>(x: uN[N]) -> uN[N] { !x }

fn instances(x: u8) -> u8 {
    let (left, right) = same((scale<u32:8, s8:-1>(x), invert(x)));
    Pair<u32:8> { left, right }.sum()
}

fn checked(x: u8) -> u8 {
    cover!("zero", x == u8:0);
    assert!(x != u8:255, "sentinel");
    x
}

// Only `main` or a public function gets a wrapper without the token.
pub fn total(xs: u8[4], on: bool) -> u8 {
    let bias = u8:3;
    for (i, sum) in u32:0..u32:4 {
        if on { sum + checked(xs[i]) } else { sum + bias }
    }(u8:0)
}

#[test]
fn left_out() { assert_eq(instances(u8:1), u8:253); }
