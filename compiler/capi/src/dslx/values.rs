//! `xls_dslx_interp_value` and `xls_dslx_parametric_env`.

use std::ffi::c_char;

use dslx_bits::Bits;
use dslx_reflect::{Enum, Environment, MemberKind, Value, Workspace};

use super::workspace::Folders;
use super::{at, count};
use crate::bits::{signed, unsigned};
use crate::boundary::*;

pub type ValueOut<'a> = Out<'a, Option<Box<Value>>>;

#[repr(C)]
struct EnvironmentItem<'a> {
    name: Text,
    value: Option<&'a Value>,
}

/// # Safety
/// As for [`List::get`].
unsafe fn copies(values: &List<Option<&Value>>, count: usize) -> Result<Vec<Value>> {
    // SAFETY: the caller has the same contract.
    unsafe { values.get(count) }?.iter().map(|value| required(value.cloned())).collect()
}

accessors! {
    fn xls_dslx_interp_value_make_ubits(width: i64, value: u64) -> Option<Box<Value>> {
        owned(Value::Bits { signed: false, bits: unsigned(width, value).ok()? })
    }
    fn xls_dslx_interp_value_make_sbits(width: i64, value: i64) -> Option<Box<Value>> {
        owned(Value::Bits { signed: true, bits: signed(width, value).ok()? })
    }
    fn xls_dslx_interp_value_clone(value: Option<&Value>) -> Option<Box<Value>> { owned(value?.clone()) }
    fn xls_dslx_interp_value_to_string(value: Option<&Value>) -> OwnedText { value?.to_string().into() }

    fn xls_dslx_parametric_env_clone(all: Option<&Environment>) -> Option<Box<Environment>> {
        owned(all?.clone())
    }
    fn xls_dslx_parametric_env_equals(a: Option<&Environment>, b: Option<&Environment>) -> bool { a? == b? }
    fn xls_dslx_parametric_env_less_than(a: Option<&Environment>, b: Option<&Environment>) -> bool {
        a?.precedes(b?)
    }
    fn xls_dslx_parametric_env_hash(all: Option<&Environment>) -> u64 { all?.fingerprint() }
    fn xls_dslx_parametric_env_to_string(all: Option<&Environment>) -> OwnedText { all?.to_string().into() }
    fn xls_dslx_parametric_env_get_binding_count(all: Option<&Environment>) -> i64 { count(all?.bindings()) }
    fn xls_dslx_parametric_env_get_binding_identifier(all: Option<&Environment>, index: i64) -> *const c_char {
        at(all?.bindings(), index)?.c_name().as_ptr()
    }
    fn xls_dslx_parametric_env_get_binding_value(all: Option<&Environment>, index: i64) -> Option<&Value> {
        Some(&at(all?.bindings(), index)?.value)
    }
}

/// The sign changes nothing that can be asked of an enum's value.
#[unsafe(no_mangle)]
extern "C" fn xls_dslx_interp_value_make_enum(
    definition: Option<&Enum>,
    _is_signed: bool,
    bits: Option<&Bits>,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    fallible(error, out, || {
        match required(definition)?.origin.member().as_ref().map(|member| &member.kind) {
            Some(MemberKind::Enum(definition)) => Ok(owned(Value::Enum {
                definition: definition.clone(),
                bits: required(bits)?.clone(),
            })),
            _ => Err("the module of this enum has been freed".to_owned()),
        }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_dslx_interp_value_make_tuple(
    count: usize,
    elements: List<Option<&Value>>,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    // SAFETY: the header makes each count the length of its array.
    fallible(error, out, || unsafe { copies(&elements, count) }.map(Value::Tuple).map(owned))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_dslx_interp_value_make_array(
    count: usize,
    elements: List<Option<&Value>>,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    // SAFETY: the header makes each count the length of its array.
    fallible(error, out, || unsafe { copies(&elements, count) }.map(Value::Array).map(owned))
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_interp_value_from_string(
    text: Text,
    library: Text,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    fallible(error, out, || {
        let (text, folders) = (text.get()?, Folders::new(library, &[])?);
        on_large_stack(|| Workspace::evaluate(folders.clone(), text)).map(owned)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_interp_value_convert_to_ir(
    value: Option<&Value>,
    error: Out<OwnedText>,
    out: Out<Option<Box<dslx_bits::Value>>>,
) -> bool {
    fallible(error, out, || required(value)?.to_ir().map(owned))
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_interp_value_free(_value: Option<Box<Value>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_dslx_parametric_env_create(
    items: List<EnvironmentItem>,
    count: usize,
    error: Out<OwnedText>,
    out: Out<Option<Box<Environment>>>,
) -> bool {
    fallible(error, out, || {
        let mut bindings = Vec::new();
        // SAFETY: the header makes each count the length of its array.
        for item in unsafe { items.get(count) }? {
            bindings.push((item.name.get()?, required(item.value)?.clone()));
        }
        Ok(owned(Environment::new(bindings)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_dslx_parametric_env_free(_all: Option<Box<Environment>>) {}
