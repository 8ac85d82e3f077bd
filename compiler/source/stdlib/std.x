//! Integer arithmetic and bit manipulation.
import std_impl.counting;
import std_impl.integer;

// # Widths and limits

/// The width of `x` in bits.
pub fn sizeof<S: bool, N: u32>(x: xN[S][N]) -> u32 { N }

/// The largest `sN[N]`.
pub fn signed_max_value<N: u32, N_MINUS_ONE: u32 = {N - 1}>() -> sN[N] {
    (all_ones!<uN[N]>() >> 1) as sN[N]
}

/// The most negative `sN[N]`.
pub fn signed_min_value<N: u32, N_MINUS_ONE: u32 = {N - 1}>() -> sN[N] { !signed_max_value<N>() }

/// The smallest `uN[N]`, which is 0.
pub fn unsigned_min_value<N: u32>() -> uN[N] { uN[N]:0 }

/// The largest `uN[N]`.
pub fn unsigned_max_value<N: u32, N_PLUS_ONE: u32 = {N + 1}>() -> uN[N] { all_ones!<uN[N]>() }

/// `X` bits, all set.
pub fn mask_bits<X: u32>() -> bits[X] { all_ones!<bits[X]>() }

/// The same bits, as a signed number.
pub fn to_signed<N: u32>(x: uN[N]) -> sN[N] { x as sN[N] }

/// The same bits, as an unsigned number.
pub fn to_unsigned<N: u32>(x: sN[N]) -> uN[N] { x as uN[N] }

// # Comparison

/// The greater of two numbers.
pub fn max<S: bool, N: u32>(x: xN[S][N], y: xN[S][N]) -> xN[S][N] { if x > y { x } else { y } }

/// The lesser of two numbers.
pub fn min<S: bool, N: u32>(x: xN[S][N], y: xN[S][N]) -> xN[S][N] { if x > y { y } else { x } }

/// The result of `compare`.
pub enum Ordering : s2 {
    Less = -1,
    Equal = 0,
    Greater = 1,
}

/// Whether `lhs` is less than, equal to or greater than `rhs`.
pub fn compare<S: bool, N: u32>(lhs: xN[S][N], rhs: xN[S][N]) -> Ordering {
    ((lhs < rhs) ++ (lhs != rhs)) as s2 as Ordering
}

/// `x >= y`, with both read as signed.
pub fn sge<N: u32>(x: uN[N], y: uN[N]) -> bool { to_signed(x) >= to_signed(y) }

/// `x > y`, with both read as signed.
pub fn sgt<N: u32>(x: uN[N], y: uN[N]) -> bool { to_signed(x) > to_signed(y) }

/// `x <= y`, with both read as signed.
pub fn sle<N: u32>(x: uN[N], y: uN[N]) -> bool { to_signed(x) <= to_signed(y) }

/// `x < y`, with both read as signed.
pub fn slt<N: u32>(x: uN[N], y: uN[N]) -> bool { to_signed(x) < to_signed(y) }

// # Arithmetic

/// The sum, one bit wider than the wider operand.
pub fn uadd<N: u32, M: u32, R: u32 = {max(N, M) + 1}>(x: uN[N], y: uN[M]) -> uN[R] {
    x as uN[R] + y as uN[R]
}

/// The signed sum, one bit wider than the wider operand.
pub fn sadd<N: u32, M: u32, R: u32 = {max(N, M) + 1}>(x: sN[N], y: sN[M]) -> sN[R] {
    x as sN[R] + y as sN[R]
}

/// The full product.
pub fn umul<N: u32, M: u32, R: u32 = {N + M}>(x: uN[N], y: uN[M]) -> uN[R] {
    x as uN[R] * y as uN[R]
}

/// The full signed product.
pub fn smul<N: u32, M: u32, R: u32 = {N + M}>(x: sN[N], y: sN[M]) -> sN[R] {
    x as sN[R] * y as sN[R]
}

/// Whether the sum needs more than `V` bits, and its low `V` bits.
pub fn uadd_with_overflow
    <V: u32, N: u32, M: u32, MAX_N_M: u32 = {max(N, M)}, MAX_N_M_V: u32 = {max(MAX_N_M, V)}>
    (x: uN[N], y: uN[M]) -> (bool, uN[V]) {
    let sum = uadd(x, y) as uN[MAX_N_M_V + 1];
    (or_reduce(sum >> V), sum as uN[V])
}

