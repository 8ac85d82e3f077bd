// Counts bits with balanced trees.
//
// DSLX has no recursion, so a tree lives in an array: the leaves come first, and node `LEAVES + i`
// joins nodes `2 * i` and `2 * i + 1`. The last node is the root.

// The number of set bits, in `W` bits.
pub fn ones<W: u32, N: u32>(x: uN[N]) -> uN[W] {
    // A spare leaf of zero gives the tree a root even when `N` is 0.
    const LEAVES = N + 1;
    let leaves = for (i, nodes) in u32:0..N {
        update(nodes, i + 1, (x >> i) as u1 as uN[W])
    }(zero!<uN[W][LEAVES + N]>());
    let nodes = for (i, nodes) in u32:0..N {
        update(nodes, LEAVES + i, nodes[2 * i] + nodes[2 * i + 1])
    }(leaves);
    nodes[2 * N]
}

// Whether any bit is set and, if so, the number of zeros above the first. `N` is at most `2^W`.
pub fn leading_zeros<W: u32, N: u32>(x: uN[N]) -> (bool, uN[W]) {
    const LEAVES = u32:1 << W;
    const_assert!(N <= LEAVES);
    let from_top = rev(x) as uN[LEAVES];

    // A node holds the position of its first set bit, so the bits that its leaves share are constant.
    let leaves = for (i, nodes) in u32:0..LEAVES {
        update(nodes, i, (from_top[i+:u1], i as uN[W]))
    }(zero!<(bool, uN[W])[2 * LEAVES - 1]>());
    let nodes = for (i, nodes) in u32:0..LEAVES - 1 {
        let (in_upper, upper) = nodes[2 * i];
        let (in_lower, lower) = nodes[2 * i + 1];
        update(nodes, LEAVES + i, (in_upper || in_lower, if in_upper { upper } else { lower }))
    }(leaves);
    nodes[2 * LEAVES - 2]
}
