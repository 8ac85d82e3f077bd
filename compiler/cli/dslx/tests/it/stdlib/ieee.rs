//! Add, multiply, fused multiply-add, divide and square root against the host's IEEE 754 arithmetic.
//!
//! `DSLX_FLOAT_SAMPLES` sets how many operands each one gets.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::sandbox::Sandbox;

#[derive(Clone, Copy)]
struct Format {
    module: &'static str,
    exponent_bits: u32,
    fraction_bits: u32,
}

const FLOAT32: Format = Format { module: "float32", exponent_bits: 8, fraction_bits: 23 };
const FLOAT64: Format = Format { module: "float64", exponent_bits: 11, fraction_bits: 52 };
const BFLOAT16: Format = Format { module: "bfloat16", exponent_bits: 8, fraction_bits: 7 };

impl Format {
    fn sign(self) -> u64 {
        1 << (self.exponent_bits + self.fraction_bits)
    }

    fn min_normal(self) -> u64 {
        1 << self.fraction_bits
    }

    fn magnitude(self, x: u64) -> u64 {
        x & (self.sign() - 1)
    }

    fn is_nan(self, x: u64) -> bool {
        self.magnitude(x) > self.sign() - self.min_normal()
    }

    fn flush(self, x: u64) -> u64 {
        if self.magnitude(x) < self.min_normal() { x & self.sign() } else { x }
    }

    /// Long runs of equal bits make carries, ties and cancellation likely.
    fn fraction(self, rng: &mut ChaCha8Rng) -> u64 {
        let ones = self.min_normal() - 1;
        if rng.random_ratio(1, 3) {
            return rng.random::<u64>() & ones;
        }
        (0..rng.random_range(0..5)).fold(0, |x, _| {
            x ^ ones >> (rng.random_range(0..self.fraction_bits + 8).saturating_sub(8))
        })
    }

    /// Each exponent is often near a limit, or near what makes the operands interact.
    fn operands(self, rng: &mut ChaCha8Rng) -> [u64; 3] {
        let bias = (1 << (self.exponent_bits - 1)) - 1;
        let mut near = |centres: &[i64]| {
            let reach =
                [0, 1, 2, 2 * i64::from(self.fraction_bits) + 6, bias][rng.random_range(0..5)];
            let centre = centres[rng.random_range(0..centres.len())];
            (centre + rng.random_range(-reach..=reach)).clamp(0, 2 * bias + 1)
        };
        let a = near(&[1, bias, bias, bias, 2 * bias]);
        let b = near(&[a, a, a, bias - a, 3 * bias - a, a + bias, a - bias]);
        let c = near(&[a + b - bias]);
        [a, b, c].map(|exponent| {
            (rng.random::<u64>() & self.sign())
                | (exponent as u64) << self.fraction_bits
                | self.fraction(rng)
        })
    }
}

/// Runs `function` on flat bits, and gives each set of operands with its result.
fn run(format: Format, function: &str) -> Vec<([u64; 3], u64)> {
    let (module, width) = (format.module, 1 + format.exponent_bits + format.fraction_bits);
    let arguments = match function {
        "fma" => "x[0], x[1], x[2]",
        "sqrt" => "x[0]",
        _ => "x[0], x[1]",
    };
    let source = format!(
        "import {module};
        fn main(flat: u{width}[3]) -> u{width} {{
            let x = map(flat, {module}::unflatten);
            {module}::flatten({module}::{function}({arguments}))
        }}"
    );
    let count = std::env::var("DSLX_FLOAT_SAMPLES").map_or(2000, |text| text.parse().unwrap());
    let mut rng = ChaCha8Rng::seed_from_u64(754);
    let operands: Vec<_> = (0..count).map(|_| format.operands(&mut rng)).collect();
    let line =
        |x: &[u64; 3]| format!("[{}]\n", x.map(|x| format!("bits[{width}]:{x:#x}")).join(", "));

    let sandbox = Sandbox::new();
    sandbox.write("m.x", source).write("inputs", operands.iter().map(line).collect::<String>());
    sandbox.write("m.ir", sandbox.dslx(&["ir", "m.x", "--top=main"]).success());
    sandbox.write("m.ir", sandbox.dslx(&["opt", "m.ir"]).success());
    let printed = sandbox.dslx(&["eval", "m.ir", "--input_file=inputs"]).success().replace('_', "");
    let parse = |line: &str| u64::from_str_radix(line.split_once("0x").unwrap().1, 16).unwrap();
    assert_eq!(printed.lines().count(), count);
    operands.into_iter().zip(printed.lines().map(parse)).collect()
}

