//! From the `--fdo` flags to the options of scheduling with feedback from synthesis.

use std::sync::Arc;

use dslx_schedule::{Extent, Feedback, Synthesiser};

use super::{SchedulingOptionsFlagsProto, overlay};
use crate::{Error, Result};

const MOST_ROUNDS: i64 = 1000;

/// What the flags say of synthesis, with an empty string for each that is not given.
#[derive(Clone, Copy, Debug)]
pub struct SynthesisTools<'a> {
    /// The path of Yosys.
    pub yosys: &'a str,
    /// The path of OpenSTA.
    pub sta: &'a str,
    /// One Liberty file, or several with commas or spaces between them.
    pub libraries: &'a str,
    /// The cell that drives each input.
    pub driver_cell: &'a str,
    /// The cell that each output drives.
    pub load_cell: &'a str,
}

/// The flow starts no process, so a caller that allows `--use_fdo` provides what does.
pub type FindTools = fn(SynthesisTools) -> std::result::Result<Arc<dyn Synthesiser>, String>;

/// They apply only with `--use_fdo`, so the stored options of other runs leave them out.
pub fn defaults() -> SchedulingOptionsFlagsProto {
    SchedulingOptionsFlagsProto {
        fdo_iteration_number: Some(5),
        fdo_delay_driven_path_number: Some(1),
        fdo_fanout_driven_path_number: Some(0),
        fdo_refinement_stochastic_ratio: Some(1.0),
        fdo_path_evaluate_strategy: Some("window".into()),
        ..Default::default()
    }
}

pub fn from_message(
    given: &SchedulingOptionsFlagsProto,
    find_tools: Option<FindTools>,
) -> Result<Feedback> {
    let mut message = defaults();
    overlay(&mut message, given);
    let rounds = message.fdo_iteration_number();
    if !(2..=MOST_ROUNDS).contains(&rounds) {
        return Err(Error::options(format!(
            "--fdo_iteration_number must be from 2 to {MOST_ROUNDS}"
        )));
    }
    let count = |flag: &str, number: i64| {
        usize::try_from(number)
            .map_err(|_| Error::options(format!("--{flag}={number} is negative")))
    };
    let stochastic_ratio = f64::from(message.fdo_refinement_stochastic_ratio());
    if !(stochastic_ratio > 0.0 && stochastic_ratio <= 1.0) {
        return Err(Error::options(
            "--fdo_refinement_stochastic_ratio must be above 0, and at most 1",
        ));
    }
    let extent = match message.fdo_path_evaluate_strategy() {
        "path" => Extent::Path,
        "cone" => Extent::Cone,
        "window" | "" => Extent::Window,
        other => {
            return Err(Error::options(format!(
                "--fdo_path_evaluate_strategy: `{other}` is not path, cone or window"
            )));
        }
    };
    if !matches!(message.fdo_synthesizer_name(), "yosys" | "") {
        return Err(Error::options("--fdo_synthesizer_name can only be yosys"));
    }
    let tools = SynthesisTools {
        yosys: message.fdo_yosys_path(),
        sta: message.fdo_sta_path(),
        libraries: message.fdo_synthesis_libraries(),
        driver_cell: message.fdo_default_driver_cell(),
        load_cell: message.fdo_default_load(),
    };
    if tools.libraries.trim_matches([',', ' ']).is_empty() {
        return Err(Error::options(
            "--use_fdo needs the Liberty file of your cells: give --fdo_synthesis_libraries",
        ));
    }
    let Some(find_tools) = find_tools else {
        return Err(Error::options("--use_fdo needs synthesis, which this program cannot run"));
    };
    Ok(Feedback {
        synthesiser: find_tools(tools).map_err(Error::Input)?,
        rounds: rounds as u32,
        delay_driven_paths: count(
            "fdo_delay_driven_path_number",
            message.fdo_delay_driven_path_number(),
        )?,
        fanout_driven_paths: count(
            "fdo_fanout_driven_path_number",
            message.fdo_fanout_driven_path_number(),
        )?,
        stochastic_ratio,
        extent,
    })
}
