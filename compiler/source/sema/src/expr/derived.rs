//! The functions that `#[derive]` gives a type: `to_bits`, `from_bits` and `default`.
//!
//! The first field or element of a value is its most significant. A sum type is its tag, and below that
//! its variant's fields, extended with zeros to the width of the widest variant. A part whose type has
//! its own `to_bits` or `from_bits` is converted by that.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{Arm, BinaryOp, ExprId, ExprKind, FunctionId, Pattern, TypeId, TypeKind};
use dslx_syntax::ast;

use super::calls::Operand;
use super::{Draft, Want};
use crate::attributes::lists;
use crate::checker::{Checked, Checker, Reported};
use crate::scope::{Callable, Def, Entity, Owner};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Derived {
    ToBits,
    FromBits,
    Default,
}

impl<'a> Checker<'a> {
    /// The derived function that `name` is for a type, unless the type's `impl` has its own.
    pub fn derived(&self, ty: TypeId, name: &str) -> Option<Derived> {
        match self.instances.struct_def(ty) {
            Some(def) => self.derived_by(def, name),
            None => (name == "to_bits").then_some(Derived::ToBits),
        }
    }

    pub fn derived_by(&self, def: Def<'a>, name: &str) -> Option<Derived> {
        let (method, word) = match name {
            "to_bits" => (Derived::ToBits, "ToBits"),
            "from_bits" => (Derived::FromBits, "FromBits"),
            "default" => (Derived::Default, "Default"),
            _ => return None,
        };
        // Only a struct must ask for `to_bits`.
        let is_free = method == Derived::ToBits && matches!(def.item.kind, ast::ItemKind::Enum(_));
        let derives = is_free || lists(&def.item.attributes, "derive", word);
        (derives && self.impl_member(def, name).is_none()).then_some(method)
    }

    pub(super) fn call_derived(
        &mut self,
        method: Derived,
        owner: Owner<'a>,
        operands: Vec<Operand<'a>>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let count = usize::from(method != Derived::Default);
        self.require_count("this function", count, operands.len(), None, span)?;
        let mut operand = operands.into_iter().next();
        let ty = match owner {
            Owner::None => return Err(Reported),
            Owner::Instance(ty) => ty,
            Owner::Generic(def) => {
                let mut shown = want.map(|want| want.ty);
                if method == Derived::ToBits {
                    let draft = self.draft_operand(operand.ok_or(Reported)?, None)?;
                    shown = Some(self.natural_type(&draft.shape, draft.span)?);
                    operand = Some(Operand::Drafted(draft));
                }
                match shown.filter(|ty| self.is_instance(*ty, def)) {
                    Some(ty) => ty,
                    None => self.instantiate_type(def, &[], span)?,
                }
            }
        };
        let result = match (method, operand) {
            (Derived::ToBits, Some(operand)) => {
                let value = self.finish_operand(operand, Want::new(ty))?;
                self.flatten(value, span)?
            }
            (Derived::FromBits, Some(operand)) => {
                let width = self.flat_width(ty, span)?;
                let flat = Want::new(self.bits_type(false, width, span)?);
                let bits = self
                    .finish_operand(operand, flat.note("`from_bits` takes what `to_bits` gives"))?;
                self.unflatten(bits, ty, span)?
            }
            _ => self.filled(ty, false, span)?,
        };
        Ok(self.done(result))
    }

