fn validator(a: u8) -> bool { a < u8:200 }
