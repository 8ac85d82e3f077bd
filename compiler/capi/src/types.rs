//! `xls_type` and `xls_function_type`, which their package owns.

use std::collections::HashSet;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex};

use dslx_bits::{Type, Value};

use crate::bits::width;
use crate::boundary::*;
use crate::package::Package;

/// A type that its package keeps.
pub type KeptType = Option<NonNull<Type>>;

#[derive(Default)]
#[repr(i32)]
pub enum Kind {
    #[default]
    Invalid,
    Bits,
    Array,
    Tuple,
    Token,
}

impl Kind {
    pub fn of(ty: &Type) -> Kind {
        match ty {
            Type::Bits(_) => Kind::Bits,
            Type::Array(..) => Kind::Array,
            Type::Tuple(_) => Kind::Tuple,
            Type::Token => Kind::Token,
        }
    }
}

/// Keeps one copy of each type, so that C can compare them by address.
#[derive(Default)]
pub struct TypeTable(Mutex<HashSet<Arc<Type>>>);

impl TypeTable {
    pub fn intern(&self, ty: &Type) -> Arc<Type> {
        let mut types = lock(&self.0);
        let shared = types.get(ty).cloned().unwrap_or_else(|| Arc::new(ty.clone()));
        types.insert(shared.clone());
        shared
    }

    pub fn lend(&self, ty: &Type) -> KeptType {
        Some(NonNull::from(&*self.intern(ty)))
    }
}

fn made(package: Option<&Package>, ty: impl FnOnce() -> Option<Type>) -> KeptType {
    plain(|| Some(package?.types().lend(&ty().filter(|ty| dslx_ir::check_type(ty).is_ok())?)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_bits_type(package: Option<&Package>, count: i64) -> KeptType {
    made(package, || width(count).ok().map(Type::Bits))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_package_get_tuple_type(
    package: Option<&Package>,
    members: List<Option<&Type>>,
    count: i64,
) -> KeptType {
    made(package, || {
        // SAFETY: the header makes each count the length of its array.
        let members = unsafe { members.get(count.try_into().ok()?) }.ok()?;
        members.iter().map(|member| member.cloned()).collect::<Option<Vec<_>>>().map(Type::tuple)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_array_type(
    package: Option<&Package>,
    element: Option<&Type>,
    size: i64,
) -> KeptType {
    made(package, || Some(Type::array(element?.clone(), size.try_into().ok()?)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_token_type(package: Option<&Package>) -> KeptType {
    made(package, || Some(Type::Token))
}

#[unsafe(no_mangle)]
extern "C" fn xls_package_get_type_for_value(
    package: Option<&Package>,
    value: Option<&Value>,
    error: Out<OwnedText>,
    out: Out<KeptType>,
) -> bool {
    fallible(error, out, || Ok(required(package)?.types().lend(&required(value)?.ty())))
}

pub struct FunctionType {
    pub params: Vec<Arc<Type>>,
    pub result: Arc<Type>,
}

#[unsafe(no_mangle)]
extern "C" fn xls_type_get_kind(ty: Option<&Type>, error: Out<OwnedText>, out: Out<Kind>) -> bool {
    fallible(error, out, || required(ty).map(Kind::of))
}

#[unsafe(no_mangle)]
extern "C" fn xls_type_to_string(
    ty: Option<&Type>,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || Ok(required(ty)?.to_string().into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_type_get_flat_bit_count(ty: Option<&Type>) -> i64 {
    plain(|| Some(ty?.flat_width().into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_type_get_leaf_count(ty: Option<&Type>) -> i64 {
    plain(|| ty?.leaf_count().try_into().ok())
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_type_to_string(
    ty: Option<&FunctionType>,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        let FunctionType { params, result } = required(ty)?;
        let params: Vec<String> = params.iter().map(ToString::to_string).collect();
        Ok(format!("({}) -> {result}", params.join(", ")).into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_type_get_param_count(ty: Option<&FunctionType>) -> i64 {
    ty.map_or(0, |ty| ty.params.len() as i64)
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_type_get_param_type<'p>(
    ty: Option<&'p FunctionType>,
    index: usize,
    error: Out<OwnedText>,
    out: Out<Option<&'p Type>>,
) -> bool {
    fallible(error, out, || {
        let params = &required(ty)?.params;
        let param = params.get(index).ok_or_else(|| no_parameter(index, params.len()))?;
        Ok(Some(param))
    })
}

pub fn no_parameter(index: usize, count: usize) -> String {
    format!("there is no parameter {index} among {count}")
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_type_get_return_type(ty: Option<&FunctionType>) -> Option<&Type> {
    Some(&ty?.result)
}