/// Whether the product needs more than `V` bits, and its low `V` bits.
pub fn umul_with_overflow
    <V: u32, N: u32, M: u32, N_lower_bits: u32 = {N >> 1}, N_upper_bits: u32 = {N - N_lower_bits},
     M_lower_bits: u32 = {M >> 1}, M_upper_bits: u32 = {M - M_lower_bits},
     Min_N_M_lower_bits: u32 = {min(N_lower_bits, M_lower_bits)}, N_Plus_M: u32 = {N + M}>
    (x: uN[N], y: uN[M]) -> (bool, uN[V]) {
    // Unless some partial product lies at bit `V` or above, the product fits in `V + 1` bits.
    let too_high = for (i, too_high) in u32:0..N {
        too_high | (((x >> i) as u1 && or_reduce(y >> (V - min(i, V)))) as uN[N] << i)
    }(uN[N]:0);
    let product = x as uN[V + 1] * y as uN[V + 1];
    (or_reduce(too_high) || product[V+:u1], product as uN[V])
}

/// `x - y`, or 0 if `y` is the greater.
pub fn usub_or_zero<N: u32>(x: uN[N], y: uN[N]) -> uN[N] {
    let difference = x as uN[N + 1] - y as uN[N + 1];
    if difference[N+:u1] { uN[N]:0 } else { difference as uN[N] }
}

/// `x - 1`, or 0 if `x` is 0.
pub fn bounded_minus_1<N: u32>(x: uN[N]) -> uN[N] { x - or_reduce(x) as uN[N] }

/// The absolute value. The most negative number stays as it is.
pub fn abs<BITS: u32>(x: sN[BITS]) -> sN[BITS] { if x < sN[BITS]:0 { -x } else { x } }

/// Whether `x` is even.
pub fn is_even<S: bool, N: u32>(x: xN[S][N]) -> bool { !(x as uN[N] as u1) }

/// The quotient and remainder, from a subtraction for each bit, which a pipeline can spread over its
/// stages. Division by 0 gives a quotient of all ones.
pub fn iterative_div_mod<N: u32, M: u32>(n: uN[N], d: uN[M]) -> (uN[N], uN[M]) {
    integer::divide(n, d)
}

/// The quotient of `iterative_div_mod`.
pub fn iterative_div<N: u32, M: u32>(n: uN[N], d: uN[M]) -> uN[N] { integer::divide(n, d).0 }

/// `x / y`, rounded up. Division by 0 gives 0.
pub fn ceil_div<N: u32>(x: uN[N], y: uN[N]) -> uN[N] {
    if x == uN[N]:0 { x } else { (x - uN[N]:1) / y + uN[N]:1 }
}

/// The least multiple of `y` that is at least `x`.
pub fn round_up_to_nearest(x: u32, y: u32) -> u32 { ceil_div(x, y) * y }

/// `x` to the power `n`, wrapped to `N` bits.
pub fn pow<S: bool, N: u32>(x: xN[S][N], n: uN[N]) -> xN[S][N] {
    integer::power(x as uN[N], n) as xN[S][N]
}

// # Powers of two

/// The base-2 logarithm, rounded down. It is 0 for 0.
pub fn flog2<N: u32>(x: bits[N]) -> bits[N] {
    encode(one_hot(x, false) as uN[N] as uN[N + 2]) as uN[N]
}

/// The base-2 logarithm, rounded up: the bits that tell `x` things apart. It is 0 for 0.
pub fn clog2<N: u32>(x: bits[N]) -> bits[N] { flog2(bounded_minus_1(x) ++ u1:0) as uN[N] }

/// Whether exactly one bit is set.
pub fn is_pow2<N: u32>(x: uN[N]) -> bool { or_reduce(x) && !or_reduce(x & (x - u1:1 as uN[N])) }

/// The least power of two that is at least `n`, or 0 if that needs 33 bits.
pub fn next_pow2(n: u32) -> u32 { u32:1 << clog2(n) }

/// `x % y`, where `y` is a power of two.
pub fn mod_pow2<N: u32>(x: bits[N], y: bits[N]) -> bits[N] { x & (y - uN[N]:1) }

/// `x / y`, where `y` is a power of two.
pub fn div_pow2<N: u32>(x: bits[N], y: bits[N]) -> bits[N] { x >> clog2(y) }

/// The least multiple of `y` that is at least `x`, where `y` is a power of two.
pub fn round_up_to_nearest_pow2_unsigned<N: u32>(x: uN[N], y: uN[N]) -> uN[N] {
    let below = y - uN[N]:1;
    (x + below) & !below
}

/// The least multiple of `y` that is at least the signed `x`, where `y` is a power of two.
pub fn round_up_to_nearest_pow2_signed<N: u32>(x: sN[N], y: uN[N]) -> sN[N] {
    round_up_to_nearest_pow2_unsigned(x as uN[N], y) as sN[N]
}

// # Slices

/// The least significant bit.
pub fn lsb<S: bool, N: u32>(x: xN[S][N]) -> u1 { x as u1 }