/// The three ways in which the manual says that `fma` follows XLS and not IEEE 754.
fn is_quirk_of_fma(format: Format, [a, b, c]: [u64; 3], host: u64, actual: u64) -> bool {
    let exponent = |x| format.magnitude(x) >> format.fraction_bits;
    let is_unsigned_zero = exponent(host) == 0 && exponent(c) == 0 && actual == 0;
    let is_flushed_early =
        format.magnitude(host) == format.min_normal() && actual == host & format.sign();
    let is_tiny_product = exponent(a) + exponent(b) + 2 < 1 << (format.exponent_bits - 1);
    let is_neighbour = exponent(c) != 0
        && format.magnitude(host) != 0
        && [host - 1, host + 1].map(|x| format.flush(x)).contains(&actual);
    is_unsigned_zero || is_flushed_early || (is_tiny_product && is_neighbour)
}

fn check(format: Format, function: &str, host: impl Fn([u64; 3]) -> u64) {
    for (operands, actual) in run(format, function) {
        let unflushed = host(operands.map(|x| format.flush(x)));
        let expected = format.flush(unflushed);
        let agrees = actual == expected || (format.is_nan(actual) && format.is_nan(expected));
        assert!(
            agrees || (function == "fma" && is_quirk_of_fma(format, operands, unflushed, actual)),
            "{}::{function}{operands:x?} is {actual:x}, not {expected:x}",
            format.module
        );
    }
}

#[test]
fn float32_matches_the_host() {
    let host = |f: fn([f32; 3]) -> f32| {
        move |x: [u64; 3]| f(x.map(|x| f32::from_bits(x as u32))).to_bits().into()
    };
    check(FLOAT32, "add", host(|[a, b, _]| a + b));
    check(FLOAT32, "mul", host(|[a, b, _]| a * b));
    check(FLOAT32, "div", host(|[a, b, _]| a / b));
    check(FLOAT32, "sqrt", host(|[a, ..]| a.sqrt()));
    check(FLOAT32, "fma", host(|[a, b, c]| a.mul_add(b, c)));
}

#[test]
fn float64_matches_the_host() {
    let host = |f: fn([f64; 3]) -> f64| move |x: [u64; 3]| f(x.map(f64::from_bits)).to_bits();
    check(FLOAT64, "add", host(|[a, b, _]| a + b));
    check(FLOAT64, "mul", host(|[a, b, _]| a * b));
    check(FLOAT64, "div", host(|[a, b, _]| a / b));
    check(FLOAT64, "sqrt", host(|[a, ..]| a.sqrt()));
    check(FLOAT64, "fma", host(|[a, b, c]| a.mul_add(b, c)));
}

/// Single precision has over twice the bits, so rounding any of these results twice does no harm.
#[test]
fn bfloat16_matches_the_host() {
    let narrow = |x: u64| (x + 0x7fff + (x >> 16 & 1)) >> 16;
    let host = |f: fn([f32; 3]) -> f32| {
        move |x: [u64; 3]| narrow(f(x.map(|x| f32::from_bits((x as u32) << 16))).to_bits().into())
    };
    check(BFLOAT16, "div", host(|[a, b, _]| a / b));
    check(BFLOAT16, "sqrt", host(|[a, ..]| a.sqrt()));
    check(BFLOAT16, "add", host(|[a, b, _]| a + b));
    check(BFLOAT16, "mul", host(|[a, b, _]| a * b));
}
