//! Every operation against a model: big integers for arithmetic, lists of booleans for the rest.

use dslx_bits::{Bits, ceil_log2};
use num_bigint::{BigInt, Sign};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const WIDTHS: [u32; 14] = [0, 1, 2, 7, 32, 63, 64, 65, 100, 127, 128, 129, 192, 257];

fn samples(width: u32) -> Vec<Bits> {
    let mut random = ChaCha8Rng::seed_from_u64(width.into());
    let mut all = vec![
        Bits::zero(width),
        Bits::ones(width),
        Bits::signed_min(width),
        Bits::signed_max(width),
    ];
    all.extend([1, 3, 64, u64::MAX].map(|small| Bits::from_u64(width, small)));
    all.extend((0..3).map(|_| Bits::from_bit_fn(width, |_| random.random())));
    all
}

fn every_sample() -> impl Iterator<Item = Bits> {
    WIDTHS.into_iter().flat_map(samples)
}

fn unsigned(bits: &Bits) -> BigInt {
    BigInt::from_bytes_le(Sign::Plus, &bits.to_le_bytes())
}

fn signed(bits: &Bits) -> BigInt {
    unsigned(bits) - (BigInt::from(bits.msb()) << bits.width())
}

fn wrap(width: u32, value: BigInt) -> Bits {
    Bits::from_bit_fn(width, |i| value.bit(i.into()))
}

#[test]
fn same_width_operations_match_integers() {
    for width in WIDTHS {
        for a in &samples(width) {
            let (ua, sa) = (unsigned(a), signed(a));
            assert_eq!(a.not(), wrap(width, !&ua));
            assert_eq!(a.neg(), wrap(width, -&ua));
            for b in &samples(width) {
                let (ub, sb) = (unsigned(b), signed(b));
                assert_eq!(
                    [a.and(b), a.or(b), a.xor(b)],
                    [&ua & &ub, &ua | &ub, &ua ^ &ub].map(|v| wrap(width, v))
                );
                assert_eq!([a.add(b), a.sub(b)], [&ua + &ub, &ua - &ub].map(|v| wrap(width, v)));
                assert_eq!(
                    [a.ult(b), a.ule(b), a.ugt(b), a.uge(b)],
                    [ua < ub, ua <= ub, ua > ub, ua >= ub]
                );
                assert_eq!(
                    [a.slt(b), a.sle(b), a.sgt(b), a.sge(b)],
                    [sa < sb, sa <= sb, sa > sb, sa >= sb]
                );
                if !b.is_zero() {
                    assert_eq!(
                        [a.udiv(b), a.umod(b)],
                        [&ua / &ub, &ua % &ub].map(|v| wrap(width, v))
                    );
                    assert_eq!(
                        [a.sdiv(b), a.smod(b)],
                        [&sa / &sb, &sa % &sb].map(|v| wrap(width, v))
                    );
                }
            }
        }
    }
}

#[test]
fn division_by_zero_saturates() {
    let byte = |value| Bits::from_i64(8, value);
    assert_eq!(byte(5).udiv(&byte(0)), byte(255));
    assert_eq!([5, 0, -5].map(|n| byte(n).sdiv(&byte(0))), [127, 127, -128].map(byte));
    assert_eq!([byte(5).umod(&byte(0)), byte(-5).smod(&byte(0))], [0, 0].map(byte));
    assert_eq!(Bits::ones(200).umod(&Bits::zero(200)), Bits::zero(200));
}

#[test]
fn mixed_width_operations_match_integers() {
    for a in every_sample().step_by(2) {
        for b in every_sample().step_by(5) {
            assert_eq!(a.ucmp(&b), unsigned(&a).cmp(&unsigned(&b)));
            assert_eq!(a.scmp(&b), signed(&a).cmp(&signed(&b)));
            for width in [0, 5, 64, 128, a.width() + b.width()] {
                assert_eq!(a.umul(&b, width), wrap(width, unsigned(&a) * unsigned(&b)));
                assert_eq!(a.smul(&b, width), wrap(width, signed(&a) * signed(&b)));
            }
            let joined = wrap(a.width() + b.width(), unsigned(&a) << b.width() | unsigned(&b));
            assert_eq!(a.concat(&b), joined);
            assert_eq!(Bits::concat_all([&b, &a, &b]), b.concat(&joined));
        }
    }
}

