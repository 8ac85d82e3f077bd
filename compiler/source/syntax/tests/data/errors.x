// Each paragraph of this file is parsed alone. The messages are in errors.txt.

fn f(x: u8) -> u8 {
    let a = x + ;
    let b = (a;
    let mut c = b
    return c;
}
fn g( -> u8 { 1 }
struct S { a u8, b: }
fn intact() {}

fn f(x: u8) -> u8 {
    if x { 1 } else { 2
}
#[test]
fn g() { ) }

proc P {
    c: chan<u8>;
    in: chan<u8> in;
    fn config() { () }
    init() { () }
    nxet(state: ()) { () }

fn f(x: u8) -> u8 {
    match x {
        0 => { 1 }
        _ => 2,
    }
}

const A = 8'hff;
const B = 5i32;
const C = 0b12;
const D = 'ab';
const E = "\q";
const F = [0; 4];
const G = "never closed;

/* comment */
let x = 1;
strcut S { a: u8 }
import a::b;
type T = [u8; 4];
enum E { A = 0, B }

fn f(a: u8) {
    g<a + 1>(a);
    g::<1>(a);
    a = 2;
    let b = a ? 1 : 2;
    let c = u8;
    for (i, _) in 0..1 { () };
    while a { () }
}

pub import std;
proc P { pub a: u8 }

fn f(x: u8) -> u8 { x += 1; x }

fn f(x: u8) -> u16 { {x, x} }
