// Shifters that remember whether they lost a set bit. Each takes its longest step first, so that
// its later steps are narrow and the widest OR starts early.
import std;

// `x >> amount`, and whether that dropped a set bit.
pub fn right<N: u32, K: u32>(x: uN[N], amount: uN[K]) -> (uN[N], bool) {
    for (i, (x, sticky)) in u32:0..K {
        let step = u32:1 << (K - 1 - i);
        let taken = rev(amount)[i+:u1];
        (if taken { x >> step } else { x }, sticky || (taken && std::or_reduce_lsb(x, step)))
    }((x, false))
}

// The high `KEEP` bits of `x << amount`, and whether any bit below them is set.
pub fn left<KEEP: u32, N: u32, K: u32>(x: uN[N], amount: uN[K]) -> (uN[KEEP], bool) {
    let (x, sticky) = for (i, (x, sticky)) in u32:0..K {
        let step = u32:1 << (K - 1 - i);
        let x = if rev(amount)[i+:u1] { x << step } else { x };
        let in_reach = KEEP + step - 1;
        (std::keep_msbs(x, in_reach), sticky || or_reduce(std::clear_msbs(x, in_reach)))
    }((std::zero_pad_lsbs<KEEP>(x), false));
    (std::msbs<KEEP>(x), sticky)
}
