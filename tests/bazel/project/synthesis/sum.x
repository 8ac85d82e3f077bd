fn sum(a: u8, b: u8, c: u8) -> u8 { ((a + b) ^ c) * a }
