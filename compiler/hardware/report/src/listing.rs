//! The source lines that became logic, each with its stages.

use std::collections::BTreeMap;

use dslx_ir::Pos;

use crate::Report;
use crate::html::{Text, put};

/// Lines shown before and after each one in use.
const CONTEXT: u32 = 3;

#[derive(Clone, Copy)]
struct LineUse {
    first_stage: u32,
    last_stage: u32,
    /// Whether the slowest stage's critical path passes through the line.
    is_critical: bool,
}

struct File<'a> {
    lines: Vec<&'a str>,
    uses: BTreeMap<u32, LineUse>,
}

pub(crate) struct Listing<'a> {
    paths: &'a BTreeMap<u32, String>,
    files: BTreeMap<u32, File<'a>>,
}

impl<'a> Listing<'a> {
    pub fn new(report: &Report<'a>) -> Listing<'a> {
        let files = report.sources.iter().map(|(&number, text)| {
            (number, File { lines: text.lines().collect(), uses: BTreeMap::new() })
        });
        let mut listing = Listing { paths: &report.package.files, files: files.collect() };
        for &(member, schedule) in report.schedules {
            let graph = report.package.graph_of(member);
            let logic = graph.ids().filter(|&id| schedule.is_logic(id)).map(|id| (id, false));
            let on_paths = schedule
                .stages
                .iter()
                .flat_map(|stage| &stage.critical_path)
                .map(|step| (step.node, false));
            for (id, is_critical) in logic
                .chain(on_paths)
                .chain(schedule.critical_path().iter().map(|step| (step.node, true)))
            {
                if let Some(pos) = graph[id].pos {
                    listing.record(pos, schedule.stage(id), is_critical);
                }
            }
        }
        listing.files.retain(|_, file| !file.uses.is_empty());
        listing
    }

    fn record(&mut self, pos: Pos, stage: u32, is_critical: bool) {
        let Some(file) =
            self.files.get_mut(&pos.file).filter(|file| (pos.line as usize) < file.lines.len())
        else {
            return;
        };
        let used = file.uses.entry(pos.line).or_insert(LineUse {
            first_stage: stage,
            last_stage: stage,
            is_critical,
        });
        used.first_stage = used.first_stage.min(stage);
        used.last_stage = used.last_stage.max(stage);
        used.is_critical |= is_critical;
    }

    fn path(&self, file: u32) -> &str {
        self.paths.get(&file).map_or("unknown file", String::as_str)
    }

    /// The place as `name.x:line`, and a link if the listing has the line.
    pub fn link(&self, pos: Pos) -> String {
        let (path, line) = (self.path(pos.file), u64::from(pos.line) + 1);
        let name = Text(path.rsplit('/').next().unwrap_or(path));
        if self.files.get(&pos.file).is_some_and(|file| file.uses.contains_key(&pos.line)) {
            format!("<a href=\"#f{}-{line}\">{name}:{line}</a>", pos.file)
        } else {
            format!("{name}:{line}")
        }
    }

    pub fn write(&self, page: &mut String) {
        if self.files.is_empty() {
            return;
        }
        put!(page, "<aside>");
        for (&number, file) in &self.files {
            put!(page, "<h2>{}</h2><table><tr><th>line<th>stage<th>", Text(self.path(number)));
            let mut next = 0;
            for &used in file.uses.keys() {
                let start = used.saturating_sub(CONTEXT).max(next);
                if start > next {
                    put!(page, "<tr><td>⋮<td><td>");
                }
                next = (used + CONTEXT + 1).min(file.lines.len() as u32);
                (start..next).for_each(|line| file.write_line(page, number, line));
            }
            put!(page, "</table>");
        }
        put!(page, "</aside>");
    }
}

impl File<'_> {
    fn write_line(&self, page: &mut String, file: u32, line: u32) {
        let (text, number) = (Text(self.lines[line as usize]), line + 1);
        let Some(&LineUse { first_stage, last_stage, is_critical }) = self.uses.get(&line) else {
            return put!(page, "<tr><td>{number}<td><td><code>{text}</code>");
        };
        let stages = if first_stage == last_stage {
            first_stage.to_string()
        } else {
            format!("{first_stage}–{last_stage}")
        };
        let class = if is_critical { "critical" } else { "used" };
        put!(
            page,
            "<tr id=\"f{file}-{number}\" class=\"{class}\"><td>{number}<td>{stages}<td><code>{text}</code>"
        );
    }
}
