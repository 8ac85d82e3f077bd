//! The source-level names and types of a package's functions, procs and channels.

use crate::{TypeProto, ValueProto};

enumerations! {
    InterfaceChannelDirection "" {
        Invalid = 0, In = 1, Out = 2, Inout = 3,
    }
}

messages! {
    PackageInterfaceProto {
        1 name: optional string,
        2 files: repeated string,
        3 channels: repeated message[InterfaceChannel],
        4 functions: repeated message[InterfaceFunction],
        5 procs: repeated message[InterfaceProc],
        6 blocks: repeated message[InterfaceBlock],
        7 scheduled_functions: repeated message[InterfaceScheduledFunction],
        8 scheduled_procs: repeated message[InterfaceScheduledProc],
    }
    InterfaceNamedValue {
        1 name: optional string,
        2 r#type: optional message[TypeProto],
        3 sv_type: optional string,
    }
    InterfaceChannel {
        1 name: optional string,
        2 r#type: optional message[TypeProto],
        3 direction: optional enumeration(InterfaceChannelDirection),
        4 sv_type: optional string,
        5 proc_name: optional string,
    }
    InterfaceFunctionBase {
        1 top: optional bool,
        2 name: optional string,
    }
    InterfaceFunction {
        1 base: optional message[InterfaceFunctionBase],
        2 parameters: repeated message[InterfaceNamedValue],
        3 result_type: optional message[TypeProto],
        4 sv_result_type: optional string,
        5 parameter_domains: repeated message[InterfaceFuzzTestDomain],
    }
    InterfaceProc {
        1 base: optional message[InterfaceFunctionBase],
        2 state: repeated message[InterfaceNamedValue],
        3 send_channels: repeated string,
        4 recv_channels: repeated string,
        5 state_values: repeated message[InterfaceProcStateValue],
    }
    InterfaceProcStateValue {
        1 name: optional message[InterfaceNamedValue],
        2 non_synthesizable: optional bool,
    }
    InterfacePipelineInformation {
        1 pipeline_length: optional int32,
        2 initiation_interval: optional int32,
    }
    InterfaceScheduledFunction {
        1 function: optional message[InterfaceFunction],
        2 pipeline_info: optional message[InterfacePipelineInformation],
    }
    InterfaceScheduledProc {
        1 proc: optional message[InterfaceProc],
        2 pipeline_info: optional message[InterfacePipelineInformation],
        3 sends: repeated message[InterfaceScheduledProcIO],
        4 recvs: repeated message[InterfaceScheduledProcIO],
        5 state_reads: repeated message[InterfaceScheduledProcStateAccess],
        6 state_writes: repeated message[InterfaceScheduledProcStateAccess],
    }
    InterfaceScheduledProcIO {
        1 stage: optional int32,
        2 channel_name: optional string,
        4 is_blocking: optional bool,
    }
    InterfaceScheduledProcStateAccess {
        1 name: optional string,
        2 stage: optional int32,
    }
    InterfaceScheduledFunctionBase {
        1 scheduled_function: optional message[InterfaceScheduledFunction],
        2 scheduled_proc: optional message[InterfaceScheduledProc],
    }
    InterfaceBlock {
        1 base: optional message[InterfaceFunctionBase],
        2 registers: repeated message[InterfaceNamedValue],
        3 input_ports: repeated message[InterfaceNamedValue],
        4 output_ports: repeated message[InterfaceNamedValue],
    }
    InterfaceFuzzTestDomain {
        1 arbitrary: optional bool,
        2 range: optional message[InterfaceFuzzTestDomainRange],
        3 element_of: optional message[InterfaceFuzzTestDomainElementOf],
        4 tuple: optional message[InterfaceFuzzTestDomainTuple],
        5 array: optional message[InterfaceFuzzTestDomainArray],
    }
    InterfaceFuzzTestDomainRange {
        1 min: optional message[ValueProto],
        2 max: optional message[ValueProto],
    }
    InterfaceFuzzTestDomainElementOf {
        1 values: repeated message[ValueProto],
    }
    InterfaceFuzzTestDomainTuple {
        1 elements: repeated message[InterfaceFuzzTestDomain],
    }
    InterfaceFuzzTestDomainArray {
        1 elements: repeated message[InterfaceFuzzTestDomain],
    }
}
