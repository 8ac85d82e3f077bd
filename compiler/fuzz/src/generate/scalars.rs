//! Operations on bit vectors.

use dslx_bits::ceil_log2;

use super::types::{BOOL, Scalar, Ty, unsigned};
use super::writer::{Term, Writer, cast};

const RING_OPERATORS: &[&str] = &["+", "+", "+", "-", "-", "*", "*", "&", "|", "^"];

impl Writer<'_> {
    pub fn arithmetic(&mut self) -> Option<Term> {
        let (left, scalar) = self.bits();
        if self.random.one_in(4) {
            // Designs widen their operands first, and the optimiser narrows them again.
            let ty = Ty::Bits(Scalar {
                width: scalar.width + self.random.between(1, scalar.width + 1),
                ..scalar
            });
            return self.arithmetic_on(Term { text: cast(&left, &ty), ty });
        }
        self.arithmetic_on(left)
    }

    pub fn arithmetic_on(&mut self, left: Term) -> Option<Term> {
        let scalar = left.ty.scalar()?;
        let text = match self.random.between(0, 15) {
            0 => format!("{}{}", self.random.pick(&["-", "!"]), left.atom()),
            1 => format!(
                "{} {} {}",
                left.text,
                self.random.pick(&["/", "%"]),
                self.operand(&left.ty)
            ),
            2..=4 => format!(
                "{} {} {}",
                left.text,
                self.random.pick(&["<<", ">>", ">>"]),
                self.position(scalar.width)
            ),
            5 => {
                let bits = self.random.bits(scalar.width);
                format!(
                    "{} {} {}",
                    left.text,
                    self.random.pick(RING_OPERATORS),
                    scalar.number(&bits)
                )
            }
            6 | 7 => {
                // With no parentheses, so that precedence matters.
                let (mut text, usual) = (left.text, self.random.pick(RING_OPERATORS));
                for _ in 0..self.random.between(2, 4) {
                    let operator = if self.random.one_in(2) {
                        usual
                    } else {
                        self.random.pick(RING_OPERATORS)
                    };
                    text += &format!(" {operator} {}", self.operand(&left.ty));
                }
                text
            }
            _ => format!(
                "{} {} {}",
                left.text,
                self.random.pick(RING_OPERATORS),
                self.operand(&left.ty)
            ),
        };
        Term::new(text, left.ty)
    }

    pub fn comparison(&mut self) -> Option<Term> {
        let text = match self.random.between(0, 9) {
            0 => format!(
                "{} {} {}",
                self.condition(),
                self.random.pick(&["&&", "||"]),
                self.condition()
            ),
            1 => format!("!({})", self.condition()),
            2 => {
                let left = self.variable(|_| true)?;
                format!(
                    "{} {} {}",
                    left.text,
                    self.random.pick(&["==", "!="]),
                    self.operand(&left.ty)
                )
            }
            _ => {
                let (left, _) = self.bits();
                let right = if self.random.one_in(3) {
                    left.ty.literal(self.random)
                } else {
                    self.operand(&left.ty)
                };
                format!(
                    "{} {} {right}",
                    left.text,
                    self.random.pick(&["==", "==", "!=", "<", "<=", ">", ">="])
                )
            }
        };
        Term::new(text, BOOL)
    }

    pub fn conversion(&mut self) -> Option<Term> {
        let ((from, source), target) = (self.bits(), self.scalar());
        let wider = Scalar { width: source.width + self.random.between(1, 9), ..source };
        match self.random.between(0, 7) {
            0 => Term::new(format!("widening_cast<{wider}>({})", from.text), Ty::Bits(wider)),
            1 if source.width > 0 => {
                Term::new(format!("signex({}, {wider}:0)", from.text), Ty::Bits(wider))
            }
            2 => {
                let value = self.variable(|ty| matches!(ty, Ty::Enum { .. }))?;
                Term::new(format!("{} as {target}", value.text), Ty::Bits(target))
            }
            3 => {
                let ty = self.named_types.iter().rfind(|ty| matches!(ty, Ty::Enum { .. }))?.clone();
                let Ty::Enum { base, .. } = ty else { return None };
                Term::new(format!("{} as {ty}", self.dynamic(&Ty::Bits(base))?), ty)
            }
            4 => Term::new(
                format!("checked_cast<{target}>({})", self.dynamic(&from.ty)?),
                Ty::Bits(target),
            ),
            _ => Term::new(format!("{} as {target}", from.text), Ty::Bits(target)),
        }
    }

    pub fn rearrangement(&mut self) -> Option<Term> {
        let (value, width) = self.unsigned_bits();
        match self.random.between(0, 6) {
            0 | 1 => {
                let (low, low_width) = self.unsigned_bits();
                Term::new(format!("{} ++ {}", value.text, low.text), unsigned(width + low_width))
            }
            2 | 3 => {
                let start = self.random.between(0, width);
                let limit = self.random.between(start, width);
                let mut spell = |at: u32, default: u32| match self.random.between(0, 3) {
                    0 if at == default => String::new(),
                    1 if at < width => format!("-{}", width - at),
                    2 if at == width => (width + 3).to_string(),
                    _ => at.to_string(),
                };
                Term::new(
                    format!("{}[{}:{}]", value.atom(), spell(start, 0), spell(limit, width)),
                    unsigned(limit - start),
                )
            }
            4 | 5 if width > 0 => {
                let part =
                    Scalar { signed: self.random.one_in(4), width: self.random.between(1, width) };
                Term::new(
                    format!("{}[{}+:{part}]", value.atom(), self.position(width - part.width + 1)),
                    Ty::Bits(part),
                )
            }
            _ => {
                let (start, (part, _)) = (self.position(width), self.unsigned_bits());
                Term::new(
                    format!("bit_slice_update({}, {start}, {})", value.text, part.text),
                    value.ty,
                )
            }
        }
    }

    pub fn bit_builtin(&mut self) -> Option<Term> {
        let (Term { text, ty }, width) = self.unsigned_bits();
        match self.random.between(0, 7) {
            0 | 1 => Term::new(format!("{}({text})", self.random.pick(&["clz", "ctz", "rev"])), ty),
            2 => Term::new(
                format!("{}_reduce({text})", self.random.pick(&["and", "or", "xor"])),
                BOOL,
            ),
            3 => Term::new(
                format!("one_hot({text}, {})", self.random.one_in(2)),
                unsigned(width + 1),
            ),
            4 if width > 0 => {
                Term::new(format!("encode({text})"), unsigned(ceil_log2(width.into())))
            }
            5 if width > 0 => {
                let result = unsigned(self.width().clamp(1, 1 << width.min(16)));
                Term::new(format!("decode<{result}>({text})"), result)
            }
            6 => {
                let (left, scalar) = self.bits();
                let (letter, right) =
                    (if scalar.signed { 's' } else { 'u' }, self.operand(&left.ty));
                // Only the sum of the two parts is defined.
                let (first, second) = (self.name("x"), self.name("x"));
                let text = format!(
                    "{{ let ({first}, {second}) = {letter}mulp({}, {right}); ({first} + {second}) as {scalar} }}",
                    left.text
                );
                Term::new(text, left.ty)
            }
            _ => {
                let ty = self.variable(|_| true)?;
                Term::new(format!("gate!({}, {})", self.condition(), ty.text), ty.ty)
            }
        }
    }

    pub fn selection(&mut self) -> Option<Term> {
        let (ty, count) = (Ty::Bits(self.bits().1), self.random.between(1, 5));
        let (selector, cases) =
            (self.operand(&unsigned(count)), self.operand(&ty.clone().array(count)));
        let text = match self.random.one_in(2) {
            true => format!("one_hot_sel({selector}, {cases})"),
            false => format!("priority_sel({selector}, {cases}, {})", self.operand(&ty)),
        };
        Term::new(text, ty)
    }

    /// The compiler works these out itself.
    pub fn constant(&mut self) -> Option<Term> {
        let ty = self.ty(2);
        match (self.random.between(0, 3), &ty) {
            (0, _) if !ty.has_enum() => {
                Term::new(format!("{}!<{ty}>()", self.random.pick(&["zero", "all_ones"])), ty)
            }
            (1, Ty::Bits(scalar @ Scalar { width: 1..=64, .. })) => {
                Term::new(format!("{scalar}::{}", self.random.pick(&["MIN", "MAX", "ZERO"])), ty)
            }
            _ => {
                let was_constant = std::mem::replace(&mut self.is_constant, true);
                let value = self.apart(Self::operation);
                self.is_constant = was_constant;
                let value = value?;
                let name = self.name("CONSTANT");
                self.items += &format!("const {name} = {};\n\n", value.text);
                Term::new(name, value.ty)
            }
        }
    }
}
