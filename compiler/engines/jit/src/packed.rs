//! The second entry of a detached function, for which each value is its bits with nothing between them.
//!
//! Bytes run from the least significant. As in XLS, element 0 of an array has the lowest bits, and field 0 of a
//! tuple the highest.

use dslx_bits::Type;
use dslx_ir::Function;
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::{FunctionValue, IntValue, PointerValue};
use inkwell::{AddressSpace, IntPredicate};

use crate::error::Result;
use crate::layout::{Layout, field_offsets};
use crate::words::int_type;

/// How many bytes the packed entry reads for an argument, or writes for the result.
pub fn packed_size(ty: &Type) -> usize {
    ty.flat_width().div_ceil(8) as usize
}

/// The symbol of a function's packed entry.
pub fn packed_symbol(function: &Function) -> String {
    format!("{}_packed", function.name)
}

/// Defines the packed entry over the plain one, which uses the start of the scratch. Returns the size for both.
pub(crate) fn define_packed_entry<'c>(
    context: &'c Context,
    module: &Module<'c>,
    function: &Function,
    scratch_size: usize,
) -> Result<usize> {
    let plain = module.get_function(&function.name).expect("the plain entry comes first");
    let entry = module.add_function(&packed_symbol(function), plain.get_type(), None);
    let code = Code { context, builder: context.create_builder(), entry };
    let (builder, pointer) = (&code.builder, context.ptr_type(AddressSpace::default()));
    builder.position_at_end(context.append_basic_block(entry, ""));
    let mut params = entry.get_params();
    let [inputs, outputs, scratch] = [0, 1, 2].map(|at| params[at].into_pointer_value());

    let mut whole = Layout { size: scratch_size, align: 8 };
    let mut zeroed = |size: usize| -> Result<PointerValue<'c>> {
        let place = code.offset(scratch, code.number(whole.append(Layout { size, align: 8 })))?;
        builder.build_memset(place, 1, context.i8_type().const_zero(), code.number(size))?;
        Ok(place)
    };
    let slot = |list, at: usize| code.offset(list, code.number(at * size_of::<usize>()));
    let plain_inputs = zeroed(function.params.len() * size_of::<usize>())?;
    let plain_outputs = zeroed(size_of::<usize>())?;
    // The caller's buffer is copied to one with a byte to spare, since a leaf is moved with the byte after it.
    let mut places = |ty: &Type, plain_slot| -> Result<[PointerValue<'c>; 2]> {
        let (laid_out, packed) = (zeroed(Layout::of(ty).size)?, zeroed(packed_size(ty) + 1)?);
        builder.build_store(plain_slot, laid_out)?;
        Ok([laid_out, packed])
    };
    let given = |list, at| -> Result<PointerValue<'c>> {
        Ok(builder.build_load(pointer, slot(list, at)?, "")?.into_pointer_value())
    };

    for (at, ty) in function.param_types().enumerate() {
        let [laid_out, packed] = places(ty, slot(plain_inputs, at)?)?;
        builder.build_memcpy(packed, 1, given(inputs, at)?, 1, code.number(packed_size(ty)))?;
        code.convert(Way::Unpack, ty, laid_out, packed, code.number(0))?;
    }
    let ty = function.result_type();
    let [laid_out, packed] = places(ty, plain_outputs)?;
    (params[0], params[1]) = (plain_inputs.into(), plain_outputs.into());
    let arguments: Vec<_> = params.into_iter().map(Into::into).collect();
    let status = builder.build_call(plain, &arguments, "")?.try_as_basic_value().unwrap_basic();
    code.convert(Way::Pack, ty, laid_out, packed, code.number(0))?;
    builder.build_memcpy(given(outputs, 0)?, 1, packed, 1, code.number(packed_size(ty)))?;
    builder.build_return(Some(&status))?;
    Ok(whole.size.next_multiple_of(8))
}

#[derive(Clone, Copy)]
enum Way {
    /// Into bits that are zero so far.
    Pack,
    Unpack,
}

struct Code<'c> {
    context: &'c Context,
    builder: Builder<'c>,
    entry: FunctionValue<'c>,
}

