//! The channels of a block that XLS's C++ front end compiles.

use crate::FlopKindProto;

enumerations! {
    HlsChannelType "CHANNEL_TYPE_" {
        Unspecified = 0, DirectIn = 1, Fifo = 2, Memory = 3,
    }
}

messages! {
    HlsChannel {
        1 name: optional string,
        2 is_input: optional bool,
        3 r#type: optional enumeration(HlsChannelType),
        4 width_in_bits: optional int32,
        5 depth: optional int32,
        6 flop_kind: optional enumeration(FlopKindProto),
    }
    HlsBlock {
        1 channels: repeated message[HlsChannel],
        2 name: optional string,
    }
}
