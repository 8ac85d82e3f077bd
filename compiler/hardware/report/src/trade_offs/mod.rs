//! Several builds of one design, side by side: a table for the terminal, and the same with a plot for the page.

mod plot;

use crate::html::{Text, grouped, put};

/// The builds, in the order in which they were asked for.
#[derive(Clone, Debug)]
pub struct TradeOffs {
    /// A sentence that says where the figures come from.
    pub source: String,
    /// The heading of each of [`Placed::figures`].
    pub columns: Vec<&'static str>,
    /// One for each build.
    pub rows: Vec<Row>,
}

/// One build.
#[derive(Clone, Debug)]
pub struct Row {
    /// What was asked for, such as `3 stages`.
    pub request: String,
    /// The error is one line that says why there is no such build.
    pub outcome: Result<Placed, String>,
}

/// A build that has figures, and so a place in the plot.
#[derive(Clone, Debug)]
pub struct Placed {
    /// The plot's horizontal position.
    pub period_ps: u64,
    /// Its vertical position.
    pub area: f64,
    /// Its label there.
    pub stages: u32,
    /// The cells of the table. `None` is a figure that this design does not have.
    pub figures: Vec<Option<u64>>,
    /// Its area × period, as a multiple of the least.
    pub relative_cost: f64,
    /// How it compares with the others.
    pub rank: Rank,
}

/// How a build compares with the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// Another build is at least as fast and at least as small.
    Beaten,
    /// No other is both.
    Unbeaten,
    /// Of those, it has the least area × period.
    Best,
}

impl Rank {
    fn mark(self) -> &'static str {
        match self {
            Rank::Beaten => "",
            Rank::Unbeaten => "*",
            Rank::Best => "**",
        }
    }

    fn class(self) -> &'static str {
        match self {
            Rank::Beaten => "beaten",
            Rank::Unbeaten => "unbeaten",
            Rank::Best => "best",
        }
    }
}

const UNBEATEN_LEGEND: &str = "no other build is both as fast and as small";
const BEST_LEGEND: &str = "the least area × period";

impl Placed {
    fn cells(&self) -> Vec<String> {
        let figures = self.figures.iter().map(|figure| figure.map_or("-".to_owned(), grouped));
        figures.chain([format!("{:.2}", self.relative_cost)]).collect()
    }
}

impl TradeOffs {
    fn headings(&self) -> Vec<String> {
        self.columns.iter().chain(&["area × period"]).map(|&heading| heading.to_owned()).collect()
    }

    /// A table in aligned columns, with its legend.
    pub fn to_text(&self) -> String {
        let headings = self.headings();
        let mut widths = Vec::from_iter(headings.iter().map(|heading| heading.chars().count()));
        for placed in self.rows.iter().flat_map(|row| &row.outcome) {
            widths
                .iter_mut()
                .zip(placed.cells())
                .for_each(|(width, cell)| *width = cell.len().max(*width));
        }
        let aligned = |cells: Vec<String>| -> String {
            cells
                .iter()
                .zip(&widths)
                .flat_map(|(cell, width)| ["  ".to_owned(), format!("{cell:>width$}")])
                .collect()
        };
        let first = self.rows.iter().map(|row| row.request.len()).fold("request".len(), usize::max);
        let mut text = String::new();
        put!(text, "{:<first$}{}", "request", aligned(headings));
        for Row { request, outcome } in &self.rows {
            let rest = match outcome {
                Ok(placed) => format!("{} {}", aligned(placed.cells()), placed.rank.mark()),
                Err(reason) => format!("  {reason}"),
            };
            put!(text, "{request:<first$}{}", rest.trim_end());
        }
        put!(text, "\n*  {UNBEATEN_LEGEND}\n** {BEST_LEGEND}\n{}", self.source);
        text
    }

    /// The section that opens the page.
    pub(crate) fn write(&self, page: &mut String) {
        put!(page, "<style>\n{}</style>", include_str!("trade_offs.css"));
        put!(
            page,
            "<section id=\"trade-offs\"><h2>Trade-offs</h2><p>{}</p><div>",
            Text(&self.source)
        );
        put!(page, "<figure>");
        plot::write(page, &self.rows);
        put!(page, "<figcaption class=\"legend\"><span><i class=\"best\"></i>{BEST_LEGEND}</span>");
        put!(page, "<span><i class=\"unbeaten\"></i>{UNBEATEN_LEGEND}</span>");
        put!(page, "<span>Numbers are stages.</span></figcaption></figure>");
        put!(page, "<div><table><tr><th>request<th>{}", self.headings().join("<th>"));
        for Row { request, outcome } in &self.rows {
            let request = Text(request);
            match outcome {
                Ok(placed) => {
                    let (class, cells) = (placed.rank.class(), placed.cells().join("<td>"));
                    put!(
                        page,
                        "<tr class=\"{class}\"><td><i class=\"{class}\"></i>{request}<td>{cells}"
                    );
                }
                Err(reason) => {
                    let (span, reason) = (self.columns.len() + 1, Text(reason));
                    put!(
                        page,
                        "<tr class=\"failed\"><td><i></i>{request}<td colspan=\"{span}\">{reason}"
                    );
                }
            }
        }
        put!(
            page,
            "</table><p>The report below is of the build with {BEST_LEGEND}.</p></div></div></section>"
        );
    }
}
