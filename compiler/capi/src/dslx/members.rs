//! Modules, and the members that they list.

use dslx_reflect::{
    Alias, Constant, Enum, Function, Import, Member, MemberKind, Module, Origin, Quickcheck,
    Struct, Sum,
};

use super::{Kind, at, copy, count, lend};
use crate::boundary::*;

/// What a member holds, if it is of this kind.
macro_rules! node {
    ($kind:ident in $member:expr) => {
        match &$member.kind {
            MemberKind::$kind(node) => node,
            _ => return None,
        }
    };
}

fn member_kind(member: &Member) -> Kind {
    Kind(match member.kind {
        MemberKind::Function(_) => 0,
        MemberKind::Proc => 1,
        MemberKind::Test(_) => 2,
        MemberKind::TestProc => 3,
        MemberKind::Quickcheck(_) => 4,
        MemberKind::Alias(_) => 5,
        MemberKind::Struct(_) => 6,
        MemberKind::ProcStruct(_) => 7,
        MemberKind::Enum(_) => 8,
        MemberKind::Constant(_) => 9,
        MemberKind::Import(_) => 10,
        MemberKind::ConstAssert => 11,
        MemberKind::Impl => 12,
        MemberKind::Trait => 13,
        MemberKind::Use => 15,
        MemberKind::ProcAlias => 16,
        MemberKind::FuzzTest(_) => 17,
        MemberKind::Sum(_) => 18,
    })
}

fn type_definition_kind(member: &Member) -> Kind {
    match member.kind {
        MemberKind::Alias(_) => Kind(0),
        MemberKind::Struct(_) => Kind(1),
        MemberKind::Enum(_) => Kind(2),
        MemberKind::ProcStruct(_) => Kind(4),
        MemberKind::Sum(_) => Kind(6),
        _ => Kind::default(),
    }
}

fn member_at(definition: &Origin) -> Option<*const Member> {
    definition.member().as_ref().map(lend)
}

accessors! {
    fn xls_dslx_module_get_name(module: Option<&Module>) -> OwnedText { copy(&module?.name) }
    fn xls_dslx_module_to_string(module: Option<&Module>) -> OwnedText { copy(&module?.text) }
    fn xls_dslx_module_get_member_count(module: Option<&Module>) -> i64 { count(&module?.members) }
    fn xls_dslx_module_get_member(module: Option<&Module>, index: i64) -> *const Member {
        lend(at(&module?.members, index)?)
    }

    fn xls_dslx_module_get_type_definition_count(module: Option<&Module>) -> i64 {
        count(&module?.type_definitions)
    }
    fn xls_dslx_module_get_type_definition_kind(module: Option<&Module>, index: i64) -> Kind {
        type_definition_kind(at(&module?.type_definitions, index)?)
    }
    fn xls_dslx_module_get_type_definition_as_struct_def(module: Option<&Module>, index: i64) -> *const Struct {
        lend(node!(Struct in at(&module?.type_definitions, index)?))
    }
    fn xls_dslx_module_get_type_definition_as_enum_def(module: Option<&Module>, index: i64) -> *const Enum {
        lend(node!(Enum in at(&module?.type_definitions, index)?))
    }
    fn xls_dslx_module_get_type_definition_as_sum_def(module: Option<&Module>, index: i64) -> Option<&Sum> {
        Some(node!(Sum in at(&module?.type_definitions, index)?))
    }
    fn xls_dslx_module_get_type_definition_as_type_alias(module: Option<&Module>, index: i64) -> *const Alias {
        lend(node!(Alias in at(&module?.type_definitions, index)?))
    }

    fn xls_dslx_module_member_get_kind(member: Option<&Member>) -> Kind { member_kind(member?) }
    fn xls_dslx_module_member_get_constant_def(member: Option<&Member>) -> Option<&Constant> {
        Some(node!(Constant in member?))
    }
    fn xls_dslx_module_member_get_type_alias(member: Option<&Member>) -> *const Alias {
        lend(node!(Alias in member?))
    }
    fn xls_dslx_module_member_get_struct_def(member: Option<&Member>) -> *const Struct {
        lend(node!(Struct in member?))
    }
    fn xls_dslx_module_member_get_enum_def(member: Option<&Member>) -> *const Enum {
        lend(node!(Enum in member?))
    }
    fn xls_dslx_module_member_get_sum_def(member: Option<&Member>) -> Option<&Sum> {
        Some(node!(Sum in member?))
    }
    fn xls_dslx_module_member_get_function(member: Option<&Member>) -> *const Function {
        lend(node!(Function in member?))
    }
    fn xls_dslx_module_member_get_import(member: Option<&Member>) -> *const Import {
        lend(node!(Import in member?))
    }
    fn xls_dslx_module_member_get_quickcheck(member: Option<&Member>) -> Option<&Quickcheck> {
        Some(node!(Quickcheck in member?))
    }

    fn xls_dslx_module_member_from_constant_def(constant: Option<&Constant>) -> *const Member {
        member_at(&constant?.origin)?
    }
    fn xls_dslx_module_member_from_struct_def(definition: Option<&Struct>) -> *const Member {
        member_at(&definition?.origin)?
    }
    fn xls_dslx_module_member_from_enum_def(definition: Option<&Enum>) -> *const Member {
        member_at(&definition?.origin)?
    }
    fn xls_dslx_module_member_from_sum_def(definition: Option<&Sum>) -> *const Member {
        member_at(&definition?.origin)?
    }
    fn xls_dslx_module_member_from_type_alias(alias: Option<&Alias>) -> *const Member {
        member_at(&alias?.origin)?
    }
    fn xls_dslx_module_member_from_function(function: Option<&Function>) -> *const Member {
        let is_plain = |member: &std::sync::Arc<Member>| matches!(member.kind, MemberKind::Function(_));
        lend(&function?.origin.member().filter(is_plain)?)
    }
    fn xls_dslx_module_member_from_quickcheck(quickcheck: Option<&Quickcheck>) -> *const Member {
        member_at(&quickcheck?.function.origin)?
    }
}
