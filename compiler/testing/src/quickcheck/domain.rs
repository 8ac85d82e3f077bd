//! The arguments that a property can take.
//!
//! A case is one number for each leaf of the arguments: the value of a bit vector, or the index of an
//! enum's variant. So no case has an enum value without a name, and a smaller number is a simpler one.

use dslx_bits::{Bits, Value};
use dslx_hir::{TypeId, TypeKind, Types};
use rand::Rng;

enum Leaf {
    Bits {
        width: u32,
        signed: bool,
    },
    /// The distinct values, in source order.
    Enum(Vec<Bits>),
}

pub(super) struct Domain<'a> {
    types: &'a Types,
    parameters: Vec<TypeId>,
    leaves: Vec<Leaf>,
}

impl<'a> Domain<'a> {
    pub fn new(types: &'a Types, parameters: Vec<TypeId>) -> Self {
        let mut leaves = Vec::new();
        parameters.iter().for_each(|&ty| collect_leaves(types, ty, &mut leaves));
        Domain { types, parameters, leaves }
    }

    /// The number of cases, unless that overflows.
    pub fn size(&self) -> Option<u64> {
        let sizes = || self.leaves.iter().map(Leaf::size);
        if sizes().any(|size| size == Some(0)) {
            Some(0)
        } else {
            sizes().try_fold(1u64, |all, size| all.checked_mul(size?))
        }
    }

    /// Which of a case's numbers are two's complement.
    pub fn signs(&self) -> Vec<bool> {
        self.leaves.iter().map(|leaf| matches!(leaf, Leaf::Bits { signed: true, .. })).collect()
    }

    /// Case `index`, which is below [`Domain::size`].
    pub fn nth(&self, mut index: u64) -> Vec<Bits> {
        let digit = |leaf: &Leaf| {
            let size = leaf.size().unwrap_or(u64::MAX);
            let digit = index % size;
            index /= size;
            Bits::from_u64(leaf.width(), digit)
        };
        self.leaves.iter().map(digit).collect()
    }

    /// With `corners`, half of the cases mix in the values where faults gather. Others are uniform.
    pub fn random(&self, corners: bool, random: &mut impl Rng) -> Vec<Bits> {
        let uniform = !corners || random.random_bool(0.5);
        let mut case: Vec<Bits> = Vec::with_capacity(self.leaves.len());
        for leaf in &self.leaves {
            case.push(match *leaf {
                Leaf::Enum(ref values) => {
                    Bits::from_u64(leaf.width(), random.random_range(0..values.len() as u64))
                }
                Leaf::Bits { width, .. } if uniform || random.random_bool(0.5) => {
                    Bits::from_word_fn(width, |_| random.random())
                }
                Leaf::Bits { width, .. } => corner(width, &case, random),
            });
        }
        case
    }

    pub fn arguments(&self, case: &[Bits]) -> Vec<Value> {
        let mut numbers = self.leaves.iter().zip(case).map(|(leaf, number)| match leaf {
            Leaf::Bits { .. } => number.clone(),
            Leaf::Enum(values) => values[number.to_u64_saturating() as usize].clone(),
        });
        let mut next = |_| numbers.next().expect("there is a number for each leaf");
        self.parameters.iter().map(|&ty| self.types.layout(ty).value_from_fn(&mut next)).collect()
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
    fn width(&self) -> u32 {
        if let Leaf::Bits { width, .. } = self { *width } else { u32::BITS }
    }
}

fn collect_leaves(types: &Types, ty: TypeId, leaves: &mut Vec<Leaf>) {
    match types[ty] {
        TypeKind::Bits { signed, width } => leaves.push(Leaf::Bits { width, signed }),
        TypeKind::Channel { .. } => {
            leaves.push(Leaf::Bits { width: types.layout(ty).flat_width(), signed: false })
        }
        TypeKind::Enum(id) => {
            let mut seen = rustc_hash::FxHashSet::default();
            let values = types[id]
                .variants
                .iter()
                .map(|variant| &variant.value)
                .filter(|value| seen.insert(*value));
            leaves.push(Leaf::Enum(values.cloned().collect()));
        }
        _ => (0..)
            .map_while(|index| types.member(ty, index))
            .for_each(|member| collect_leaves(types, member, leaves)),
    }
}

/// An extreme, a small number, a power of two, or a repeat of an earlier leaf.
fn corner(width: u32, earlier: &[Bits], random: &mut impl Rng) -> Bits {
    match random.random_range(0..8) {
        0 => Bits::zero(width),
        1 => Bits::ones(width),
        2 => Bits::signed_min(width),
        3 => Bits::signed_max(width),
        4 => Bits::single_bit(width, random.random_range(0..width.max(1))),
        5 | 6 if !earlier.is_empty() => {
            earlier[random.random_range(0..earlier.len() as u32) as usize].zero_extend(width)
        }
        _ => Bits::from_i64(width, random.random_range(-4..=16)),
    }
}
