//! Making and reading data types and declarations.

use dslx_vast::{DataKind, DataType};

use super::tree::*;
use crate::boundary::*;

/// By `xls_vast_data_kind`. An enumeration with no type is declared without a keyword, as a user's type is.
const KINDS: [DataKind; 8] = {
    use DataKind::*;
    [Reg, Wire, Logic, Integer, Int, User, User, Genvar]
};

fn make_type(file: FileRef, ty: impl FnOnce(&Tree) -> Result<DataType>) -> Made {
    make(file, |tree| tree.file.data_type(ty(tree)?).map(Node::Type))
}

fn make_integer_def(file: FileRef, name: Text, kind: DataKind, signed: bool) -> Made {
    make(file, |tree| {
        let ty = tree.file.data_type(DataType::Integer { signed })?;
        Ok(tree.keep_def(declaration(name, kind, ty)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_scalar_type(file: FileRef) -> Made {
    make_type(file, |_| Ok(DataType::Bits { width: None, signed: false }))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_bit_vector_type(
    file: FileRef,
    count: i64,
    signed: bool,
) -> Made {
    make(file, |tree| tree.file.bit_vector(count, signed).map(Node::Type))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_bit_vector_type_with_expression(
    file: FileRef,
    width: Ref,
    signed: bool,
) -> Made {
    make_type(file, |tree| Ok(DataType::Bits { width: Some(tree.expr(width)?), signed }))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_integer_type(file: FileRef, signed: bool) -> Made {
    make_type(file, |_| Ok(DataType::Integer { signed }))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_int_type(file: FileRef, signed: bool) -> Made {
    make_type(file, |_| Ok(DataType::Integer { signed }))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_extern_type(file: FileRef, name: Text) -> Made {
    make_type(file, |_| Ok(DataType::Named(name.get()?.to_owned())))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_extern_package_type(
    file: FileRef,
    package: Text,
    name: Text,
) -> Made {
    make_type(file, |_| Ok(DataType::Named(format!("{}::{}", package.get()?, name.get()?))))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_file_make_packed_array_type(
    file: FileRef,
    element: Ref,
    sizes: List<i64>,
    count: usize,
) -> Made {
    make_type(file, |tree| {
        // SAFETY: the header makes each count the length of its array.
        let sizes = unsafe { sizes.get(count) }?;
        Ok(DataType::Packed(tree.ty(element)?, sizes.to_vec()))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_file_make_unpacked_array_type(
    file: FileRef,
    element: Ref,
    sizes: List<i64>,
    count: usize,
) -> Made {
    make_type(file, |tree| {
        // SAFETY: the header makes each count the length of its array.
        let sizes = unsafe { sizes.get(count) }?;
        Ok(DataType::Unpacked(tree.ty(element)?, sizes.to_vec()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_data_type_width_as_int64(
    ty: Ref,
    out: Out<i64>,
    error: Out<OwnedText>,
) -> bool {
    fallible(error, out, || with_tree(ty, |tree| tree.file.width_as_number(tree.ty(ty)?)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_data_type_flat_bit_count_as_int64(
    ty: Ref,
    out: Out<i64>,
    error: Out<OwnedText>,
) -> bool {
    fallible(error, out, || with_tree(ty, |tree| tree.file.flat_bit_count(tree.ty(ty)?)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_data_type_width(ty: Ref) -> Made {
    read(ty, |tree| Ok(tree.file.width(tree.ty(ty)?).map(|width| tree.lend(Node::Expr(width)))))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_data_type_is_signed(ty: Ref) -> bool {
    read(ty, |tree| Ok(tree.file.is_signed(tree.ty(ty)?)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_def(
    file: FileRef,
    name: Text,
    kind: i32,
    ty: Ref,
) -> Made {
    make(file, |tree| {
        let known = usize::try_from(kind).ok().and_then(|at| KINDS.get(at));
        let kind = known.ok_or_else(|| format!("{kind} is not an xls_vast_data_kind"))?;
        Ok(tree.keep_def(declaration(name, *kind, tree.ty(ty)?)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_integer_def(
    file: FileRef,
    name: Text,
    signed: bool,
) -> Made {
    make_integer_def(file, name, DataKind::Integer, signed)
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_int_def(file: FileRef, name: Text, signed: bool) -> Made {
    make_integer_def(file, name, DataKind::Int, signed)
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_def_get_name(def: Ref) -> OwnedText {
    read(def, |tree| Ok(tree.def(def)?.name.into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_def_get_data_type(def: Ref) -> Made {
    make(def, |tree| Ok(Node::Type(tree.def(def)?.ty)))
}
