//! A sum type as a packed struct of a `tag` and a `payload`, which is a packed union.
//!
//! SystemVerilog's own `union tagged` has the same layout, but few tools accept it.

use dslx_diag::Diagnostic;
use dslx_hir::Sum;

use super::Writer;
use super::names::{Scope, camel_case, snake_case};
use super::types::{enum_of, logic, packed};

impl Writer<'_> {
    /// Declares the type of the tag, and gives the definition of the whole.
    pub(super) fn tagged_union(&mut self, sum: &Sum, name: &str) -> Result<String, Diagnostic> {
        let types = &self.program.types;
        let mut parts = Vec::new();
        if let Some((signed, width @ 1..)) = types.as_bits(sum.tag) {
            let members = sum.variants.iter().map(|variant| {
                let wanted = format!("{}_{}", camel_case(name), camel_case(&variant.name));
                (self.scope.fresh(&wanted, ""), &variant.tag)
            });
            let definition = enum_of(signed, width, &members.collect::<Vec<_>>());
            let tag = self.scope.fresh_type(&format!("{name} tag"));
            self.typedef(&definition, &tag);
            parts.push(format!("{tag} tag"));
        }
        let (mut members, mut member_names) = (Vec::new(), Scope::default());
        for variant in sum.variants.iter().filter(|variant| types.bit_count(variant.payload) > 0) {
            let mut fields = self.fields(&variant.fields, 3)?;
            // The members of a packed union must be equally wide.
            let unused = sum.payload_width - types.bit_count(variant.payload) as u32;
            if unused > 0 {
                let mut field_names = Scope::default();
                variant.fields.iter().for_each(|field| field_names.reserve(field.name.clone()));
                fields.insert(
                    0,
                    format!("{} {}", logic(false, "", unused), field_names.fresh("unused", "")),
                );
            }
            let member = member_names.fresh(&snake_case(&variant.name), "");
            members.push(format!("{} {}", packed("struct", &fields, 2), self.field_name(&member)));
        }
        if !members.is_empty() {
            parts.push(packed("union", &members, 1) + " payload");
        }
        Ok(packed("struct", &parts, 0))
    }
}
