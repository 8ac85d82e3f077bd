//! What the checker found: `xls_dslx_type_info`, `xls_dslx_type` and `xls_dslx_type_dim`.

use dslx_reflect::{
    Annotation, Constant, Enum, Expression, Field, Function, Module, Struct, Sum, Type, TypeInfo,
    TypeKind,
};

use super::values::ValueOut;
use super::{at, count, lend};
use crate::boundary::*;

/// A width, a size, or a signedness as 0 or 1.
struct Dimension(u32);

type DimensionOut<'a> = Out<'a, Option<Box<Dimension>>>;

accessors! {
    fn xls_dslx_type_info_get_type_struct_def(info: Option<&TypeInfo>, node: Option<&Struct>) -> *const Type {
        lend(&info?.type_of(&node?.origin)?)
    }
    fn xls_dslx_type_info_get_type_enum_def(info: Option<&TypeInfo>, node: Option<&Enum>) -> *const Type {
        lend(&info?.type_of(&node?.origin)?)
    }
    fn xls_dslx_type_info_get_type_sum_def(info: Option<&TypeInfo>, node: Option<&Sum>) -> *const Type {
        lend(&info?.type_of(&node?.origin)?)
    }
    fn xls_dslx_type_info_get_type_struct_member(info: Option<&TypeInfo>, node: Option<&Field>) -> *const Type {
        lend(&info?.type_of(&node?.ty.origin)?)
    }
    fn xls_dslx_type_info_get_type_constant_def(info: Option<&TypeInfo>, node: Option<&Constant>) -> *const Type {
        lend(&info?.type_of(&node?.origin)?)
    }
    fn xls_dslx_type_info_get_type_type_annotation(info: Option<&TypeInfo>, node: Option<&Annotation>) -> *const Type {
        lend(&info?.type_of(&node?.origin)?)
    }
    fn xls_dslx_type_info_get_imported_type_info(info: Option<&TypeInfo>, module: Option<&Module>) -> *const TypeInfo {
        let (info, module) = (info?, module?);
        std::ptr::from_ref(on_large_stack(|| Ok(info.imported(module))).ok()??)
    }

    fn xls_dslx_type_is_enum(ty: Option<&Type>) -> bool { matches!(ty?.kind, TypeKind::Enum { .. }) }
    fn xls_dslx_type_is_struct(ty: Option<&Type>) -> bool { matches!(ty?.kind, TypeKind::Struct { .. }) }
    fn xls_dslx_type_is_array(ty: Option<&Type>) -> bool { matches!(ty?.kind, TypeKind::Array { .. }) }
    fn xls_dslx_type_is_bits_like(ty: Option<&Type>, signed_out: DimensionOut, width_out: DimensionOut) -> bool {
        let parts = match ty.map(|ty| &ty.kind) {
            Some(&TypeKind::Bits { signed, width }) => Some((signed, width)),
            _ => None,
        };
        put(signed_out, parts.and_then(|(signed, _)| owned(Dimension(signed.into()))));
        put(width_out, parts.and_then(|(_, width)| owned(Dimension(width))));
        parts.is_some()
    }
    fn xls_dslx_type_get_enum_def(ty: Option<&Type>) -> *const Enum {
        let TypeKind::Enum { definition, .. } = &ty?.kind else { return None };
        lend(definition)
    }
    fn xls_dslx_type_get_struct_def(ty: Option<&Type>) -> *const Struct {
        let TypeKind::Struct { definition, .. } = &ty?.kind else { return None };
        lend(definition.as_ref()?)
    }
    fn xls_dslx_type_struct_get_member_count(ty: Option<&Type>) -> i64 {
        let TypeKind::Struct { fields, .. } = &ty?.kind else { return None };
        count(fields)
    }
    fn xls_dslx_type_struct_get_member_type(ty: Option<&Type>, index: i64) -> *const Type {
        let TypeKind::Struct { fields, .. } = &ty?.kind else { return None };
        lend(&at(fields, index)?.1)
    }
    fn xls_dslx_type_array_get_element_type(ty: Option<&Type>) -> *const Type {
        let TypeKind::Array { element, .. } = &ty?.kind else { return None };
        lend(element)
    }
    fn xls_dslx_type_array_get_size(ty: Option<&Type>) -> Option<Box<Dimension>> {
        let TypeKind::Array { size, .. } = ty?.kind else { return None };
        owned(Dimension(size))
    }
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_info_get_const_expr(
    info: Option<&TypeInfo>,
    expression: Option<&Expression>,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    fallible(error, out, || required(info)?.value_of(required(expression)?).map(owned))
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_info_get_requires_implicit_token(
    info: Option<&TypeInfo>,
    function: Option<&Function>,
    error: Out<OwnedText>,
    out: Out<bool>,
) -> bool {
    fallible(error, out, || required(info)?.takes_implicit_token(required(function)?))
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_to_string(
    ty: Option<&Type>,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || Ok(required(ty)?.to_string().into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_get_total_bit_count(
    ty: Option<&Type>,
    error: Out<OwnedText>,
    out: Out<i64>,
) -> bool {
    fallible(error, out, || {
        required(ty)?.bit_count.try_into().map_err(|_| "the type has too many bits to count".into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_is_signed_bits(
    ty: Option<&Type>,
    error: Out<OwnedText>,
    out: Out<bool>,
) -> bool {
    fallible(error, out, || {
        let ty = required(ty)?;
        ty.is_signed().ok_or_else(|| format!("`{ty}` is neither bits nor an enum"))
    })
}

/// A type is only ever given with its parametrics filled in.
#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_dim_is_parametric(_dimension: Option<&Dimension>) -> bool {
    false
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_dim_get_as_bool(
    dimension: Option<&Dimension>,
    error: Out<OwnedText>,
    out: Out<bool>,
) -> bool {
    fallible(error, out, || Ok(required(dimension)?.0 != 0))
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_dim_get_as_int64(
    dimension: Option<&Dimension>,
    error: Out<OwnedText>,
    out: Out<i64>,
) -> bool {
    fallible(error, out, || Ok(required(dimension)?.0.into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_type_dim_free(_dimension: Option<Box<Dimension>>) {}
