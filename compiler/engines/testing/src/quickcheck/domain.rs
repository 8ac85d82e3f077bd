//! The arguments that a property can take.
//!
//! A case is one number for each leaf of the arguments: the value of a bit vector, or the index of a
//! variant. A sum type has a leaf that picks the variant, and then the leaves of every variant, of which
//! only the chosen one's count. So no case has an invalid value, and a smaller number is a simpler one.

use dslx_bits::{Bits, Value};
use dslx_hir::{FunctionId, FuzzDomain, Program, SumId, TypeId, TypeKind, Types};

#[derive(Clone)]
pub(super) enum Leaf {
    Bits {
        width: u32,
        signed: bool,
    },
    /// The distinct values of an enum, in source order. For a sum type, the indices of its variants.
    Enum(Vec<Bits>),
}

/// How the leaves make a value. Each index is into [`Domain::leaves`].
#[derive(Clone)]
enum Part {
    Leaf(usize),
    /// The leaf, reduced to at most `spread`, is added to `first`.
    Range {
        leaf: usize,
        first: Bits,
        spread: Bits,
    },
    /// The leaf picks one of these.
    OneOf(usize, Vec<Value>),
    Token,
    Tuple(Vec<Part>),
    Array(Vec<Part>),
    /// With the fields of each variant that has values.
    Sum {
        id: SumId,
        choice: usize,
        variants: Vec<Part>,
    },
}

#[derive(Clone)]
pub(super) struct Domain<'a> {
    types: &'a Types,
    parameters: Vec<Part>,
    pub leaves: Vec<Leaf>,
    /// If so, the leaves are not those of the arguments' values.
    pub has_sums: bool,
}

impl<'a> Domain<'a> {
    /// `limits` narrow the first parameters. None of them may be [`FuzzDomain::Unknown`].
    pub fn of(program: &'a Program, property: FunctionId, limits: &[FuzzDomain]) -> Self {
        let mut domain = Domain {
            types: &program.types,
            parameters: Vec::new(),
            leaves: Vec::new(),
            has_sums: false,
        };
        for (index, parameter) in program[property].parameters.iter().enumerate() {
            let part = domain.add_within(program[parameter.local].ty, limits.get(index));
            domain.parameters.push(part);
        }
        domain
    }

    fn add_within(&mut self, ty: TypeId, limit: Option<&FuzzDomain>) -> Part {
        let leaf = self.leaves.len();
        match limit {
            Some(FuzzDomain::Range { first, last }) => {
                self.leaves.push(Leaf::Bits { width: first.width(), signed: false });
                Part::Range { leaf, first: first.clone(), spread: last.sub(first) }
            }
            Some(FuzzDomain::OneOf(values)) => {
                let indices = (0..values.len() as u64).map(|index| Bits::from_u64(32, index));
                self.leaves.push(Leaf::Enum(indices.collect()));
                Part::OneOf(leaf, values.clone())
            }
            Some(FuzzDomain::Members(limits)) if !limits.is_empty() => {
                let types = self.types;
                let members = (0..).map_while(|index| types.member(ty, index)).enumerate();
                let parts = members.map(|(at, ty)| self.add_within(ty, limits.get(at))).collect();
                if types.as_array(ty).is_some() { Part::Array(parts) } else { Part::Tuple(parts) }
            }
            Some(FuzzDomain::Any | FuzzDomain::Members(_) | FuzzDomain::Unknown(_)) | None => {
                self.add(ty)
            }
        }
    }

    fn add(&mut self, ty: TypeId) -> Part {
        let types = self.types;
        let members = |domain: &mut Self| {
            (0..)
                .map_while(|index| types.member(ty, index))
                .map(|member| domain.add(member))
                .collect()
        };
        let leaf = match types[ty] {
            TypeKind::Bits { signed, width } => Leaf::Bits { width, signed },
            TypeKind::Channel { .. } => {
                Leaf::Bits { width: types.layout(ty).flat_width(), signed: false }
            }
            TypeKind::Enum(id) => {
                let mut seen = rustc_hash::FxHashSet::default();
                let values = types[id].variants.iter().map(|variant| &variant.value);
                Leaf::Enum(values.filter(|value| seen.insert(*value)).cloned().collect())
            }
            TypeKind::Token => return Part::Token,
            TypeKind::Tuple(_) | TypeKind::Struct(_) => return Part::Tuple(members(self)),
            TypeKind::Array { .. } => return Part::Array(members(self)),
            TypeKind::Sum(id) => {
                let possible = (0..)
                    .zip(&types[id].variants)
                    .filter(|(_, variant)| types.has_values(variant.payload));
                let choice = self.leaves.len();
                self.leaves.push(Leaf::Enum(
                    possible.clone().map(|(index, _)| Bits::from_u64(32, index)).collect(),
                ));
                self.has_sums = true;
                return Part::Sum {
                    id,
                    choice,
                    variants: possible.map(|(_, variant)| self.add(variant.payload)).collect(),
                };
            }
        };
        self.leaves.push(leaf);
        Part::Leaf(self.leaves.len() - 1)
    }

