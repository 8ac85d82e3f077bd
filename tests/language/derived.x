// `#[derive(ToBits, FromBits)]`, and the types that convert themselves.

enum Kind : u2 {
    READ = 1,
    WRITE = 2,
}

struct Swapped { low: u4, high: u4 }

impl Swapped {
    fn to_bits(self) -> u8 { self.high ++ self.low }

    fn from_bits(word: u8) -> Self { Swapped { low: word[:4], high: word[4:] } }
}

#[derive(ToBits, FromBits)]
struct Frame<N: u32> { kind: Kind, body: Swapped[N], rest: (s3, bool) }

fn pack(frame: Frame<2>) -> u22 { frame.to_bits() }

fn unpack(word: u22) -> Frame<2> { Frame::from_bits(word) }

fn pack_all(frames: Frame<1>[2]) -> u14[2] { map(frames, Frame<1>::to_bits) }

const FRAME = Frame {
    kind: Kind::WRITE,
    body: [Swapped { low: 1, high: 2 }, Swapped { low: 3, high: 4 }],
    rest: (s3:-1, false),
};

#[test]
fn a_field_converts_itself() {
    assert_eq(pack(FRAME), u2:2 ++ u16:0x2143 ++ u4:0b1110);
    assert_eq(unpack(u2:2 ++ u16:0x2143 ++ u4:0b1110), FRAME);
    let short = Frame { kind: Kind::READ, body: [FRAME.body[0]], rest: FRAME.rest };
    assert_eq(pack_all([short, short])[1], 0x121e);
}

#[quickcheck(test_count=40)]
fn from_bits_inverts_to_bits(frame: Frame<2>) -> bool { unpack(pack(frame)) == frame }
