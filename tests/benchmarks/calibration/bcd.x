// Binary to decimal digits, by shifting and adding three.
// Stages: 2
fn f(d: u4) -> u4 { if d >= u4:5 { d + u4:3 } else { d } }

fn main(x: u12) -> u16 {
    for (i, r) in u32:0..u32:12 {
        (f(r[12:16]) ++ f(r[8:12]) ++ f(r[4:8]) ++ f(r[0:4]))[0:15] ++ x[(u32:11 - i)+:u1]
    }(u16:0)
}
