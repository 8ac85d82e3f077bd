//! Making and reading `xls_value`.

use dslx_bits::{Bits, Value};

use crate::bits::{signed, unsigned, width};
use crate::boundary::*;
use crate::types::Kind;

pub type Values<'a> = List<Option<&'a Value>>;
pub type ValueOut<'a> = Out<'a, Option<Box<Value>>>;

/// # Safety
/// As for [`List::get`].
pub unsafe fn copies(values: &Values, count: usize) -> Result<Vec<Value>> {
    // SAFETY: the caller has the same contract.
    unsafe { values.get(count) }?.iter().map(|value| required(value.cloned())).collect()
}

fn elements(value: Option<&Value>) -> Result<&[Value]> {
    let value = required(value)?;
    let elements =
        value.as_elements().ok_or_else(|| format!("a {} has no elements", value.ty()))?;
    Ok(elements)
}

#[unsafe(no_mangle)]
extern "C" fn xls_parse_typed_value(text: Text, error: Out<OwnedText>, out: ValueOut) -> bool {
    fallible(error, out, || {
        dslx_ir::parse_value(text.get()?, None).map(owned).map_err(|error| error.to_string())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_make_ubits(
    count: i64,
    value: u64,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    fallible(error, out, || Ok(owned(unsigned(count, value)?.into())))
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_make_sbits(
    count: i64,
    value: i64,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    fallible(error, out, || Ok(owned(signed(count, value)?.into())))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_value_make_array(
    count: usize,
    elements: Values,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let elements = unsafe { copies(&elements, count) }?;
        let ty = elements.first().ok_or("an array needs at least one element")?.ty();
        match elements.iter().position(|element| !element.has_type(&ty)) {
            Some(index) => Err(format!(
                "element {index} is a {}, but element 0 is a {ty}",
                elements[index].ty()
            )),
            None => Ok(owned(Value::array(elements))),
        }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_value_make_tuple(count: usize, elements: Values) -> Option<Box<Value>> {
    // SAFETY: the header makes each count the length of its array.
    boxed(|| unsafe { copies(&elements, count) }.ok().map(Value::tuple))
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_make_token() -> Option<Box<Value>> {
    owned(Value::Token)
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_make_true() -> Option<Box<Value>> {
    owned(true.into())
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_make_false() -> Option<Box<Value>> {
    owned(false.into())
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_from_bits(bits: Option<&Bits>) -> Option<Box<Value>> {
    owned(bits?.clone().into())
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_from_bits_owned(bits: Option<Box<Bits>>) -> Option<Box<Value>> {
    xls_value_from_bits(bits.as_deref())
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_clone(value: Option<&Value>) -> Option<Box<Value>> {
    owned(value?.clone())
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_free(_value: Option<Box<Value>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_value_eq(a: Option<&Value>, b: Option<&Value>) -> bool {
    plain(|| Some(a? == b?))
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_get_kind(
    value: Option<&Value>,
    error: Out<OwnedText>,
    out: Out<Kind>,
) -> bool {
    fallible(error, out, || Ok(Kind::of(&required(value)?.ty())))
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_get_bits(
    value: Option<&Value>,
    error: Out<OwnedText>,
    out: Out<Option<Box<Bits>>>,
) -> bool {
    fallible(error, out, || {
        let value = required(value)?;
        value.as_bits().cloned().map(owned).ok_or_else(|| format!("a {} is not bits", value.ty()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_get_element_count(
    value: Option<&Value>,
    error: Out<OwnedText>,
    out: Out<i64>,
) -> bool {
    fallible(error, out, || Ok(elements(value)?.len() as i64))
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_get_element(
    value: Option<&Value>,
    index: usize,
    error: Out<OwnedText>,
    out: ValueOut,
) -> bool {
    fallible(error, out, || {
        let elements = elements(value)?;
        let element = elements.get(index).cloned().map(owned);
        element.ok_or_else(|| format!("there is no element {index} among {}", elements.len()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_flatten_to_bits(value: Option<&Value>) -> Option<Box<Bits>> {
    boxed(|| value.filter(|value| width(value.ty().flat_width()).is_ok()).map(Value::flatten))
}
