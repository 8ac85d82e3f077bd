//! Runs attempts on several threads, with the outcome that running them in order would have.
//!
//! A proof is the same whoever finds it, so it ends the other attempts on its query at once. A witness is not: it counts
//! only when every earlier attempt has ended without one.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

use dslx_gates::Satisfiable;

use crate::Limits;
use crate::tuning::{MOST_THREADS, REPORT_INTERVAL, STACK_BYTES};

type Run<'a> = Box<dyn FnOnce(Limits) -> Satisfiable + Send + 'a>;

/// One method on one query, with a budget in steps.
pub(crate) struct Attempt<'a> {
    pub query: usize,
    /// For the user, who sees what is running.
    pub method: &'static str,
    pub run: Run<'a>,
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// The queries that have no solution.
    pub proved: Vec<usize>,
    /// A value for each input, which solves some query.
    pub witness: Option<Vec<bool>>,
}

enum Event {
    Started(usize),
    Ended(usize, Satisfiable),
}

/// `describe` words the report, from the number of queries proved so far and the methods that are running.
pub(crate) fn race(
    attempts: Vec<Attempt>,
    limits: Limits,
    describe: &dyn Fn(usize, &str) -> String,
) -> Outcome {
    let labels: Vec<(usize, &str)> =
        attempts.iter().map(|each| (each.query, each.method)).collect();
    let cancelled: Vec<AtomicBool> = attempts.iter().map(|_| AtomicBool::new(false)).collect();
    let queue = Mutex::new(attempts.into_iter().enumerate());
    let (sender, events) = mpsc::channel();
    let work = |sender: mpsc::Sender<Event>| loop {
        let next = queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let Some((at, attempt)) = next else { return };
        let limits = limits.cancelled_by(&cancelled[at]);
        if limits.is_late() {
            continue;
        }
        sender.send(Event::Started(at)).ok();
        let answer = (attempt.run)(limits);
        for (other, flag) in cancelled.iter().enumerate() {
            let is_needless = match answer {
                Satisfiable::No => labels[other].0 == attempt.query,
                Satisfiable::Yes(_) => other > at,
                Satisfiable::Unknown => false,
            };
            flag.fetch_or(is_needless, Ordering::Relaxed);
        }
        sender.send(Event::Ended(at, answer)).ok();
    };
    let (mut outcome, mut first_witness, mut running) =
        (Outcome::default(), usize::MAX, Vec::new());
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let spawn = |_: &usize| {
            let (work, sender) = (&work, sender.clone());
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, move || work(sender))
                .is_ok()
        };
        match (0..cores.min(MOST_THREADS).min(labels.len())).filter(spawn).count() {
            0 => work(sender),
            _ => drop(sender),
        }
        loop {
            match events.recv_timeout(REPORT_INTERVAL) {
                Ok(Event::Started(at)) => running.push(at),
                Ok(Event::Ended(at, answer)) => {
                    running.retain(|&other| other != at);
                    match answer {
                        Satisfiable::No if !outcome.proved.contains(&labels[at].0) => {
                            outcome.proved.push(labels[at].0)
                        }
                        Satisfiable::Yes(witness) if at < first_witness => {
                            (first_witness, outcome.witness) = (at, Some(witness));
                        }
                        _ => {}
                    }
                }
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
            }
            let mut methods: Vec<&str> = running.iter().map(|&at| labels[at].1).collect();
            methods.dedup();
            if !methods.is_empty() {
                limits.report(&describe(outcome.proved.len(), &methods.join(" and ")));
            }
        }
    });
    // An earlier attempt that the clock cut short might have found another.
    outcome.witness.take_if(|_| limits.is_late());
    outcome
}
