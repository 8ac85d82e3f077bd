//! Writes a counterexample as DSLX.

use std::collections::BTreeSet;

use dslx_bits::Value;
use dslx_diag::{Diagnostic, catalogue};
use dslx_flow::Checked;
use dslx_hir::{FunctionId, ModuleId, TypeId, TypeKind};
use dslx_ir::Package;
use dslx_prove::{Counterexample, Violation};

/// The error for a counterexample, and a `#[test]` that fails for it.
pub fn explain(
    checked: &Checked,
    id: FunctionId,
    package: &Package,
    counterexample: &Counterexample,
) -> (Diagnostic, String) {
    let program = &checked.program;
    let function = &program[id];
    let mut writer = ValueWriter { checked, module: function.module, imports: BTreeSet::new() };
    let locals = function.parameters.iter().map(|parameter| &program[parameter.local]);
    let arguments: Vec<(&str, String)> = locals
        .zip(&counterexample.arguments)
        .map(|(local, value)| (local.name.as_str(), writer.write(local.ty, value)))
        .collect();
    let call = format!(
        "{}({})",
        function.name,
        arguments.iter().map(|(_, value)| value.as_str()).collect::<Vec<_>>().join(", ")
    );
    let (outcome, statement) = match &counterexample.violation {
        Violation::Asserts(failure) => {
            let label =
                failure.label.as_ref().map(|label| format!(" `{label}`")).unwrap_or_default();
            let place = failure
                .pos
                .map(|pos| format!(" at {}", package.describe_pos(pos)))
                .unwrap_or_default();
            (format!("fails the assertion{label}{place}"), format!("let _ = {call};"))
        }
        _ => ("is false".to_owned(), format!("assert_eq({call}, true);")),
    };
    let diagnostic = Diagnostic::new(
        catalogue::prove::REFUTED,
        function.span,
        format!("`{}` {outcome} for this counterexample", function.name),
    );
    let diagnostic = arguments
        .iter()
        .fold(diagnostic, |diagnostic, (name, value)| diagnostic.note(format!("{name} = {value}")));
    let imports: String =
        writer.imports.iter().map(|module| format!("import {module};\n")).collect();
    (
        diagnostic,
        format!(
            "{imports}#[test]\nfn {}_counterexample() {{\n    {statement}\n}}\n",
            function.name
        ),
    )
}

/// Writes values as the given module would have to.
struct ValueWriter<'a> {
    checked: &'a Checked,
    module: ModuleId,
    /// The modules that the values name and that module does not import.
    imports: BTreeSet<&'a str>,
}

impl ValueWriter<'_> {
    fn write(&mut self, ty: TypeId, value: &Value) -> String {
        let types = &self.checked.program.types;
        let members = value.as_elements().map_or(&[][..], |members| members).iter().enumerate();
        let members: Vec<String> = members
            .filter_map(|(at, member)| Some(self.write(types.member(ty, at)?, member)))
            .collect();
        match &types[ty] {
            TypeKind::Enum(id) => {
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
        let path = program[home].name.as_str();
        if !sources.text(program[self.module].file).contains(&format!("import {path};")) {
            self.imports.insert(path);
        }
        format!("{}::", path.rsplit('.').next().unwrap_or(path))
    }
}
