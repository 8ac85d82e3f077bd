// Six CORDIC rotations.
// Stages: 3
const A = s14[6]:[2048, 1209, 639, 324, 163, 81];

fn main(x: s14, y: s14, z: s14) -> (s14, s14) {
    let (x, y, _) = for (i, (x, y, z)) in u32:0..u32:6 {
        if z < s14:0 {
            (x + (y >> i), y - (x >> i), z + A[i])
        } else {
            (x - (y >> i), y + (x >> i), z - A[i])
        }
    }((x, y, z));
    (x, y)
}
