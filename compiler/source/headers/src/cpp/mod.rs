//! Types as a C++17 header that needs only the standard library.
//!
//! A header holds every type that it mentions, imported ones included. Each has a guard of its own,
//! so headers that share an import can be included together.

pub mod names;
mod operations;
mod sums;

use std::fmt::Write;

use dslx_hir::{Enum, ItemKind, ModuleId, Program, Struct, TypeId, TypeKind};
use heck::ToUpperCamelCase;
use rustc_hash::{FxHashMap, FxHashSet};

use names::{constant_name, field_name};

const PREAMBLE: &str = "\
// Generated from DSLX by `dslx cpp-types`. Do not edit.
#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <ostream>
#include <string>
#include <tuple>
";

/// The header for the types of `module`, inside the given nested namespaces.
pub fn cpp_header(program: &Program, module: ModuleId, namespaces: &[&str]) -> String {
    let own_names = program[module]
        .items
        .iter()
        .filter(|item| matches!(item.kind, ItemKind::Type(_) | ItemKind::Alias { .. }));
    let mut header = Header {
        program,
        module,
        guard_prefix: format!("DSLX_TYPE_{}", namespaces.join("_")),
        names: FxHashMap::default(),
        taken: own_names.map(|item| item.name.to_upper_camel_case()).collect(),
        has_sums: false,
        text: String::new(),
    };
    for item in &program[module].items {
        match item.kind {
            ItemKind::Type(ty) => _ = header.spell(ty),
            ItemKind::Alias { ty, .. } => header.alias(&item.name.to_upper_camel_case(), ty),
            _ => {}
        }
    }
    let preamble = PREAMBLE.to_owned() + if header.has_sums { "#include <variant>\n" } else { "" };
    match namespaces.join("::").as_str() {
        "" => format!("{preamble}{}", header.text),
        path => {
            format!("{preamble}\nnamespace {path} {{\n{}\n}}  // namespace {path}\n", header.text)
        }
    }
}

struct Header<'a> {
    program: &'a Program,
    module: ModuleId,
    guard_prefix: String,
    /// Of the structs and enums that have been defined.
    names: FxHashMap<TypeId, String>,
    taken: FxHashSet<String>,
    has_sums: bool,
    text: String,
}

