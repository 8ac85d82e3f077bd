//! Schedules, and the critical paths of their stages.

use crate::OpProto;

messages! {
    TimedNodeProto {
        1 node: optional string,
        2 node_delay_ps: optional int64,
        3 path_delay_ps: optional int64,
    }
    StageProto {
        1 stage: optional int32,
        3 timed_nodes: repeated message[TimedNodeProto],
    }
    PipelineScheduleProto {
        1 function: optional string,
        2 stages: repeated message[StageProto],
        3 min_clock_period_ps: optional int64,
        4 length: optional int64,
        5 target_clock_period_ps: optional int64,
    }
    PackageScheduleProto {
        1 schedules: repeated message[SchedulesEntry],
        2 synchronous_offsets: repeated message[SynchronousOffsetsEntry],
    }
    SchedulesEntry {
        1 key: optional string,
        2 value: optional message[PipelineScheduleProto],
    }
    SynchronousOffsetsEntry {
        1 key: optional string,
        2 value: optional int64,
    }
    DelayInfoNodeProto {
        1 total_delay_ps: optional uint64,
        2 node_delay_ps: optional uint64,
        3 op: optional enumeration(OpProto),
        4 id: optional uint64,
        5 ir: optional string,
    }
    CriticalPathProto {
        1 total_delay_ps: optional uint64,
        2 nodes: repeated message[DelayInfoNodeProto],
    }
    StageCriticalPathsProto {
        1 stage: repeated message[StageEntry],
    }
    StageEntry {
        1 key: optional int64,
        2 value: optional message[CriticalPathProto],
    }
    DelayInfoProto {
        1 combinational_critical_path: optional message[CriticalPathProto],
        2 pipelined_critical_path: optional message[StageCriticalPathsProto],
        3 all_nodes: repeated message[DelayInfoNodeProto],
    }
}
