//! Runs one test of any kind, and decides whether it passed.

use dslx_diag::{Diagnostic, catalogue};
use dslx_hir::{Program, QuickcheckCases, Test, TestKind};

use crate::quickcheck::Quickcheck;
use crate::{Engine, Log, Stimulus, Stopped};

/// The error says why the test failed.
pub fn run_test(
    program: &Program,
    test: &Test,
    engine: &mut dyn Engine,
    stimulus: Stimulus<'_>,
    log: &mut dyn Log,
) -> Result<(), Diagnostic> {
    engine.begin_test();
    match &test.kind {
        TestKind::Function(function) => {
            engine.call(*function, &[], log).map(drop).map_err(Stopped::into_diagnostic)
        }
        TestKind::Proc { proc, expected_fail_label } => {
            judge_proc(test, expected_fail_label.as_deref(), engine.run_proc(*proc, log))
        }
        &TestKind::Quickcheck { function, cases } => {
            Quickcheck::new(program, function, engine).run(cases, stimulus, log)
        }
        TestKind::Fuzz { function, domains, count } => {
            // Native code takes its arguments from the whole of their types.
            let stimulus = Stimulus { corner_cases: true, accelerator: None, ..stimulus };
            let property = Quickcheck::new(program, *function, engine).within(domains)?;
            property.run(QuickcheckCases::Random(*count), stimulus, log)
        }
    }
}

fn judge_proc(
    test: &Test,
    expected_label: Option<&str>,
    result: Result<bool, Stopped>,
) -> Result<(), Diagnostic> {
    let failed = |what: String| {
        Err(Diagnostic::new(
            catalogue::interp::TEST_PROC_FAILED,
            test.span,
            format!("`{}` {what}", test.name),
        ))
    };
    match (result, expected_label) {
        (Ok(true), None) => Ok(()),
        (Ok(false), None) => failed("sent `false` on its terminator channel".to_owned()),
        (Ok(_), Some(label)) => {
            failed(format!("ended without failing, but expects a failure with label `{label}`"))
        }
        (Err(Stopped::Failed(failure)), Some(label)) if failure.label.as_deref() == Some(label) => {
            Ok(())
        }
        (Err(Stopped::Failed(failure)), Some(label)) => Err(failure
            .diagnostic
            .note(format!("the test expects a failure with label `{label}` instead"))),
        (Err(stopped), _) => Err(stopped.into_diagnostic()),
    }
}
