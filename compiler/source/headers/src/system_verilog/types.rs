//! Numbers, arrays, tuples, structs and enums as packed types.

use dslx_diag::{Diagnostic, catalogue};
use dslx_hir::{AliasName, Enum, Field, ModuleId, TypeId, TypeKind};
use rustc_hash::FxHashMap;

use super::names::{camel_case, snake_case, type_name};
use super::{EnumNaming, FieldOrder, Writer};

type Written = Result<String, Diagnostic>;

impl Writer<'_> {
    /// What follows `typedef` for a struct, enum or sum type that is called `name`.
    pub(super) fn definition(&mut self, ty: TypeId, name: &str) -> Written {
        let types = &self.program.types;
        match types[ty] {
            TypeKind::Enum(id) => self.enumeration(&types[id], name),
            TypeKind::Sum(id) => self.tagged_union(&types[id], name),
            _ => self.spelled_out(ty, 0),
        }
    }

    /// The name of a type that no item of the module defines. It is defined at its first use.
    pub(super) fn on_demand(&mut self, ty: TypeId) -> Written {
        if let Some(name) = self.named.get(&ty) {
            return Ok(name.clone());
        }
        let types = &self.program.types;
        // `Point<u32:8>` is `point_8_t`.
        let words = types.display(ty).replace("u32:", "");
        let (definition, words) = match (types.as_bits(ty), self.module) {
            (Some((signed, width)), module) => {
                // With its module's name, it can stand in one scope with the types of another module.
                let stem = module.map_or("", |module| self.stem(module));
                (logic(signed, "", width), format!("{stem} s{width}"))
            }
            (None, _) => (self.definition(ty, &identifier_of(&words))?, words),
        };
        let name = self.scope.fresh_type(&words);
        self.typedef(&definition, &name);
        self.named.insert(ty, name.clone());
        Ok(name)
    }

    fn enumeration(&mut self, definition: &Enum, name: &str) -> Written {
        let prefix = match self.options.enum_naming {
            EnumNaming::Unqualified => String::new(),
            EnumNaming::EnumQualified => camel_case(name) + "_",
        };
        let mut members = Vec::new();
        let mut values = FxHashMap::default();
        for variant in &definition.variants {
            let wanted = prefix.clone() + &camel_case(&variant.name);
            let name = match (values.insert(&variant.value, variant.span), self.module) {
                (None, Some(_)) => self.scope.declare(wanted, variant.span)?,
                (None, None) => self.scope.fresh(&wanted, ""),
                // A port needs only one name for each value.
                (Some(_), None) => continue,
                (Some(earlier), Some(_)) => {
                    let message = "a SystemVerilog enum cannot have two members with one value";
                    return Err(Diagnostic::new(
                        catalogue::lower::SV_NAME_CLASH,
                        variant.span,
                        message,
                    )
                    .secondary(earlier, "this is the other")
                    .help("make one of them a constant"));
                }
            };
            members.push((name, &variant.value));
        }
        Ok(enum_of(definition.signed, definition.width, &members))
    }

    /// The type by its name, if it or its innermost element has one.
    pub(super) fn reference(
        &mut self,
        ty: TypeId,
        alias: Option<&AliasName>,
        depth: usize,
    ) -> Written {
        let types = &self.program.types;
        let (mut element, mut dimensions) = (ty, String::new());
        let base = loop {
            let alias = alias.filter(|alias| alias.ty == element && self.module.is_some());
            break match (alias, &types[element], types.definition(element)) {
                (Some(alias), ..) => self.qualified(alias.module, &alias.name),
                (None, &TypeKind::Array { element: inner, size }, _) => {
                    dimensions += &format!(" [{}:0]", size - 1);
                    element = inner;
                    continue;
                }
                // `signed` before dimensions would sign the whole vector. Elements are signed only if
                // their type has a name.
                (None, TypeKind::Bits { signed: true, .. }, _) if !dimensions.is_empty() => {
                    self.on_demand(element)?
                }
                (None, &TypeKind::Bits { signed, width }, _) => {
                    return Ok(logic(signed, &dimensions, width));
                }
                (None, _, Some(_)) if self.module.is_none() => self.on_demand(element)?,
                (None, _, Some((module, name, _, []))) => self.qualified(module, name),
                (None, TypeKind::Sum(_), _) => self.on_demand(element)?,
                (None, ..) => self.spelled_out(element, depth)?,
            };
        };
        Ok(base + &dimensions)
    }

    /// A struct or a tuple as `struct packed { ... }`.
    fn spelled_out(&mut self, ty: TypeId, depth: usize) -> Written {
        let mut fields = Vec::new();
        match &self.program[ty] {
            TypeKind::Struct(id) => {
                fields = self.fields(&self.program.types[*id].fields, depth + 1)?
            }
            TypeKind::Tuple(members) => {
                for (index, &member) in members.iter().enumerate() {
                    if self.has_bits(member) {
                        fields.push(format!(
                            "{} field{index}",
                            self.reference(member, None, depth + 1)?
                        ));
                    }
                }
            }
            _ => {}
        }
        if self.options.field_order == FieldOrder::Reversed {
            fields.reverse();
        }
        Ok(packed("struct", &fields, depth))
    }

    /// `type name` for each field that has bits.
    pub(super) fn fields(
        &mut self,
        fields: &[Field],
        depth: usize,
    ) -> Result<Vec<String>, Diagnostic> {
        let mut lines = Vec::new();
        for field in fields {
            if self.has_bits(field.ty) {
                let ty = self.reference(field.ty, field.alias.as_ref(), depth)?;
                lines.push(format!("{ty} {}", self.field_name(&field.name)));
            }
        }
        Ok(lines)
    }

    pub(super) fn field_name(&self, name: &str) -> String {
        if name.starts_with(|first: char| first.is_ascii_digit()) {
            format!("field{name}")
        } else if (self.options.is_keyword)(name) || name.contains('\'') {
            format!("\\{name} ")
        } else {
            name.to_owned()
        }
    }

    fn stem(&self, module: ModuleId) -> &str {
        self.program[module].name.rsplit('.').next().unwrap_or_default()
    }

    /// The types of the module `a.b` are expected in the package `b_sv_pkg`.
    fn qualified(&self, module: ModuleId, name: &str) -> String {
        match self.module == Some(module) {
            true => type_name(name),
            false => format!("{}_sv_pkg::{}", self.stem(module), type_name(name)),
        }
    }
}

