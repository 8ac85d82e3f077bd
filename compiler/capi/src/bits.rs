//! Making and reading `xls_bits` and `xls_bits_rope`.

use dslx_bits::Bits;
use dslx_ir::MAX_VALUE_BITS;

use crate::boundary::*;

pub fn width(count: impl TryInto<u32> + Copy + std::fmt::Display) -> Result<u32> {
    let width = count.try_into().ok().filter(|&width| u64::from(width) <= MAX_VALUE_BITS);
    width.ok_or_else(|| format!("a bit count must be from 0 to {MAX_VALUE_BITS}, not {count}"))
}

pub fn unsigned(count: i64, value: u64) -> Result<Bits> {
    let (width, whole) = (width(count)?, Bits::from_u64(64, value));
    if whole.significant_bits() > width {
        return Err(format!("{value} does not fit in {width} unsigned bit(s)"));
    }
    Ok(Bits::from_u64(width, value))
}

pub fn signed(count: i64, value: i64) -> Result<Bits> {
    let (width, whole) = (width(count)?, Bits::from_i64(64, value));
    if whole.significant_signed_bits() > width {
        return Err(format!("{value} does not fit in {width} signed bit(s)"));
    }
    Ok(Bits::from_i64(width, value))
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_make_ubits(
    count: i64,
    value: u64,
    error: Out<OwnedText>,
    out: Out<Option<Box<Bits>>>,
) -> bool {
    fallible(error, out, || unsigned(count, value).map(owned))
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_make_sbits(
    count: i64,
    value: i64,
    error: Out<OwnedText>,
    out: Out<Option<Box<Bits>>>,
) -> bool {
    fallible(error, out, || signed(count, value).map(owned))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_bits_make_bits_from_bytes(
    bit_count: usize,
    bytes: List<u8>,
    byte_count: usize,
    error: Out<OwnedText>,
    out: Out<Option<Box<Bits>>>,
) -> bool {
    fallible(error, out, || {
        // SAFETY: the header makes each count the length of its array.
        let (width, bytes) = (width(bit_count)?, unsafe { bytes.get(byte_count) }?);
        if byte_count < bit_count.div_ceil(8) {
            return Err(format!("{byte_count} byte(s) cannot fill {bit_count} bits"));
        }
        Ok(owned(Bits::from_le_bytes(width, bytes)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_free(_bits: Option<Box<Bits>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_get_bit_count(bits: Option<&Bits>) -> i64 {
    bits.map_or(0, |bits| bits.width().into())
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_get_bit(bits: Option<&Bits>, index: i64) -> bool {
    plain(|| {
        let (bits, index) = (bits?, u32::try_from(index).ok()?);
        Some(index < bits.width() && bits.bit(index))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_to_bytes(
    bits: Option<&Bits>,
    error: Out<OwnedText>,
    out: Out<Owned<u8>>,
    count: Out<usize>,
) -> bool {
    fallible(error, out, || {
        let mut bytes = required(bits)?.to_le_bytes();
        required(count)?.write(bytes.len());
        // Callers make slices of the result, so it is never null.
        bytes.resize(bytes.len().max(1), 0);
        Ok(Owned::new(bytes))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_to_uint64(
    bits: Option<&Bits>,
    error: Out<OwnedText>,
    out: Out<u64>,
) -> bool {
    fallible(error, out, || {
        let bits = required(bits)?;
        bits.to_u64().ok_or_else(|| format!("{bits} does not fit in a uint64_t"))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_to_int64(bits: Option<&Bits>, error: Out<OwnedText>, out: Out<i64>) -> bool {
    fallible(error, out, || {
        let bits = required(bits)?;
        bits.to_i64().ok_or_else(|| format!("{bits} does not fit in an int64_t"))
    })
}

struct Rope {
    width: u32,
    /// From the least significant.
    parts: Vec<Bits>,
}

#[unsafe(no_mangle)]
extern "C" fn xls_create_bits_rope(count: i64) -> Option<Box<Rope>> {
    boxed(|| Some(Rope { width: width(count).ok()?, parts: Vec::new() }))
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_rope_append_bits(rope: Option<&mut Rope>, bits: Option<&Bits>) {
    if let (Some(rope), Some(bits)) = (rope, bits) {
        rope.parts.push(bits.clone());
    }
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_rope_get_bits(rope: Option<&Rope>) -> Option<Box<Bits>> {
    boxed(|| {
        let Rope { width, parts } = rope?;
        let filled: u64 = parts.iter().map(|part| u64::from(part.width())).sum();
        (filled == u64::from(*width)).then(|| Bits::concat_all(parts.iter().rev()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_rope_free(_rope: Option<Box<Rope>>) {}
