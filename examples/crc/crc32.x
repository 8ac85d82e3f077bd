// The CRC-32 of Ethernet, a word at a time. Bits go in from the least significant.

const POLYNOMIAL = u32:0xedb88320;

fn absorb<N: u32>(crc: u32, data: uN[N]) -> u32 {
    for (i, crc) in u32:0..N {
        if crc[0:1] ^ data[i+:u1] { (crc >> 1) ^ POLYNOMIAL } else { crc >> 1 }
    }(crc)
}

pub fn crc32_word(crc: u32, data: u32) -> u32 { absorb(crc, data) }

#[test]
fn gives_the_check_value_of_123456789() {
    let crc = crc32_word(crc32_word(u32:0xffffffff, u32:0x34333231), u32:0x38373635);
    assert_eq(!absorb(crc, u8:0x39), u32:0xcbf43926);
}

// A receiver that runs the CRC over the frame and its checksum always ends in the same state.
#[quickcheck]
fn a_good_frame_leaves_the_residue(crc: u32) -> bool { crc32_word(crc, !crc) == u32:0xdebb20e3 }
