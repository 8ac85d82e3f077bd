import abs_diff;

#[quickcheck(exhaustive)]
fn is_the_distance(x: u4, y: u4) -> bool {
    let distance: abs_diff::AbsDiffResult<u32:4> = abs_diff::abs_diff(x, y);
    abs_diff::to_corrected(distance) == (if x > y { x - y } else { y - x }) &&
    abs_diff::is_x_larger(distance) == (x > y) && abs_diff::is_zero(distance) == (x == y)
}
