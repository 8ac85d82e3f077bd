// Quickchecks of a Hamming code over 1,024 bits, written bit by bit as real projects write theirs.
// They take no longer with the JIT than with `--nojit_quickchecks`, whatever their counts.
const DATA = u32:1024;
const PARITY = u32:11;
const WORD = DATA + PARITY;

fn is_power_of_two(n: u32) -> bool { n & (n - u32:1) == u32:0 }

fn syndrome(word: uN[WORD]) -> uN[PARITY] {
    let flags = word as u1[WORD];
    for (i, syndrome) in u32:0..WORD {
        if flags[WORD - u32:1 - i] { syndrome ^ (i + u32:1) as uN[PARITY] } else { syndrome }
    }(uN[PARITY]:0)
}

fn encode(data: uN[DATA]) -> uN[WORD] {
    let (word, _) = for (i, (word, taken)) in u32:0..WORD {
        if is_power_of_two(i + u32:1) {
            (word, taken)
        } else {
            (bit_slice_update(word, i, data[taken+:u1]), taken + u32:1)
        }
    }((uN[WORD]:0, u32:0));
    let parity = syndrome(word);
    for (i, word) in u32:0..PARITY {
        word | (parity[i+:u1] as uN[WORD] << ((u32:1 << i) - u32:1))
    }(word)
}

fn decode(word: uN[WORD]) -> uN[DATA] {
    let word = word ^ (uN[WORD]:1 << (syndrome(word) as u32 - u32:1));
    let (flags, _) = for (i, (flags, taken)) in u32:0..WORD {
        if is_power_of_two(i + u32:1) {
            (flags, taken)
        } else {
            (update(flags, taken, word[i+:u1]), taken + u32:1)
        }
    }((zero!<u1[DATA]>(), u32:0));
    rev(flags as uN[DATA])
}

#[quickcheck(test_count=2000)]
fn a_code_word_has_no_syndrome(data: uN[DATA]) -> bool { syndrome(encode(data)) == uN[PARITY]:0 }

#[quickcheck(test_count=20000)]
fn one_error_is_corrected(data: uN[DATA], at: u11) -> bool {
    decode(encode(data) ^ (uN[WORD]:1 << at)) == data
}
