// A (39, 32) Hsiao code for memories: it corrects one flipped bit and detects two.

const DATA_BITS = u32:32;

// The check bits that each data bit takes part in. All differ, and each has three bits set.
const COLUMNS = u7[DATA_BITS]:[
    0x07, 0x0b, 0x0d, 0x0e, 0x13, 0x15, 0x16, 0x19, 0x1a, 0x1c, 0x23, 0x25, 0x26, 0x29, 0x2a, 0x2c,
    0x31, 0x32, 0x34, 0x38, 0x43, 0x45, 0x46, 0x49, 0x4a, 0x4c, 0x51, 0x52, 0x54, 0x58, 0x61, 0x62,
];

pub enum Status : u2 {
    CLEAN = 0,
    CORRECTED = 1,
    UNCORRECTABLE = 2,
}

pub struct Decoded { data: u32, status: Status }

fn check_bits(data: u32) -> u7 {
    for (i, check) in u32:0..DATA_BITS {
        if data[i+:u1] { check ^ COLUMNS[i] } else { check }
    }(u7:0)
}

pub fn encode(data: u32) -> u39 { check_bits(data) ++ data }

pub fn decode(word: u39) -> Decoded {
    let data = word[0:32];
    let syndrome = word[32:] ^ check_bits(data);
    let flipped = for (i, flipped) in u32:0..DATA_BITS {
        flipped | (((syndrome == COLUMNS[i]) as u32) << i)
    }(u32:0);
    let in_check_bits = (syndrome & (syndrome - u7:1)) == u7:0;
    let status = if syndrome == u7:0 {
        Status::CLEAN
    } else if flipped != u32:0 || in_check_bits {
        Status::CORRECTED
    } else {
        Status::UNCORRECTABLE
    };
    Decoded { data: data ^ flipped, status }
}

#[test]
fn reads_back_a_clean_word() {
    let data = u32:0xdeadbeef;
    assert_eq(decode(encode(data)), Decoded { data, status: Status::CLEAN });
}

#[quickcheck]
fn corrects_any_one_bit(data: u32, bit: u6) -> bool {
    let decoded = decode(encode(data) ^ (u39:1 << bit));
    bit >= u6:39 || (decoded.data == data && decoded.status == Status::CORRECTED)
}

#[quickcheck]
fn detects_any_two_bits(data: u32, low: u6, high: u6) -> bool {
    let decoded = decode(encode(data) ^ (u39:1 << low) ^ (u39:1 << high));
    low >= high || high >= u6:39 || decoded.status == Status::UNCORRECTABLE
}
