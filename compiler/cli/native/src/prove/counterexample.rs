//! Writes a counterexample as DSLX.

use dslx_diag::{Diagnostic, catalogue};
use dslx_flow::Checked;
use dslx_hir::FunctionId;
use dslx_ir::Package;
use dslx_prove::{Counterexample, Violation};

use super::spelling::Speller;

/// The error for a counterexample, and a `#[test]` that fails for it. `name` has any parametrics of the function.
pub fn explain(
    checked: &Checked,
    (id, name): (FunctionId, &str),
    package: &Package,
    counterexample: &Counterexample,
) -> (Diagnostic, String) {
    let program = &checked.program;
    let function = &program[id];
    let mut writer = Speller::new(checked, function.module);
    let locals = function.parameters.iter().map(|parameter| &program[parameter.local]);
    let arguments: Vec<(&str, String)> = locals
        .zip(&counterexample.arguments)
        .map(|(local, value)| (local.name.as_str(), writer.value(local.ty, value)))
        .collect();
    let call = format!(
        "{name}({})",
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
    let imports = writer.imports();
    (
        diagnostic,
        format!(
            "{imports}#[test]\nfn {}_counterexample() {{\n    {statement}\n}}\n",
            function.name
        ),
    )
}