impl Header<'_> {
    /// The C++ type, after defining any struct or enum that it needs.
    fn spell(&mut self, ty: TypeId) -> String {
        if let Some(name) = self.names.get(&ty) {
            return name.clone();
        }
        let types = &self.program.types;
        match &types[ty] {
            TypeKind::Bits { signed, width } => integer(*signed, *width),
            TypeKind::Array { element, size } => {
                format!("std::array<{}, {size}>", self.spell(*element))
            }
            TypeKind::Tuple(members) => {
                let members: Vec<String> =
                    members.iter().map(|&member| self.spell(member)).collect();
                format!("std::tuple<{}>", members.join(", "))
            }
            TypeKind::Token | TypeKind::Channel { .. } => "std::tuple<>".to_owned(),
            TypeKind::Enum(id) if types[*id].width > u64::BITS => integer(false, types[*id].width),
            TypeKind::Enum(id) => self.enumeration(ty, &types[*id]),
            TypeKind::Sum(id) => self.sum(ty, &types[*id]),
            TypeKind::Struct(id) => self.structure(ty, &types[*id]),
        }
    }

    /// Picks the name of a struct or enum. Those of the module itself have first choice.
    fn claim(&mut self, ty: TypeId, module: ModuleId, is_instance: bool) -> String {
        let spelled = self.program.types.display(ty).replace('-', "minus ");
        let mut name = spelled.to_upper_camel_case();
        while (module != self.module || is_instance) && !self.taken.insert(name.clone()) {
            name = self.program[module].name.to_upper_camel_case() + &name;
        }
        self.names.insert(ty, name.clone());
        name
    }

    fn define(&mut self, module: ModuleId, name: &str, definition: &str) {
        let stem = self.program[module].name.rsplit('.').next().unwrap_or_default();
        let guard = format!("{}_{}_{name}", self.guard_prefix, stem.to_upper_camel_case());
        _ = write!(self.text, "\n#ifndef {guard}\n#define {guard}\n{definition}#endif\n");
    }

    fn alias(&mut self, name: &str, ty: TypeId) {
        let target = self.spell(ty);
        let definition =
            format!("using {name} = {target};\n{}", self.free_functions(name, ty, false));
        self.define(self.module, name, &definition);
    }

    fn enumeration(&mut self, ty: TypeId, source: &Enum) -> String {
        let name = self.claim(ty, source.module, false);
        let mut text =
            format!("enum class {name} : {} {{\n", integer(source.signed, source.width.max(2)));
        for (variant, member) in source.variants.iter().zip(names::members(source)) {
            _ = writeln!(
                text,
                "  {member} = {},",
                operations::number(source.signed, &variant.value)
            );
        }
        _ = writeln!(
            text,
            "}};\nconstexpr int64_t k{name}NumElements = {};",
            source.variants.len()
        );
        text += &self.free_functions(&name, ty, true);
        _ = writeln!(text, "inline std::ostream& operator<<(std::ostream& out, {name} value) {{");
        _ = writeln!(text, "  return out << {name}ToString(value);\n}}");
        self.define(source.module, &name, &text);
        name
    }

    /// `kNameWidth`, `NameToString` and `VerifyName`.
    fn free_functions(&self, name: &str, ty: TypeId, is_definition: bool) -> String {
        let (print, verify) = match self.program[ty] {
            TypeKind::Enum(id) if is_definition => {
                operations::of_enum(name, &self.program.types[id])
            }
            _ => (
                format!("  std::string text;\n{}  return text;\n", self.print("value", ty, 1)),
                self.verify("value", ty, 1) + "  return true;\n",
            ),
        };
        format!(
            "constexpr int64_t k{name}Width = {};\n\
             inline std::string {name}ToString([[maybe_unused]] const {name}& value) {{\n{print}}}\n\
             inline bool Verify{name}([[maybe_unused]] const {name}& value) {{\n{verify}}}\n",
            self.program.types.bit_count(ty)
        )
    }

    fn structure(&mut self, ty: TypeId, source: &Struct) -> String {
        let name = self.claim(ty, source.module, !source.parametrics.is_empty());
        let (mut fields, mut widths, mut print, mut verify) =
            <(String, String, String, String)>::default();
        let mut equal = vec!["true".to_owned()];
        for (index, field) in source.fields.iter().enumerate() {
            let member = field_name(&field.name);
            _ = writeln!(fields, "  {} {member};", self.spell(field.ty));
            let width = self.program.types.bit_count(field.ty);
            _ = writeln!(
                widths,
                "  static constexpr int64_t {}Width = {width};",
                constant_name(&member)
            );
            _ = writeln!(
                print,
                "    text += \"{} {}: \";",
                if index == 0 { "" } else { "," },
                field.name
            );
            print += &self.print(&format!("this->{member}"), field.ty, 2);
            verify += &self.verify(&format!("this->{member}"), field.ty, 2);
            equal.push(format!("this->{member} == other.{member}"));
        }
        let equal = equal[usize::from(equal.len() > 1)..].join(" &&\n           ");
        let source_name = &source.name;
        let text = format!(
            "struct {name} {{\n{fields}\n{widths}\n  \
             std::string ToString() const {{\n    std::string text = \"{source_name} {{\";\n{print}    return text + \" }}\";\n  }}\n  \
             bool Verify() const {{\n{verify}    return true;\n  }}\n  \
             bool operator==([[maybe_unused]] const {name}& other) const {{\n    return {equal};\n  }}\n  \
             bool operator!=(const {name}& other) const {{ return !(*this == other); }}\n  \
             friend std::ostream& operator<<(std::ostream& out, const {name}& value) {{\n    return out << value.ToString();\n  }}\n\
             }};\n"
        );
        self.define(source.module, &name, &text);
        name
    }
}

/// The smallest type that holds the bits.
fn integer(signed: bool, width: u32) -> String {
    match width {
        1 if !signed => "bool".to_owned(),
        0..=64 => {
            format!("{}int{}_t", if signed { "" } else { "u" }, width.next_power_of_two().max(8))
        }
        _ => format!("std::bitset<{width}>"),
    }
}
