// Adds four channels, and saturates.
// Stages: 2
fn main(channels: s12[4]) -> s12 {
    let sum = for (channel, sum) in channels { sum + channel as s14 }(s14:0);
    if sum > s14:2047 { s12:2047 } else if sum < s14:-2048 { s12:-2048 } else { sum as s12 }
}
