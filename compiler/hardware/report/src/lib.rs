//! The pipeline report: one HTML file with each stage's delay, registers and critical path, linked to the source.
//!
//! The page has no script and loads nothing. Its size follows the critical paths and the source lines
//! in use, not the number of nodes. All text of the user's is escaped.

#![warn(missing_docs)]

mod html;
mod listing;
mod stages;
mod trade_offs;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dslx_ir::{Package, Top};
use dslx_schedule::Schedule;

use crate::html::{Text, grouped, put};
use crate::listing::Listing;
pub use crate::trade_offs::{Placed, Rank, Row, TradeOffs};

/// What a page is made from.
pub struct Report<'a> {
    /// The design as it was scheduled.
    pub package: &'a Package,
    /// Each gets a section.
    pub schedules: &'a [(Top, &'a Schedule)],
    /// Its name, for the heading.
    pub delay_model: &'a str,
    /// The text of those of `Package::files` that are at hand.
    pub sources: &'a BTreeMap<u32, String>,
}

impl Report<'_> {
    /// The whole page.
    pub fn to_html(&self) -> String {
        self.to_html_after(None)
    }

    /// The page of one of several builds, which opens with all of them.
    pub fn to_html_after(&self, trade_offs: Option<&TradeOffs>) -> String {
        let (mut page, title) = (String::new(), Text(&self.package.name));
        put!(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">");
        put!(page, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">");
        put!(
            page,
            "<title>{title}: pipeline report</title>\n<style>\n{}</style>",
            include_str!("report.css")
        );
        put!(
            page,
            "<header><h1>{title}</h1><p>Pipeline report. Delays are estimates of the <b>{}</b> model.</p></header>",
            Text(self.delay_model)
        );
        if let Some(trade_offs) = trade_offs {
            trade_offs.write(&mut page);
        }
        let listing = Listing::new(self);
        put!(page, "<main><div>");
        self.write_overview(&mut page);
        for (number, &(member, schedule)) in self.schedules.iter().enumerate() {
            put!(page, "<section id=\"s{number}\"><h2>{}</h2>", Text(self.package.name_of(member)));
            write_summary(&mut page, member, schedule);
            stages::write(&mut page, self.package.graph_of(member), schedule, &listing);
            put!(page, "</section>");
        }
        put!(page, "</div>");
        listing.write(&mut page);
        put!(page, "</main>\n</html>");
        page
    }

    /// For a network, a row for each proc, from the slowest down.
    fn write_overview(&self, page: &mut String) {
        if self.schedules.len() < 2 {
            return;
        }
        let mut rows = Vec::from_iter(self.schedules.iter().enumerate());
        rows.sort_by_key(|(_, (_, schedule))| Reverse(slowest_delay(schedule)));
        put!(page, "<h2>{} procs</h2><div class=\"overview\"><table>", rows.len());
        put!(page, "<tr><th>slowest stage<th>cycles per activation<th>register bits<th>proc");
        for (number, &(member, schedule)) in rows {
            let (delay, bits) =
                (grouped(slowest_delay(schedule)), grouped(schedule.register_bits()));
            let name = Text(self.package.name_of(member));
            let cycles = grouped(schedule.worst_case_throughput.into());
            put!(
                page,
                "<tr><td>{delay} ps<td>{cycles}<td>{bits}<td><a href=\"#s{number}\">{name}</a>"
            );
        }
        put!(page, "</table></div>");
    }
}

fn slowest_delay(schedule: &Schedule) -> u64 {
    schedule.stages[schedule.slowest_stage()].delay_ps
}

fn write_summary(page: &mut String, member: Top, schedule: &Schedule) {
    let mut figures = vec![
        ("stages", grouped(schedule.stage_count().into())),
        ("clock period", format!("{} ps", grouped(schedule.clock_period_ps))),
        ("slowest stage", format!("{} ps", grouped(slowest_delay(schedule)))),
        ("register bits", grouped(schedule.register_bits())),
    ];
    if matches!(member, Top::Proc(_)) {
        figures.push(("cycles per activation", grouped(schedule.worst_case_throughput.into())));
    }
    put!(page, "<dl>");
    for (label, figure) in figures {
        put!(page, "<div><dt>{label}</dt><dd>{figure}</dd></div>");
    }
    put!(page, "</dl>");
}
