// Round-robin arbiter of 32 requesters: rotate, take the lowest, rotate back.
// Stages: 2
pub fn main(requests: u32, first: u5) -> (u32, u5, bool) {
    let rotated = ((requests ++ requests) >> first) as u32;
    let index = ctz(rotated) as u5 + first;
    let any = requests != u32:0;
    (if any { u32:1 << index } else { u32:0 }, index, any)
}
