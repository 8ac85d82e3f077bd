import std;
import lza;

#[quickcheck(exhaustive)]
fn is_at_most_one_short(x: u5, y: u5) -> bool {
    let (a, b) = (std::max(x, y), std::min(x, y));
    let guess = lza::lza(a, b) as u5;
    clz(a - b) - guess <= 1 && (guess == 5) == (a == b)
}
