import design.mac;

pub const LANES = mac::LANES;
