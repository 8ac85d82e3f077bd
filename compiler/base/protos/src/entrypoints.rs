//! What an object file that was compiled ahead of time defines.

use crate::InterfaceFunction;

enumerations! {
    XlsFunctionType "" {
        Invalid = 0, Function = 1, Proc = 2, Block = 3,
    }
}

messages! {
    AotEntrypointProto {
        1 xls_package_name: optional string,
        2 xls_function_identifier: optional string,
        3 function_symbol: optional string,
        4 input_buffer_sizes: repeated int64,
        5 input_buffer_alignments: repeated int64,
        6 input_buffer_abi_alignments: repeated int64,
        7 output_buffer_sizes: repeated int64,
        8 output_buffer_alignments: repeated int64,
        9 output_buffer_abi_alignments: repeated int64,
        10 packed_function_symbol: optional string,
        11 packed_input_buffer_sizes: repeated int64,
        12 packed_output_buffer_sizes: repeated int64,
        13 temp_buffer_size: optional int64,
        14 temp_buffer_alignment: optional int64,
        17 has_msan: optional bool,
        18 inputs_layout: optional message[TypeLayoutsProto],
        19 outputs_layout: optional message[TypeLayoutsProto],
        20 inputs_names: repeated string,
        21 outputs_names: repeated string,
        22 r#type: optional enumeration(XlsFunctionType),
        23 function_metadata: optional message[FunctionMetadataProto],
    }
    FunctionMetadataProto {
        1 function_interface: optional message[InterfaceFunction],
    }
    TypeLayoutsProto {
        1 layouts: repeated message[TypeLayoutProto],
    }
    TypeLayoutProto {
        1 r#type: optional string,
        2 size: optional int64,
        3 elements: repeated message[ElementLayoutProto],
    }
    ElementLayoutProto {
        1 offset: optional int64,
        2 data_size: optional int64,
        3 padded_size: optional int64,
    }
    AotPackageEntrypointsProto {
        1 entrypoint: repeated message[AotEntrypointProto],
        2 data_layout: optional string,
    }
}
