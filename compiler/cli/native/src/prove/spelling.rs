//! Values and types as DSLX that can be pasted into a module.

use std::collections::BTreeMap;

use dslx_bits::Value;
use dslx_flow::Checked;
use dslx_hir::{ModuleId, TypeId, TypeKind};

/// Writes values and types as the given module would have to.
pub struct Speller<'a> {
    checked: &'a Checked,
    module: ModuleId,
    /// The modules that the values name and that module does not import, each with the name to give it.
    imports: BTreeMap<&'a str, String>,
}

impl<'a> Speller<'a> {
    pub fn new(checked: &'a Checked, module: ModuleId) -> Speller<'a> {
        Speller { checked, module, imports: BTreeMap::new() }
    }

    /// The lines that what has been written so far needs before it.
    pub fn imports(&self) -> String {
        let line = |(path, name): (&&str, &String)| match last_part(path) == name {
            true => format!("import {path};\n"),
            false => format!("import {path} as {name};\n"),
        };
        self.imports.iter().map(line).collect()
    }

    /// An array of channels is written without its direction, as in its declaration.
    pub fn ty(&mut self, ty: TypeId) -> String {
        let types = &self.checked.program.types;
        match &types[ty] {
            TypeKind::Enum(id) => self.qualifier(types[*id].module) + &types.display(ty),
            TypeKind::Struct(id) => self.qualifier(types[*id].module) + &types.display(ty),
            TypeKind::Sum(id) => self.qualifier(types[*id].module) + &types.display(ty),
            TypeKind::Array { element, size } => format!("{}[{size}]", self.ty(*element)),
            TypeKind::Tuple(members) => {
                let members = Vec::from_iter(members.iter().map(|&member| self.ty(member)));
                format!("({}{})", members.join(", "), if members.len() == 1 { "," } else { "" })
            }
            TypeKind::Channel { payload, .. } => format!("chan<{}>", self.ty(*payload)),
            TypeKind::Bits { .. } | TypeKind::Token => types.display(ty),
        }
    }

    pub fn value(&mut self, ty: TypeId, value: &Value) -> String {
        let types = &self.checked.program.types;
        let members = value.as_elements().map_or(&[][..], |members| members).iter().enumerate();
        let members: Vec<String> = members
            .filter_map(|(at, member)| Some(self.value(types.member(ty, at)?, member)))
            .collect();
        match &types[ty] {
            TypeKind::Enum(id) => {
                self.qualifier(types[*id].module) + &types.display_value(ty, value)
            }
            TypeKind::Sum(id) => {
                self.qualifier(types[*id].module) + &types.display_value(ty, value)
            }
            TypeKind::Struct(id) => {
                let fields: Vec<String> = types[*id]
                    .fields
                    .iter()
                    .zip(members)
                    .map(|(field, value)| format!("{}: {value}", field.name))
                    .collect();
                format!(
                    "{}{} {{ {} }}",
                    self.qualifier(types[*id].module),
                    types.display(ty),
                    fields.join(", ")
                )
            }
            TypeKind::Array { size: 1.., .. } => format!("[{}]", members.join(", ")),
            TypeKind::Tuple(_) => {
                format!("({}{})", members.join(", "), if members.len() == 1 { "," } else { "" })
            }
            _ => types.display_value(ty, value),
        }
    }

    fn qualifier(&mut self, home: ModuleId) -> String {
        let Checked { program, sources, .. } = self.checked;
        if home == self.module {
            return String::new();
        }
        let (path, known) =
            (program[home].name.as_str(), imports_in(sources.text(program[self.module].file)));
        if let Some((_, name)) = known.iter().find(|(own, _)| *own == path) {
            return format!("{name}::");
        }
        let last = last_part(path);
        let is_taken = known.iter().any(|(_, name)| *name == last)
            || program[self.module].item(last).is_some()
            || self.imports.iter().any(|(&other, name)| other != path && name == last);
        let name = self.imports.entry(path).or_insert(if is_taken {
            path.replace('.', "_") + "_types"
        } else {
            last.to_owned()
        });
        format!("{name}::")
    }
}

fn last_part(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

/// The path of each module that a file imports, and what it calls it.
fn imports_in(text: &str) -> Vec<(&str, &str)> {
    let statements =
        text.lines().flat_map(|line| line.split("//").next()).flat_map(|code| code.split(';'));
    let import = |statement| match Vec::from_iter(str::split_whitespace(statement))[..] {
        ["import", path] => Some((path, last_part(path))),
        ["import", path, "as", name] => Some((path, name)),
        _ => None,
    };
    statements.filter_map(import).collect()
}
