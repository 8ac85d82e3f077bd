//! Deals samples out to workers, and replaces a worker that dies or hangs.

use std::os::unix::process::CommandExt;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use dslx_frame::{Error, Result, write_stdout};
use dslx_fuzz::generate;

use crate::child::{Child, Ending, this_program};
use crate::folder::save_crasher;
use crate::fuzz::Plan;
use crate::worker::{Coverage, Report};

/// About this many samples share one run of the simulator.
const SIMULATED_TOGETHER: u64 = 24;
const LARGEST_DEAL: u64 = 200;
const PROGRESS_INTERVAL: Duration = Duration::from_secs(30);

struct Campaign<'a> {
    plan: &'a Plan,
    seed: u64,
    start: Instant,
    deal_size: u64,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    dealt: u64,
    passed: u64,
    failed: u64,
    coverage: Coverage,
    last_progress: Duration,
    is_abandoned: bool,
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Tally { passed, failed, .. }, Coverage { procs, jit, blocks, simulated, verdicts }) =
            (self, self.coverage);
        write!(
            out,
            "{passed} sample(s) passed ({procs} procs; {jit} in the JIT, {blocks} as blocks, {simulated} simulated); {failed} failed"
        )?;
        match verdicts {
            [0, 0, 0] => Ok(()),
            [proved, refuted, unknown] => {
                write!(out, "; claims: {proved} proved, {refuted} refuted, {unknown} unknown")
            }
        }
    }
}

pub fn run(plan: &Plan, seed: u64) -> Result {
    let workers =
        plan.worker_count.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let settings = plan.samples.settings();
    let simulated_in_10_000 =
        u64::from(settings.codegen_percent * settings.simulate_percent).max(1);
    let fair_share = plan.sample_count.unwrap_or(u64::MAX).div_ceil(workers as u64);
    // A sample that meets the prover is slow, and `--duration` is only looked at between deals.
    let largest_deal = LARGEST_DEAL / u64::from(settings.prove_percent).max(1);
    let deal_size =
        (SIMULATED_TOGETHER * 10_000 / simulated_in_10_000).min(largest_deal).min(fair_share);
    let campaign =
        &Campaign { plan, seed, start: Instant::now(), deal_size, tally: Mutex::default() };
    eprintln!("fuzzing with --seed={seed} in {workers} worker(s)");
    std::thread::scope(|scope| {
        let supervise = |worker| {
            scope.spawn(move || {
                campaign.supervise(worker).inspect_err(|_| campaign.tally().is_abandoned = true)
            })
        };
        let threads: Vec<_> = (0..workers).map(supervise).collect();
        threads.into_iter().try_for_each(|thread| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })?;
    let tally = campaign.tally();
    write_stdout(format!("{tally}\n"))?;
    if tally.failed == 0 { Ok(()) } else { Err(Error::Reported) }
}

impl Campaign<'_> {
    fn tally(&self) -> std::sync::MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    fn has_enough_crashers(&self) -> bool {
        self.tally().failed >= self.plan.max_crashers.get()
    }

    fn deal(&self) -> Option<Vec<u64>> {
        let (is_over, elapsed) = (self.has_enough_crashers(), self.start.elapsed());
        let mut tally = self.tally();
        if elapsed > tally.last_progress + PROGRESS_INTERVAL {
            tally.last_progress = elapsed;
            eprintln!("after {} s: {tally}", elapsed.as_secs());
        }
        let count = self.deal_size.min(self.plan.sample_count.unwrap_or(u64::MAX) - tally.dealt);
        if count == 0
            || is_over
            || tally.is_abandoned
            || self.plan.duration.is_some_and(|limit| elapsed >= limit)
        {
            return None;
        }
        let first = self.plan.first_sample.wrapping_add(tally.dealt);
        tally.dealt += count;
        Some((0..count).map(|offset| first.wrapping_add(offset)).collect())
    }

    /// A worker is this same command line, with two more flags.
    fn start_worker(&self, worker: usize) -> Result<Child> {
        let mut words = std::env::args_os();
        let mut command = this_program()?;
        command.arg0(words.next().unwrap_or_default()).args(words.filter(|word| word != "--"));
        Child::start(command.args([format!("--seed={}", self.seed), format!("--worker={worker}")]))
    }

    fn supervise(&self, worker: usize) -> Result {
        let (mut child, mut retries) = (self.start_worker(worker)?, Vec::new());
        while let Some(mut open) = retries.pop().or_else(|| self.deal()) {
            child.send(&serde_json::to_string(&open)?);
            let mut running = None;
            while !open.is_empty() && !self.has_enough_crashers() {
                let ending = match child.receive(Duration::from_secs(self.plan.timeout_seconds)) {
                    Ok(line) => {
                        self.hear(serde_json::from_str(&line)?, worker, &mut running, &mut open)?;
                        continue;
                    }
                    Err(Ending::Exit(status)) if matches!(status.code(), Some(1 | 2)) => {
                        return Err(Error::Reported);
                    }
                    Err(ending) => ending,
                };
                child = self.start_worker(worker)?;
                match running.or((open.len() == 1).then(|| open[0])) {
                    Some(culprit) => {
                        self.note_failure(worker, culprit, &ending.to_string())?;
                        open.retain(|&number| number != culprit);
                        retries.extend((!open.is_empty()).then_some(open));
                    }
                    None => retries.extend(open.into_iter().map(|number| vec![number])),
                }
                break;
            }
        }
        Ok(())
    }

    fn hear(
        &self,
        report: Report,
        worker: usize,
        running: &mut Option<u64>,
        open: &mut Vec<u64>,
    ) -> Result {
        *running = None;
        match report {
            Report::Began(number) => *running = Some(number),
            Report::Simulating => {}
            Report::Passed(number, Coverage { procs, jit, blocks, simulated, verdicts }) => {
                open.retain(|&other| other != number);
                let Tally { passed, coverage, .. } = &mut *self.tally();
                *passed += 1;
                coverage.procs += procs;
                coverage.jit += jit;
                coverage.blocks += blocks;
                coverage.simulated += simulated;
                coverage.verdicts.iter_mut().zip(verdicts).for_each(|(all, own)| *all += own);
            }
            Report::Failed(number, exception) => {
                open.retain(|&other| other != number);
                self.note_failure(worker, number, &exception)?;
            }
        }
        Ok(())
    }

    fn note_failure(&self, worker: usize, number: u64, exception: &str) -> Result {
        let count = {
            let mut tally = self.tally();
            tally.failed += 1;
            tally.failed
        };
        let mut sample = generate(&self.plan.samples.settings(), self.seed, number);
        sample.options.timeout_seconds = Some(self.plan.timeout_seconds as i64);
        let origin = format!("sample {number} of --seed={}", self.seed);
        let folder = save_crasher(
            &self.plan.crash_path,
            &sample,
            exception,
            &origin,
            self.plan.minimize_ir,
        )?;
        let headline = exception.lines().next().unwrap_or_default();
        eprintln!(
            "--- Worker {worker} noted crasher #{count} for sampleno {number} at {}: {headline}",
            folder.display()
        );
        Ok(())
    }
}
