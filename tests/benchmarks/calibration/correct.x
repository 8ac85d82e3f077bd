// Corrects a reading by a table of offsets, and tests it against a limit.
// Stages: 1
const OFFSETS = for (i, table) in u32:0..u32:512 {
    update(table, i, ((i * i * 37) >> 7) as u8)
}(u8[512]:[0, ...]);
fn main(cell: u9, reading: u10) -> (u10, bool) {
    let corrected = reading + OFFSETS[cell] as u10;
    (corrected, corrected[8:] == u2:3)
}