impl<'c> Code<'c> {
    fn number(&self, value: usize) -> IntValue<'c> {
        self.context.i64_type().const_int(value as u64, false)
    }

    fn offset(&self, base: PointerValue<'c>, bytes: IntValue<'c>) -> Result<PointerValue<'c>> {
        // SAFETY: an offset in bytes is valid for any pointer's type.
        Ok(unsafe { self.builder.build_in_bounds_gep(self.context.i8_type(), base, &[bytes], "")? })
    }

    /// Moves a value between its laid-out place and the packed bits from `start` up.
    fn convert(
        &self,
        way: Way,
        ty: &Type,
        laid_out: PointerValue<'c>,
        packed: PointerValue<'c>,
        start: IntValue<'c>,
    ) -> Result {
        let builder = &self.builder;
        match ty {
            Type::Tuple(fields) => {
                let mut below = ty.flat_width() as usize;
                for (offset, field) in field_offsets(fields).zip(fields.iter()) {
                    below -= field.flat_width() as usize;
                    let start = builder.build_int_add(start, self.number(below), "")?;
                    self.convert(
                        way,
                        field,
                        self.offset(laid_out, self.number(offset))?,
                        packed,
                        start,
                    )?;
                }
                Ok(())
            }
            Type::Array(element, size @ 1..) => self.repeat(*size as usize, |index| {
                let times = |step: usize| builder.build_int_mul(index, self.number(step), "");
                let place = self.offset(laid_out, times(Layout::of(element).size)?)?;
                let start =
                    builder.build_int_add(start, times(element.flat_width() as usize)?, "")?;
                self.convert(way, element, place, packed, start)
            }),
            Type::Bits(width @ 1..) => self.convert_bits(way, *width, laid_out, packed, start),
            _ => Ok(()),
        }
    }

    fn convert_bits(
        &self,
        way: Way,
        width: u32,
        laid_out: PointerValue<'c>,
        packed: PointerValue<'c>,
        start: IntValue<'c>,
    ) -> Result {
        let builder = &self.builder;
        let resize = |word, width| -> Result<IntValue<'c>> {
            Ok(builder.build_int_cast_sign_flag(word, int_type(self.context, width)?, false, "")?)
        };
        let load = |place, width| -> Result<IntValue<'c>> {
            let word =
                builder.build_load(int_type(self.context, width)?, place, "")?.into_int_value();
            let load = word.as_instruction().expect("a load is an instruction");
            load.set_alignment(1).map_err(|error| error.to_string())?;
            Ok(word)
        };
        let (span, stored) =
            (width.next_multiple_of(8) + 8, Layout::of(&Type::Bits(width)).size as u32 * 8);
        let bytes =
            self.offset(packed, builder.build_right_shift(start, self.number(3), false, "")?)?;
        let (shift, around) =
            (resize(builder.build_and(start, self.number(7), "")?, span)?, load(bytes, span)?);
        let store = match way {
            Way::Pack => {
                let value = resize(resize(load(laid_out, stored)?, width)?, span)?;
                let shifted = builder.build_left_shift(value, shift, "")?;
                builder.build_store(bytes, builder.build_or(around, shifted, "")?)?
            }
            Way::Unpack => {
                let value = resize(builder.build_right_shift(around, shift, false, "")?, width)?;
                builder.build_store(laid_out, resize(value, stored)?)?
            }
        };
        Ok(store.set_alignment(1).map_err(|error| error.to_string())?)
    }

    /// Runs the body for each index below a count of at least one.
    fn repeat(&self, count: usize, body: impl FnOnce(IntValue<'c>) -> Result) -> Result {
        let builder = &self.builder;
        let current = || builder.get_insert_block().expect("the entry is open");
        let [inside, after] = [(); 2].map(|()| self.context.append_basic_block(self.entry, ""));
        let before = current();
        builder.build_unconditional_branch(inside)?;
        builder.position_at_end(inside);
        let phi = builder.build_phi(self.context.i64_type(), "")?;
        let index = phi.as_basic_value().into_int_value();
        body(index)?;
        let next = builder.build_int_add(index, self.number(1), "")?;
        phi.add_incoming(&[(&self.number(0), before), (&next, current())]);
        let goes_on = builder.build_int_compare(IntPredicate::ULT, next, self.number(count), "")?;
        builder.build_conditional_branch(goes_on, inside, after)?;
        builder.position_at_end(after);
        Ok(())
    }
}