    /// The number of cases, unless that overflows.
    pub fn size(&self) -> Option<u64> {
        self.product(&self.parameters)
    }

    fn product(&self, parts: &[Part]) -> Option<u64> {
        let sizes: Vec<Option<u64>> = parts.iter().map(|part| self.size_of(part)).collect();
        if sizes.contains(&Some(0)) {
            return Some(0);
        }
        sizes.into_iter().try_fold(1u64, |all, size| all.checked_mul(size?))
    }

    fn size_of(&self, part: &Part) -> Option<u64> {
        match part {
            Part::Leaf(index) | Part::Range { leaf: index, .. } | Part::OneOf(index, _) => {
                self.leaves[*index].size()
            }
            Part::Token => Some(1),
            Part::Tuple(parts) | Part::Array(parts) => self.product(parts),
            Part::Sum { variants, .. } => variants
                .iter()
                .try_fold(0u64, |all, variant| all.checked_add(self.size_of(variant)?)),
        }
    }

    /// One of all the cases, which must be few enough to count. The first leaf varies fastest.
    pub fn nth(&self, mut index: u64) -> Vec<Bits> {
        let mut case: Vec<Bits> = self.leaves.iter().map(|leaf| Bits::zero(leaf.width())).collect();
        self.parameters.iter().for_each(|part| self.take_digits(part, &mut index, &mut case));
        case
    }

    /// Sets the leaves of `part` from the low digits of `rest`, and removes those.
    fn take_digits(&self, part: &Part, rest: &mut u64, case: &mut [Bits]) {
        let mut digit = || {
            let (size, number) = (self.size_of(part).unwrap_or(u64::MAX), *rest);
            *rest /= size;
            number % size
        };
        match part {
            Part::Leaf(index) | Part::Range { leaf: index, .. } | Part::OneOf(index, _) => {
                case[*index] = Bits::from_u64(self.leaves[*index].width(), digit())
            }
            Part::Token => {}
            Part::Tuple(parts) | Part::Array(parts) => {
                parts.iter().for_each(|part| self.take_digits(part, rest, case))
            }
            Part::Sum { choice, variants, .. } => {
                let mut own = digit();
                for (index, variant) in (0..).zip(variants) {
                    match own.checked_sub(self.size_of(variant).unwrap_or(u64::MAX)) {
                        Some(later) => own = later,
                        None => {
                            case[*choice] = Bits::from_u64(self.leaves[*choice].width(), index);
                            return self.take_digits(variant, &mut own, case);
                        }
                    }
                }
            }
        }
    }

    /// Which of a case's numbers are two's complement.
    pub fn signs(&self) -> Vec<bool> {
        self.leaves.iter().map(|leaf| matches!(leaf, Leaf::Bits { signed: true, .. })).collect()
    }

    pub fn arguments(&self, case: &[Bits]) -> Vec<Value> {
        self.parameters.iter().map(|part| self.value(part, case)).collect()
    }

    fn value(&self, part: &Part, case: &[Bits]) -> Value {
        let leaf = |index: usize| match &self.leaves[index] {
            Leaf::Bits { .. } => &case[index],
            Leaf::Enum(values) => &values[case[index].to_u64_saturating() as usize],
        };
        match part {
            Part::Leaf(index) => leaf(*index).clone().into(),
            Part::Range { leaf, first, spread } if spread.is_all_ones() => {
                first.add(&case[*leaf]).into()
            }
            Part::Range { leaf, first, spread } => {
                let size = spread.add(&Bits::from_u64(spread.width(), 1));
                first.add(&case[*leaf].umod(&size)).into()
            }
            Part::OneOf(leaf, values) => values[case[*leaf].to_u64_saturating() as usize].clone(),
            Part::Token => Value::Token,
            Part::Tuple(parts) => Value::tuple(parts.iter().map(|part| self.value(part, case))),
            Part::Array(parts) => Value::array(parts.iter().map(|part| self.value(part, case))),
            Part::Sum { id, choice, variants } => {
                let fields =
                    self.value(&variants[case[*choice].to_u64_saturating() as usize], case);
                self.types.variant_value(*id, leaf(*choice).to_u64_saturating() as usize, &fields)
            }
        }
    }
}

impl Leaf {
    fn size(&self) -> Option<u64> {
        match self {
            Leaf::Bits { width, .. } => 1u64.checked_shl(*width),
            Leaf::Enum(values) => Some(values.len() as u64),
        }
    }

    /// Of the leaf's number in a case.
    pub fn width(&self) -> u32 {
        if let Leaf::Bits { width, .. } = self { *width } else { u32::BITS }
    }
}
