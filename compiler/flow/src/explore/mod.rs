//! Builds one design for several stage counts or clocks, and compares the results.

mod size;
mod table;

use dslx_report::{Rank, TradeOffs};

use crate::{Checked, Error, Generated, HardwareOptions, Result};

/// What one build is asked to meet. It needs at least one of the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    /// As `--pipeline_stages`.
    pub stages: Option<u32>,
    /// As `--clock_period_ps`.
    pub clock_period_ps: Option<u64>,
}

/// What a build comes to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figures {
    /// The slowest stage.
    pub period_ps: u64,
    /// In the unit of the model or of the library.
    pub area: f64,
    /// Bits in registers.
    pub registers: u64,
    /// The LUTs, DSP blocks and RAM blocks that synthesis for an FPGA used.
    pub resources: Option<[u64; 3]>,
}

/// The Verilog for one request, and its figures.
pub struct Build {
    /// Just what `dslx build` makes of the request.
    pub generated: Generated<'static>,
    /// By the models.
    pub estimated: Figures,
    /// The flow starts no process, so a caller that runs synthesis fills this in, for every build or for none.
    pub measured: Option<Figures>,
}

/// The outcome of each request. To drop a build, replace it with an error.
pub struct Exploration {
    /// In the order of the requests.
    pub trials: Vec<(Request, Result<Build>)>,
}

impl Checked {
    /// Calls [`Checked::build`] for each request. It fails only if the options are wrong, or every build fails.
    pub fn explore(
        &self,
        top: Option<&str>,
        conversion: &dslx_lower::Options,
        options: &HardwareOptions,
        requests: &[Request],
    ) -> Result<Exploration> {
        if !options.is_pipeline {
            return Err(Error::options("a combinational module has no stages to explore"));
        }
        let mut trials = Vec::new();
        for &request in requests {
            let mut options = options.clone();
            options.scheduling.pipeline_stages = request.stages;
            options.scheduling.clock_period_ps = request.clock_period_ps;
            match self.build(top, conversion, options) {
                Err(error @ Error::Options(_)) => return Err(error),
                built => trials.push((request, built.map(Build::new))),
            }
        }
        let exploration = Exploration { trials };
        exploration.best()?;
        Ok(exploration)
    }
}

impl Build {
    fn new(generated: Generated<'static>) -> Build {
        let stages = generated.output.schedules.iter().flat_map(|(_, schedule)| &schedule.stages);
        let estimated = Figures {
            period_ps: stages.map(|stage| stage.delay_ps).max().unwrap_or(0),
            area: generated.estimated_area(&generated.options.scheduling.delay_model),
            registers: generated.register_bits(),
            resources: None,
        };
        Build { generated, estimated, measured: None }
    }

    /// The measured figures, if there are any.
    pub fn figures(&self) -> Figures {
        self.measured.unwrap_or(self.estimated)
    }

    /// Of the longest pipeline, in a network of procs.
    pub fn stages(&self) -> u32 {
        self.generated
            .output
            .schedules
            .iter()
            .map(|(_, schedule)| schedule.stage_count())
            .max()
            .unwrap_or(1)
    }

    /// The most cycles between two results, when no channel stalls.
    fn cycles_per_result(&self) -> u32 {
        let schedules = self.generated.output.schedules.iter();
        schedules.map(|(_, schedule)| schedule.worst_case_throughput).fold(1, u32::max)
    }

    /// The time between two results, and the area. The time includes the registers' own delay even where the model's
    /// periods do not, since otherwise more stages would always look better than they are.
    fn cost(&self) -> (f64, f64) {
        let Figures { period_ps, area, .. } = self.figures();
        let model = &self.generated.options.scheduling.delay_model;
        let unstated = if self.measured.is_some() { 0 } else { model.register_delay_ps() };
        ((period_ps + unstated).max(1) as f64 * f64::from(self.cycles_per_result()), area)
    }

    fn product(&self) -> f64 {
        let (time, area) = self.cost();
        time * area
    }
}

impl Exploration {
    /// With the position of each among the trials.
    fn builds(&self) -> impl Iterator<Item = (usize, &Build)> {
        self.trials
            .iter()
            .enumerate()
            .filter_map(|(at, (_, built))| Some((at, built.as_ref().ok()?)))
    }

    /// Of builds with the same figures, the one with the fewest stages wins, and then the earliest.
    fn is_beaten(&self, at: usize, build: &Build) -> bool {
        let (time, area) = build.cost();
        self.builds().any(|(other_at, other)| match other.cost() {
            same if same == (time, area) => (other.stages(), other_at) < (build.stages(), at),
            (other_time, other_area) => other_time <= time && other_area <= area,
        })
    }

    /// The build with the least area × period. If there is no build, the error of the first request.
    pub fn best(&self) -> Result<&Build> {
        let unbeaten =
            self.builds().filter(|&(at, build)| !self.is_beaten(at, build)).map(|(_, build)| build);
        unbeaten.min_by(|one, other| one.product().total_cmp(&other.product())).ok_or_else(|| {
            let first = self.trials.iter().find_map(|(_, built)| built.as_ref().err());
            first.cloned().unwrap_or_else(|| {
                Error::options("there is no stage count or clock period to explore")
            })
        })
    }

    fn rank(&self, at: usize, build: &Build, best: &Build) -> Rank {
        match (std::ptr::eq(build, best), self.is_beaten(at, build)) {
            (true, _) => Rank::Best,
            (false, false) => Rank::Unbeaten,
            (false, true) => Rank::Beaten,
        }
    }

    /// A table of all the trials, for a terminal.
    pub fn to_text(&self) -> Result<String> {
        Ok(self.trade_offs()?.to_text())
    }

    /// The pipeline report of the best build, after a plot and a table of them all.
    pub fn to_html(&self) -> Result<String> {
        Ok(self.best()?.generated.schedules().page(Some(&self.trade_offs()?)))
    }

    fn trade_offs(&self) -> Result<TradeOffs> {
        Ok(table::trade_offs(self, self.best()?))
    }
}
