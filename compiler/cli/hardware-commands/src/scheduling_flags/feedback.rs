//! The flags of feedback-driven scheduling.

use std::sync::Arc;

use dslx_frame::{Error, Result};
use dslx_protos::SchedulingOptionsFlagsProto;
use dslx_schedule::{Extent, Feedback};

use crate::synthesis::{ToolNames, Tools};

const MOST_ROUNDS: i64 = 1000;

#[derive(clap::Args, Clone, Debug)]
#[group(skip)]
#[command(next_help_heading = "Scheduling with feedback from synthesis")]
pub struct FeedbackFlags {
    /// Correct the delay model by synthesising the stages; without it, the other --fdo flags do nothing
    #[arg(long)]
    use_fdo: Option<bool>,
    /// The Liberty files of your cells
    #[arg(long, value_name = "FILE,...")]
    fdo_synthesis_libraries: Option<String>,
    /// The rounds of scheduling and synthesis, at least 2 [default: 5]
    #[arg(long, value_name = "N")]
    fdo_iteration_number: Option<i64>,
    /// How many of the slowest parts of stages each round also measures [default: 1]
    #[arg(long, value_name = "N")]
    fdo_delay_driven_path_number: Option<i64>,
    /// How many of the parts that drive the most logic it measures [default: 0]
    #[arg(long, value_name = "N")]
    fdo_fanout_driven_path_number: Option<i64>,
    /// Draw those N parts from the best N/RATIO [default: 1]
    #[arg(long, value_name = "RATIO")]
    fdo_refinement_stochastic_ratio: Option<f32>,
    /// What a part is: path, cone or window [default: window]
    #[arg(long, value_name = "NAME")]
    fdo_path_evaluate_strategy: Option<String>,
    /// Only yosys
    #[arg(long, value_name = "NAME")]
    fdo_synthesizer_name: Option<String>,
    /// Yosys [default: `yosys` on the PATH]
    #[arg(long, value_name = "FILE")]
    fdo_yosys_path: Option<String>,
    /// OpenSTA [default: `sta` on the PATH]
    #[arg(long, value_name = "FILE")]
    fdo_sta_path: Option<String>,
    /// The cell that drives each input of a stage [default: a perfect driver]
    #[arg(long, value_name = "CELL")]
    fdo_default_driver_cell: Option<String>,
    /// The cell that each output of a stage drives [default: none]
    #[arg(long, value_name = "CELL")]
    fdo_default_load: Option<String>,
}

impl FeedbackFlags {
    pub fn to_message(&self) -> SchedulingOptionsFlagsProto {
        with_flags!(self, SchedulingOptionsFlagsProto::default();
            use_fdo, fdo_synthesis_libraries, fdo_iteration_number, fdo_delay_driven_path_number,
            fdo_fanout_driven_path_number, fdo_refinement_stochastic_ratio, fdo_path_evaluate_strategy,
            fdo_synthesizer_name, fdo_yosys_path, fdo_sta_path, fdo_default_driver_cell, fdo_default_load)
    }
}

pub fn from_message(message: &SchedulingOptionsFlagsProto) -> Result<Feedback> {
    let rounds = message.fdo_iteration_number.unwrap_or(5);
    if !(2..=MOST_ROUNDS).contains(&rounds) {
        return Err(Error::usage(format!(
            "--fdo_iteration_number must be from 2 to {MOST_ROUNDS}"
        )));
    }
    let count = |flag: &str, number: i64| {
        usize::try_from(number).map_err(|_| Error::usage(format!("--{flag}={number} is negative")))
    };
    let stochastic_ratio = f64::from(message.fdo_refinement_stochastic_ratio.unwrap_or(1.0));
    if !(stochastic_ratio > 0.0 && stochastic_ratio <= 1.0) {
        return Err(Error::usage(
            "--fdo_refinement_stochastic_ratio must be above 0, and at most 1",
        ));
    }
    let extent = match message.fdo_path_evaluate_strategy() {
        "path" => Extent::Path,
        "cone" => Extent::Cone,
        "window" | "" => Extent::Window,
        other => {
            return Err(Error::usage(format!(
                "--fdo_path_evaluate_strategy: `{other}` is not path, cone or window"
            )));
        }
    };
    if !matches!(message.fdo_synthesizer_name(), "yosys" | "") {
        return Err(Error::usage("--fdo_synthesizer_name can only be yosys"));
    }
    let tools = Tools::new(ToolNames {
        yosys: message.fdo_yosys_path(),
        sta: message.fdo_sta_path(),
        libraries: message.fdo_synthesis_libraries(),
        driver_cell: message.fdo_default_driver_cell(),
        load_cell: message.fdo_default_load(),
    })
    .map_err(Error::input)?;
    if !tools.has_libraries() {
        return Err(Error::usage(
            "--use_fdo needs the Liberty file of your cells: give --fdo_synthesis_libraries",
        ));
    }
    Ok(Feedback {
        synthesiser: Arc::new(tools),
        rounds: rounds as u32,
        delay_driven_paths: count(
            "fdo_delay_driven_path_number",
            message.fdo_delay_driven_path_number.unwrap_or(1),
        )?,
        fanout_driven_paths: count(
            "fdo_fanout_driven_path_number",
            message.fdo_fanout_driven_path_number(),
        )?,
        stochastic_ratio,
        extent,
    })
}
