// Carry logic that is spelt out, so that it does not wait for an adder's ripple.
import std;

// `x < y`, from a tree that is laid out as in `counting`.
pub fn is_less<N: u32>(x: uN[N], y: uN[N]) -> bool {
    const LEAVES = std::next_pow2(N);
    let (makes, passes) = ((!x & y) as uN[LEAVES], !((x & !y) as uN[LEAVES]));
    let leaves = for (i, nodes) in u32:0..LEAVES {
        update(nodes, i, (makes[i+:u1], passes[i+:u1]))
    }(zero!<(bool, bool)[2 * LEAVES - 1]>());
    let nodes = for (i, nodes) in u32:0..LEAVES - 1 {
        let (low_makes, low_passes) = nodes[2 * i];
        let (high_makes, high_passes) = nodes[2 * i + 1];
        update(
            nodes, LEAVES + i, (high_makes || (high_passes && low_makes), high_passes && low_passes))
    }(leaves);
    nodes[2 * LEAVES - 2].0
}

// `x - y`, for a `y` that is short and late. The high bits of the result are ready before it comes.
pub fn minus_short<N: u32, K: u32>(x: uN[N], y: uN[K]) -> uN[N] {
    let (high, low) = std::split_lsbs<K>(x as uN[N + K]);
    let high = if is_less(low, y) { high - uN[N]:1 } else { high };
    (high ++ (low - y)) as uN[N]
}

// `x + y`, and the bits of it that adding 1 would flip. Those do not wait for the carries.
pub fn flagged_sum<N: u32>(x: uN[N], y: uN[N]) -> (uN[N + 1], uN[N + 1]) {
    let flips = for (level, flips) in u32:0..std::clog2(N) {
        flips & !(!flips << (u32:1 << level))
    }(x ^ y);
    (std::uadd(x, y), flips ++ u1:1)
}
