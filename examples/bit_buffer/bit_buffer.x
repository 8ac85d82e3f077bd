// A first-in, first-out queue of bits. The oldest bit is the least significant.
import std;

// The bits from `count` up are always zero.
pub struct BitBuffer<CAPACITY: u32, COUNT_BITS: u32 = {std::clog2(CAPACITY + 1)}> {
    content: uN[CAPACITY],
    count: uN[COUNT_BITS],
}

pub enum Status : u2 {
    OK = 0,
    OVERFLOW = 1,
    UNDERFLOW = 2,
}

pub fn empty<CAPACITY: u32>() -> BitBuffer<CAPACITY> {
    const_assert!(CAPACITY > 0);
    zero!<BitBuffer<CAPACITY>>()
}

// Adds the low `count` bits of `data`, with zeros if it has fewer. If they do not fit, the buffer stays as it was.
pub fn append_checked<CAPACITY: u32, C: u32, WIDTH: u32, N: u32>
    (buffer: BitBuffer<CAPACITY, C>, data: uN[WIDTH], count: uN[N])
    -> (Status, BitBuffer<CAPACITY, C>) {
    const_assert!(WIDTH <= CAPACITY);
    let total = std::uadd(buffer.count, count);
    let content = buffer.content | (std::keep_lsbs(data, count) as uN[CAPACITY] << buffer.count);
    if total > CAPACITY as uN[std::max(C, N) + 1] {
        (Status::OVERFLOW, buffer)
    } else {
        (Status::OK, BitBuffer<CAPACITY, C> { content, count: total as uN[C] })
    }
}

// Removes the oldest `count` bits, and gives the first `WIDTH` of them. If there are too few, it gives
// zero and the buffer stays as it was.
pub fn pop_checked<WIDTH: u32, CAPACITY: u32, C: u32, N: u32>
    (buffer: BitBuffer<CAPACITY, C>, count: uN[N]) -> (Status, BitBuffer<CAPACITY, C>, uN[WIDTH]) {
    const_assert!(WIDTH <= CAPACITY);
    type Count = uN[std::max(C, N)];
    if count as Count > buffer.count as Count {
        (Status::UNDERFLOW, buffer, uN[WIDTH]:0)
    } else {
        let rest = BitBuffer<CAPACITY, C> {
            content: buffer.content >> count,
            count: buffer.count - count as uN[C],
        };
        (Status::OK, rest, std::keep_lsbs(buffer.content as uN[WIDTH], count))
    }
}

// `append_checked`, for a caller that knows there is room.
pub fn append<CAPACITY: u32, C: u32, WIDTH: u32, N: u32>
    (buffer: BitBuffer<CAPACITY, C>, data: uN[WIDTH], count: uN[N]) -> BitBuffer<CAPACITY, C> {
    let (status, buffer) = append_checked(buffer, data, count);
    assert!(status == Status::OK, "bit_buffer_overflow");
    buffer
}

// `pop_checked`, for a caller that knows the bits are there.
pub fn pop<WIDTH: u32, CAPACITY: u32, C: u32, N: u32>
    (buffer: BitBuffer<CAPACITY, C>, count: uN[N]) -> (BitBuffer<CAPACITY, C>, uN[WIDTH]) {
    let (status, buffer, data) = pop_checked<WIDTH>(buffer, count);
    assert!(status == Status::OK, "bit_buffer_underflow");
    (buffer, data)
}

#[test]
fn bits_leave_in_order() {
    let buffer = append(empty<u32:8>(), u4:0b1101, u3:3);
    let buffer = append(buffer, u5:0b10010, u3:5);
    let (buffer, first) = pop<u32:6>(buffer, u3:2);
    let (buffer, second) = pop<u32:6>(buffer, u3:6);
    assert_eq((first, second), (u6:0b01, u6:0b100101));
    assert_eq(buffer, empty<u32:8>());
}

#[test]
fn a_refused_step_changes_nothing() {
    let buffer = append(empty<u32:7>(), u4:0xf, u32:4);
    assert_eq(append_checked(buffer, u4:0xf, u32:4), (Status::OVERFLOW, buffer));
    assert_eq(append_checked(buffer, u4:0xf, u32::MAX), (Status::OVERFLOW, buffer));
    assert_eq(append_checked(buffer, u4:0xf, u32:3).0, Status::OK);
    assert_eq(pop_checked<u32:5>(buffer, u32:5), (Status::UNDERFLOW, buffer, u5:0));
    assert_eq(pop_checked<u32:5>(buffer, u32:8), (Status::UNDERFLOW, buffer, u5:0));
}

#[quickcheck]
fn gives_back_what_it_took(first: u7, first_count: u3, second: u7, second_count: u3) -> bool {
    let buffer = append(append(empty<u32:14>(), first, first_count), second, second_count);
    let (buffer, older) = pop<u32:7>(buffer, first_count);
    let (buffer, newer) = pop<u32:7>(buffer, second_count);
    older == std::keep_lsbs(first, first_count) && newer == std::keep_lsbs(second, second_count) &&
    buffer == empty<u32:14>()
}
