// Three parities.
// Stages: 1
fn main(d: u32, m: u32[2]) -> u3 {
    xor_reduce(d & m[0]) ++ xor_reduce(d & u32:0x9d2c5680) ++ xor_reduce(d ^ m[1])
}
