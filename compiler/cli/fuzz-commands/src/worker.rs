//! The process that runs samples for a campaign.
//!
//! It reads a line of sample numbers, and answers with a [`Report`] on each line until all have a verdict.

use std::fs::File;
use std::io::Write;
use std::time::Instant;

use dslx_frame::{Context, Result, write_stdout};
use dslx_fuzz::{Answer, Fault, Replay, Runner, Stage, Witness, generate, simulate};
use dslx_protos::{Message, SampleSummariesProto, SampleSummaryProto};
use serde::{Deserialize, Serialize};

use crate::folder::Folder;
use crate::fuzz::Plan;
use crate::{Native, jit_for, prover_for, silence_panics};

#[derive(Serialize, Deserialize)]
pub enum Report {
    /// If the process dies now, it is because of this sample.
    Began(u64),
    /// If it dies now, it is because of any that has no verdict yet.
    Simulating,
    Passed(u64, Coverage),
    Failed(u64, String),
}

/// How many samples met each engine.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Coverage {
    pub procs: u64,
    pub jit: u64,
    pub blocks: u64,
    pub simulated: u64,
    /// The claims that were proved, refuted and left unknown.
    pub verdicts: [u64; 3],
}

fn report(report: &Report) -> Result {
    write_stdout(serde_json::to_string(report)? + "\n")
}

struct Record {
    summary: Option<SampleSummaryProto>,
    folder: Option<Folder>,
}

impl Witness for Record {
    fn artefact(&mut self, name: &str, contents: &dyn Fn() -> String) {
        self.folder.iter_mut().for_each(|folder| folder.artefact(name, contents));
    }

    fn package(&mut self, package: &dslx_ir::Package, is_optimised: bool) {
        self.summary.iter_mut().for_each(|summary| summary.package(package, is_optimised));
    }
}

struct Outcome {
    number: u64,
    coverage: Coverage,
    summary: Option<SampleSummaryProto>,
    verdict: std::result::Result<Option<Replay>, Fault>,
}

pub fn serve<L: Native>(plan: &Plan, seed: u64, worker: usize) -> Result {
    silence_panics();
    let path =
        plan.summary_path.as_ref().map(|folder| folder.join(format!("summary_{worker}.binarypb")));
    let open = |path: std::path::PathBuf| {
        File::options()
            .create(true)
            .append(true)
            .open(&path)
            .context(format!("cannot write {}", path.display()))
    };
    let mut summaries = path.map(open).transpose()?;
    let mut conclude = |Outcome { number, coverage, summary, verdict }| {
        if let Some(file) = &mut summaries {
            // Messages that follow one another are read as one.
            file.write_all(
                &SampleSummariesProto { samples: summary.into_iter().collect() }.encode_to_vec(),
            )
            .context("cannot write a summary")?;
        }
        report(&match verdict {
            Err(fault) => Report::Failed(number, fault.to_string()),
            Ok(_) if plan.force_failure => {
                Report::Failed(number, "--force_failure was given".into())
            }
            Ok(_) => Report::Passed(number, coverage),
        })
    };
    for line in std::io::stdin().lines() {
        let mut waiting = Vec::new();
        for number in serde_json::from_str::<Vec<u64>>(&line?)? {
            report(&Report::Began(number))?;
            match run_one::<L>(plan, seed, number)? {
                outcome @ Outcome { verdict: Ok(Some(_)), .. } => waiting.push(outcome),
                outcome => conclude(outcome)?,
            }
        }
        if !waiting.is_empty() {
            report(&Report::Simulating)?;
            simulate_all(&mut waiting);
            waiting.into_iter().try_for_each(&mut conclude)?;
        }
    }
    Ok(())
}

fn run_one<L: Native>(plan: &Plan, seed: u64, number: u64) -> Result<Outcome> {
    let start = Instant::now();
    let sample = generate(&plan.samples.settings(), seed, number);
    let generation = start.elapsed();
    let folder = plan
        .save_temps_path
        .as_ref()
        .map(|path| Folder::create(path.join(format!("sample{number}")), &sample))
        .transpose()?;
    let mut record =
        Record { summary: plan.summary_path.as_ref().map(|_| Default::default()), folder };
    let (options, jit) = (&sample.options, jit_for::<L>(&sample.options)?);
    let mut runner = Runner::new(options, &sample.inputs, jit.as_deref(), &mut record);
    runner.prover = prover_for::<L>(options)?;
    let verdict = runner.run_sample(&sample);
    let mut verdicts = [0; 3];
    for (_, answer) in &runner.answers {
        verdicts[match answer {
            Answer::Proved => 0,
            Answer::Refuted(_) => 1,
            Answer::Unknown(_) => 2,
        }] += 1;
    }
    let (mut timing, has_run_block) = (runner.timing, runner.has_run_block);
    (timing.generate_sample_ns, timing.total_ns) =
        (Some(generation.as_nanos() as u64), Some(start.elapsed().as_nanos() as u64));
    record.folder.map(Folder::close).transpose()?;
    let coverage = Coverage {
        procs: matches!(sample.inputs, dslx_fuzz::Inputs::Channels(_)).into(),
        jit: options.use_jit().into(),
        blocks: has_run_block.into(),
        simulated: (has_run_block && options.simulate()).into(),
        verdicts,
    };
    Ok(Outcome {
        number,
        coverage,
        verdict,
        summary: record
            .summary
            .map(|summary| SampleSummaryProto { timing: Some(timing), ..summary }),
    })
}

fn simulate_all(outcomes: &mut [Outcome]) {
    let start = Instant::now();
    let verdicts = simulate(
        &outcomes.iter().flat_map(|outcome| outcome.verdict.iter().flatten()).collect::<Vec<_>>(),
    );
    let share = start.elapsed().as_nanos() as u64 / outcomes.len() as u64;
    for (outcome, verdict) in outcomes.iter_mut().zip(verdicts) {
        outcome.verdict =
            verdict.map(|()| None).map_err(|message| Fault { stage: Stage::Verilog, message });
        if let Some(timing) = outcome.summary.as_mut().and_then(|summary| summary.timing.as_mut()) {
            (timing.simulate_ns, timing.total_ns) = (Some(share), Some(timing.total_ns() + share));
        }
    }
}
