// Sum types in functions: every form of variant, generics, nested patterns, equality and constants.
#![feature(generics)]

enum Option<T: type> {
    None,
    Some(T),
}

impl Option<T> {
    fn unwrap_or(self, fallback: T) -> T {
        match self {
            Self::Some(value) => value,
            Self::None => fallback,
        }
    }
}

enum Result<T: type, E: type> {
    Ok(T),
    Err(E),
}

enum Colour : u2 {
    RED = 1,
    BLUE = 2,
}

struct Point { x: u4, y: s4 }

enum Shape {
    Empty,
    Dot(Point),
    Line(Point, Point),
    Box { corner: Point, sides: u2[2], colour: Colour },
}

#[derive(FromBits)]
enum Message : u3 {
    Stop = 5,
    Idle() = 0,
    Write { address: u2, data: u3 } = 2,
}

enum Never {}

enum Wrapper {
    Only(u4, u4),
}

const ORIGIN = Shape::Dot(Point { x: 0, y: 0 });

fn halve(x: u8) -> Option<u7> { if x[0:1] { Option::None } else { Option::Some(x[1:]) } }

fn weigh(shape: Shape) -> u8 {
    match shape {
        Shape::Empty => 0,
        ORIGIN => 1,
        Shape::Dot(Point { x, y: 0 }) => x as u8,
        Shape::Dot(_) | Shape::Line(Point { x: 0, .. }, ..) => 2,
        Shape::Line(from, to) => (to.y - from.y) as u8,
        Shape::Box { colour: Colour::RED, sides, .. } => sides[0] as u8 * 10 + sides[1] as u8,
        Shape::Box { corner, .. } => corner.x as u8 + 100,
    }
}

fn flatten(nested: Option<Result<u4, Option<u2>>>) -> u8 {
    match nested {
        Option::None => 0,
        Option::Some(Result::Ok(0..8)) => 1,
        Option::Some(Result::Ok(large)) => large as u8,
        Option::Some(Result::Err(Option::None)) => 100,
        Option::Some(Result::Err(Option::Some(code))) => 200 + code as u8,
    }
}

fn same(a: Shape, b: Shape) -> bool { a == b }

fn wrap_all(values: u4[3]) -> Option<u4>[3] { map(values, Option::Some) }

fn first_or(options: Option<u4>[2], fallback: u4) -> u4 {
    options[0].unwrap_or(options[1].unwrap_or(fallback))
}

fn certain(result: Result<u4, Never>) -> u4 {
    match result {
        Result::Ok(value) => value,
    }
}

fn swap(wrapper: Wrapper) -> Wrapper {
    let Wrapper::Only(a, b) = wrapper;
    Wrapper::Only(b, a)
}

fn encode_message(message: Message) -> u8 { message.to_bits() }

fn decode_message(word: u8) -> Message { Message::from_bits(word) }

#[test]
fn variants_are_made_and_compared() {
    assert_eq(halve(6), Option::Some(3));
    assert_eq(Option::None, halve(7));
    assert_ne(halve(0), Option<u7>::None);
    assert_eq(same(ORIGIN, Shape::Dot(zero!<Point>())), true);
    assert_eq(same(ORIGIN, Shape::Empty), false);
    assert_eq(wrap_all([1, 2, 3])[2], Option::Some(3));
    assert_eq(swap(Wrapper::Only(1, 2)), Wrapper::Only(2, 1));
    assert_eq(certain(Result::Ok(9)), 9);
}

#[test]
fn patterns_nest() {
    let (low, high) = (Point { x: 3, y: -2 }, Point { x: 7, y: 0 });
    assert_eq(
        [weigh(Shape::Empty), weigh(ORIGIN), weigh(Shape::Dot(high)), weigh(Shape::Dot(low))],
        [0, 1, 7, 2]);
    assert_eq(weigh(Shape::Line(low, high)), 2);
    assert_eq(weigh(Shape::Line(high, low)), 0xfe);
    assert_eq(weigh(Shape::Box { colour: Colour::RED, sides: [3, 1], corner: low }), 31);
    assert_eq(weigh(Shape::Box { corner: low, sides: [3, 1], colour: Colour::BLUE }), 103);
    assert_eq(flatten(Option::None), 0);
    assert_eq(flatten(Option::Some(Result::Ok(7))), 1);
    assert_eq(flatten(Option::Some(Result::Ok(12))), 12);
    assert_eq(flatten(Option::Some(Result::Err(Option::None))), 100);
    assert_eq(flatten(Option::Some(Result::Err(Option::Some(3)))), 203);
    assert_eq(first_or([Option::None, Option::Some(5)], 9), 5);
    assert_eq(first_or([Option::None, ...], 9), 9);
}

#[test]
fn sizes_and_constants() {
    const_assert!(bit_count<Option<u8>>() == 9 && bit_count<Shape>() == 18);
    const_assert!(bit_count<Never>() == 0 && bit_count<Wrapper>() == 8);
    const_assert!(zero!<Message>() == Message::Idle() && zero!<Shape>() == Shape::Empty);
    const_assert!(all_ones!<Option<u2>>() == Option::Some(3));
    const WIDTH = const match Option::Some(u32:5) {
        Option::Some(width) => width,
        Option::None => u32:1,
    };
    assert_eq(uN[WIDTH]::MAX, u5:31);
}

#[test]
fn the_tag_is_on_top_and_unused_bits_are_zero() {
    assert_eq(encode_message(Message::Stop), 0b101_00000);
    assert_eq(encode_message(Message::Write { address: 2, data: 7 }), 0b010_10_111);
    assert_eq(decode_message(0b101_01010), Message::Stop);
    assert_eq(decode_message(0b010_01_100), Message::Write { address: 1, data: 4 });
}

#[quickcheck(exhaustive)]
fn messages_survive_their_bits(message: Message) -> bool {
    decode_message(encode_message(message)) == message
}

#[quickcheck(test_count=40)]
fn equal_shapes_weigh_the_same(a: Shape, b: Shape) -> bool { !same(a, b) || weigh(a) == weigh(b) }
