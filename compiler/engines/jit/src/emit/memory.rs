//! Places for values, and moving values in and out of them.

use dslx_bits::{Type, Value};
use inkwell::module::Linkage;
use inkwell::values::{BasicValue, IntValue, PointerValue};

use super::nodes::Operand;
use super::{Emitter, Held, Host};
use crate::error::Result;
use crate::layout::{Layout, MemoryShape, field_offsets};
use crate::tuning::{LARGEST_ON_STACK, SHORTEST_LOOP, WIDEST_WORD};
use crate::words::int_type;

impl<'c> Emitter<'_, 'c> {
    pub(super) fn is_word(&self, ty: &Type) -> bool {
        ty.as_bits().is_some_and(|width| width <= WIDEST_WORD || self.host != Host::Present)
    }

    pub(super) fn size(&self, value: usize) -> IntValue<'c> {
        self.context.i64_type().const_int(value as u64, false)
    }

    pub(super) fn offset(
        &self,
        base: PointerValue<'c>,
        bytes: IntValue<'c>,
    ) -> Result<PointerValue<'c>> {
        // SAFETY: an offset in bytes is valid for any pointer's type.
        Ok(unsafe { self.builder.build_in_bounds_gep(self.context.i8_type(), base, &[bytes], "")? })
    }

    pub(super) fn field(
        &self,
        tuple: PointerValue<'c>,
        ty: &Type,
        index: usize,
    ) -> Result<PointerValue<'c>> {
        self.offset(
            tuple,
            self.size(field_offsets(ty.as_tuple().unwrap_or_default()).nth(index).unwrap_or(0)),
        )
    }

    pub(super) fn element(
        &self,
        array: PointerValue<'c>,
        element: &Type,
        index: IntValue<'c>,
    ) -> Result<PointerValue<'c>> {
        if index.get_zero_extended_constant() == Some(0) {
            return Ok(array);
        }
        self.offset(
            array,
            self.builder.build_int_mul(index, self.size(Layout::of(element).size), "")?,
        )
    }

    pub(super) fn in_frame(&self, offset: usize) -> Result<PointerValue<'c>> {
        self.offset(self.pointer_param(1), self.size(offset))
    }

    /// A fresh place for a value.
    pub(super) fn slot(&mut self, ty: &Type) -> Result<PointerValue<'c>> {
        let layout = Layout::of(ty);
        if self.is_resumable || layout.size > LARGEST_ON_STACK {
            let offset = self.frame.append(layout);
            return self.in_frame(offset);
        }
        let (builder, entry) = (
            self.context.create_builder(),
            self.current_function().get_first_basic_block().expect("a function is open"),
        );
        match entry.get_first_instruction() {
            Some(first) => builder.position_before(&first),
            None => builder.position_at_end(entry),
        }
        let unit = int_type(self.context, layout.align as u32 * 8)?;
        Ok(builder.build_alloca(unit.array_type((layout.size / layout.align) as u32), "")?)
    }

    pub(super) fn literal(&self, value: &Value, ty: &Type) -> Result<Held<'c>> {
        if self.is_word(ty) {
            return self.words().constant(value.bits()).map(Held::Word);
        }
        let mut bytes = vec![0; Layout::of(ty).size];
        MemoryShape::of(ty).write(value, &mut bytes);
        let contents = self.context.const_string(&bytes, false);
        let global = self.module.add_global(contents.get_type(), None, "");
        global.set_initializer(&contents);
        global.set_constant(true);
        global.set_alignment(8);
        global.set_linkage(Linkage::Private);
        Ok(Held::At(global.as_pointer_value()))
    }

    /// Bits as an integer, however wide they are.
    pub(super) fn word(&self, value: Held<'c>, width: u32) -> Result<IntValue<'c>> {
        let place = match value {
            Held::Word(word) => return Ok(word),
            Held::At(place) => place,
        };
        let Layout { size, align } = Layout::of(&Type::Bits(width));
        let stored =
            self.builder.build_load(int_type(self.context, size as u32 * 8)?, place, "")?;
        if let Some(load) = stored.as_instruction_value() {
            load.set_alignment(align as u32).map_err(|error| error.to_string())?;
        }
        self.words().resize(stored.into_int_value(), size as u32 * 8, width, false)
    }

    pub(super) fn load_pointer(&self, place: PointerValue<'c>) -> Result<PointerValue<'c>> {
        Ok(self.builder.build_load(self.pointer_type(), place, "")?.into_pointer_value())
    }

    pub(super) fn load(&self, place: PointerValue<'c>, ty: &Type) -> Result<Held<'c>> {
        if self.is_word(ty) {
            self.word(Held::At(place), ty.flat_width()).map(Held::Word)
        } else {
            Ok(Held::At(place))
        }
    }

    pub(super) fn store(&self, place: PointerValue<'c>, value: Held<'c>, ty: &Type) -> Result {
        let Layout { size, align } = Layout::of(ty);
        match value {
            Held::Word(word) => {
                let store = self.builder.build_store(
                    place,
                    self.words().resize(word, ty.flat_width(), size as u32 * 8, false)?,
                )?;
                store.set_alignment(align as u32).map_err(|error| error.to_string())?;
            }
            Held::At(source) => {
                _ = self.builder.build_memcpy(
                    place,
                    align as u32,
                    source,
                    align as u32,
                    self.size(size),
                )?
            }
        }
        Ok(())
    }

    pub(super) fn clear(&self, place: PointerValue<'c>, ty: &Type) -> Result {
        let Layout { size, align } = Layout::of(ty);
        self.builder.build_memset(
            place,
            align as u32,
            self.context.i8_type().const_zero(),
            self.size(size),
        )?;
        Ok(())
    }

    /// A fresh place that holds a copy.
    pub(super) fn copy(&mut self, value: Held<'c>, ty: &Type) -> Result<PointerValue<'c>> {
        let place = self.slot(ty)?;
        self.store(place, value, ty).map(|()| place)
    }

    pub(super) fn place(&mut self, value: Held<'c>, ty: &Type) -> Result<PointerValue<'c>> {
        match value {
            Held::At(place) => Ok(place),
            Held::Word(_) => self.copy(value, ty),
        }
    }

    /// A tuple or an array of these members.
    pub(super) fn gather(&mut self, members: &[Held<'c>], ty: &Type) -> Result<PointerValue<'c>> {
        let place = self.slot(ty)?;
        let Some((element, _)) = ty.as_array() else {
            let types = ty.as_tuple().unwrap_or_default();
            for ((offset, ty), &member) in field_offsets(types).zip(types).zip(members) {
                self.store(self.offset(place, self.size(offset))?, member, ty)?;
            }
            return Ok(place);
        };
        let mut start = 0;
        for run in members.chunk_by(PartialEq::eq) {
            let first = self.element(place, element, self.size(start))?;
            let store = |this: &mut Self, at| {
                this.store(this.element(first, element, at)?, run[0], element)
            };
            if run.len() < SHORTEST_LOOP {
                (0..run.len()).try_for_each(|at| store(self, self.size(at)))?;
            } else {
                self.repeat(self.size(run.len()), store)?;
            }
            start += run.len();
        }
        Ok(place)
    }

    /// The operand's own place if nothing else will read it, and else a copy.
    pub(super) fn writable(&mut self, operand: Operand<'_, 'c>) -> Result<PointerValue<'c>> {
        match operand.value {
            Held::At(place) if operand.is_owned => Ok(place),
            value => self.copy(value, operand.ty),
        }
    }
}
