//! The options of the optimiser, and the rewrites of RAMs among them.

enumerations! {
    RamKindProto "RAM_" {
        Invalid = 0, Abstract = 1, OnePort "1rw" = 2, TwoPorts "1r1w" = 3,
    }
}

messages! {
    OptFlagsProto {
        1 top: optional string,
        2 ir_dump_path: optional string,
        4 skip_passes: repeated string,
        7 opt_level: optional int64,
        8 ram_rewrites: optional message[RamRewritesProto],
        11 enable_resource_sharing: optional bool,
        17 passes_bisect_limit: optional int64,
        18 passes_bisect_limit_is_error: optional bool,
    }
    RamRewritesProto {
        1 rewrites: repeated message[RamRewriteProto],
    }
    RamRewriteProto {
        1 from_config: optional message[RamConfigProto],
        2 from_channels_logical_to_physical: repeated message[RamChannelEntry],
        3 to_config: optional message[RamConfigProto],
        4 to_name_prefix: optional string,
        5 proc_name: optional string,
    }
    RamConfigProto {
        1 kind: optional enumeration(RamKindProto),
        3 depth: optional int64,
        4 word_partition_size: optional int64,
    }
    RamChannelEntry {
        1 key: optional string,
        2 value: optional string,
    }
}
