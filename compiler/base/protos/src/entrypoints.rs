//! What an object file that was compiled ahead of time defines.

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
        13 temp_buffer_size: optional int64,
        14 temp_buffer_alignment: optional int64,
        22 r#type: optional enumeration(XlsFunctionType),
    }
    AotPackageEntrypointsProto {
        1 entrypoint: repeated message[AotEntrypointProto],
    }
}
