//! A function for each operation.

use dslx_bits::{Type, Value};
use dslx_ir::{NodeId, Op};

use super::{Builder, Made, Operand, add};
use crate::bits::width;
use crate::boundary::*;

type Operands<'a> = List<Operand<'a>>;

impl Builder {
    /// The operands before a list, and then those in it.
    ///
    /// # Safety
    /// As for [`List::get`].
    unsafe fn nodes(&self, first: &[Operand], list: Operands, count: i64) -> Result<Vec<NodeId>> {
        let count = count.try_into().map_err(|_| format!("a count cannot be {count}"))?;
        // SAFETY: the caller has the same contract.
        first.iter().chain(unsafe { list.get(count) }?).map(|&value| self.node(value)).collect()
    }
}

fn natural(number: i64) -> Result<u32> {
    number.try_into().map_err(|_| format!("{number} is out of range for an index or a size"))
}

/// Each row is a C name and its operation, which takes the operands that are named.
macro_rules! plain_operations {
    (@one $name:ident $op:ident ($($operand:ident),*)) => {
        #[unsafe(no_mangle)]
        extern "C" fn $name(builder: Option<&Builder>, $($operand: Operand,)* name: Text) -> Made {
            add(builder, name, |builder, draft| draft.add(Op::$op, &[$(builder.node($operand)?),*]))
        }
    };
    ($operands:tt $($name:ident: $op:ident,)*) => {$(plain_operations!(@one $name $op $operands);)*};
}

plain_operations! { (value)
    xls_builder_base_add_identity: Identity,
    xls_builder_base_add_not: Not,
    xls_builder_base_add_negate: Neg,
    xls_builder_base_add_reverse: Reverse,
    xls_builder_base_add_and_reduce: AndReduce,
    xls_builder_base_add_or_reduce: OrReduce,
    xls_builder_base_add_xor_reduce: XorReduce,
    xls_builder_base_add_encode: Encode,
}

plain_operations! { (left, right)
    xls_builder_base_add_and: And,
    xls_builder_base_add_or: Or,
    xls_builder_base_add_xor: Xor,
    xls_builder_base_add_nand: Nand,
    xls_builder_base_add_nor: Nor,
    xls_builder_base_add_add: Add,
    xls_builder_base_add_sub: Sub,
    xls_builder_base_add_umul: UMul,
    xls_builder_base_add_smul: SMul,
    xls_builder_base_add_umulp: UMulp,
    xls_builder_base_add_smulp: SMulp,
    xls_builder_base_add_udiv: UDiv,
    xls_builder_base_add_sdiv: SDiv,
    xls_builder_base_add_umod: UMod,
    xls_builder_base_add_smod: SMod,
    xls_builder_base_add_eq: Eq,
    xls_builder_base_add_ne: Ne,
    xls_builder_base_add_ult: ULt,
    xls_builder_base_add_ule: ULe,
    xls_builder_base_add_ugt: UGt,
    xls_builder_base_add_uge: UGe,
    xls_builder_base_add_slt: SLt,
    xls_builder_base_add_sle: SLe,
    xls_builder_base_add_sgt: SGt,
    xls_builder_base_add_sge: SGe,
    xls_builder_base_add_shll: Shll,
    xls_builder_base_add_shrl: Shrl,
    xls_builder_base_add_shra: Shra,
}

plain_operations! { (value, start, update)
    xls_builder_base_add_bit_slice_update: BitSliceUpdate,
}

macro_rules! operations_on_lists {
    ($($name:ident: $op:ident,)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(builder: Option<&Builder>, list: Operands, count: i64, name: Text) -> Made {
            add(builder, name, |builder, draft| {
                // SAFETY: the header makes each count the length of its array.
                draft.add(Op::$op, &unsafe { builder.nodes(&[], list, count) }?)
            })
        }
    )*};
}