/// `Option<u8>` becomes `OptionU8`, and a plain name stays.
fn identifier_of(words: &str) -> String {
    match words.contains('<') {
        true => heck::ToUpperCamelCase::to_upper_camel_case(snake_case(words).as_str()),
        false => words.to_owned(),
    }
}

/// `struct packed { ... }` or `union packed { ... }`, nested `depth` deep.
pub(super) fn packed(keyword: &str, members: &[String], depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let lines: String = members.iter().map(|member| format!("{indent}    {member};\n")).collect();
    format!("{keyword} packed {{\n{lines}{indent}}}")
}

pub(super) fn enum_of(signed: bool, width: u32, members: &[(String, &dslx_bits::Bits)]) -> String {
    let base = logic(signed, "", width);
    let lines = members
        .iter()
        .map(|(name, value)| format!("    {name} = {width}'d{}", value.to_string_radix(10)));
    match members {
        [] => base,
        _ => format!("enum {base} {{\n{}\n}}", lines.collect::<Vec<_>>().join(",\n")),
    }
}

pub(super) fn logic(signed: bool, dimensions: &str, width: u32) -> String {
    let range = if width == 1 { String::new() } else { format!(" [{}:0]", width - 1) };
    format!("logic{}{dimensions}{range}", if signed { " signed" } else { "" })
}
