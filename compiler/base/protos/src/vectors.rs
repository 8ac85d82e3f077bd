//! Inputs for simulation.

messages! {
    ValidHoldoff {
        1 cycles: optional int64,
        2 driven_values: repeated string,
    }
    ChannelInputProto {
        1 channel_name: optional string,
        2 values: repeated string,
        3 valid_holdoffs: repeated message[ValidHoldoff],
    }
    ChannelInputsProto {
        1 inputs: repeated message[ChannelInputProto],
    }
    FunctionArgsProto {
        1 args: repeated string,
    }
    SampleInputsProto {
        1 channel_inputs: optional message[ChannelInputsProto],
        2 function_args: optional message[FunctionArgsProto],
    }
}
