//! A DSLX function in the form that the prover takes.

use std::ops::Range;

use dslx_bits::Bits;
use dslx_diag::Diagnostic;
use dslx_flow::{Checked, Part};
use dslx_hir::{FunctionId, Sum, TypeId, TypeKind, Types};
use dslx_ir::Package;
use dslx_lower::{Entry, Options};
use dslx_prove::{Domain, Subject};

pub struct SourceSubject {
    package: Package,
    pub domains: Vec<Domain>,
}

impl SourceSubject {
    pub fn new(checked: &Checked, id: FunctionId) -> Result<SourceSubject, Diagnostic> {
        let (program, part) = (&checked.program, Part::Entry(Entry::Function(id)));
        let types = program[id].parameters.iter().map(|parameter| program[parameter.local].ty);
        if !types.into_iter().all(|ty| program.types.has_values(ty)) {
            return Err(dslx_testing::no_cases(program, id));
        }
        let package = checked.try_convert(part, &Options::default())?.package;
        let domains = program[id]
            .parameters
            .iter()
            .map(|parameter| domain_of(&program.types, program[parameter.local].ty));
        Ok(SourceSubject { package, domains: domains.collect() })
    }

    pub fn subject(&self) -> Subject<'_> {
        let Some(dslx_ir::Top::Function(function)) = self.package.top else {
            unreachable!("a function converts to a function")
        };
        Subject { package: &self.package, function }
    }
}

/// An enum only takes the values that have names, and a sum type only those of its variants.
pub fn domain_of(types: &Types, ty: TypeId) -> Domain {
    match &types[ty] {
        TypeKind::Enum(id) => {
            Domain::OneOf(types[*id].variants.iter().map(|variant| variant.value.clone()).collect())
        }
        TypeKind::Sum(id) => variants_of(types, &types[*id]),
        TypeKind::Array { element, .. } => Domain::Elements(Box::new(domain_of(types, *element))),
        TypeKind::Tuple(members) => {
            Domain::Fields(members.iter().map(|&member| domain_of(types, member)).collect())
        }
        TypeKind::Struct(id) => Domain::Fields(
            types[*id].fields.iter().map(|field| domain_of(types, field.ty)).collect(),
        ),
        TypeKind::Bits { .. } | TypeKind::Token | TypeKind::Channel { .. } => Domain::Any,
    }
}

/// Each variant has its tag, valid fields, and zeros between them.
fn variants_of(types: &Types, sum: &Sum) -> Domain {
    let variants = sum.variants.iter().filter(|variant| types.has_values(variant.payload));
    let variants = variants.map(|variant| {
        let used = types.bit_count(variant.payload) as u32;
        let above = variant.tag.concat(&Bits::zero(sum.payload_width - used));
        let mut slices = vec![(used..used + above.width(), Domain::OneOf(vec![above]))];
        add_packed(types, variant.payload, 0, &mut slices);
        slices.retain(|(run, _)| !run.is_empty());
        if slices.is_empty() { Domain::Any } else { Domain::Slices(slices) }
    });
    Domain::AnyOf(variants.collect())
}

/// Adds the enums and sum types in a value that lies in a payload from bit `start`.
fn add_packed(types: &Types, ty: TypeId, start: u32, slices: &mut Vec<(Range<u32>, Domain)>) {
    match types[ty] {
        TypeKind::Enum(_) | TypeKind::Sum(_) => {
            slices.push((start..start + types.bit_count(ty) as u32, domain_of(types, ty)))
        }
        _ => (types.packed_members(ty))
            .for_each(|(offset, member)| add_packed(types, member, start + offset, slices)),
    }
}
