//! DSLX types, their spelling, and random values of them.

use std::fmt;
use std::rc::Rc;

use dslx_bits::{Bits, Value};
use dslx_ir_gen::Random;

use super::sums::Sum;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Bits(Scalar),
    Array(Rc<Ty>, u32),
    Tuple(Vec<Ty>),
    /// Its fields are `f0`, `f1` and so on.
    Struct {
        name: String,
        fields: Vec<Ty>,
    },
    /// Its members are `M0`, `M1` and so on.
    Enum {
        name: String,
        base: Scalar,
        members: Vec<Bits>,
    },
    Sum(Sum),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scalar {
    pub signed: bool,
    pub width: u32,
}

pub const BOOL: Ty = unsigned(1);

pub const fn unsigned(width: u32) -> Ty {
    Ty::Bits(Scalar { signed: false, width })
}

impl Ty {
    pub fn array(self, size: u32) -> Ty {
        Ty::Array(Rc::new(self), size)
    }

    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Ty::Bits(scalar) => Some(*scalar),
            _ => None,
        }
    }

    pub fn width(&self) -> u32 {
        match self {
            Ty::Bits(scalar) | Ty::Enum { base: scalar, .. } => scalar.width,
            Ty::Sum(sum) => sum.width(),
            Ty::Array(element, size) => element.width() * size,
            Ty::Tuple(fields) | Ty::Struct { fields, .. } => fields.iter().map(Ty::width).sum(),
        }
    }

    pub fn leaf_count(&self) -> u32 {
        match self {
            Ty::Bits(_) | Ty::Enum { .. } => 1,
            Ty::Sum(sum) => 1 + sum.variants.iter().flatten().map(Ty::leaf_count).sum::<u32>(),
            Ty::Array(element, size) => element.leaf_count() * size,
            Ty::Tuple(fields) | Ty::Struct { fields, .. } => {
                fields.iter().map(Ty::leaf_count).sum::<u32>().max(1)
            }
        }
    }

    pub fn has_enum(&self) -> bool {
        match self {
            Ty::Bits(_) => false,
            Ty::Enum { .. } | Ty::Sum(_) => true,
            Ty::Array(element, _) => element.has_enum(),
            Ty::Tuple(fields) | Ty::Struct { fields, .. } => fields.iter().any(Ty::has_enum),
        }
    }

    pub fn value(&self, random: &mut Random) -> Value {
        match self {
            Ty::Bits(scalar) => random.bits(scalar.width).into(),
            Ty::Enum { members, .. } => random.pick(members).into(),
            Ty::Sum(sum) => sum.value(random),
            Ty::Array(element, size) => Value::array((0..*size).map(|_| element.value(random))),
            Ty::Tuple(fields) | Ty::Struct { fields, .. } => {
                Value::tuple(fields.iter().map(|field| field.value(random)))
            }
        }
    }

    /// The expression that builds an aggregate of this type from its members.
    pub fn assemble(&self, members: &[String]) -> String {
        match self {
            Ty::Array(..) => format!("[{}]", members.join(", ")),
            Ty::Struct { name, .. } => {
                let fields: Vec<String> =
                    members.iter().enumerate().map(|(at, text)| format!("f{at}: {text}")).collect();
                format!("({name} {{ {} }})", fields.join(", "))
            }
            _ => tuple(members),
        }
    }

    pub fn members(&self) -> Vec<Ty> {
        match self {
            Ty::Array(element, size) => vec![(**element).clone(); *size as usize],
            Ty::Tuple(fields) | Ty::Struct { fields, .. } => fields.clone(),
            Ty::Bits(_) | Ty::Enum { .. } | Ty::Sum(_) => Vec::new(),
        }
    }

    pub fn literal(&self, random: &mut Random) -> String {
        match self {
            Ty::Bits(scalar) => scalar.literal(&random.bits(scalar.width)),
            Ty::Enum { name, members, .. } => {
                format!("{name}::M{}", random.between(0, members.len() as u32 - 1))
            }
            Ty::Sum(sum) => {
                let variant = sum.pick(random);
                let fields = sum.variants[variant].iter().map(|field| field.literal(random));
                format!("({})", sum.spell(variant, &fields.collect::<Vec<_>>()))
            }
            _ => self.assemble(
                &self.members().iter().map(|member| member.literal(random)).collect::<Vec<_>>(),
            ),
        }
    }
}

impl Scalar {
    /// The number alone, which takes its type from its context.
    pub fn number(self, bits: &Bits) -> String {
        if self.signed && self.width > 0 && bits.msb() {
            format!("-{}", bits.neg().to_string_radix(10))
        } else if bits.significant_bits() > 6 {
            format!("0x{}", bits.to_string_radix(16))
        } else {
            bits.to_string_radix(10)
        }
    }

    pub fn literal(self, bits: &Bits) -> String {
        format!("{self}:{}", self.number(bits))
    }
}

/// A tuple of expressions, types or patterns.
pub fn tuple(members: &[impl ToString]) -> String {
    let texts: Vec<String> = members.iter().map(ToString::to_string).collect();
    format!("({}{})", texts.join(", "), if members.len() == 1 { "," } else { "" })
}

impl fmt::Display for Scalar {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let letter = if self.signed { 's' } else { 'u' };
        match self.width {
            1..=64 => write!(out, "{letter}{}", self.width),
            width => write!(out, "{letter}N[{width}]"),
        }
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Ty::Bits(scalar) => scalar.fmt(out),
            Ty::Array(element, size) => write!(out, "{element}[{size}]"),
            Ty::Tuple(fields) => out.write_str(&tuple(fields)),
            Ty::Struct { name, .. } | Ty::Enum { name, .. } | Ty::Sum(Sum { name, .. }) => {
                out.write_str(name)
            }
        }
    }
}