/// The most significant bit.
pub fn msb<S: bool, N: u32>(x: xN[S][N]) -> u1 { rev(x as uN[N]) as u1 }

/// Whether the most significant bit is set.
pub fn is_unsigned_msb_set<N: u32>(x: uN[N]) -> bool { msb(x) }

/// The low `R` bits. `R` is at most `N`.
pub fn lsbs<R: u32, S: bool, N: u32>(x: xN[S][N]) -> bits[R] {
    const_assert!(R <= N);
    x as uN[R]
}

/// The high `R` bits. `R` is at most `N`.
pub fn msbs<R: u32, S: bool, N: u32>(x: xN[S][N]) -> bits[R] {
    const_assert!(R <= N);
    (x as uN[N] >> (N - R)) as uN[R]
}

/// The rest of `x`, and its low `N` bits.
pub fn split_lsbs<N: u32, X: u32, Y: u32 = {X - N}>(x: bits[X]) -> (bits[Y], bits[N]) {
    (msbs<Y>(x), lsbs<N>(x))
}

/// The high `N` bits of `x`, and the rest.
pub fn split_msbs<N: u32, X: u32, Z: u32 = {X - N}>(x: bits[X]) -> (bits[N], bits[Z]) {
    (msbs<N>(x), lsbs<Z>(x))
}

/// Verilog's `x[MSB:LSB]`, which includes both ends.
pub fn vslice<MSB: u32, LSB: u32, IN: u32, OUT: u32 = {MSB - LSB + 1}>(x: bits[IN]) -> bits[OUT] {
    const_assert!(LSB <= MSB && MSB < IN);
    x[LSB+:uN[OUT]]
}

/// A range of the bits of `x << FIXED_SHIFT`, as if the shift lost none. An empty range gives no bits.
pub fn extract_bits
    <FROM_INCLUSIVE: u32, TO_EXCLUSIVE: u32, FIXED_SHIFT: u32, N: u32,
     EXTRACT_WIDTH: u32 = {max(s32:0, TO_EXCLUSIVE as s32 - FROM_INCLUSIVE as s32) as u32}>
    (x: uN[N]) -> uN[EXTRACT_WIDTH] {
    ((x ++ uN[FIXED_SHIFT]:0) >> FROM_INCLUSIVE) as uN[EXTRACT_WIDTH]
}

/// `x ++ y ++ z`.
pub fn concat3<X: u32, Y: u32, Z: u32, R: u32 = {X + Y + Z}>
    (x: bits[X], y: bits[Y], z: bits[Z]) -> bits[R] {
    x ++ y ++ z
}

/// Adds zeros below `x` until it has `AtLeast` bits.
pub fn zero_pad_lsbs
    <AtLeast: u32, S: bool, N: u32, R: u32 = {max(AtLeast, N)},
     NumBitsAppended: u32 = {usub_or_zero(R, N)}>(x: xN[S][N]) -> bits[R] {
    (x as uN[N]) ++ uN[NumBitsAppended]:0
}

/// Adds zeros above `x` until it has `AtLeast` bits, even if `x` is negative.
pub fn zero_pad_msbs
    <AtLeast: u32, S: bool, N: u32, R: u32 = {max(AtLeast, N)},
     NumBitsAppended: u32 = {usub_or_zero(R, N)}>(x: xN[S][N]) -> bits[R] {
    uN[NumBitsAppended]:0 ++ (x as uN[N])
}

// # Masks, rotations and counts

/// Clears the low `n` bits.
pub fn clear_lsbs<WIDTH: u32, N_WIDTH: u32>(value: uN[WIDTH], n: uN[N_WIDTH]) -> uN[WIDTH] {
    value & (mask_bits<WIDTH>() << n)
}

/// Clears the high `n` bits.
pub fn clear_msbs<WIDTH: u32, N_WIDTH: u32>(value: uN[WIDTH], n: uN[N_WIDTH]) -> uN[WIDTH] {
    value & (mask_bits<WIDTH>() >> n)
}

/// Clears all but the low `n` bits.
pub fn keep_lsbs<WIDTH: u32, N_WIDTH: u32>(x: uN[WIDTH], n: uN[N_WIDTH]) -> uN[WIDTH] {
    x & !(mask_bits<WIDTH>() << n)
}

/// Clears all but the high `n` bits.
pub fn keep_msbs<WIDTH: u32, N_WIDTH: u32>(x: uN[WIDTH], n: uN[N_WIDTH]) -> uN[WIDTH] {
    x & !(mask_bits<WIDTH>() >> n)
}

