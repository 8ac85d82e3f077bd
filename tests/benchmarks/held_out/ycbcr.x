// Converts a pixel from RGB to full-range YCbCr, with coefficients of eight fractional bits.
// Stages: 3
fn to_byte(value: s18, offset: s18) -> u8 {
    let rounded = ((value + s18:128) >> 8) + offset;
    if rounded < s18:0 {
        u8:0
    } else if rounded > s18:255 {
        u8:255
    } else {
        rounded as u8
    }
}

pub fn main(red: u8, green: u8, blue: u8) -> (u8, u8, u8) {
    let (r, g, b) = (red as s18, green as s18, blue as s18);
    let y = s18:77 * r + s18:150 * g + s18:29 * b;
    let cb = s18:128 * b - s18:43 * r - s18:85 * g;
    let cr = s18:128 * r - s18:107 * g - s18:21 * b;
    (to_byte(y, s18:0), to_byte(cb, s18:128), to_byte(cr, s18:128))
}