operations_on_lists! {
    xls_builder_base_add_concat: Concat,
    xls_builder_base_add_tuple: Tuple,
    xls_builder_base_add_array_concat: ArrayConcat,
    xls_builder_base_add_after_all: AfterAll,
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_literal(
    builder: Option<&Builder>,
    value: Option<&Value>,
    name: Text,
) -> Made {
    add(builder, name, |_, draft| draft.add(Op::Literal(required(value)?.clone()), &[]))
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_clz(
    builder: Option<&Builder>,
    value: Operand,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| draft.count_zeros(builder.node(value)?, true))
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_ctz(
    builder: Option<&Builder>,
    value: Operand,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| draft.count_zeros(builder.node(value)?, false))
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_zero_extend(
    builder: Option<&Builder>,
    value: Operand,
    count: i64,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        draft.add_typed(Op::ZeroExt, &[builder.node(value)?], Type::Bits(width(count)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_sign_extend(
    builder: Option<&Builder>,
    value: Operand,
    count: i64,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        draft.add_typed(Op::SignExt, &[builder.node(value)?], Type::Bits(width(count)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_bit_slice(
    builder: Option<&Builder>,
    value: Operand,
    start: i64,
    count: i64,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        let op = Op::BitSlice { start: natural(start)? };
        draft.add_typed(op, &[builder.node(value)?], Type::Bits(width(count)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_dynamic_bit_slice(
    builder: Option<&Builder>,
    value: Operand,
    start: Operand,
    count: i64,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        let operands = [builder.node(value)?, builder.node(start)?];
        draft.add_typed(Op::DynamicBitSlice, &operands, Type::Bits(width(count)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_decode(
    builder: Option<&Builder>,
    value: Operand,
    count: Option<&i64>,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        let operands = [builder.node(value)?];
        match count {
            Some(&count) => draft.add_typed(Op::Decode, &operands, Type::Bits(width(count)?)),
            None => draft.add(Op::Decode, &operands),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_one_hot(
    builder: Option<&Builder>,
    value: Operand,
    lsb_prio: bool,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| draft.add(Op::OneHot { lsb_prio }, &[builder.node(value)?]))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_builder_base_add_select(
    builder: Option<&Builder>,
    selector: Operand,
    cases: Operands,
    count: i64,
    default: Operand,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        // SAFETY: the header makes each count the length of its array.
        let mut operands = unsafe { builder.nodes(&[selector], cases, count) }?;
        operands.extend(default.map(|_| builder.node(default)).transpose()?);
        draft.add(Op::Sel { has_default: default.is_some() }, &operands)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_builder_base_add_one_hot_select(
    builder: Option<&Builder>,
    selector: Operand,
    cases: Operands,
    count: i64,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        // SAFETY: the header makes each count the length of its array.
        draft.add(Op::OneHotSel, &unsafe { builder.nodes(&[selector], cases, count) }?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_builder_base_add_priority_select(
    builder: Option<&Builder>,
    selector: Operand,
    cases: Operands,
    count: i64,
    default: Operand,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        // SAFETY: the header makes each count the length of its array.
        let mut operands = unsafe { builder.nodes(&[selector], cases, count) }?;
        operands.push(builder.node(default)?);
        draft.add(Op::PrioritySel, &operands)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_tuple_index(
    builder: Option<&Builder>,
    tuple: Operand,
    index: i64,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        draft.add(Op::TupleIndex(natural(index)?), &[builder.node(tuple)?])
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_builder_base_add_array(
    builder: Option<&Builder>,
    element: Option<&Type>,
    elements: Operands,
    count: i64,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        // SAFETY: the header makes each count the length of its array.
        let elements = unsafe { builder.nodes(&[], elements, count) }?;
        draft.add_typed(
            Op::Array,
            &elements,
            Type::array(required(element)?.clone(), natural(count)?),
        )
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_builder_base_add_array_index(
    builder: Option<&Builder>,
    array: Operand,
    indices: Operands,
    count: i64,
    assumed_in_bounds: bool,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        // SAFETY: the header makes each count the length of its array.
        let operands = unsafe { builder.nodes(&[array], indices, count) }?;
        draft.add(Op::ArrayIndex { assumed_in_bounds }, &operands)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xls_builder_base_add_array_update(
    builder: Option<&Builder>,
    array: Operand,
    value: Operand,
    indices: Operands,
    count: i64,
    assumed_in_bounds: bool,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        // SAFETY: the header makes each count the length of its array.
        let operands = unsafe { builder.nodes(&[array, value], indices, count) }?;
        draft.add(Op::ArrayUpdate { assumed_in_bounds }, &operands)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_builder_base_add_array_slice(
    builder: Option<&Builder>,
    array: Operand,
    start: Operand,
    size: i64,
    name: Text,
) -> Made {
    add(builder, name, |builder, draft| {
        draft.array_slice(builder.node(array)?, builder.node(start)?, natural(size)?)
    })
}
