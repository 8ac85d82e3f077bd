//! Functions, their parts and attributes, and quickchecks.

use dslx_hir::QuickcheckCases;
use dslx_reflect::{
    Annotation, Attribute, AttributeArgument, Expression, Field, Function, Parametric, Quickcheck,
};

use super::{Kind, at, copy, count, lend};
use crate::boundary::*;

/// In the order of `xls_dslx_attribute_kind`.
const ATTRIBUTES: [&str; 7] =
    ["cfg", "dslx_format_disable", "extern_verilog", "sv_type", "test", "test_proc", "quickcheck"];

fn argument(attribute: Option<&Attribute>, index: i64) -> Option<&AttributeArgument> {
    at(&attribute?.arguments, index)
}

accessors! {
    fn xls_dslx_function_get_identifier(function: Option<&Function>) -> OwnedText { copy(&function?.name) }
    fn xls_dslx_function_to_string(function: Option<&Function>) -> OwnedText { copy(&function?.text) }
    fn xls_dslx_function_is_public(function: Option<&Function>) -> bool { function?.is_public }
    fn xls_dslx_function_is_parametric(function: Option<&Function>) -> bool {
        !function?.parametrics.is_empty()
    }
    fn xls_dslx_function_get_param_count(function: Option<&Function>) -> i64 { count(&function?.parameters) }
    fn xls_dslx_function_get_param(function: Option<&Function>, index: i64) -> Option<&Field> {
        at(&function?.parameters, index)
    }
    fn xls_dslx_function_get_parametric_binding_count(function: Option<&Function>) -> i64 {
        count(&function?.parametrics)
    }
    fn xls_dslx_function_get_parametric_binding(function: Option<&Function>, index: i64) -> *const Parametric {
        lend(at(&function?.parametrics, index)?)
    }
    fn xls_dslx_function_get_body(function: Option<&Function>) -> Option<&Expression> {
        function?.body.as_ref()
    }
    fn xls_dslx_function_get_return_type(function: Option<&Function>) -> *const Annotation {
        lend(function?.return_type.as_ref()?)
    }
    fn xls_dslx_function_get_attribute_count(function: Option<&Function>) -> i64 {
        count(&function?.attributes)
    }
    fn xls_dslx_function_get_attribute(function: Option<&Function>, index: i64) -> Option<&Attribute> {
        at(&function?.attributes, index)
    }

    fn xls_dslx_param_get_name(parameter: Option<&Field>) -> OwnedText { copy(&parameter?.name) }
    fn xls_dslx_param_get_type_annotation(parameter: Option<&Field>) -> *const Annotation {
        lend(&parameter?.ty)
    }

    fn xls_dslx_parametric_binding_get_identifier(parametric: Option<&Parametric>) -> OwnedText {
        copy(&parametric?.name)
    }
    fn xls_dslx_parametric_binding_get_type_annotation(parametric: Option<&Parametric>) -> *const Annotation {
        lend(&parametric?.ty)
    }
    fn xls_dslx_parametric_binding_get_expr(parametric: Option<&Parametric>) -> Option<&Expression> {
        parametric?.default.as_ref()
    }

    fn xls_dslx_attribute_to_string(attribute: Option<&Attribute>) -> OwnedText { copy(&attribute?.text) }
    fn xls_dslx_attribute_get_kind(attribute: Option<&Attribute>) -> Kind {
        let name = &attribute?.name;
        Kind(ATTRIBUTES.iter().position(|known| known == name)? as i32)
    }
    fn xls_dslx_attribute_get_argument_count(attribute: Option<&Attribute>) -> i64 {
        count(&attribute?.arguments)
    }
    fn xls_dslx_attribute_get_argument_kind(attribute: Option<&Attribute>, index: i64) -> Kind {
        Kind(match argument(attribute, index)? {
            AttributeArgument::Word(_) => 0,
            AttributeArgument::KeyedText(..) => 1,
            AttributeArgument::KeyedNumber(..) => 2,
            AttributeArgument::Literal(_) => 3,
        })
    }
    fn xls_dslx_attribute_get_string_argument(attribute: Option<&Attribute>, index: i64) -> OwnedText {
        let AttributeArgument::Word(word) = argument(attribute, index)? else { return None };
        copy(word)
    }
    fn xls_dslx_attribute_get_string_literal_argument(attribute: Option<&Attribute>, index: i64) -> OwnedText {
        let AttributeArgument::Literal(text) = argument(attribute, index)? else { return None };
        copy(text)
    }
    fn xls_dslx_attribute_get_key_value_argument_key(attribute: Option<&Attribute>, index: i64) -> OwnedText {
        match argument(attribute, index)? {
            AttributeArgument::KeyedText(key, _) | AttributeArgument::KeyedNumber(key, _) => copy(key),
            AttributeArgument::Word(_) | AttributeArgument::Literal(_) => return None,
        }
    }
    fn xls_dslx_attribute_get_key_value_string_argument_value(attribute: Option<&Attribute>, index: i64) -> OwnedText {
        let AttributeArgument::KeyedText(_, text) = argument(attribute, index)? else { return None };
        copy(text)
    }
    fn xls_dslx_attribute_get_key_value_int_argument_value(attribute: Option<&Attribute>, index: i64) -> i64 {
        let AttributeArgument::KeyedNumber(_, number) = argument(attribute, index)? else { return None };
        *number
    }

    fn xls_dslx_quickcheck_to_string(quickcheck: Option<&Quickcheck>) -> OwnedText { copy(&quickcheck?.text) }
    fn xls_dslx_quickcheck_get_function(quickcheck: Option<&Quickcheck>) -> *const Function {
        lend(&quickcheck?.function)
    }
    fn xls_dslx_quickcheck_is_exhaustive(quickcheck: Option<&Quickcheck>) -> bool {
        quickcheck?.cases == QuickcheckCases::Exhaustive
    }
    fn xls_dslx_quickcheck_get_count(quickcheck: Option<&Quickcheck>, out: Out<i64>) -> bool {
        let QuickcheckCases::Random(count) = quickcheck?.cases else { return None };
        out?.write(count.try_into().ok()?);
        true
    }
}
