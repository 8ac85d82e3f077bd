//! Finds the first pass of the optimiser that changes what a design does.

use dslx_ir::Package;
use dslx_opt::Pass;
use dslx_protos::SampleOptionsProto;

use crate::run::Runner;
use crate::sample::Inputs;

/// Runs longer and longer prefixes of the passes. Code generation runs passes of its own, so those come last.
pub fn first_failing_pass(
    package: &Package,
    options: &SampleOptionsProto,
    inputs: &Inputs,
) -> Option<String> {
    let interpreted =
        SampleOptionsProto { optimize_ir: Some(true), codegen: Some(false), ..options.clone() };
    let mut witness = ();
    let mut runner = Runner::new(&interpreted, inputs, None, &mut witness);
    let passes =
        [&runner.passes[..], if options.codegen() { Pass::DATAPATH } else { &[] }].concat();
    let count = (1..=passes.len()).find(|&count| {
        runner.passes = passes[..count].to_vec();
        runner.run_package(package.clone()).is_err()
    })?;
    let names: Vec<&str> = passes[..count].iter().map(|pass| pass.name).collect();
    Some(format!(
        "the first pass that goes wrong is `{}`; to see it: dslx opt --passes={}",
        names[count - 1],
        names.join(",")
    ))
}