/// Whether any of the low `n` bits is set.
pub fn or_reduce_lsb<WIDTH: u32, N_WIDTH: u32>(value: uN[WIDTH], n: uN[N_WIDTH]) -> bool {
    or_reduce(keep_lsbs(value, n))
}

/// Rotates `x` right by `y` bits.
pub fn rotr<N: u32>(x: bits[N], y: bits[N]) -> bits[N] { integer::rotate_right<{clog2(N)}>(x, y) }

/// Rotates `x` left by `y` bits.
pub fn rotl<N: u32>(x: bits[N], y: bits[N]) -> bits[N] { rev(rotr(rev(x), y)) }

/// The number of set bits, from a tree of adders.
pub fn popcount<N: u32>(x: bits[N]) -> bits[N] { counting::ones<{clog2(N + 1)}>(x) as uN[N] }

/// The number of leading zeros, from a tree, in as few bits as hold `N`.
pub fn clzt<N: u32, RESULT_BITS: u32 = {clog2(N + 1)}>(value: bits[N]) -> uN[RESULT_BITS] {
    // A set bit at the end makes the count of an all-zero value `N`.
    counting::leading_zeros<{clog2(N + 1)}>(value ++ u1:1).1 as uN[RESULT_BITS]
}

/// `clzt`, where `N` is a power of two.
pub fn clzt_pow2<N: u32, RESULT_BITS: u32 = {clog2(N + 1)}>(value: bits[N]) -> uN[RESULT_BITS] {
    const_assert!(is_pow2(N));
    clzt<N, RESULT_BITS>(value)
}

// # Arrays

/// Packs booleans into bits. Element 0 becomes the most significant bit.
pub fn convert_to_bits_msb0<N: u32>(x: bool[N]) -> uN[N] { x as uN[N] }

/// Unpacks bits into booleans. The least significant bit becomes element 0.
pub fn convert_to_bools_lsb0<N: u32>(x: uN[N]) -> bool[N] { rev(x) as bool[N] }

/// Pairs each element with its index.
pub fn enumerate<T: type, N: u32>(x: T[N]) -> (u32, T)[N] { zip(u32:0..N, x) }

/// Whether `x` is in `array`, and the index of its first occurrence, or 0 if there is none.
pub fn find_index<BITS: u32, ELEMS: u32>(array: uN[BITS][ELEMS], x: uN[BITS]) -> (bool, u32) {
    let matches = for (i, matches) in u32:0..ELEMS {
        bit_slice_update(matches, i, array[i] == x)
    }(uN[ELEMS]:0);
    (or_reduce(matches), encode(one_hot(matches, true) as uN[ELEMS] as uN[ELEMS + 2]) as u32)
}

/// Whether the items that are marked `valid` all differ.
pub fn distinct<COUNT: u32, N: u32, S: bool>(items: xN[S][N][COUNT], valid: bool[COUNT]) -> bool {
    let repeated = for (i, repeated) in u32:0..COUNT {
        let equal = for (j, equal) in u32:0..COUNT {
            bit_slice_update(equal, j, j < i && valid[j] && items[i] == items[j])
        }(uN[COUNT]:0);
        bit_slice_update(repeated, i, valid[i] && or_reduce(equal))
    }(uN[COUNT]:0);
    !or_reduce(repeated)
}

// # Older names

/// `sizeof`, for signed numbers.
pub fn sizeof_signed<N: u32>(x: sN[N]) -> u32 { sizeof(x) }

/// `sizeof`, for unsigned numbers.
pub fn sizeof_unsigned<N: u32>(x: uN[N]) -> u32 { sizeof(x) }

/// `max`, for unsigned numbers.
pub fn umax<N: u32>(x: uN[N], y: uN[N]) -> uN[N] { max(x, y) }

/// `max`, for signed numbers.
pub fn smax<N: u32>(x: sN[N], y: sN[N]) -> sN[N] { max(x, y) }

/// `min`, for unsigned numbers.
pub fn umin<N: u32>(x: uN[N], y: uN[N]) -> uN[N] { min(x, y) }

/// `min`, for signed numbers.
pub fn smin<N: u32>(x: sN[N], y: sN[N]) -> sN[N] { min(x, y) }

/// `pow`, for unsigned numbers.
pub fn upow<N: u32>(x: uN[N], n: uN[N]) -> uN[N] { pow(x, n) }

/// `pow`, for signed numbers.
pub fn spow<N: u32>(x: sN[N], n: uN[N]) -> sN[N] { pow(x, n) }

/// `rotr`.
pub fn rrot<N: u32>(x: bits[N], y: bits[N]) -> bits[N] { rotr(x, y) }

/// `convert_to_bits_msb0`.
pub fn convert_to_bits<N: u32>(x: bool[N]) -> uN[N] { convert_to_bits_msb0(x) }
