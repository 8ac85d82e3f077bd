//! A function as an object file, with the protocol buffer that tells any language how to call it.

use dslx_bits::Type;
use dslx_ir::{FuncId, Package, Top};
use dslx_jit::{Layout, buffer_size, compile_detached, field_offsets, packed_size, packed_symbol};
use dslx_protos::{
    AotEntrypointProto, AotPackageEntrypointsProto, ElementLayoutProto, FunctionMetadataProto,
    InterfaceFunction, InterfaceFunctionBase, InterfaceNamedValue, TypeLayoutProto,
    TypeLayoutsProto, XlsFunctionType,
};

/// An object that defines a `dslx_jit::DetachedEntry`, and its description. The error is a message for the user.
pub fn compile_with_entrypoints(
    package: &Package,
    id: FuncId,
) -> Result<(Vec<u8>, AotPackageEntrypointsProto), String> {
    let function = &package.functions[id];
    let compiled = compile_detached(package, function).map_err(|error| error.to_string())?;
    let inputs: Vec<&Type> = function.param_types().collect();
    let outputs = [function.result_type()];
    let names: Vec<String> = (0..inputs.len()).map(|at| function.param_name(at).into()).collect();
    let sizes = |types: &[&Type]| types.iter().map(|ty| buffer_size(ty) as i64).collect();
    let alignments = |types: &[&Type]| types.iter().map(|ty| Layout::of(ty).align as i64).collect();
    let parameter = |(name, &ty): (&String, &&Type)| InterfaceNamedValue {
        name: Some(name.clone()),
        r#type: Some(ty.into()),
        sv_type: None,
    };
    let interface = InterfaceFunction {
        base: Some(InterfaceFunctionBase {
            top: Some(package.top == Some(Top::Function(id))),
            name: Some(function.name.clone()),
        }),
        parameters: names.iter().zip(&inputs).map(parameter).collect(),
        result_type: Some(function.result_type().into()),
        ..Default::default()
    };
    let entrypoint = AotEntrypointProto {
        xls_package_name: Some(package.name.clone()),
        xls_function_identifier: Some(function.name.clone()),
        function_symbol: Some(function.name.clone()),
        input_buffer_sizes: sizes(&inputs),
        input_buffer_alignments: alignments(&inputs),
        input_buffer_abi_alignments: alignments(&inputs),
        output_buffer_sizes: sizes(&outputs),
        output_buffer_alignments: alignments(&outputs),
        output_buffer_abi_alignments: alignments(&outputs),
        packed_function_symbol: Some(packed_symbol(function)),
        packed_input_buffer_sizes: inputs.iter().map(|ty| packed_size(ty) as i64).collect(),
        packed_output_buffer_sizes: vec![packed_size(function.result_type()) as i64],
        temp_buffer_size: Some(compiled.scratch_size as i64),
        temp_buffer_alignment: Some(8),
        has_msan: Some(false),
        inputs_layout: Some(layouts(&inputs)),
        outputs_layout: Some(layouts(&outputs)),
        inputs_names: names,
        outputs_names: vec!["result".to_owned()],
        r#type: Some(XlsFunctionType::Function.into()),
        function_metadata: Some(FunctionMetadataProto { function_interface: Some(interface) }),
    };
    let data_layout = Some(compiled.data_layout);
    Ok((compiled.object, AotPackageEntrypointsProto { entrypoint: vec![entrypoint], data_layout }))
}

fn layouts(types: &[&Type]) -> TypeLayoutsProto {
    let layout = |ty: &&Type| {
        let mut elements = Vec::new();
        list_leaves(ty, 0, &mut elements);
        TypeLayoutProto {
            r#type: Some(ty.to_string()),
            size: Some(buffer_size(ty) as i64),
            elements,
        }
    };
    TypeLayoutsProto { layouts: types.iter().map(layout).collect() }
}

fn list_leaves(ty: &Type, start: usize, leaves: &mut Vec<ElementLayoutProto>) {
    match ty {
        Type::Bits(_) | Type::Token => leaves.push(ElementLayoutProto {
            offset: Some(start as i64),
            data_size: Some(ty.flat_width().div_ceil(8).into()),
            padded_size: Some(buffer_size(ty) as i64),
        }),
        Type::Tuple(fields) => {
            for (offset, field) in field_offsets(fields).zip(fields.iter()) {
                list_leaves(field, start + offset, leaves);
            }
        }
        Type::Array(element, size) => {
            let stride = Layout::of(element).size;
            (0..*size as usize).for_each(|at| list_leaves(element, start + at * stride, leaves));
        }
    }
}
