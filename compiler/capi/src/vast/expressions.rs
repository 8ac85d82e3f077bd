//! Making expressions.

use dslx_bits::Bits;
use dslx_vast::{Binary, Expr, Unary};

use super::tree::*;
use crate::boundary::*;
use crate::format::preference;

/// By `xls_vast_operator_kind`, in which the binary operators follow the unary ones.
const UNARY: [&str; 6] = ["-", "~", "!", "&", "|", "^"];
#[rustfmt::skip]
const BINARY: [&str; 24] = [
    "+", "&&", "&", "!=", "!==", "==", "===", ">=", ">", "<=", "<", "/",
    "%", "*", "**", "|", "||", "^", "<<", ">>>", ">>", "-", "!==", "===",
];

fn spelling(table: &[&'static str], first: usize, kind: i32) -> Option<&'static str> {
    table.get(usize::try_from(kind).ok()?.checked_sub(first)?).copied()
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_literal(
    file: FileRef,
    bits: Option<&Bits>,
    format: i32,
    with_width: bool,
    error: Out<OwnedText>,
    out: Out<Made>,
) -> bool {
    try_make(file, error, out, |tree| {
        tree.file.literal(required(bits)?.clone(), preference(format)?, with_width).map(Node::Expr)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_plain_literal(file: FileRef, value: i32) -> Made {
    make(file, |tree| Ok(Node::Expr(tree.file.plain_literal(value))))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_unsized_zero_literal(file: FileRef) -> Made {
    make(file, |tree| tree.add(Expr::Unsized('0')))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_unsized_one_literal(file: FileRef) -> Made {
    make(file, |tree| tree.add(Expr::Unsized('1')))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_unsized_x_literal(file: FileRef) -> Made {
    make(file, |tree| tree.add(Expr::Unsized('X')))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_unary(file: FileRef, operand: Ref, kind: i32) -> Made {
    make(file, |tree| {
        let operator = spelling(&UNARY, 0, kind).and_then(Unary::spelled);
        let operator = operator.ok_or_else(|| format!("{kind} is not a unary operator"))?;
        tree.add(Expr::Unary(operator, tree.expr(operand)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_binary(
    file: FileRef,
    left: Ref,
    right: Ref,
    kind: i32,
) -> Made {
    make(file, |tree| {
        let operator = spelling(&BINARY, UNARY.len(), kind).and_then(Binary::spelled);
        let operator = operator.ok_or_else(|| format!("{kind} is not a binary operator"))?;
        tree.add(Expr::Binary(tree.expr(left)?, operator, tree.expr(right)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_ternary(
    file: FileRef,
    condition: Ref,
    on_true: Ref,
    on_false: Ref,
) -> Made {
    make(file, |tree| {
        tree.add(Expr::Ternary([tree.expr(condition)?, tree.expr(on_true)?, tree.expr(on_false)?]))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_file_make_concat(
    file: FileRef,
    parts: List<Ref>,
    count: usize,
) -> Made {
    make(file, |tree| {
        // SAFETY: the header makes each count the length of its array.
        let parts = tree.exprs(unsafe { parts.get(count) }?)?;
        tree.add(Expr::Concat(None, parts))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_file_make_replicated_concat(
    file: FileRef,
    copies: Ref,
    parts: List<Ref>,
    count: usize,
) -> Made {
    make(file, |tree| {
        // SAFETY: the header makes each count the length of its array.
        let parts = tree.exprs(unsafe { parts.get(count) }?)?;
        tree.add(Expr::Concat(Some(tree.expr(copies)?), parts))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_file_make_replicated_concat_i64(
    file: FileRef,
    copies: i64,
    parts: List<Ref>,
    count: usize,
) -> Made {
    make(file, |tree| {
        // SAFETY: the header makes each count the length of its array.
        let parts = tree.exprs(unsafe { parts.get(count) }?)?;
        let copies = tree.file.natural(copies)?;
        tree.add(Expr::Concat(Some(copies), parts))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_file_make_array_assignment_pattern(
    file: FileRef,
    parts: List<Ref>,
    count: usize,
) -> Made {
    make(file, |tree| {
        // SAFETY: the header makes each count the length of its array.
        let parts = tree.exprs(unsafe { parts.get(count) }?)?;
        tree.add(Expr::AssignmentPattern(parts))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_index(file: FileRef, subject: Ref, index: Ref) -> Made {
    make(file, |tree| tree.add(Expr::Select(tree.expr(subject)?, tree.expr(index)?, None)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_index_i64(
    file: FileRef,
    subject: Ref,
    index: i64,
) -> Made {
    make(file, |tree| {
        let index = tree.file.natural(index)?;
        tree.add(Expr::Select(tree.expr(subject)?, index, None))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_slice(
    file: FileRef,
    subject: Ref,
    high: Ref,
    low: Ref,
) -> Made {
    make(file, |tree| {
        tree.add(Expr::Select(tree.expr(subject)?, tree.expr(high)?, Some(tree.expr(low)?)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_slice_i64(
    file: FileRef,
    subject: Ref,
    high: i64,
    low: i64,
) -> Made {
    make(file, |tree| {
        let (high, low) = (tree.file.natural(high)?, tree.file.natural(low)?);
        tree.add(Expr::Select(tree.expr(subject)?, high, Some(low)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_width_cast(file: FileRef, width: Ref, value: Ref) -> Made {
    make(file, |tree| tree.add(Expr::WidthCast(tree.expr(width)?, tree.expr(value)?)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_type_cast(file: FileRef, ty: Ref, value: Ref) -> Made {
    make(file, |tree| tree.add(Expr::TypeCast(tree.ty(ty)?, tree.expr(value)?)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_pos_edge(file: FileRef, signal: Ref) -> Made {
    make(file, |tree| tree.add(Expr::PosEdge(tree.expr(signal)?)))
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_verilog_file_make_macro_ref(file: FileRef, name: Text) -> Made {
    make(file, |tree| tree.add(Expr::Macro(name.get()?.to_owned(), None)))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_vast_verilog_file_make_macro_ref_with_args(
    file: FileRef,
    name: Text,
    parts: List<Ref>,
    count: usize,
) -> Made {
    make(file, |tree| {
        // SAFETY: the header makes each count the length of its array.
        let parts = tree.exprs(unsafe { parts.get(count) }?)?;
        tree.add(Expr::Macro(name.get()?.to_owned(), Some(parts)))
    })
}

/// Every kind of expression is the same handle.
macro_rules! conversions {
    ($($name:ident,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(expression: Ref) -> Ref {
            expression.filter(|handle| matches!(handle.node, Node::Expr(_)))
        }
    )*};
}

conversions! {
    xls_vast_literal_as_expression,
    xls_vast_concat_as_expression,
    xls_vast_logic_ref_as_expression,
    xls_vast_parameter_ref_as_expression,
    xls_vast_localparam_ref_as_expression,
    xls_vast_macro_ref_as_expression,
    xls_vast_index_as_expression,
    xls_vast_slice_as_expression,
    xls_vast_indexable_expression_as_expression,
    xls_vast_logic_ref_as_indexable_expression,
    xls_vast_parameter_ref_as_indexable_expression,
    xls_vast_index_as_indexable_expression,
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_expression_emit(expression: Ref) -> OwnedText {
    read(expression, |tree| {
        let (file, id) = (&tree.file, tree.expr(expression)?);
        on_large_stack(|| Ok(file.expr_text(id))).map(Into::into)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_vast_logic_ref_get_name(reference: Ref) -> OwnedText {
    read(reference, |tree| match &tree.file[tree.expr(reference)?] {
        Expr::Name(name, _) => Ok(name.clone().into()),
        _ => Err(wrong_kind("a reference")),
    })
}
