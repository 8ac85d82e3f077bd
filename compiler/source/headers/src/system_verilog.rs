//! Types and constants as the contents of a SystemVerilog package.

use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_hir::{AliasName, Enum, Item, ItemKind, ModuleId, Program, Struct, TypeId, TypeKind};
use heck::{ToSnakeCase, ToUpperCamelCase};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnumNaming {
    /// `Idle`
    Unqualified,
    /// `Mode_Idle`
    EnumQualified,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldOrder {
    /// The first field is the most significant, as on generated ports.
    AsDeclared,
    Reversed,
}

#[derive(Clone, Copy, Debug)]
pub struct SvOptions {
    pub enum_naming: EnumNaming,
    pub field_order: FieldOrder,
    /// Whether a word is reserved. A field of that name is written as an escaped identifier.
    pub is_keyword: fn(&str) -> bool,
}

/// A `typedef` for each type of `module` that has bits, and a `localparam` for each number.
pub fn system_verilog(
    program: &Program,
    module: ModuleId,
    options: SvOptions,
) -> Result<String, Diagnostic> {
    let mut writer = Writer { program, module, options, declared: FxHashMap::default() };
    let declarations = program[module].items.iter().map(|item| writer.item(item));
    let declarations: Vec<Option<String>> = declarations.collect::<Result<_, _>>()?;
    Ok(declarations.into_iter().flatten().map(|declaration| declaration + "\n\n").collect())
}

struct Writer<'a> {
    program: &'a Program,
    module: ModuleId,
    options: SvOptions,
    /// A package is one scope, for types, constants and the members of all its enums.
    declared: FxHashMap<String, Span>,
}

