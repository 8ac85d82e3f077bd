// The integer square root of 20 bits and its remainder, one digit at a time.
// Stages: 4
pub fn main(x: u20) -> (u10, u11) {
    let (root, rest) = for (i, (root, rest)): (u32, (u10, u12)) in u32:0..u32:10 {
        let rest = rest[0:10] ++ x[(u32:18 - u32:2 * i)+:u2];
        let trial = root ++ u2:1;
        if rest >= trial { (root[0:9] ++ u1:1, rest - trial) } else { (root[0:9] ++ u1:0, rest) }
    }((u10:0, u12:0));
    (root, rest as u11)
}
