//! Feedback, from a synthesiser whose delays the tests choose.

use std::sync::{Arc, Mutex};

use dslx_diag::{Message, Severity, catalogue};
use dslx_ir::{Function, NodeMap, Op, Package};
use dslx_schedule::{
    Extent, Feedback, OnUnmetClock, Options, Schedule, Synthesiser, schedule_function,
};
use dslx_timing::DelayModel;

/// An `add` takes 100 ps and an `xor` 300 ps, where the built-in models say the opposite.
#[derive(Debug, Default)]
struct SlowXor {
    /// The logic of each function that was measured, in order.
    seen: Mutex<Vec<String>>,
}

impl Synthesiser for SlowXor {
    fn delays_ps(&self, functions: &[Function]) -> Result<Vec<u64>, String> {
        let measure = |function: &Function| {
            let mut package = Package::new("p");
            package.functions.push(function.clone());
            dslx_ir::verify(&package).unwrap();
            let (mut arrivals, mut logic) = (NodeMap::<u64>::new(), Vec::new());
            for (id, node) in function.graph.iter() {
                let delay = match node.op {
                    Op::Xor => 300,
                    Op::Add | Op::Sub | Op::And | Op::Or => 100,
                    _ => 0,
                };
                logic.extend((delay > 0).then_some(node.op.mnemonic()));
                arrivals[id] =
                    delay + node.operands.iter().map(|&from| arrivals[from]).max().unwrap_or(0);
            }
            self.seen.lock().unwrap().push(logic.join(" "));
            arrivals[function.result]
        };
        Ok(functions.iter().map(measure).collect())
    }
}

/// Six additions and then four xors: 1,800 ps, which two stages can share equally.
fn chain() -> Package {
    let line = |n: u32| {
        let op = if n <= 6 { "add" } else { "xor" };
        format!("{} v{n}: bits[32] = {op}(v{}, y)\n", if n == 10 { "ret" } else { "" }, n - 1)
    };
    let body: String = (1..=10).map(line).collect();
    dslx_ir::parse(&format!(
        "package p\ntop fn f(v0: bits[32], y: bits[32]) -> bits[32] {{\n{body}}}"
    ))
    .unwrap()
}

fn feedback(synthesiser: &Arc<SlowXor>, rounds: u32) -> Feedback {
    Feedback {
        synthesiser: synthesiser.clone(),
        rounds,
        delay_driven_paths: 0,
        fanout_driven_paths: 0,
        stochastic_ratio: 1.0,
        extent: Extent::Cone,
    }
}

fn schedule(package: &Package, feedback: Feedback, options: Options) -> Result<Schedule, Message> {
    let delay_model = DelayModel::built_in("asap7").unwrap();
    let options = Options { delay_model, feedback: Some(feedback), ..options };
    schedule_function(package, package.functions.values().next().unwrap(), &options)
}

fn stages(count: u32) -> Options {
    Options { pipeline_stages: Some(count), ..Options::default() }
}

fn clock(period: u64) -> Options {
    Options { clock_period_ps: Some(period), ..Options::default() }
}

/// To the nearest 10 ps, since each node's share of a measurement is rounded.
fn delays(schedule: &Schedule) -> Vec<u64> {
    schedule.stages.iter().map(|stage| (stage.delay_ps + 5) / 10 * 10).collect()
}

#[test]
fn more_rounds_balance_the_stages() {
    let after =
        |rounds| delays(&schedule(&chain(), feedback(&Arc::default(), rounds), stages(2)).unwrap());
    assert!(after(1)[1] >= 1400);
    assert_eq!(after(6), [900, 900]);
}

#[test]
fn a_clock_is_met_as_measured() {
    let schedule = schedule(&chain(), feedback(&Arc::default(), 8), clock(650)).unwrap();
    assert!(delays(&schedule).iter().all(|&delay| delay <= 650), "{:?}", schedule.messages);
    assert_eq!(delays(&schedule).iter().sum::<u64>(), 1800);
}

#[test]
fn a_clock_that_only_the_model_misses_is_met() {
    let package = dslx_ir::parse(
        "package p\ntop fn f(x: bits[64], y: bits[64]) -> bits[64] { ret s: bits[64] = add(x, y) }",
    );
    let schedule = schedule(&package.unwrap(), feedback(&Arc::default(), 2), clock(100)).unwrap();
    assert_eq!(delays(&schedule), [100]);
    assert!(schedule.messages.iter().all(|message| message.severity() == Severity::Note));
}

#[test]
fn a_clock_that_synthesis_misses_fails_or_warns() {
    let options = Options { pipeline_stages: Some(2), ..clock(800) };
    let error =
        schedule(&chain(), feedback(&Arc::default(), 6), options.clone()).unwrap_err().to_string();
    assert!(
        error.contains("in 2 stage(s) with a clock period of 800 ps") && error.contains("xor `v"),
        "{error}"
    );
    let recovering = Options { on_unmet_clock: OnUnmetClock::UseShortestPeriod, ..options };
    let schedule = schedule(&chain(), feedback(&Arc::default(), 6), recovering).unwrap();
    assert_eq!(delays(&schedule), [900, 900]);
    let warning = schedule.messages.last().unwrap();
    assert!(
        warning.code == catalogue::hardware::CLOCK_NOT_MET
            && warning.text.starts_with("`f` cannot meet")
    );
}

/// What the first round measures besides the whole stage.
fn parts(change: impl FnOnce(&mut Feedback)) -> Vec<String> {
    let package = dslx_ir::parse(
        "package p
        top fn f(x: bits[8], y: bits[8], wide: bits[64], other: bits[64]) -> (bits[8], bits[8], bits[64]) {
          slow: bits[8] = add(x, y)
          quick: bits[8] = and(x, y)
          late: bits[8] = xor(slow, quick)
          beside: bits[8] = sub(x, y)
          widest: bits[64] = or(wide, other)
          ret r: (bits[8], bits[8], bits[64]) = tuple(late, beside, widest)
        }",
    );
    let synthesiser = Arc::default();
    let mut feedback = feedback(&synthesiser, 1);
    change(&mut feedback);
    schedule(&package.unwrap(), feedback, stages(1)).unwrap();
    let mut seen = synthesiser.seen.lock().unwrap().clone();
    seen.retain(|logic| logic != "add and xor sub or");
    seen
}

#[test]
fn the_extent_is_a_path_a_cone_or_a_window() {
    let slowest =
        |extent| parts(|feedback| (feedback.delay_driven_paths, feedback.extent) = (1, extent));
    assert_eq!(slowest(Extent::Path), ["add xor"]);
    assert_eq!(slowest(Extent::Cone), ["add and xor"]);
    assert_eq!(slowest(Extent::Window), ["add and xor sub"]);
}

#[test]
fn parts_are_chosen_by_delay_by_fanout_or_by_lot() {
    assert!(parts(|_| ()).is_empty());
    assert_eq!(parts(|feedback| feedback.delay_driven_paths = 2), ["add and xor", "sub"]);
    assert_eq!(parts(|feedback| feedback.fanout_driven_paths = 1), ["or"]);
    let drawn =
        || parts(|feedback| (feedback.delay_driven_paths, feedback.stochastic_ratio) = (2, 0.5));
    assert_eq!((drawn().len(), drawn()), (2, drawn()));
    assert!(drawn().contains(&"or".to_owned()), "{:?}", drawn());
}
