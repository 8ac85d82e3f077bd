//! The arguments that a property can take.
//!
//! A case is one number for each leaf of the arguments: the value of a bit vector, or the index of an
//! enum's variant. So no case has an enum value without a name, and a smaller number is a simpler one.

use dslx_bits::{Bits, Type, Value};
use dslx_hir::{FunctionId, Program, TypeId, TypeKind, Types};

#[derive(Clone)]
pub(super) enum Leaf {
    Bits {
        width: u32,
        signed: bool,
    },
    /// The distinct values, in source order.
    Enum(Vec<Bits>),
}

#[derive(Clone)]
pub(super) struct Domain {
    parameters: Vec<Type>,
    pub leaves: Vec<Leaf>,
}

impl Domain {
    pub fn of(program: &Program, property: FunctionId) -> Self {
        let types = &program.types;
        let parameters: Vec<TypeId> = program[property]
            .parameters
            .iter()
            .map(|parameter| program[parameter.local].ty)
            .collect();
        let mut leaves = Vec::new();
        parameters.iter().for_each(|&ty| collect_leaves(types, ty, &mut leaves));
        Domain {
            parameters: parameters.iter().map(|&ty| types.layout(ty).clone()).collect(),
            leaves,
        }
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

    pub fn arguments(&self, case: &[Bits]) -> Vec<Value> {
        let mut numbers = self.leaves.iter().zip(case).map(|(leaf, number)| match leaf {
            Leaf::Bits { .. } => number.clone(),
            Leaf::Enum(values) => values[number.to_u64_saturating() as usize].clone(),
        });
        let mut next = |_| numbers.next().expect("there is a number for each leaf");
        self.parameters.iter().map(|ty| ty.value_from_fn(&mut next)).collect()
    }
}

impl Leaf {
    pub fn size(&self) -> Option<u64> {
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
