fn scale_cycle0(x: u8, y: u8) -> (u16, u8) { ((x as u16) * u16:3, y) }

fn scale_cycle1(tripled: u16, y: u8) -> u16 { tripled + (y as u16) }
