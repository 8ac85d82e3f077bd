//! Constants, imports, the definitions of types, and annotations.
//!
//! An array's annotation is its `Annotation`. A `Reference` is at once a type-ref annotation, a
//! type ref, a type definition and a colon ref.

use dslx_reflect::{
    Alias, Annotation, Constant, Enum, Expression, Field, Form, Import, Module, Parametric,
    Reference, Struct, Sum, Variant,
};

use super::{at, copy, count, lend};
use crate::boundary::*;

accessors! {
    fn xls_dslx_constant_def_get_name(constant: Option<&Constant>) -> OwnedText { copy(&constant?.name) }
    fn xls_dslx_constant_def_to_string(constant: Option<&Constant>) -> OwnedText { copy(&constant?.text) }
    fn xls_dslx_constant_def_get_value(constant: Option<&Constant>) -> Option<&Expression> {
        Some(&constant?.value)
    }

    fn xls_dslx_expr_to_string(expression: Option<&Expression>) -> OwnedText { copy(&expression?.text) }
    fn xls_dslx_expr_get_owner_module(expression: Option<&Expression>) -> *const Module {
        lend(&expression?.origin.module()?)
    }

    fn xls_dslx_import_get_subject_count(import: Option<&Import>) -> i64 { count(&import?.path) }
    fn xls_dslx_import_get_subject(import: Option<&Import>, index: i64) -> OwnedText {
        copy(at(&import?.path, index)?)
    }

    fn xls_dslx_type_alias_get_identifier(alias: Option<&Alias>) -> OwnedText { copy(&alias?.name) }
    fn xls_dslx_type_alias_to_string(alias: Option<&Alias>) -> OwnedText { copy(&alias?.text) }
    fn xls_dslx_type_alias_get_type_annotation(alias: Option<&Alias>) -> *const Annotation {
        lend(&alias?.ty)
    }

    fn xls_dslx_struct_def_get_identifier(node: Option<&Struct>) -> OwnedText { copy(&node?.name) }
    fn xls_dslx_struct_def_to_string(node: Option<&Struct>) -> OwnedText { copy(&node?.text) }
    fn xls_dslx_struct_def_is_parametric(node: Option<&Struct>) -> bool { !node?.parametrics.is_empty() }
    fn xls_dslx_struct_def_get_parametric_binding_count(node: Option<&Struct>) -> i64 {
        count(&node?.parametrics)
    }
    fn xls_dslx_struct_def_get_parametric_binding(node: Option<&Struct>, index: i64) -> *const Parametric {
        lend(at(&node?.parametrics, index)?)
    }
    fn xls_dslx_struct_def_get_member_count(node: Option<&Struct>) -> i64 { count(&node?.fields) }
    fn xls_dslx_struct_def_get_member(node: Option<&Struct>, index: i64) -> Option<&Field> {
        at(&node?.fields, index)
    }
    fn xls_dslx_struct_member_get_name(field: Option<&Field>) -> OwnedText { copy(&field?.name) }
    fn xls_dslx_struct_member_get_type(field: Option<&Field>) -> *const Annotation { lend(&field?.ty) }

    fn xls_dslx_enum_def_get_identifier(node: Option<&Enum>) -> OwnedText { copy(&node?.name) }
    fn xls_dslx_enum_def_to_string(node: Option<&Enum>) -> OwnedText { copy(&node?.text) }
    fn xls_dslx_enum_def_get_underlying(node: Option<&Enum>) -> *const Annotation {
        lend(node?.underlying.as_ref()?)
    }
    fn xls_dslx_enum_def_get_member_count(node: Option<&Enum>) -> i64 { count(&node?.variants) }
    fn xls_dslx_enum_def_get_member(node: Option<&Enum>, index: i64) -> Option<&Variant> {
        at(&node?.variants, index)
    }
    fn xls_dslx_enum_member_get_name(variant: Option<&Variant>) -> OwnedText { copy(&variant?.name) }
    fn xls_dslx_enum_member_get_value(variant: Option<&Variant>) -> Option<&Expression> {
        Some(&variant?.value)
    }

    fn xls_dslx_sum_def_get_identifier(node: Option<&Sum>) -> OwnedText { copy(&node?.name) }
    fn xls_dslx_sum_def_to_string(node: Option<&Sum>) -> OwnedText { copy(&node?.text) }
    fn xls_dslx_sum_def_is_parametric(node: Option<&Sum>) -> bool { node?.is_parametric }
    fn xls_dslx_sum_def_get_variant_count(node: Option<&Sum>) -> i64 { node?.variant_count as i64 }

    fn xls_dslx_type_annotation_get_array_type_annotation(ty: Option<&Annotation>) -> Option<&Annotation> {
        ty.filter(|ty| matches!(ty.form, Form::Array(_)))
    }
    fn xls_dslx_array_type_annotation_get_element_type(ty: Option<&Annotation>) -> *const Annotation {
        let Form::Array(element) = &ty?.form else { return None };
        lend(element)
    }
    fn xls_dslx_type_annotation_get_type_ref_type_annotation(ty: Option<&Annotation>) -> Option<&Reference> {
        let Form::Reference(reference) = &ty?.form else { return None };
        Some(reference)
    }
    fn xls_dslx_type_ref_type_annotation_get_parametric_count(ty: Option<&Reference>) -> i64 {
        count(&ty?.arguments)
    }
    fn xls_dslx_type_ref_type_annotation_get_parametric_expr(ty: Option<&Reference>, index: i64) -> Option<&Expression> {
        at(&ty?.arguments, index)?.as_ref()
    }
    fn xls_dslx_type_ref_type_annotation_get_type_ref(ty: Option<&Reference>) -> Option<&Reference> { ty }
    fn xls_dslx_type_ref_get_type_definition(ty: Option<&Reference>) -> Option<&Reference> { ty }
    fn xls_dslx_type_definition_get_type_alias(ty: Option<&Reference>) -> *const Alias {
        lend(&ty?.alias()?)
    }
    fn xls_dslx_type_definition_get_colon_ref(ty: Option<&Reference>) -> Option<&Reference> {
        ty.filter(|ty| ty.is_qualified)
    }
    fn xls_dslx_colon_ref_get_attr(ty: Option<&Reference>) -> OwnedText { copy(&ty?.name) }
    fn xls_dslx_colon_ref_resolve_import_subject(ty: Option<&Reference>) -> *const Import {
        lend(ty?.import.as_ref()?)
    }
}
