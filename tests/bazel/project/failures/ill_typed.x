pub fn widen(x: u8) -> u16 { x }
