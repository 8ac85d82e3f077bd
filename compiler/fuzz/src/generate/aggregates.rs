//! Operations on arrays, tuples and structs.

use super::types::{Scalar, Ty, unsigned};
use super::writer::{Term, Writer};

impl Writer<'_> {
    pub fn construction(&mut self) -> Option<Term> {
        let element = self.ty(1);
        let size = self.random.between(1, 8);
        let ty = match self.random.between(0, 5) {
            0 if element.scalar().is_some() => {
                let given = vec![element.clone(); self.random.between(1, size) as usize];
                let ty = element.array(size);
                return Term::new(format!("{ty}:[{}, ...]", self.operands(&given)), ty);
            }
            1 => {
                let ty = element.array(size);
                return Term::new(ty.literal(self.random), ty);
            }
            2 => {
                let part = unsigned(self.width().max(1));
                let whole = unsigned(part.width() * size);
                let ty = part.array(size);
                return self
                    .fits(&whole)
                    .then(|| Term { text: format!("{} as {ty}", self.operand(&whole)), ty });
            }
            3 => element.array(size),
            _ => self.ty(2),
        };
        self.fits(&ty).then(|| Term { text: self.operand(&ty), ty })
    }

    pub fn array(&mut self) -> Option<(Term, Ty, u32)> {
        let term = self
            .variable(|ty| matches!(ty, Ty::Array(..)))
            .or_else(|| self.nested(Self::construction))?;
        let Ty::Array(element, size) = term.ty.clone() else { return None };
        Some((term, (*element).clone(), size))
    }

    pub fn array_operation(&mut self) -> Option<Term> {
        let (array, element, size) = self.array()?;
        let (text, other_size) = (&array.text, self.random.between(1, 4));
        match (self.random.between(0, 15), &element) {
            (0 | 1, Ty::Array(inner, inner_size)) => {
                let (row, column) = (self.position(size), self.position(*inner_size));
                match self.random.one_in(2) {
                    true => {
                        Term::new(format!("{}[{row}][{column}]", array.atom()), (**inner).clone())
                    }
                    false => Term::new(
                        format!("update({text}, ({row}, {column}), {})", self.operand(inner)),
                        array.ty,
                    ),
                }
            }
            (0..=4, _) => Term::new(
                format!("update({text}, {}, {})", self.position(size), self.operand(&element)),
                array.ty,
            ),
            (5, _) => {
                let other = self.operand(&element.clone().array(other_size));
                Term::new(format!("{text} ++ {other}"), element.array(size + other_size))
            }
            (6, _) => {
                let ty = element.array(other_size);
                Term::new(
                    format!(
                        "array_slice({text}, {}, {})",
                        self.position(size),
                        ty.literal(self.random)
                    ),
                    ty,
                )
            }
            (7, _) => Term::new(format!("array_rev({text})"), array.ty),
            (8, _) => {
                let other = self.ty(0);
                let right = self.operand(&other.clone().array(size));
                Term::new(
                    format!("zip({text}, {right})"),
                    Ty::Tuple(vec![element, other]).array(size),
                )
            }
            (9, _) if self.random.one_in(2) => Term::new(
                format!("enumerate({text})"),
                Ty::Tuple(vec![unsigned(32), element]).array(size),
            ),
            (10, Ty::Bits(Scalar { signed: false, width })) => {
                Term::new(format!("{text} as {}", unsigned(width * size)), unsigned(width * size))
            }
            (11, _) => {
                let function = self.apart(|this| this.function(vec![element], false));
                Term::new(format!("map({text}, {})", function.name), function.result.array(size))
            }
            _ => Term::new(format!("{}[{}]", array.atom(), self.position(size)), element),
        }
    }

    pub fn member_operation(&mut self) -> Option<Term> {
        let whole = self.variable(
            |ty| matches!(ty, Ty::Tuple(fields) | Ty::Struct { fields, .. } if !fields.is_empty()),
        )?;
        let fields = whole.ty.members();
        let at = self.random.between(0, fields.len() as u32 - 1);
        let field = fields[at as usize].clone();
        match &whole.ty {
            Ty::Struct { name, .. } if self.random.one_in(2) => Term::new(
                format!("{name} {{ f{at}: {}, ..{} }}", self.operand(&field), whole.text),
                whole.ty.clone(),
            ),
            Ty::Struct { .. } => Term::new(format!("{}.f{at}", whole.text), field),
            _ => Term::new(format!("{}.{at}", whole.text), field),
        }
    }
}
