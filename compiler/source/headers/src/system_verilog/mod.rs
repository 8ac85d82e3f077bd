//! Types and constants as the contents of a SystemVerilog package.

mod names;
mod sums;
mod types;

use dslx_diag::Diagnostic;
use dslx_hir::{Item, ItemKind, ModuleId, Program, TypeId, TypeKind};
use rustc_hash::FxHashMap;

use names::{Scope, camel_case, type_name};

/// How the members of an enum are named. A package is one scope for the members of all its enums.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnumNaming {
    /// `Idle`
    Unqualified,
    /// `Mode_Idle`
    EnumQualified,
}

/// The order in which the fields of a struct or tuple are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldOrder {
    /// The first field is the most significant, as on generated ports.
    AsDeclared,
    /// The first field is the least significant.
    Reversed,
}

/// The choices that [`system_verilog`] leaves open.
#[derive(Clone, Copy, Debug)]
pub struct SvOptions {
    /// It does not apply to the tags of sum types, which are always qualified.
    pub enum_naming: EnumNaming,
    /// It does not apply to the tag and payload of a sum type.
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
    let items = &program[module].items;
    let mut writer = Writer::new(program, Some(module), options);
    for item in items {
        match item.kind {
            ItemKind::Type(_) | ItemKind::Alias { .. } => {
                writer.scope.reserve(type_name(&item.name))
            }
            ItemKind::Constant { .. } => writer.scope.reserve(camel_case(&item.name)),
            ItemKind::Function(_) | ItemKind::Proc(_) | ItemKind::Parametric => {}
        }
    }
    items.iter().try_for_each(|item| writer.item(item))?;
    Ok(writer.declarations.into_iter().map(|declaration| declaration + "\n\n").collect())
}

/// A package with the types of a design's ports. It needs no other package, and its names never clash.
pub struct PortPackage<'a> {
    name: &'a str,
    writer: Writer<'a>,
}

impl<'a> PortPackage<'a> {
    /// An empty package. `is_keyword` is as in [`SvOptions`].
    pub fn new(program: &'a Program, name: &'a str, is_keyword: fn(&str) -> bool) -> Self {
        let options = SvOptions {
            enum_naming: EnumNaming::EnumQualified,
            field_order: FieldOrder::AsDeclared,
            is_keyword,
        };
        PortPackage { name, writer: Writer::new(program, None, options) }
    }

    /// Adds the type of a port, and gives it as `package::name_t`. A tuple or array is named after
    /// `port`. `None` for a number, or for a type with no bits.
    pub fn add(&mut self, port: &str, ty: TypeId) -> Result<Option<String>, Diagnostic> {
        let writer = &mut self.writer;
        let name = match writer.program[ty] {
            _ if !writer.has_bits(ty) => return Ok(None),
            TypeKind::Bits { .. } | TypeKind::Token | TypeKind::Channel { .. } => return Ok(None),
            TypeKind::Struct(_) | TypeKind::Enum(_) | TypeKind::Sum(_) => writer.on_demand(ty)?,
            TypeKind::Tuple(_) | TypeKind::Array { .. } => {
                let definition = writer.reference(ty, None, 0)?;
                let name = writer.scope.fresh_type(port);
                writer.typedef(&definition, &name);
                name
            }
        };
        Ok(Some(format!("{}::{name}", self.name)))
    }

    /// From `package` to `endpackage`.
    pub fn text(&self) -> String {
        let declarations = self.writer.declarations.iter().map(|declaration| {
            declaration.lines().map(|line| format!("    {line}\n")).collect::<String>()
        });
        let body = declarations.collect::<Vec<_>>().join("\n");
        format!("// Generated from DSLX. Do not edit.\npackage {};\n{body}endpackage\n", self.name)
    }
}

struct Writer<'a> {
    program: &'a Program,
    /// The module whose items are written. With none, every type is written when it is first needed.
    module: Option<ModuleId>,
    options: SvOptions,
    scope: Scope,
    /// The types that no item names, but that need a name and have been given one.
    named: FxHashMap<TypeId, String>,
    /// Each after all that it uses.
    declarations: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, module: Option<ModuleId>, options: SvOptions) -> Self {
        let (scope, named, declarations) = Default::default();
        Writer { program, module, options, scope, named, declarations }
    }

    fn item(&mut self, item: &Item) -> Result<(), Diagnostic> {
        let definition = match &item.kind {
            ItemKind::Constant { ty, value } => {
                let Some((signed, width @ 1..)) = self.program.types.as_bits(*ty) else {
                    return Ok(());
                };
                let name = self.scope.declare(camel_case(&item.name), item.span)?;
                let (sign, digits) =
                    (if signed { "signed" } else { "unsigned" }, width.div_ceil(4) as usize);
                let value = value.bits().to_string_radix(16);
                self.declarations.push(format!(
                    "localparam bit {sign} [{}:0] {name} = {width}'h{value:0>digits$};",
                    width - 1
                ));
                return Ok(());
            }
            ItemKind::Type(ty) | ItemKind::Alias { ty, .. } if !self.has_bits(*ty) => return Ok(()),
            ItemKind::Type(ty) => self.definition(*ty, &item.name)?,
            ItemKind::Alias { ty, through, .. } => self.reference(*ty, through.as_ref(), 0)?,
            ItemKind::Function(_) | ItemKind::Proc(_) | ItemKind::Parametric => return Ok(()),
        };
        let name = self.scope.declare(type_name(&item.name), item.span)?;
        self.typedef(&definition, &name);
        Ok(())
    }

    fn typedef(&mut self, definition: &str, name: &str) {
        self.declarations.push(format!("typedef {definition} {name};"));
    }

    /// SystemVerilog has no type without bits.
    fn has_bits(&self, ty: TypeId) -> bool {
        self.program.types.bit_count(ty) > 0
    }
}
