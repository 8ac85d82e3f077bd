// True properties that SAT alone does not prove in minutes, and some that it does.
import float32;
import std;

#[quickcheck]
fn float_add_commutes(a: float32::F32, b: float32::F32) -> bool {
    float32::add(a, b) == float32::add(b, a)
}

#[quickcheck]
fn float_mul_commutes(a: float32::F32, b: float32::F32) -> bool {
    float32::mul(a, b) == float32::mul(b, a)
}

#[quickcheck]
fn product_distributes(a: u32, b: u32, c: u32) -> bool { a * (b + c) == a * b + a * c }

#[quickcheck]
fn square_expands(a: u32, b: u32) -> bool { (a + b) * (a + b) == a * a + u32:2 * a * b + b * b }

#[quickcheck]
fn shift_and_add_multiplies(a: u16, b: u16) -> bool {
    let product = for (i, sum) in u32:0..u32:16 {
        if b[i+:u1] { sum + ((a as u32) << i) } else { sum }
    }(u32:0);
    product == a as u32 * b as u32
}

#[quickcheck]
fn fields_count_ones(x: u64) -> bool {
    let pairs = x - ((x >> 1) & u64:0x5555555555555555);
    let nibbles = (pairs & u64:0x3333333333333333) + ((pairs >> 2) & u64:0x3333333333333333);
    let bytes = (nibbles + (nibbles >> 4)) & u64:0x0f0f0f0f0f0f0f0f;
    (bytes * u64:0x0101010101010101) >> 56 == std::popcount(x)
}

#[quickcheck]
fn division_adds_up(a: u16, b: u16) -> bool { b == u16:0 || (a / b * b + a % b == a && a % b < b) }

#[quickcheck]
fn signed_division_adds_up(a: s16, b: s16) -> bool { b == s16:0 || a / b * b + a % b == a }

#[quickcheck]
fn long_division_divides(a: u32, b: u32) -> bool { b == u32:0 || std::iterative_div(a, b) == a / b }

#[quickcheck]
fn reciprocal_divides_by_10(a: u32) -> bool {
    ((a as u64 * u64:0xcccccccd) >> 35) as u32 == a / u32:10
}

#[quickcheck]
fn reciprocal_divides_by_7(a: u32) -> bool {
    let high = ((a as u64 * u64:0x24924925) >> 32) as u32;
    (high + ((a - high) >> 1)) >> 2 == a / u32:7
}

fn crc(data: uN[128]) -> u32 {
    for (i, crc) in u32:0..u32:128 {
        if (crc as u1) ^ data[i+:u1] { (crc >> 1) ^ u32:0xedb88320 } else { crc >> 1 }
    }(u32:0)
}

#[quickcheck]
fn crc_is_linear(a: uN[128], b: uN[128]) -> bool { crc(a ^ b) == (crc(a) ^ crc(b)) }

// A Hamming code, whose check bits are at the powers of two.
fn syndrome(word: uN[128]) -> u7 {
    for (i, sum) in u32:1..u32:72 {
        if word[i+:u1] { sum ^ i as u7 } else { sum }
    }(u7:0)
}

fn encode(data: uN[128]) -> uN[128] {
    let checks = syndrome(data);
    for (k, word) in u32:0..u32:7 {
        word ^ ((checks[k+:u1] as uN[128]) << (u32:1 << k))
    }(data)
}

#[quickcheck]
fn code_corrects_one_error(data: uN[72], place: u7) -> bool {
    let sent = encode(data as uN[128]);
    let received = sent ^ (uN[128]:1 << place);
    place > u7:71 || (received ^ (uN[128]:1 << syndrome(received))) == sent
}

fn sort<N: u32>(values: u32[N]) -> u32[N] {
    for (round, values) in u32:0..N {
        for (i, values) in u32:0..N - u32:1 {
            let (low, high) = (values[i], values[i + u32:1]);
            if (i ^ round) as u1 || low <= high {
                values
            } else {
                update(update(values, i, high), i + u32:1, low)
            }
        }(values)
    }(values)
}

#[quickcheck]
fn network_sorts(values: u32[8]) -> bool {
    let sorted = sort(values);
    for (i, is_sorted) in u32:0..u32:7 {
        is_sorted && sorted[i] <= sorted[i + u32:1]
    }(true)
}
