// Decodes an extended Hamming code of 32 bits: it corrects one wrong bit, and detects two.
// Stages: 2
pub fn main(word: u32) -> (u26, bool, bool) {
    let syndrome = for (i, syndrome): (u32, u5) in u32:1..u32:32 {
        if word[i+:u1] { syndrome ^ (i as u5) } else { syndrome }
    }(u5:0);
    let has_one_error = xor_reduce(word);
    let fixed = if has_one_error { word ^ (u32:1 << syndrome) } else { word };
    let data = fixed[17:32] ++ fixed[9:16] ++ fixed[5:8] ++ fixed[3:4];
    (data, has_one_error, !has_one_error && syndrome != u5:0)
}
