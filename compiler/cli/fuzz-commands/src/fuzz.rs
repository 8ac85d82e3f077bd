//! `dslx fuzz`: generates samples, and compares the engines on them.

use std::hash::{BuildHasher, RandomState};
use std::marker::PhantomData;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use dslx_frame::{Command, Context, Result, Run};

use crate::sample_flags::SampleFlags;
use crate::{Native, campaign, worker};

pub const fn command<L: Native>() -> Command {
    Command::new::<Flags<L>>(
        "fuzz",
        "Compare every engine on random programs",
        "dslx fuzz --crash_path=crashers --seed=0 --duration=10m --simulate\n\
         dslx fuzz --crash_path=crashers --sample_count=1000 --generate_proc --nouse_llvm_jit",
    )
    .tool("run_fuzz_multiprocess")
}

#[derive(clap::Args)]
struct Flags<L: Native> {
    #[command(flatten)]
    plan: Plan,
    /// Runs the samples whose numbers come on standard input
    #[arg(long, hide = true)]
    worker: Option<usize>,
    #[arg(skip)]
    llvm: PhantomData<L>,
}

#[derive(clap::Args)]
pub struct Plan {
    /// The folder that gets a subfolder for each failing sample
    #[arg(long, value_name = "FOLDER")]
    pub crash_path: PathBuf,
    /// Fixes the samples, whatever the number of workers [default: at random]
    #[arg(long)]
    seed: Option<u64>,
    /// Starts no sample after this long, such as `90s` or `8h`
    #[arg(long, value_parser = humantime::parse_duration)]
    pub duration: Option<Duration>,
    /// How many samples to run [default: no limit]
    #[arg(long)]
    pub sample_count: Option<u64>,
    /// The number of the first sample
    #[arg(long, default_value_t = 0)]
    pub first_sample: u64,
    /// How many processes run samples [default: one for each core]
    #[arg(long)]
    pub worker_count: Option<NonZero<usize>>,
    /// A sample, or a run of the simulator, that takes longer has failed
    #[arg(long, default_value_t = 120, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    pub timeout_seconds: u64,
    /// Stops after this many failing samples
    #[arg(long, default_value = "100")]
    pub max_crashers: NonZero<u64>,
    /// Whether to shrink the IR of a failing sample
    #[arg(long, default_value_t = true)]
    pub minimize_ir: bool,
    /// The folder for summaries, which `dslx fuzz-summary` reads
    #[arg(long, value_name = "FOLDER")]
    pub summary_path: Option<PathBuf>,
    /// The folder that gets a subfolder for every sample, with all that was made from it
    #[arg(long, value_name = "FOLDER")]
    pub save_temps_path: Option<PathBuf>,
    /// Treats every sample as failing, to try out what then happens
    #[arg(long)]
    pub force_failure: bool,
    #[command(flatten, next_help_heading = "Samples")]
    pub samples: SampleFlags,
}

impl<L: Native> Run for Flags<L> {
    fn run(self) -> Result {
        let plan = self.plan;
        let seed = plan.seed.unwrap_or_else(|| RandomState::new().hash_one(0));
        let settings = plan.samples.settings();
        if settings.jit_percent > 0 {
            L::compiler(0)?;
        }
        if settings.prove_percent > 0 {
            L::prover()?;
        }
        if let Some(worker) = self.worker {
            return worker::serve::<L>(&plan, seed, worker);
        }
        if settings.simulate_percent > 0 {
            settings.simulator.check_installed().context("--simulate")?;
        }
        for folder in
            [&plan.crash_path].into_iter().chain(&plan.summary_path).chain(&plan.save_temps_path)
        {
            std::fs::create_dir_all(folder).context(format!("cannot make {}", folder.display()))?;
        }
        campaign::run(&plan, seed)
    }
}
