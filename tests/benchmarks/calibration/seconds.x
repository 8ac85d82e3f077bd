// Splits seconds into hours, minutes and seconds.
// Stages: 2
fn take<N: u32>(x: u16, unit: u16) -> (uN[N], u16) {
    for (i, (count, x)) in u32:0..N {
        let part = unit << (N - 1 - i);
        ((count ++ (x >= part)) as uN[N], if x >= part { x - part } else { x })
    }((uN[N]:0, x))
}
fn main(time: u14) -> (u3, u6, u6) {
    let (hours, rest) = take<u32:3>(time as u16, u16:3600);
    let (minutes, rest) = take<u32:6>(rest as u12 as u16, u16:60);
    (hours, minutes, rest as u6)
}
