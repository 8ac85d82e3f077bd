//! A sum type as a struct that holds a `std::variant` of one nested struct for each variant.

use std::fmt::Write;

use dslx_hir::{Sum, SumVariant, TypeId, VariantForm};
use heck::ToUpperCamelCase;
use rustc_hash::FxHashSet;

use super::Header;
use super::names::field_name;

/// The members of the outer struct, which no nested one may be named as.
const OWN_MEMBERS: [&str; 2] = ["ToString", "Verify"];

impl Header<'_> {
    pub(super) fn sum(&mut self, ty: TypeId, source: &Sum) -> String {
        let name = self.claim(ty, source.module, !source.parametrics.is_empty());
        self.has_sums = true;
        // A field's type is spelled inside the struct, where a variant's name would hide it.
        let spelled: Vec<Vec<String>> = (source.variants.iter())
            .map(|variant| variant.fields.iter().map(|field| self.spell(field.ty)).collect())
            .collect();
        let words =
            spelled.iter().flatten().flat_map(|ty| ty.split(|c: char| !c.is_alphanumeric()));
        let mut taken: FxHashSet<String> =
            words.chain(OWN_MEMBERS).chain([name.as_str()]).map(str::to_owned).collect();
        let (mut nested, mut print, mut verify) = <(String, String, String)>::default();
        let mut alternatives = Vec::new();
        for (variant, spelled) in source.variants.iter().zip(&spelled) {
            let mut own = variant.name.to_upper_camel_case();
            while own.is_empty() || !taken.insert(own.clone()) {
                own.push_str("Variant");
            }
            let members = member_names(variant);
            let fields: String = spelled
                .iter()
                .zip(&members)
                .map(|(ty, member)| format!("    {ty} {member};\n"))
                .collect();
            let equal: Vec<String> =
                members.iter().map(|member| format!("this->{member} == other.{member}")).collect();
            let equal = if equal.is_empty() { "true".to_owned() } else { equal.join(" && ") };
            _ = write!(
                nested,
                "  struct {own} {{\n{fields}    bool operator==([[maybe_unused]] const {own}& other) const {{ return {equal}; }}\n  }};\n"
            );
            let test = format!(
                "    if ([[maybe_unused]] const auto* held = std::get_if<{own}>(&value)) {{\n"
            );
            print +=
                &(test.clone() + &self.print_variant(&source.name, variant, &members) + "    }\n");
            let checks = variant.fields.iter().zip(&members);
            let checks: String = checks
                .map(|(field, member)| self.verify(&format!("held->{member}"), field.ty, 3))
                .collect();
            if !checks.is_empty() {
                verify += &(test + &checks + "    }\n");
            }
            alternatives.push(own);
        }
        let (alternatives, is_valid) = match alternatives.is_empty() {
            true => ("std::monostate".to_owned(), "false"),
            false => (alternatives.join(", "), "true"),
        };
        let width = self.program.types.bit_count(ty);
        let text = format!(
            "struct {name} {{\n{nested}  std::variant<{alternatives}> value;\n\n  \
             std::string ToString() const {{\n    std::string text;\n{print}    return text;\n  }}\n  \
             bool Verify() const {{\n{verify}    return {is_valid};\n  }}\n  \
             bool operator==(const {name}& other) const {{ return value == other.value; }}\n  \
             bool operator!=(const {name}& other) const {{ return !(*this == other); }}\n  \
             friend std::ostream& operator<<(std::ostream& out, const {name}& value) {{\n    return out << value.ToString();\n  }}\n\
             }};\nconstexpr int64_t k{name}Width = {width};\n"
        );
        self.define(source.module, &name, &text);
        name
    }

    /// Statements that append the variant at `held` to `text`.
    fn print_variant(&self, owner: &str, variant: &SumVariant, members: &[String]) -> String {
        const HOLE: &str = "\0";
        let outline = format!("{owner}::{}", variant.spell(&vec![HOLE.to_owned(); members.len()]));
        let mut values = variant.fields.iter().zip(members);
        let statements = outline.split(HOLE).map(|text| {
            let value = values
                .next()
                .map(|(field, member)| self.print(&format!("held->{member}"), field.ty, 3));
            format!("      text += \"{text}\";\n{}", value.unwrap_or_default())
        });
        statements.collect()
    }
}

fn member_names(variant: &SumVariant) -> Vec<String> {
    let name = |name: &str| match variant.form {
        VariantForm::Struct => field_name(name),
        VariantForm::Unit | VariantForm::Tuple => format!("field{name}"),
    };
    variant.fields.iter().map(|field| name(&field.name)).collect()
}
