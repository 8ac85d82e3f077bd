//! Values that came from untyped literals, as in `let sizes = [1, 2, 3];`.
//!
//! Such a value is kept in the narrowest type that holds it. Each use may take it as any type whose
//! numbers hold all the values of the narrow ones.

use std::rc::Rc;

use dslx_hir::{ExprId, ExprKind, TypeId, TypeKind};

use super::literals::holds;
use super::{Draft, Shape};
use crate::checker::{Checked, Checker, Reported};
use crate::scope::Entity;

impl<'a> Checker<'a> {
    /// Marks a variable or constant of type `ty` as untyped, if `shape` has untyped numbers.
    pub fn with_shape(&self, entity: Entity<'a>, ty: TypeId, shape: &Shape) -> Entity<'a> {
        match self.kept_shape(shape, ty) {
            Shape::Fixed(_) => entity,
            shape => Entity::Untyped(Rc::new((entity, shape))),
        }
    }

    /// The shape of a value that had `shape` and was settled as `ty`.
    fn kept_shape(&self, shape: &Shape, ty: TypeId) -> Shape {
        let is_fixed = |shape: &Shape| matches!(shape, Shape::Fixed(_));
        match (shape, &self.program[ty]) {
            (Shape::Number { .. }, &TypeKind::Bits { signed, width }) => {
                Shape::Number { signed, width, arithmetic: false }
            }
            (Shape::Tuple(shapes), TypeKind::Tuple(members)) => {
                let pairs = shapes.iter().zip(members);
                let shapes: Vec<_> = pairs.map(|(shape, ty)| self.kept_shape(shape, *ty)).collect();
                if shapes.iter().all(is_fixed) { Shape::Fixed(ty) } else { Shape::Tuple(shapes) }
            }
            (Shape::Array { element: shape, .. }, &TypeKind::Array { element, size }) => {
                match self.kept_shape(shape, element) {
                    Shape::Fixed(_) => Shape::Fixed(ty),
                    shape => Shape::Array { element: Box::new(shape), size, open: false },
                }
            }
            _ => Shape::Fixed(ty),
        }
    }

    /// A settled value that once had `shape`, ready to be widened.
    pub(super) fn widenable(&mut self, value: ExprId, shape: &Shape) -> Checked<Draft<'a>> {
        let (own, span) = (self.type_of(value), self.program[value].span);
        let shape = self.kept_shape(shape, own);
        self.defer(shape.clone(), None, span, move |checker, want| {
            if checker.widens_to(&shape, want.ty) {
                checker.widen(value, want.ty)
            } else {
                checker.mismatch(span, want, &Shape::Fixed(own))
            }
        })
    }

    fn widens_to(&self, shape: &Shape, ty: TypeId) -> bool {
        match (shape, &self.program[ty]) {
            (Shape::Fixed(own), _) => *own == ty,
            (&Shape::Number { signed, width, .. }, _) => {
                self.program.types.as_bits(ty).is_some_and(|wanted| holds(wanted, (signed, width)))
            }
            (Shape::Tuple(shapes), TypeKind::Tuple(members)) => {
                shapes.len() == members.len()
                    && shapes.iter().zip(members).all(|(shape, ty)| self.widens_to(shape, *ty))
            }
            (
                Shape::Array { element: shape, size, .. },
                TypeKind::Array { element, size: wanted },
            ) => size == wanted && self.widens_to(shape, *element),
            _ => false,
        }
    }

    fn widen(&mut self, value: ExprId, to: TypeId) -> Checked<ExprId> {
        let (own, span) = (self.type_of(value), self.program[value].span);
        if own == to {
            return Ok(value);
        }
        self.spend(1, span)?;
        match self.program[to].clone() {
            TypeKind::Tuple(members) => {
                let mut statements = Vec::new();
                let parts =
                    self.unpack(value, members.len(), &mut statements).into_iter().zip(members);
                let parts = parts.map(|(part, ty)| self.widen(part, ty)).collect::<Checked<_>>()?;
                self.tuple_after(statements, parts, span)
            }
            TypeKind::Array { element: wide, .. } => {
                let narrow = self.program.types.member(own, 0).ok_or(Reported)?;
                let element = self.new_local("", narrow, span);
                let read = self.read_local(element, span);
                let body = self.widen(read, wide)?;
                Ok(self.emit(ExprKind::Map { array: value, element, body }, to, span))
            }
            _ => Ok(self.convert(value, to, span)),
        }
    }
}
