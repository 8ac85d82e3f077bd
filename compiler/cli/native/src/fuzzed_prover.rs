//! The provers, as the fuzzer asks them.

use std::time::Duration;

use dslx_fuzz::{Answer, Claim, Prover};
use dslx_ir::{Package, Top};
use dslx_pipelines::{Interface, Pipeline, Side};
use dslx_prove::{Limits, Subject};
use dslx_refinement::{Design, Hardware};
use dslx_temporal::{Procs, Reachability};

/// A proof that is wrong is no slower than one that is right, so many short tries find more than a few long ones.
const TIME_FOR_A_CLAIM: Duration = Duration::from_secs(2);
/// Rounds of search, each of twice the work of the last.
const EFFORT: Option<u32> = Some(2);

pub struct Provers;

fn function(package: &Package) -> Option<Subject<'_>> {
    let Top::Function(function) = package.top? else { return None };
    Some(Subject { package, function })
}

fn procs(package: &Package) -> Result<Design<'_>, String> {
    match package.top {
        Some(Top::Proc(top)) => Ok(Design::Procs(package, top)),
        _ => Err("the top is no proc".to_owned()),
    }
}

fn of_function(verdict: dslx_prove::Verdict) -> Answer {
    match verdict {
        dslx_prove::Verdict::Proved => Answer::Proved,
        dslx_prove::Verdict::Refuted(found) => Answer::Refuted(format!("{found:?}")),
        dslx_prove::Verdict::Unknown(reason) => Answer::Unknown(reason),
    }
}

fn compare_procs(designs: [&Design; 2], limits: Limits) -> Result<Answer, String> {
    let options = dslx_refinement::Options { limits, hints: Vec::new(), effort: EFFORT };
    Ok(match dslx_refinement::compare(designs, &options)? {
        dslx_refinement::Verdict::Proved => Answer::Proved,
        dslx_refinement::Verdict::Refuted(found) => Answer::Refuted(found.to_string()),
        dslx_refinement::Verdict::Unknown(reason) => Answer::Unknown(reason),
    })
}

impl Prover for Provers {
    fn decide(&self, claim: Claim) -> Result<Answer, String> {
        let limits = Limits::within(Some(TIME_FOR_A_CLAIM));
        match claim {
            Claim::Same([one, other]) => match function(one).zip(function(other)) {
                Some(both) => {
                    dslx_prove::prove_equivalence(both.into(), false, limits).map(of_function)
                }
                None => compare_procs([&procs(one)?, &procs(other)?], limits),
            },
            Claim::Safe(package) => {
                let Some(Top::Proc(top)) = package.top else {
                    let subject = function(package).ok_or("there is no top")?;
                    return Ok(of_function(dslx_prove::prove_assertions(subject, &[], limits)));
                };
                let procs = Procs { package, top, domains: &Default::default() };
                let limits = dslx_temporal::Limits { clock: limits, effort: EFFORT };
                Ok(match dslx_temporal::prove_proc_assertions(procs, &limits)?.failure {
                    Reachability::Never => Answer::Proved,
                    Reachability::Reached(scenario) => {
                        Answer::Refuted(format!("{:?}", scenario.ticks))
                    }
                    Reachability::Unknown(reason) => Answer::Unknown(reason),
                })
            }
            Claim::Implements(source, output, options) => {
                let Some(subject) = function(source) else {
                    let (block, codegen) = (&output.package.blocks[output.top], &options.codegen);
                    let held_high = Vec::from_iter(
                        codegen.clock_enable.iter().filter_map(|name| block.port_named(name)),
                    );
                    let hardware =
                        Hardware { held_high, ..Hardware::new(&output.package, output.top) };
                    return compare_procs([&procs(source)?, &Design::Hardware(hardware)], limits);
                };
                let pipeline = Pipeline::new(&output.package, output.top, Vec::new())?;
                let sides = [Side::Function(subject), Side::Pipeline(&pipeline)];
                Ok(
                    match dslx_pipelines::compare(
                        sides,
                        &Interface::of_signature(&output.signature),
                        &[],
                        limits,
                    )? {
                        dslx_pipelines::Verdict::Proved => Answer::Proved,
                        dslx_pipelines::Verdict::Refuted(found) => {
                            Answer::Refuted(format!("{found:?}"))
                        }
                        dslx_pipelines::Verdict::Unknown(reason) => Answer::Unknown(reason),
                    },
                )
            }
        }
    }
}
