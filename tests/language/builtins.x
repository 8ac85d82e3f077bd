// Explicit parametrics on built-ins, what `map` can apply, and forms that XLS's own tests use.
#![feature(generics)]

type Word = uN[96];

struct Scale<N: u32> { factor: Self::Number, offsets: Self::Number[Self::COUNT] }

impl Scale<N> {
    const COUNT = u32:2;

    type Number = uN[N];

    fn apply(self, x: Self::Number) -> Self::Number { x * self.factor + self.offsets[1] }

    // A built-in of this name came later, and does not hide it.
    fn assert_ge(x: u8) -> u8 { x + 1 }

    fn bumped() -> u8 { assert_ge(1) }
}

const EVERY_WORD = u32:0..u32::MAX;

fn scale_all(scale: Scale<8>, values: u8[3]) -> u8[3] { map(values, scale.apply) }

fn explicit(x: u4) -> (u4[2], u2, u8, (u4, bool)[1]) {
    assert_ne<u4>(x, 0);
    (
        map([x, 1], rev<4>), encode<4, 2>(x), widening_cast<u8, u4>(gate!<u4>(true, 9)),
        zip<u4, 1>([3], [true]),
    )
}

fn replace(old: u4[2], new: u4[2]) -> u4[2] { update(old, (), new) }

fn clamp(x: s4) -> s4 {
    assert_ge(x, -4);
    assert_le(x, 3);
    assert_gt(x, -8);
    x
}

#[test]
fn they_give_their_values() {
    assert_eq(scale_all(Scale<8> { factor: 3, offsets: [0, 1] }, [1, 2, 3]), [4, 7, 10]);
    assert_eq(explicit(4), ([2, 8], 2, 9, [(3, true)]));
    assert_eq(replace([1, 2], [3, 4]), [3, 4]);
    assert_eq<Word>(Word:u4:200, 200);
    assert_eq(array_size(EVERY_WORD), u32::MAX);
    assert_eq((clamp(-4), clamp(3), Scale<8>::bumped()), (-4, 3, 2));
}
