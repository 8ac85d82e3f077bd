//! Picks figures out of the logs of Yosys and OpenSTA.

use dslx_protos::{DesignStats, PpaInfo};

/// The `N` of a module or instance named `pNmod`.
fn stage_of(name: &str) -> Option<usize> {
    let number = name.trim_start_matches('\\').strip_prefix('p')?.split_once("mod")?.0;
    number.parse::<u16>().ok().map(usize::from)
}

fn figures(stats: &mut DesignStats, stage: Option<usize>) -> &mut PpaInfo {
    let Some(stage) = stage else { return stats.overall.get_or_insert_default() };
    if stats.per_stage.len() <= stage {
        stats.per_stage.resize_with(stage + 1, PpaInfo::default);
    }
    &mut stats.per_stage[stage]
}

fn is_flop(cell: &str) -> bool {
    let cell = cell.to_ascii_lowercase();
    cell.contains("dff") || ["__df", "__edf", "__sdf"].iter().any(|sky130| cell.contains(sky130))
}

/// Reads `ltp` and `stat`. A later report replaces an earlier one, so the whole hierarchy, which
/// `stat` reports last, replaces the top module alone.
pub fn read_yosys(log: &str, stats: &mut DesignStats) {
    let mut stage = None;
    let mut in_cell_list = false;
    for line in log.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            ["===", module, .., "==="] => (stage, in_cell_list) = (stage_of(module), false),
            ["Longest", "topological", "path", "in", module, length] => {
                let levels = length.trim_matches(|it: char| !it.is_ascii_digit()).parse().ok();
                let figures = figures(stats, stage_of(module));
                figures.levels = figures.levels.max(levels);
            }
            // Newer versions put the count first, and the area after it if there is a library.
            ["Number", "of", "cells:", count] | [count, "cells"] | [count, _, "cells"]
                if count.parse::<i32>().is_ok() =>
            {
                let figures = figures(stats, stage);
                (figures.cells, figures.flops, in_cell_list) = (count.parse().ok(), Some(0), true);
            }
            ["Chip", "area", "for", .., area] => figures(stats, stage).area_um2 = area.parse().ok(),
            [] => in_cell_list = false,
            [first, .., last] if in_cell_list => {
                let count =
                    [(first, last), (last, first)].into_iter().filter(|(cell, _)| is_flop(cell));
                let count = count.filter_map(|(_, count)| count.parse::<i32>().ok()).next();
                let flops = figures(stats, stage).flops.get_or_insert_default();
                *flops = flops.saturating_add(count.unwrap_or(0));
            }
            _ => {}
        }
    }
}

/// Reads `report_checks`, `report_wns` and `report_tns`, and keeps the longest path of the design
/// and of each stage. `unit_ps` is the unit of their times.
pub fn read_opensta(log: &str, unit_ps: f64, stats: &mut DesignStats) {
    let picoseconds = |time: &str| time.parse::<f64>().ok().map(|time| (time * unit_ps) as f32);
    let (mut start, mut end) = ("", "");
    for line in log.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            ["Startpoint:", name, ..] => start = name,
            ["Endpoint:", name, ..] => end = name,
            [time, "data", "arrival", "time"] => {
                let stage = end.split('/').find_map(stage_of);
                for figures_of in [None, stage] {
                    let figures = figures(stats, figures_of);
                    if picoseconds(time) > figures.crit_path_delay_ps {
                        figures.crit_path_delay_ps = picoseconds(time);
                        figures.crit_path_start = Some(start.to_owned());
                        figures.crit_path_end = Some(end.to_owned());
                    }
                }
            }
            ["wns", time] | ["wns", "max", time] => figures(stats, None).wns = picoseconds(time),
            ["tns", time] | ["tns", "max", time] => figures(stats, None).tns = picoseconds(time),
            _ => {}
        }
    }
}