#[test]
fn moving_bits_matches_the_model() {
    for a in every_sample() {
        let width = a.width();
        for position in [0, 1, 31, 63, 64, 65, 128, 256, 257, 1000] {
            let amount = Bits::from_u64(70, position.into());
            assert_eq!(a.shll(&amount), wrap(width, unsigned(&a) << position));
            assert_eq!(a.shrl(&amount), wrap(width, unsigned(&a) >> position));
            assert_eq!(a.shra(&amount), wrap(width, signed(&a) >> position));
            assert_eq!(a.zero_extend(position), wrap(position, unsigned(&a)));
            assert_eq!(a.sign_extend(position), wrap(position, signed(&a)));
            for size in [0, 3, 64, 130] {
                assert_eq!(
                    a.dynamic_slice(&amount, size),
                    Bits::from_bit_fn(size, |i| a.bit(position + i))
                );
                let update = &samples(size)[9];
                let replaced = position..position + size;
                let expected = Bits::from_bit_fn(width, |i| {
                    if replaced.contains(&i) { update.bit(i - position) } else { a.bit(i) }
                });
                assert_eq!(a.slice_update(&amount, update), expected);
            }
        }
        assert_eq!(a.reverse(), Bits::from_bit_fn(width, |i| a.bit(width - 1 - i)));
        let huge = Bits::single_bit(100, 64);
        assert!(
            a.shll(&huge).is_zero()
                && a.dynamic_slice(&huge, 8).is_zero()
                && huge.decode(9).is_zero()
        );
        assert_eq!(a.slice_update(&huge, &Bits::ones(8)), a);
    }
}

#[test]
fn counts_and_conversions_match_the_model() {
    for a in every_sample() {
        assert_eq!(a.leading_zeros() as usize, a.iter().rev().take_while(|&bit| !bit).count());
        assert_eq!(a.leading_ones() as usize, a.iter().rev().take_while(|&bit| bit).count());
        assert_eq!(a.trailing_zeros() as usize, a.iter().take_while(|&bit| !bit).count());
        assert_eq!(a.trailing_ones() as usize, a.iter().take_while(|&bit| bit).count());
        assert!(a.set_bits().eq((0..a.width()).filter(|&i| a.bit(i))));
        assert_eq!(a.and_reduce(), a.iter().all(|bit| bit));
        assert_eq!(a.or_reduce(), a.iter().any(|bit| bit));
        assert_eq!(a.xor_reduce(), a.iter().fold(false, |odd, bit| odd ^ bit));
        assert_eq!(a.to_u64(), unsigned(&a).try_into().ok());
        assert_eq!(a.to_u128(), unsigned(&a).try_into().ok());
        assert_eq!(a.to_i64(), signed(&a).try_into().ok());
        assert_eq!(Bits::from_le_bytes(a.width(), &a.to_le_bytes()), a);
    }
}

#[test]
fn one_hot_codes() {
    let bits = Bits::from_u64;
    assert_eq!([0, 1, 2, 3, 4, 5].map(ceil_log2), [0, 0, 1, 2, 2, 3]);
    assert_eq!(bits(8, 0b10_1000).encode(), bits(3, 7));
    assert_eq!(Bits::single_bit(200, 130).encode(), bits(8, 130));
    assert_eq!(bits(1, 1).encode(), bits(0, 0));
    assert_eq!([bits(3, 4).decode(5), bits(3, 5).decode(5)], [bits(5, 16), bits(5, 0)]);
    assert_eq!([bits(4, 6).one_hot(true), bits(4, 6).one_hot(false)], [bits(5, 2), bits(5, 4)]);
    assert_eq!([bits(2, 0).one_hot(true), bits(2, 0).one_hot(false)], [bits(3, 4), bits(3, 4)]);
    assert_eq!(bits(0, 0).one_hot(false), bits(1, 1));
}
