//! The files that describe a schedule.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use dslx_frame::read_text;
use dslx_ir::{Package, Top, node_names};
use dslx_protos::{
    PackageScheduleProto, PassMetricsProto, PassPipelineMetricsProto, PipelineScheduleProto,
    SchedulesEntry, StageProto, TextFormat, TimedNodeProto,
};
use dslx_report::Report;
use dslx_schedule::Schedule;

use super::Scheduling;

#[derive(clap::Args, Clone, Debug, Default)]
#[group(skip)]
pub struct OutputFlags {
    /// Write each node's stage and delay, as a text proto
    #[arg(long, value_name = "FILE")]
    output_schedule_path: Option<PathBuf>,
    /// Write an HTML page of the stages, their registers and their critical paths
    #[arg(long, value_name = "FILE")]
    output_pipeline_report_path: Option<PathBuf>,
    /// Write the scheduling options in effect, as a text proto
    #[arg(long, value_name = "FILE")]
    scheduling_options_used_textproto_file: Option<PathBuf>,
    /// Write the scheduling passes that ran, as a text proto
    #[arg(long, value_name = "FILE")]
    output_scheduling_pass_metrics_path: Option<PathBuf>,
}

impl Scheduling {
    /// The path and text of each file that the flags ask for. A design with no pipeline has no `schedules`.
    pub fn outputs(
        &self,
        package: &Package,
        schedules: &[(Top, &Schedule)],
    ) -> Vec<(PathBuf, String)> {
        let mut files = Vec::new();
        let mut add = |path: &Option<PathBuf>, text: &dyn Fn() -> String| {
            files.extend(path.iter().map(|path| (path.clone(), text())))
        };
        add(&self.outputs.output_schedule_path, &|| package_schedule(package, schedules).to_text());
        add(&self.outputs.scheduling_options_used_textproto_file, &|| self.used.to_text());
        add(&self.outputs.output_scheduling_pass_metrics_path, &|| {
            pass_metrics(package, schedules).to_text()
        });
        add(&self.outputs.output_pipeline_report_path, &|| {
            Report {
                package,
                schedules,
                delay_model: self.options.delay_model.name(),
                sources: &sources(package, &self.sources),
            }
            .to_html()
        });
        files
    }
}

/// The report shows the DSLX files that are loaded or can be read from here, and only names the rest.
fn sources(package: &Package, loaded: &BTreeMap<u32, Arc<str>>) -> BTreeMap<u32, String> {
    let dslx_files = package.files.iter().filter(|(_, path)| path.ends_with(".x"));
    let text = |number, path| {
        loaded.get(&number).map(|text| text.to_string()).or_else(|| read_text(path).ok())
    };
    dslx_files.filter_map(|(&number, path)| Some((number, text(number, path)?))).collect()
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
