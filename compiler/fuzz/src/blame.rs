//! Finds the first pass of the optimiser that changes what a design does.

use dslx_ir::Package;
use dslx_opt::Pass;
use dslx_protos::SampleOptionsProto;

use crate::run::Runner;
use crate::sample::Inputs;

/// Runs longer and longer prefixes of the passes: in the interpreter, and if that shows nothing, as hardware.
pub fn first_failing_pass(
    package: &Package,
    options: &SampleOptionsProto,
    inputs: &Inputs,
) -> Option<String> {
    let standard = Pass::standard(options.opt_level.map_or(3, i32::unsigned_abs));
    let shortest_that_fails = |passes: &[Pass], codegen: bool| {
        let options = SampleOptionsProto {
            optimize_ir: Some(true),
            codegen: Some(codegen),
            compared_throughput: None,
            ..options.clone()
        };
        let mut witness = ();
        let mut runner = Runner::new(&options, inputs, None, &mut witness);
        (1..=passes.len()).map(|count| passes[..count].to_vec()).find(|prefix| {
            runner.passes = prefix.clone();
            runner.run_package(package.clone()).is_err()
        })
    };
    // Code generation runs passes of its own, so those come last.
    let shaping = Pass::ALL.iter().filter(|pass| options.codegen() && pass.shapes_for_target());
    let all = Vec::from_iter(standard.iter().chain(shaping).copied());
    let prefix = shortest_that_fails(&all, false).or_else(|| {
        // Hardware that is wrong after inlining alone is not the optimiser's fault.
        options
            .codegen()
            .then(|| shortest_that_fails(standard, true))?
            .filter(|prefix| prefix.len() > 1)
    })?;
    let names: Vec<&str> = prefix.iter().map(|pass| pass.name).collect();
    Some(format!(
        "the first pass that goes wrong is `{}`; to see it: dslx opt --passes={}",
        names.last()?,
        names.join(",")
    ))
}
