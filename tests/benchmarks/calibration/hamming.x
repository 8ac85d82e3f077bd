// Corrects one error in a Hamming code word of 63 bits.
// Stages: 2
fn syn(w: u63) -> u6 {
    for (i, s) in u32:0..u32:63 {
        if w[i+:u1] { s ^ (i + u32:1) as u6 } else { s }
    }(u6:0)
}

fn main(w: u63) -> u63 {
    let s = syn(w);
    ((w ++ u1:0) ^ (u64:1 << s))[1:]
}
