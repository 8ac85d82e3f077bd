//! The pure operations on values that live in memory.

use dslx_bits::Type;
use dslx_ir::{Node, Op};
use inkwell::IntPredicate;
use inkwell::values::{IntValue, PointerValue};

use super::nodes::Operand;
use super::{Emitter, Held};
use crate::error::Result;
use crate::layout::{Layout, field_offsets};

impl<'c> Emitter<'_, 'c> {
    /// `None` for the operations that only take bits.
    pub(super) fn aggregate_node(
        &mut self,
        node: &Node,
        operands: &[Operand<'_, 'c>],
    ) -> Result<Option<Held<'c>>> {
        let ty = &node.ty;
        let place = match &node.op {
            Op::Identity => return Ok(Some(operands[0].value)),
            Op::Eq | Op::Ne => {
                let equal = self.equal(operands[0].value, operands[1].value, operands[0].ty)?;
                return Ok(Some(Held::Word(if node.op == Op::Eq {
                    equal
                } else {
                    self.builder.build_not(equal, "")?
                })));
            }
            Op::Tuple | Op::Array => {
                self.gather(&operands.iter().map(|operand| operand.value).collect::<Vec<_>>(), ty)?
            }
            Op::TupleIndex(index) => {
                let tuple = self.place_of(operands[0])?;
                self.field(tuple, operands[0].ty, *index as usize)?
            }
            Op::ArrayIndex { .. } => {
                let array = self.place_of(operands[0])?;
                self.reach(array, operands[0].ty, &operands[1..])?.0
            }
            Op::ArrayUpdate { .. } => self.update(operands, self.words().number(1, 1)?)?,
            Op::ArraySlice => self.array_slice(operands[0], operands[1], ty)?,
            Op::ArrayConcat => self.array_concat(operands, ty)?,
            Op::Sel { .. } | Op::PrioritySel => {
                self.choose(&node.op, operands[0], &operands[1..])?
            }
            Op::Gate => {
                let (zero, value) = (self.slot(ty)?, self.place_of(operands[1])?);
                self.clear(zero, ty)?;
                self.builder
                    .build_select(self.word_of(operands[0])?, value, zero, "")?
                    .into_pointer_value()
            }
            Op::OneHotSel => self.or_of_selected(operands[0], &operands[1..], ty)?,
            _ => return Ok(None),
        };
        self.load(place, ty).map(Some)
    }

    /// The operands are those of `array_update`. Nothing changes unless the condition holds.
    pub(super) fn update(
        &mut self,
        operands: &[Operand<'_, 'c>],
        condition: IntValue<'c>,
    ) -> Result<PointerValue<'c>> {
        let array = self.writable(operands[0])?;
        let (element, is_in_range) = self.reach(array, operands[0].ty, &operands[2..])?;
        self.when(Some(self.builder.build_and(condition, is_in_range, "")?), |this| {
            this.store(element, operands[1].value, operands[1].ty)
        })?;
        Ok(array)
    }

    /// Writes a tuple over `place`, into which any of its fields may point.
    pub(super) fn write_back(
        &mut self,
        place: PointerValue<'c>,
        ty: &Type,
        fields: &[Operand<'_, 'c>],
        is_there: &[bool],
    ) -> Result {
        let offsets = field_offsets(ty.as_tuple().unwrap_or_default());
        let mut writes = Vec::new();
        for ((field, offset), _) in
            fields.iter().zip(offsets).zip(is_there).filter(|(_, is_there)| !**is_there)
        {
            let value = match field.value {
                Held::At(_) => Held::At(self.copy(field.value, field.ty)?),
                word => word,
            };
            writes.push((offset, value, field.ty));
        }
        writes.into_iter().try_for_each(|(offset, value, ty)| {
            self.store(self.offset(place, self.size(offset))?, value, ty)
        })
    }

    fn place_of(&mut self, operand: Operand<'_, 'c>) -> Result<PointerValue<'c>> {
        self.place(operand.value, operand.ty)
    }

    /// An index as 64 bits, held below `count`, and whether it was there already.
    fn clamp(
        &self,
        index: IntValue<'c>,
        width: u32,
        count: u32,
    ) -> Result<(IntValue<'c>, IntValue<'c>)> {
        let words = self.words();
        let is_in_range = words.is_below(index, width, count.into())?;
        Ok((
            words.select(
                is_in_range,
                words.resize(index, width, 64, false)?,
                self.size(count.saturating_sub(1) as usize),
            )?,
            is_in_range,
        ))
    }

    /// The element nearest to these indices, and whether they are all in range.
    pub(super) fn reach(
        &self,
        mut place: PointerValue<'c>,
        mut ty: &Type,
        indices: &[Operand<'_, 'c>],
    ) -> Result<(PointerValue<'c>, IntValue<'c>)> {
        let mut all_in_range = self.words().number(1, 1)?;
        for &index in indices {
            let (element, count) = ty.as_array().expect("the verifier counted the dimensions");
            let (index, is_in_range) =
                self.clamp(self.word_of(index)?, index.ty.flat_width(), count)?;
            all_in_range = self.builder.build_and(all_in_range, is_in_range, "")?;
            (place, ty) = (self.element(place, element, index)?, element);
        }
        Ok((place, all_in_range))
    }

    fn array_slice(
        &mut self,
        array: Operand<'_, 'c>,
        start: Operand<'_, 'c>,
        ty: &Type,
    ) -> Result<PointerValue<'c>> {
        let (source, result) = (self.place_of(array)?, self.slot(ty)?);
        let ((element, count), (_, size)) =
            array.ty.as_array().zip(ty.as_array()).expect("the verifier found arrays");
        let (start, _) = self.clamp(self.word_of(start)?, start.ty.flat_width(), count)?;
        self.repeat(self.size(size as usize), |this, at| {
            let (from, _) = this.clamp(this.builder.build_int_add(start, at, "")?, 64, count)?;
            this.store(
                this.element(result, element, at)?,
                Held::At(this.element(source, element, from)?),
                element,
            )
        })?;
        Ok(result)
    }

    fn array_concat(&mut self, arrays: &[Operand<'_, 'c>], ty: &Type) -> Result<PointerValue<'c>> {
        let (result, mut offset) = (self.slot(ty)?, 0);
        for array in arrays.iter().filter(|array| !matches!(array.ty, Type::Array(_, 0))) {
            self.store(self.offset(result, self.size(offset))?, array.value, array.ty)?;
            offset += Layout::of(array.ty).size;
        }
        Ok(result)
    }

    fn bit(&self, word: IntValue<'c>, width: u32, at: usize) -> Result<IntValue<'c>> {
        self.words().resize(
            self.builder.build_right_shift(
                word,
                self.words().number(width, at as u64)?,
                false,
                "",
            )?,
            width,
            1,
            false,
        )
    }

    /// The last case is taken when no other is.
    fn choose(
        &mut self,
        op: &Op,
        selector: Operand<'_, 'c>,
        cases: &[Operand<'_, 'c>],
    ) -> Result<PointerValue<'c>> {
        let (word, width) = (self.word_of(selector)?, selector.ty.flat_width());
        let mut chosen = self.place_of(cases[cases.len() - 1])?;
        for (at, &case) in cases.iter().enumerate().rev().skip(1) {
            let is_taken = if *op == Op::PrioritySel {
                self.bit(word, width, at)?
            } else {
                self.words().is_below(word, width, at as u64 + 1)?
            };
            let case = self.place_of(case)?;
            chosen = self.builder.build_select(is_taken, case, chosen, "")?.into_pointer_value();
        }
        Ok(chosen)
    }

    fn or_of_selected(
        &mut self,
        selector: Operand<'_, 'c>,
        cases: &[Operand<'_, 'c>],
        ty: &Type,
    ) -> Result<PointerValue<'c>> {
        let (word, result) = (self.word_of(selector)?, self.slot(ty)?);
        self.clear(result, ty)?;
        for (at, &case) in cases.iter().enumerate() {
            let case = self.place_of(case)?;
            self.when(Some(self.bit(word, selector.ty.flat_width(), at)?), |this| {
                this.for_each_leaf([result, case], ty, &mut |this, [into, from], width| {
                    let both = this.builder.build_or(
                        this.word(Held::At(into), width)?,
                        this.word(Held::At(from), width)?,
                        "",
                    )?;
                    this.store(into, Held::Word(both), &Type::Bits(width))
                })
            })?;
        }
        Ok(result)
    }

    pub(super) fn equal(
        &mut self,
        left: Held<'c>,
        right: Held<'c>,
        ty: &Type,
    ) -> Result<IntValue<'c>> {
        let (places, verdict) = (
            [self.place(left, ty)?, self.place(right, ty)?],
            self.copy(Held::Word(self.words().number(1, 1)?), &Type::BOOL)?,
        );
        self.for_each_leaf(places, ty, &mut |this, [left, right], width| {
            let same = this.builder.build_int_compare(
                IntPredicate::EQ,
                this.word(Held::At(left), width)?,
                this.word(Held::At(right), width)?,
                "",
            )?;
            this.store(
                verdict,
                Held::Word(this.builder.build_and(this.word(Held::At(verdict), 1)?, same, "")?),
                &Type::BOOL,
            )
        })?;
        self.word(Held::At(verdict), 1)
    }

    /// Visits the bits of two values of one type side by side, at most a word at a time. Padding is never visited.
    fn for_each_leaf(
        &mut self,
        places: [PointerValue<'c>; 2],
        ty: &Type,
        visit: &mut dyn FnMut(&mut Self, [PointerValue<'c>; 2], u32) -> Result,
    ) -> Result {
        match ty {
            Type::Bits(width @ 65..) => {
                let whole_words = (width - 1) / 64;
                let last = self.size(whole_words as usize * 8);
                self.for_each_leaf(places, &Type::array(Type::Bits(64), whole_words), visit)?;
                let places = [self.offset(places[0], last)?, self.offset(places[1], last)?];
                visit(self, places, width - whole_words * 64)
            }
            Type::Bits(width) => visit(self, places, *width),
            Type::Tuple(fields) => {
                field_offsets(fields).zip(fields.iter()).try_for_each(|(offset, field)| {
                    let places = [
                        self.offset(places[0], self.size(offset))?,
                        self.offset(places[1], self.size(offset))?,
                    ];
                    self.for_each_leaf(places, field, visit)
                })
            }
            Type::Array(element, count) => self.repeat(self.size(*count as usize), |this, at| {
                let places =
                    [this.element(places[0], element, at)?, this.element(places[1], element, at)?];
                this.for_each_leaf(places, element, visit)
            }),
            Type::Token => Ok(()),
        }
    }
}