    /// The function of this name, with one parameter, in the `impl` of a type.
    fn own_conversion(
        &mut self,
        ty: TypeId,
        name: &str,
        at: Span,
    ) -> Checked<Option<Callable<'a>>> {
        let Some(member) =
            self.instances.struct_def(ty).and_then(|def| self.impl_member(def, name))
        else {
            return Ok(None);
        };
        Ok(match self.resolve_item(member, Some(ty), at)? {
            Entity::Function(callable) if callable.function.params.len() == 1 => Some(callable),
            _ => None,
        })
    }

    fn parts_of(&self, ty: TypeId) -> Vec<TypeId> {
        (0..).map_while(|index| self.program.types.member(ty, index)).collect()
    }

    fn width_of(&self, bits: ExprId) -> u64 {
        self.program.types.bit_count(self.type_of(bits))
    }

    fn has_no_bits<T>(&mut self, ty: TypeId, span: Span) -> Checked<T> {
        self.error(codes::INVALID_CAST, span, format!("{} has no bits", self.quote(ty)))
    }

    /// All the bits of a value as one unsigned number.
    fn flatten(&mut self, value: ExprId, span: Span) -> Checked<ExprId> {
        let from = self.type_of(value);
        self.spend(1, span)?;
        if let Some(own) = self.own_conversion(from, "to_bits", span)? {
            let operands = vec![Operand::Drafted(self.done(value))];
            let bits = self.invoke(own, &[], operands, span.before(), span)?;
            let what = format!("the result of the `to_bits` of {}", self.quote(from));
            self.require_bits(self.type_of(bits), own.def.span(), &what)?;
            return self.flatten(bits, span);
        }
        let mut statements = Vec::new();
        let parts = match self.program[from] {
            TypeKind::Bits { .. } | TypeKind::Enum(_) => {
                let to = self.bits_type(false, self.width_of(value), span)?;
                return Ok(self.convert(value, to, span));
            }
            TypeKind::Token | TypeKind::Channel { .. } => return self.has_no_bits(from, span),
            TypeKind::Array { element, size } => {
                let element = self.new_local("", element, span);
                let read = self.read_local(element, span);
                let body = self.flatten(read, span)?;
                let ty = self.array_type(self.type_of(body), size.into(), span)?;
                let flat = self.emit(ExprKind::Map { array: value, element, body }, ty, span);
                let to = self.bits_type(false, self.width_of(flat), span)?;
                return Ok(self.convert(flat, to, span));
            }
            TypeKind::Sum(id) => {
                let (local, tag) = (self.keep(value, &mut statements), self.program.types[id].tag);
                let [base, subject] = [(); 2].map(|()| self.read_local(local, span));
                let tag = self.emit(ExprKind::Field { base, index: 0 }, tag, span);
                vec![self.flatten(tag, span)?, self.flatten_payload(subject, span)?]
            }
            TypeKind::Tuple(_) | TypeKind::Struct(_) => {
                let parts = self.unpack(value, self.parts_of(from).len(), &mut statements);
                parts.into_iter().map(|part| self.flatten(part, span)).collect::<Checked<_>>()?
            }
        };
        let joined = self.concatenate(&parts, span)?;
        Ok(self.sequence(statements, joined, span))
    }

    fn flatten_payload(&mut self, subject: ExprId, span: Span) -> Checked<ExprId> {
        let sum = self.type_of(subject);
        let mut arms = Vec::new();
        for (index, payload) in self.payloads_of(sum).into_iter().enumerate() {
            let local = self.new_local("", payload, span);
            let fields = self.read_local(local, span);
            let (pattern, body) = (
                self.variant_pattern(sum, index, Pattern::Bind(local)),
                self.flatten(fields, span)?,
            );
            arms.push(Arm { pattern, guard: None, body, span });
        }
        let width = arms.iter().map(|arm| self.width_of(arm.body)).max().unwrap_or(0);
        let ty = self.bits_type(false, width, span)?;
        arms.iter_mut().for_each(|arm| arm.body = self.convert(arm.body, ty, span));
        Ok(self.match_or_zero(subject, arms, ty, span))
    }

    /// A balanced tree, since back ends recurse over it.
    fn concatenate(&mut self, parts: &[ExprId], span: Span) -> Checked<ExprId> {
        let ty =
            self.bits_type(false, parts.iter().map(|part| self.width_of(*part)).sum(), span)?;
        Ok(match parts {
            [] => self.number(0, ty, span),
            [only] => *only,
            _ => {
                let (high, low) = parts.split_at(parts.len() / 2);
                let (high, low) = (self.concatenate(high, span)?, self.concatenate(low, span)?);
                self.emit_binary(BinaryOp::Concat, high, low, ty, span)
            }
        })
    }

    /// The `from_bits` that a type defines for itself.
    fn own_from_bits(&mut self, ty: TypeId, span: Span) -> Checked<Option<FunctionId>> {
        let Some(own) = self.own_conversion(ty, "from_bits", span)? else {
            let Some(to_bits) = self.own_conversion(ty, "to_bits", span)? else { return Ok(None) };
            let message = format!(
                "{} has its own `to_bits`, so it needs its own `from_bits`",
                self.quote(ty)
            );
            return self.fail(
                Diagnostic::new(codes::UNKNOWN_MEMBER, span, message)
                    .secondary(to_bits.def.span(), "this cannot be inverted for you"),
            );
        };
        let function = self.instance_for(own, &[], &[], span)?;
        let parameter = self.program[self.program[function].parameters[0].local].ty;
        if self.program.types.as_bits(parameter).is_none() || self.program[function].result != ty {
            let message =
                format!("the `from_bits` of {} must take bits and give `Self`", self.quote(ty));
            return self.error(codes::TYPE_MISMATCH, own.def.span(), message);
        }
        Ok(Some(function))
    }

    /// How many bits `from_bits` takes for a value of this type.
    fn flat_width(&mut self, ty: TypeId, span: Span) -> Checked<u64> {
        self.spend(1, span)?;
        if let Some(own) = self.own_from_bits(ty, span)? {
            return Ok(self
                .program
                .types
                .bit_count(self.program[self.parameter_locals(own)[0]].ty));
        }
        let widths = |checker: &mut Self, parts: Vec<TypeId>| {
            parts
                .into_iter()
                .map(|part| checker.flat_width(part, span))
                .collect::<Checked<Vec<u64>>>()
        };
        Ok(match self.program[ty] {
            TypeKind::Bits { .. } | TypeKind::Enum(_) => self.program.types.bit_count(ty),
            TypeKind::Token | TypeKind::Channel { .. } => return self.has_no_bits(ty, span),
            TypeKind::Array { element, size } => {
                self.flat_width(element, span)?.saturating_mul(size.into())
            }
            TypeKind::Sum(id) => {
                let (tag, payloads) = (self.program.types[id].tag, self.payloads_of(ty));
                widths(self, payloads)?.into_iter().max().unwrap_or(0)
                    + self.program.types.bit_count(tag)
            }
            TypeKind::Tuple(_) | TypeKind::Struct(_) => {
                let parts = self.parts_of(ty);
                widths(self, parts)?.into_iter().fold(0, u64::saturating_add)
            }
        })
    }

    /// The value of type `ty` that `bits`, of its [`Self::flat_width`], stand for.
    fn unflatten(&mut self, bits: ExprId, ty: TypeId, span: Span) -> Checked<ExprId> {
        if let Some(function) = self.own_from_bits(ty, span)? {
            let parameter = self.program[self.parameter_locals(function)[0]].ty;
            let arguments = vec![self.convert(bits, parameter, span)];
            return Ok(self.emit(ExprKind::Call { function, arguments }, ty, span));
        }
        let (mut statements, mut end) = (Vec::new(), self.width_of(bits));
        let whole = self.keep(bits, &mut statements);
        // The part of type `ty` that ends at `end`, or that starts at bit 0, and where it starts.
        let part = |checker: &mut Self, ty: TypeId, end: Option<u64>| {
            let width = checker.flat_width(ty, span)?;
            let (start, value) =
                (end.map_or(0, |end| end - width), checker.read_local(whole, span));
            let flat = checker.bits_type(false, width, span)?;
            let slice = checker.emit(ExprKind::Slice { value, start: start as u32 }, flat, span);
            Ok((checker.unflatten(slice, ty, span)?, start))
        };
        let value = match self.program[ty] {
            TypeKind::Token | TypeKind::Channel { .. } => return self.has_no_bits(ty, span),
            TypeKind::Bits { .. } | TypeKind::Enum(_) => return Ok(self.convert(bits, ty, span)),
            TypeKind::Array { element: wanted, size } => {
                let flat = self
                    .flat_width(wanted, span)
                    .and_then(|width| self.bits_type(false, width, span))?;
                let pieces = self.array_type(flat, size.into(), span)?;
                let (array, element) =
                    (self.convert(bits, pieces, span), self.new_local("", flat, span));
                let read = self.read_local(element, span);
                let body = self.unflatten(read, wanted, span)?;
                return Ok(self.emit(ExprKind::Map { array, element, body }, ty, span));
            }
            TypeKind::Sum(id) => {
                let tag = self.program.types[id].tag;
                let (subject, _) = part(self, tag, Some(end))?;
                let mut arms = Vec::new();
                for (index, payload) in self.payloads_of(ty).into_iter().enumerate() {
                    let own = self.program.types[id].variants[index].tag.clone();
                    let pattern = Pattern::Equals(self.literal(own.into(), tag, span));
                    let (fields, _) = part(self, payload, None)?;
                    let body =
                        self.emit(ExprKind::Variant { index: index as u32, fields }, ty, span);
                    arms.push(Arm { pattern, guard: None, body, span });
                }
                self.match_or_zero(subject, arms, ty, span)
            }
            TypeKind::Tuple(_) | TypeKind::Struct(_) => {
                let mut members = Vec::new();
                for member in self.parts_of(ty) {
                    let (value, start) = part(self, member, Some(end))?;
                    members.push(value);
                    end = start;
                }
                self.emit(ExprKind::Tuple(members), ty, span)
            }
        };
        Ok(self.sequence(statements, value, span))
    }
}
