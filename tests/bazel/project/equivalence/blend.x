pub fn blend(x: u6, y: u6) -> u8 { x as u8 * u8:3 + y as u8 }
