//! Holds the default level of the optimiser to level 2, which restructures nothing.
//!
//! A state loop must fit in as many stages as the throughput bound allows, so it bounds the clock however deep the
//! pipeline is. If the default level meets level 2's best clock under every bound, then it schedules whenever level 2
//! does, and at no worse a rate.

use dslx_flow::{Design, Error, HardwareOptions};
use dslx_ir::Package;
use dslx_schedule::{OnUnmetClock, Throughput};

/// Whether the scheduler may take as many stages, and as many cycles for each activation, as it likes.
pub fn is_unconstrained(options: &HardwareOptions) -> bool {
    let scheduling = &options.scheduling;
    options.is_pipeline
        && scheduling.pipeline_stages.is_none()
        && scheduling.worst_case_throughput == Throughput::Unbounded
}

/// Whether this error of code generation says that no schedule meets the request.
pub fn is_infeasible(error: &Error) -> bool {
    error.to_string().lines().next().is_some_and(|line| line.contains("cannot schedule"))
}

/// Builds IR that is not optimised yet, as `dslx build` does. Gives the longest clock period among its procs, or `None`
/// if one of them has no schedule.
fn period_at(
    level: u32,
    plain: &Package,
    options: &HardwareOptions,
) -> Result<Option<u64>, String> {
    let (mut design, mut options) = (Design::from(plain.clone()), options.clone());
    options.codegen.opt_level = level;
    design.optimise_for(&options).map_err(|error| error.to_string())?;
    match design.generate(options) {
        Ok(built) => Ok(built.output.schedules.iter().map(|(_, each)| each.clock_period_ps).max()),
        Err(error) if is_infeasible(&error) => Ok(None),
        Err(error) => Err(error.to_string()),
    }
}

/// For options that some level of optimisation could not meet.
pub fn compare_feasibility(plain: &Package, options: &HardwareOptions) -> Result<(), String> {
    if period_at(2, plain, options)?.is_some() && period_at(3, plain, options)?.is_none() {
        return Err("there is no schedule, but level 2 has one".into());
    }
    Ok(())
}

/// Both levels get `throughput` cycles for each activation, and any number of stages.
pub fn compare_clocks(
    plain: &Package,
    options: &HardwareOptions,
    throughput: u32,
) -> Result<(), String> {
    let scheduling = dslx_schedule::Options {
        delay_model: options.scheduling.delay_model.clone(),
        clock_period_ps: Some(1),
        on_unmet_clock: OnUnmetClock::UseShortestPeriod,
        worst_case_throughput: Throughput::Cycles(throughput),
        ..Default::default()
    };
    let fastest = HardwareOptions { scheduling, ..options.clone() };
    let Some(bound) = period_at(2, plain, &fastest)? else { return Ok(()) };
    let request = format!("with --worst_case_throughput={throughput}, level 2 meets {bound} ps");
    match period_at(3, plain, &fastest)? {
        Some(best) if best <= bound => Ok(()),
        Some(best) => Err(format!(
            "the best clock is worse than at level 2\n{request}, and the default level {best} ps"
        )),
        None => Err(format!("there is no schedule, but level 2 has one\n{request}")),
    }
}
