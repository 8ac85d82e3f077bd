// The integer operations that take a step for each bit.

// Restoring division. A step's borrow is both its comparison and its quotient bit.
pub fn divide<N: u32, M: u32>(n: uN[N], d: uN[M]) -> (uN[N], uN[M]) {
    for (i, (quotient, remainder)) in u32:0..N {
        let partial = remainder ++ (rev(n) >> i) as u1;
        let difference = partial as uN[M + 2] - d as uN[M + 2];
        let fits = !difference[M + 1+:u1];
        ((quotient ++ fits) as uN[N], (if fits { difference as uN[M] } else { partial as uN[M] }))
    }((uN[N]:0, uN[M]:0))
}

// `x` to the power `n`, modulo `2^N`, by repeated squaring.
pub fn power<N: u32>(x: uN[N], n: uN[N]) -> uN[N] {
    let (product, _) = for (i, (product, square)) in u32:0..N {
        (if (n >> i) as u1 { product * square } else { product }, square * square)
    }((u1:1 as uN[N], x));
    product
}

// Rotates right by `amount` modulo `N`. `W` bits hold any number below `N`.
pub fn rotate_right<W: u32, N: u32>(x: uN[N], amount: uN[N]) -> uN[N] {
    let amount = (amount % N as uN[N]) as uN[W];
    for (i, x) in u32:0..W {
        let step = u32:1 << i;
        if (amount >> i) as u1 { (x >> step) | (x << (N - step)) } else { x }
    }(x)
}
