//! What synthesis tools made of a design.

messages! {
    PpaInfo {
        1 area_um2: optional float,
        2 levels: optional int32,
        3 flops: optional int32,
        4 cells: optional int32,
        5 crit_path_delay_ps: optional float,
        6 crit_path_start: optional string,
        7 crit_path_end: optional string,
        8 wns: optional float,
        9 tns: optional float,
    }
    DesignStats {
        1 design: optional string,
        4 overall: optional message[PpaInfo],
        5 per_stage: repeated message[PpaInfo],
    }
}
