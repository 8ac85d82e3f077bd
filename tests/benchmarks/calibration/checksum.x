// The ones' complement sum of six words.
// Stages: 2
fn main(words: u16[6]) -> u16 {
    let sum = for (word, sum) in words { sum + word as u19 }(u19:0);
    let folded = sum[0:16] as u17 + sum[16:] as u17;
    !(folded[0:16] + folded[16:] as u16)
}
