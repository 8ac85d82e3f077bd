//! The columns and rows in which an exploration is shown.

use dslx_diag::Severity;
use dslx_ir::{FlopKind, Top};
use dslx_report::{Placed, Row, TradeOffs};

use super::{Build, Exploration, Request};
use crate::Error;

/// A heading, and the figure of a build under it. A column in which no build has a figure is left out.
type Column = (&'static str, fn(&Build) -> Option<u64>);

const COLUMNS: [Column; 10] = [
    ("stages", |build| Some(build.stages().into())),
    ("period, ps", |build| Some(build.figures().period_ps)),
    ("predicted", |build| build.measured.map(|_| build.estimated.period_ps)),
    ("area", |build| Some(build.figures().area.round() as u64)),
    ("LUTs", |build| Some(build.figures().resources?[0])),
    ("DSPs", |build| Some(build.figures().resources?[1])),
    ("RAMs", |build| Some(build.figures().resources?[2])),
    ("registers", |build| Some(build.figures().registers)),
    ("latency", latency),
    (CYCLES_PER_RESULT, |build| Some(build.cycles_per_result().into())),
];
const CYCLES_PER_RESULT: &str = "cycles per result";

pub(super) fn trade_offs(exploration: &Exploration, best: &Build) -> TradeOffs {
    let is_shown = |&(heading, figure): &Column| {
        let usual = (heading == CYCLES_PER_RESULT).then_some(1);
        exploration.builds().any(|(_, build)| figure(build) != usual)
    };
    let columns = Vec::from_iter(COLUMNS.into_iter().filter(is_shown));
    let rows = exploration.trials.iter().enumerate().map(|(at, (request, built))| {
        let place = |build: &Build| Placed {
            period_ps: build.figures().period_ps,
            area: build.figures().area,
            stages: build.stages(),
            figures: columns.iter().map(|(_, figure)| figure(build)).collect(),
            relative_cost: if best.product() > 0.0 {
                build.product() / best.product()
            } else {
                1.0
            },
            rank: exploration.rank(at, build, best),
        };
        Row { request: describe(request), outcome: built.as_ref().map(place).map_err(reason) }
    });
    let rows = rows.collect();
    TradeOffs {
        source: source(best),
        columns: columns.iter().map(|&(heading, _)| heading).collect(),
        rows,
    }
}

/// In cycles. That of a proc is from its first stage to its last, and a network has none.
fn latency(build: &Build) -> Option<u64> {
    let (output, options) = (&build.generated.output, &build.generated.options.codegen);
    match &output.schedules[..] {
        [(Top::Proc(_), schedule)] => {
            let delays = |kind: &FlopKind| matches!(kind, FlopKind::Flop | FlopKind::Skid);
            let at_ports =
                [options.input_flops, options.output_flops].into_iter().filter(delays).count();
            Some(u64::from(schedule.stage_count()) - 1 + at_ports as u64)
        }
        [_] => output.signature.pipeline.as_ref()?.latency?.try_into().ok(),
        _ => None,
    }
}

fn describe(request: &Request) -> String {
    let stages =
        request.stages.map(|count| format!("{count} stage{}", if count == 1 { "" } else { "s" }));
    let clock = request.clock_period_ps.map(|period| format!("{period} ps"));
    Vec::from_iter(stages.into_iter().chain(clock)).join(", ")
}

/// One line. `dslx build` with the same request gives the rest.
fn reason(error: &Error) -> String {
    let text = match error {
        Error::Design(findings) => {
            let first = findings.diagnostics.iter().find(|each| each.severity == Severity::Error);
            first.map_or_else(|| error.to_string(), |each| each.message.clone())
        }
        Error::Options(text) | Error::Input(text) => text.clone(),
    };
    text.lines().next().unwrap_or("").to_owned()
}

fn source(best: &Build) -> String {
    let model = best.generated.options.scheduling.delay_model.name();
    match best.measured {
        Some(_) => format!(
            "Figures are measured by synthesis, and predictions are those of the {model} model."
        ),
        None => format!("Figures are estimates, with the delays of the {model} model."),
    }
}
