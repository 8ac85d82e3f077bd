// Q15 complex multiplication with rounding.
// Stages: 3
struct Complex { re: s16, im: s16 }

pub fn main(a: Complex, b: Complex) -> Complex {
    let re = a.re as s32 * b.re as s32 - a.im as s32 * b.im as s32 + s32:0x4000;
    let im = a.re as s32 * b.im as s32 + a.im as s32 * b.re as s32 + s32:0x4000;
    Complex { re: (re >> 15) as s16, im: (im >> 15) as s16 }
}