impl Writer<'_> {
    fn item(&mut self, item: &Item) -> Result<Option<String>, Diagnostic> {
        let types = &self.program.types;
        let definition = match &item.kind {
            ItemKind::Constant { ty, value } => {
                let Some((signed, width @ 1..)) = types.as_bits(*ty) else { return Ok(None) };
                let name = self.declare(camel_case(&item.name), item.span)?;
                let (sign, digits) =
                    (if signed { "signed" } else { "unsigned" }, width.div_ceil(4) as usize);
                let value = value.bits().to_string_radix(16);
                return Ok(Some(format!(
                    "localparam bit {sign} [{}:0] {name} = {width}'h{value:0>digits$};",
                    width - 1
                )));
            }
            ItemKind::Type(ty) | ItemKind::Alias { ty, .. } if !self.has_bits(*ty) => {
                return Ok(None);
            }
            ItemKind::Type(ty) => match types[*ty] {
                TypeKind::Enum(id) => self.enumeration(&types[id])?,
                _ => self.spelled_out(*ty, 0),
            },
            ItemKind::Alias { ty, through, .. } => self.reference(*ty, through.as_ref(), 0),
            ItemKind::Function(_) | ItemKind::Proc(_) | ItemKind::Parametric => return Ok(None),
        };
        Ok(Some(format!(
            "typedef {definition} {};",
            self.declare(type_name(&item.name), item.span)?
        )))
    }

    fn declare(&mut self, name: String, span: Span) -> Result<String, Diagnostic> {
        let Some(earlier) = self.declared.insert(name.clone(), span) else { return Ok(name) };
        let message = format!("two things would be called `{name}` in SystemVerilog");
        Err(Diagnostic::new(catalogue::lower::SV_NAME_CLASH, span, message)
            .secondary(earlier, "this is the other")
            .help("rename one; for members of enums, `--sv_enum_case_naming_policy=enum_qualified` also does"))
    }

    fn enumeration(&mut self, definition: &Enum) -> Result<String, Diagnostic> {
        let prefix = match self.options.enum_naming {
            EnumNaming::Unqualified => String::new(),
            EnumNaming::EnumQualified => camel_case(&definition.name) + "_",
        };
        let mut members = Vec::new();
        let mut values = FxHashMap::default();
        for variant in &definition.variants {
            if let Some(earlier) = values.insert(&variant.value, variant.span) {
                let message = "a SystemVerilog enum cannot have two members with one value";
                return Err(Diagnostic::new(
                    catalogue::lower::SV_NAME_CLASH,
                    variant.span,
                    message,
                )
                .secondary(earlier, "this is the other")
                .help("make one of them a constant"));
            }
            let name = self.declare(prefix.clone() + &camel_case(&variant.name), variant.span)?;
            members.push(format!(
                "    {name} = {}'d{}",
                definition.width,
                variant.value.to_string_radix(10)
            ));
        }
        let base = logic(definition.signed, "", definition.width);
        Ok(if members.is_empty() {
            base
        } else {
            format!("enum {base} {{\n{}\n}}", members.join(",\n"))
        })
    }

    /// The type by its name, if it or its innermost element has one.
    fn reference(&self, ty: TypeId, alias: Option<&AliasName>, depth: usize) -> String {
        let types = &self.program.types;
        let (mut element, mut dimensions) = (ty, String::new());
        let base = loop {
            match (alias.filter(|alias| alias.ty == element), &types[element]) {
                (Some(alias), _) => break self.qualified(alias.module, &alias.name),
                (None, &TypeKind::Array { element: inner, size }) => {
                    dimensions += &format!(" [{}:0]", size - 1);
                    element = inner;
                }
                (None, &TypeKind::Bits { signed, width }) => {
                    return logic(signed, &dimensions, width);
                }
                (None, &TypeKind::Enum(id)) => {
                    break self.qualified(types[id].module, &types[id].name);
                }
                (None, &TypeKind::Struct(id)) if types[id].parametrics.is_empty() => {
                    break self.qualified(types[id].module, &types[id].name);
                }
                (None, _) => break self.spelled_out(element, depth),
            }
        };
        base + &dimensions
    }

    /// A struct or a tuple as `struct packed { ... }`.
    fn spelled_out(&self, ty: TypeId, depth: usize) -> String {
        let mut fields = match &self.program[ty] {
            TypeKind::Struct(id) => self.named_fields(&self.program.types[*id], depth + 1),
            TypeKind::Tuple(members) => {
                let members =
                    members.iter().enumerate().filter(|(_, member)| self.has_bits(**member));
                members
                    .map(|(index, &member)| {
                        format!("{} field{index}", self.reference(member, None, depth + 1))
                    })
                    .collect()
            }
            _ => Vec::new(),
        };
        if self.options.field_order == FieldOrder::Reversed {
            fields.reverse();
        }
        let indent = "    ".repeat(depth);
        let lines: String = fields.iter().map(|field| format!("{indent}    {field};\n")).collect();
        format!("struct packed {{\n{lines}{indent}}}")
    }

    fn named_fields(&self, definition: &Struct, depth: usize) -> Vec<String> {
        let fields =
            definition.fields.iter().filter(|field| self.has_bits(field.ty)).map(|field| {
                let is_plain =
                    !(self.options.is_keyword)(&field.name) && !field.name.contains('\'');
                let name = if is_plain { field.name.clone() } else { format!("\\{} ", field.name) };
                format!("{} {name}", self.reference(field.ty, field.alias.as_ref(), depth))
            });
        fields.collect()
    }

    /// The types of the module `a.b` are expected in the package `b_sv_pkg`.
    fn qualified(&self, module: ModuleId, name: &str) -> String {
        match self.program[module].name.rsplit('.').next() {
            Some(stem) if module != self.module => format!("{stem}_sv_pkg::{}", type_name(name)),
            _ => type_name(name),
        }
    }

    /// SystemVerilog has no type without bits.
    fn has_bits(&self, ty: TypeId) -> bool {
        self.program.types.bit_count(ty) > 0
    }
}

fn logic(signed: bool, dimensions: &str, width: u32) -> String {
    let range = if width == 1 { String::new() } else { format!(" [{}:0]", width - 1) };
    format!("logic{}{dimensions}{range}", if signed { " signed" } else { "" })
}

fn type_name(name: &str) -> String {
    name.to_snake_case() + "_t"
}

/// `WORD_SIZE` becomes `WordSize`. A name with a small letter in it stays as it is.
fn camel_case(name: &str) -> String {
    let camel = name.to_upper_camel_case();
    let stays = name.contains(|c: char| c.is_ascii_lowercase())
        || !camel.starts_with(|c: char| c.is_ascii_alphabetic());
    if stays { name.replace('\'', "_") } else { camel }
}
