// 16 x 16 multiply, 32-bit accumulate, saturating.
// Stages: 3
pub fn main(a: s16, b: s16, acc: s32) -> s32 {
    let product = a as s32 * b as s32;
    let sum = acc as s33 + product as s33;
    if sum > s33:0x7fffffff {
        s32:0x7fffffff
    } else if sum < s33:-2147483648 {
        s32:-2147483648
    } else {
        sum as s32
    }
}
