//! Which operations samples had, and where their time went.

use std::collections::BTreeMap;
use std::fmt::Write;

use dslx_bits::Type;
use dslx_ir::{MNEMONICS, Node, Package};
use dslx_protos::{SampleSummaryProto, SummaryNodeProto};

use crate::run::{Stage, Witness};

impl Witness for SampleSummaryProto {
    fn package(&mut self, package: &Package, is_optimised: bool) {
        let list =
            if is_optimised { &mut self.optimized_nodes } else { &mut self.unoptimized_nodes };
        for graph in package.members().map(|member| package.graph_of(member)) {
            list.extend(graph.iter().map(|(_, node)| SummaryNodeProto {
                operands: node.operands.iter().map(|&operand| describe(&graph[operand])).collect(),
                ..describe(node)
            }));
        }
    }
}

/// A node, without its operands.
fn describe(node: &Node) -> SummaryNodeProto {
    SummaryNodeProto {
        op: Some(node.op.mnemonic().to_owned()),
        r#type: Some(kind_of(&node.ty).to_owned()),
        width: Some(node.width().into()),
        operands: Vec::new(),
    }
}

fn kind_of(ty: &Type) -> &'static str {
    match ty {
        _ if ty.is_bits() => "bits",
        _ if ty.is_token() => "token",
        _ if ty.as_array().is_some() => "array",
        _ => "tuple",
    }
}

const COLUMNS: [&str; 9] =
    ["all", "0 bits", "1", "2-62", "63-65", "66-128", "129+", "aggregate", "3+ inputs"];

/// The sum of many summaries.
#[derive(Default)]
pub struct Totals {
    samples: u64,
    /// Before and after optimisation.
    operations: [BTreeMap<String, [u64; COLUMNS.len()]>; 2],
    /// For generation, and then for each stage: how many samples, the total and the longest in nanoseconds.
    times: BTreeMap<Option<Stage>, [u64; 3]>,
}

impl Totals {
    /// Counts one sample's operations and times.
    pub fn add(&mut self, summary: &SampleSummaryProto) {
        self.samples += 1;
        for (table, nodes) in
            self.operations.iter_mut().zip([&summary.unoptimized_nodes, &summary.optimized_nodes])
        {
            for node in nodes {
                let row = table.entry(node.op().to_owned()).or_default();
                let column = match (node.r#type(), node.width()) {
                    ("bits", ..=0) | ("token", _) => 1,
                    ("bits", 1) => 2,
                    ("bits", 2..=62) => 3,
                    ("bits", 63..=65) => 4,
                    ("bits", 66..=128) => 5,
                    ("bits", _) => 6,
                    _ => 7,
                };
                row[0] += 1;
                row[column] += 1;
                row[8] += u64::from(node.operands.len() > 2);
            }
        }
        let mut timing = summary.timing.clone().unwrap_or_default();
        for stage in [None].into_iter().chain(Stage::ALL.map(Some)) {
            if let Some(time) =
                stage.map_or(timing.generate_sample_ns, |stage| *stage.time(&mut timing))
            {
                let [count, total, longest] = self.times.entry(stage).or_default();
                (*count, *total, *longest) =
                    (*count + 1, total.saturating_add(time), time.max(*longest));
            }
        }
    }

    /// Tables of the time in each stage, and of the operations by width before and after optimisation.
    pub fn report(&self) -> Result<String, std::fmt::Error> {
        let mut out = format!(
            "{} sample(s)\n\n{:34}{:>10}{:>10}{:>10}{:>10}\n",
            self.samples, "time", "samples", "total s", "mean ms", "max ms"
        );
        for (stage, &[count, total, longest]) in &self.times {
            let (name, total, longest) =
                (stage.map_or("generation", Stage::name), total as f64, longest as f64);
            writeln!(
                out,
                "{name:34}{count:10}{:10.1}{:10.2}{:10.0}",
                total / 1e9,
                total / 1e6 / count as f64,
                longest / 1e6
            )?;
        }
        for (title, table) in
            ["before optimisation", "after optimisation"].into_iter().zip(&self.operations)
        {
            writeln!(
                out,
                "\n{title:20}{}",
                COLUMNS.map(|column| format!("{column:>10}")).concat()
            )?;
            for (operation, row) in table {
                writeln!(out, "{operation:20}{}", row.map(|count| format!("{count:10}")).concat())?;
            }
            let missing: Vec<&str> =
                MNEMONICS.iter().copied().filter(|name| !table.contains_key(*name)).collect();
            writeln!(out, "never seen: {}", missing.join(", "))?;
        }
        Ok(out)
    }
}
