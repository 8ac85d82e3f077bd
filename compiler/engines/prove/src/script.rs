//! A standalone SMT-LIB 2 script about one function, for any solver.

use dslx_gates::{Circuit, Script, TooLarge, smt_symbol};

use crate::claims::admit_all;
use crate::{Domain, Subject};

/// A test or property: for all arguments in its domains it must return true or nothing, and fail no assertion.
pub struct Obligation<'a> {
    /// What the script prints before its verdict.
    pub name: String,
    /// The test or property.
    pub subject: Subject<'a>,
    /// For its parameters. Those past the last are free.
    pub domains: Vec<Domain>,
}

/// Declares the parameters under their names and defines `result`, each flattened with member 0 the most
/// significant. Each obligation prints its name, and then `unsat` if it holds. Last, the function's own
/// assertions become assumptions, so that lines added to the script can rely on them.
pub fn standalone_script(
    subject: Subject,
    domains: &[Domain],
    obligations: &[Obligation],
) -> Result<String, TooLarge> {
    let (mut circuit, mut script) = (Circuit::new(), Script::default());
    script.line("(set-logic QF_BV)");
    script.line(format!("\n; {}", subject.definition().name));
    let inputs = subject.inputs(&mut circuit, str::to_owned);
    script.declare_inputs(&circuit, |_, name| smt_symbol(name));
    let (result, is_safe) = subject.call(&mut circuit, &inputs)?;
    let width = subject.definition().result_type().flat_width();
    if width > 0 {
        let result = circuit.flatten(&result);
        let term = script.define(&circuit, result);
        script.line(format!("(define-fun result () (_ BitVec {width}) {term})"));
    }
    for Obligation { name, subject, domains } in obligations {
        script.line(format!("\n; {name} holds if this is unsat"));
        let inputs = subject.inputs(&mut circuit, |param| format!("{name}.{param}"));
        script.declare_inputs(&circuit, |_, name| smt_symbol(name));
        let passes = subject.passes(&mut circuit, &inputs)?;
        let conditions = [admit_all(&mut circuit, domains, &inputs), circuit.not(passes)];
        let is_broken = circuit.all(&conditions);
        // Outside the scope, since later obligations share these definitions.
        script.define(&circuit, is_broken);
        script.line("(push 1)");
        script.assert(&circuit, is_broken);
        script.line(format!("(echo \"{}\")\n(check-sat)\n(pop 1)", name.replace('"', "\"\"")));
    }
    let conditions = [admit_all(&mut circuit, domains, &inputs), is_safe];
    let assumptions = circuit.all(&conditions);
    script.line("\n; Assumed from here on: the parameters are values of their types, and no assertion fails");
    script.assert(&circuit, assumptions);
    Ok(script.finish())
}
