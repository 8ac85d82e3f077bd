//! A DSLX function in the form that the prover takes.

use dslx_diag::Diagnostic;
use dslx_flow::{Checked, Part};
use dslx_hir::{FunctionId, TypeId, TypeKind, Types};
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

/// An enum only takes the values that have names.
fn domain_of(types: &Types, ty: TypeId) -> Domain {
    match &types[ty] {
        TypeKind::Enum(id) => {
            Domain::OneOf(types[*id].variants.iter().map(|variant| variant.value.clone()).collect())
        }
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
