//! A module's ports, channels, memories and latency.

use crate::TypeProto;

enumerations! {
    PortDirectionProto "PORT_DIRECTION_" {
        Invalid = 0, Input = 1, Output = 2,
    }
    ChannelDirectionProto "CHANNEL_DIRECTION_" {
        Invalid = 0, Receive = 1, Send = 2,
    }
    ChannelKindProto "CHANNEL_KIND_" {
        Invalid = 0, Streaming = 1, SingleValue = 2,
    }
    ChannelFlowControlProto "CHANNEL_FLOW_CONTROL_" {
        None = 0, ReadyValid = 1, ValidData = 2,
    }
    FlopKindProto "FLOP_KIND_" {
        Default = 0, None = 1, Flop = 2, Skid = 3, ZeroLatency = 4,
    }
}

messages! {
    PortProto {
        1 direction: optional enumeration(PortDirectionProto),
        2 name: optional string,
        3 width: optional int64,
        4 r#type: optional message[TypeProto],
    }
    StreamingChannelInterfaceProto {
        1 flow_control: optional enumeration(ChannelFlowControlProto),
        2 data_port_name: optional string,
        3 ready_port_name: optional string,
        4 valid_port_name: optional string,
    }
    SingleValueChannelInterfaceProto {
        1 data_port_name: optional string,
    }
    ChannelInterfaceProto {
        1 channel_name: optional string,
        2 direction: optional enumeration(ChannelDirectionProto),
        3 r#type: optional message[TypeProto],
        4 kind: optional enumeration(ChannelKindProto),
        5 streaming: optional message[StreamingChannelInterfaceProto],
        6 single_value: optional message[SingleValueChannelInterfaceProto],
        7 flop_kind: optional enumeration(FlopKindProto),
        8 stage: optional int64,
    }
    ChannelProto {
        1 name: optional string,
        2 kind: optional enumeration(ChannelKindProto),
        4 flow_control: optional enumeration(ChannelFlowControlProto),
        8 fifo_config: optional message[FifoConfigProto],
        9 r#type: optional message[TypeProto],
    }
    RamRWRequestProto {
        1 name: optional string,
        2 address: optional message[PortProto],
        3 read_enable: optional message[PortProto],
        4 write_enable: optional message[PortProto],
        5 write_data: optional message[PortProto],
        6 write_mask: optional message[PortProto],
        7 read_mask: optional message[PortProto],
    }
    RamRWResponseProto {
        1 name: optional string,
        2 read_data: optional message[PortProto],
    }
    RamRWPortProto {
        1 request: optional message[RamRWRequestProto],
        2 response: optional message[RamRWResponseProto],
    }
    Ram1RWProto {
        1 rw_port: optional message[RamRWPortProto],
    }
    RamRRequestProto {
        1 name: optional string,
        2 address: optional message[PortProto],
        3 enable: optional message[PortProto],
        4 mask: optional message[PortProto],
    }
    RamRResponseProto {
        1 name: optional string,
        2 data: optional message[PortProto],
    }
    RamWRequestProto {
        1 name: optional string,
        2 address: optional message[PortProto],
        3 data: optional message[PortProto],
        4 enable: optional message[PortProto],
        5 mask: optional message[PortProto],
    }
    RamRPortProto {
        1 request: optional message[RamRRequestProto],
        2 response: optional message[RamRResponseProto],
    }
    RamWPortProto {
        1 request: optional message[RamWRequestProto],
    }
    Ram1R1WProto {
        1 r_port: optional message[RamRPortProto],
        2 w_port: optional message[RamWPortProto],
    }
    RamProto {
        1 name: optional string,
        2 ram_1rw: optional message[Ram1RWProto],
        3 ram_1r1w: optional message[Ram1R1WProto],
    }
    FixedLatencyInterface {
        1 latency: optional int64,
    }
    ValidProto {
        1 input_name: optional string,
        2 output_name: optional string,
    }
    ManualPipelineControl {
        1 input_name: optional string,
    }
    PipelineControl {
        1 valid: optional message[ValidProto],
        2 manual: optional message[ManualPipelineControl],
    }
    PipelineInterface {
        1 latency: optional int64,
        2 initiation_interval: optional int64,
        3 pipeline_control: optional message[PipelineControl],
    }
    CombinationalInterface {}
    UnknownInterface {}
    ResetProto {
        1 name: optional string,
        2 asynchronous: optional bool,
        3 active_low: optional bool,
        4 reset_data_path: optional bool,
    }
    BlockInstantiationProto {
        1 block_signature: optional message[ModuleSignatureProto] boxed,
        2 block_name: optional string,
        3 instance_name: optional string,
    }
    ExternInstantiationProto {
        1 module_name: optional string,
        2 data_ports: repeated message[PortProto],
        3 foreign_function_data: optional message[ForeignFunctionData],
    }
    FifoInstantiationProto {
        1 instance_name: optional string,
        2 channel_name: optional string,
        3 fifo_config: optional message[FifoConfigProto],
        4 r#type: optional message[TypeProto],
    }
    InstantiationProto {
        3 block_instantiation: optional message[BlockInstantiationProto],
        4 extern_instantiation: optional message[ExternInstantiationProto],
        5 fifo_instantiation: optional message[FifoInstantiationProto],
    }
    ModuleSignatureProto {
        1 module_name: optional string,
        2 data_ports: repeated message[PortProto],
        3 clock_name: optional string,
        4 reset: optional message[ResetProto],
        5 fixed_latency: optional message[FixedLatencyInterface],
        7 pipeline: optional message[PipelineInterface],
        8 combinational: optional message[CombinationalInterface],
        10 unknown: optional message[UnknownInterface],
        12 channels: repeated message[ChannelProto],
        13 rams: repeated message[RamProto],
        14 instantiations: repeated message[InstantiationProto],
        15 channel_interfaces: repeated message[ChannelInterfaceProto],
        // Ours alone, and set only with `--clock_enable`, which XLS lacks.
        1000 clock_enable_name: optional string,
    }
    FifoConfigProto {
        1 width: optional int64,
        2 depth: optional int64,
        3 bypass: optional bool,
        4 register_push_outputs: optional bool,
        5 register_pop_outputs: optional bool,
        6 fifo_wrapper: optional string,
    }
    ChannelConfigProto {
        1 fifo: optional message[FifoConfigProto],
        2 flop_inputs: optional enumeration(FlopKindProto),
        3 flop_outputs: optional enumeration(FlopKindProto),
    }
    ForeignFunctionData {
        1 code_template: optional string,
        2 delay_ps: optional int32,
    }
}
