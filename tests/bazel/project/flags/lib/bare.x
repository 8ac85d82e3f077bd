pub const OFFSET = u8:1;
