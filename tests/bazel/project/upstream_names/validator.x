pub fn validator(count: u8) -> bool { count < u8:9 }
