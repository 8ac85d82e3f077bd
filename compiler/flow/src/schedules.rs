//! The files that describe a schedule.

use dslx_ir::{Package, Top, node_names};
use dslx_protos::{
    PackageScheduleProto, PassMetricsProto, PassPipelineMetricsProto, PipelineScheduleProto,
    SchedulesEntry, StageProto, TimedNodeProto,
};
use dslx_report::{Report, TradeOffs};
use dslx_schedule::Schedule;
use dslx_timing::DelayModel;

use crate::origin::Origin;

/// The schedules of a design's functions and procs. A design with no pipeline has none.
pub struct Schedules<'a> {
    pub(crate) package: &'a Package,
    pub(crate) each: Vec<(Top, &'a Schedule)>,
    pub(crate) delay_model: &'a DelayModel,
    pub(crate) origin: &'a Origin<'a>,
}

impl Schedules<'_> {
    /// Each node's stage and delay.
    pub fn to_message(&self) -> PackageScheduleProto {
        package_schedule(self.package, &self.each)
    }

    /// The scheduling passes that ran.
    pub fn pass_metrics(&self) -> PassPipelineMetricsProto {
        pass_metrics(self.package, &self.each)
    }

    /// An HTML page of the stages. It shows the DSLX files that are at hand, and only names the rest.
    pub fn to_html(&self) -> String {
        self.page(None)
    }

    pub(crate) fn page(&self, trade_offs: Option<&TradeOffs>) -> String {
        let text =
            |(&number, path): (&u32, &String)| Some((number, self.origin.text(number, path)?));
        Report {
            package: self.package,
            schedules: &self.each,
            delay_model: self.delay_model.name(),
            sources: &self.package.files.iter().filter_map(text).collect(),
        }
        .to_html_after(trade_offs)
    }
}

fn package_schedule(package: &Package, schedules: &[(Top, &Schedule)]) -> PackageScheduleProto {
    let entry = |&(member, schedule): &(Top, &Schedule)| SchedulesEntry {
        key: Some(package.name_of(member).to_owned()),
        value: Some(pipeline_schedule(package, member, schedule)),
    };
    let mut schedules: Vec<SchedulesEntry> = schedules.iter().map(entry).collect();
    schedules.sort_by(|one, other| one.key.cmp(&other.key));
    PackageScheduleProto { schedules, ..Default::default() }
}

fn pipeline_schedule(package: &Package, member: Top, schedule: &Schedule) -> PipelineScheduleProto {
    let names = node_names(package, member);
    let mut stages: Vec<StageProto> = (0..schedule.stage_count())
        .map(|stage| StageProto { stage: Some(stage as i32), timed_nodes: Vec::new() })
        .collect();
    for node in package.graph_of(member).ids() {
        stages[schedule.stage(node) as usize].timed_nodes.push(TimedNodeProto {
            node: Some(names[node].to_string()),
            node_delay_ps: Some(schedule.delay_ps(node) as i64),
            path_delay_ps: Some(schedule.arrival_ps(node) as i64),
        });
    }
    PipelineScheduleProto {
        function: Some(package.name_of(member).to_owned()),
        stages,
        min_clock_period_ps: schedule.min_clock_period_ps.map(|period| period as i64),
        length: Some(schedule.stage_count().into()),
        target_clock_period_ps: Some(schedule.clock_period_ps as i64),
    }
}

/// One pass for each function or proc. Durations are left out, since they differ from run to run.
fn pass_metrics(package: &Package, schedules: &[(Top, &Schedule)]) -> PassPipelineMetricsProto {
    let pass = |(number, &(member, _)): (i64, &(Top, &Schedule))| PassMetricsProto {
        pass_name: Some(format!("schedule {}", package.name_of(member))),
        changed: Some(1),
        pass_numbers: vec![number],
        ..Default::default()
    };
    let count = Some(schedules.len() as i64);
    let nested_results = (0..).zip(schedules).map(pass).collect();
    let all = PassMetricsProto {
        pass_name: Some("scheduling".to_owned()),
        changed: count,
        nested_results,
        ..Default::default()
    };
    PassPipelineMetricsProto { total_passes: count, pass_metrics: Some(all) }
}
