//! A row for each stage, which opens to its critical path.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dslx_ir::{Graph, Op};
use dslx_schedule::{Schedule, Stage};
use dslx_timing::PathStep;

use crate::html::{Text, grouped, put};
use crate::listing::Listing;

/// A bar has at most this many blocks; beyond that, neighbouring steps share one.
const MAX_BLOCKS: usize = 100;

/// The style class and legend of each kind of operation.
const KINDS: [(&str, &str); 5] = [
    ("add", "add, compare"),
    ("mul", "multiply, divide"),
    ("mux", "select, shift, index"),
    ("bit", "bitwise"),
    ("etc", "other"),
];

fn class_of(op: &Op) -> &'static str {
    use Op::*;
    match op {
        Add | Sub | Neg => "add",
        _ if op.is_comparison() => "add",
        UMul | SMul | UMulp | SMulp | UDiv | SDiv | UMod | SMod => "mul",
        Sel { .. }
        | OneHotSel
        | PrioritySel
        | Gate
        | Shll
        | Shrl
        | Shra
        | DynamicBitSlice
        | BitSliceUpdate => "mux",
        ArrayIndex { .. } | ArrayUpdate { .. } | ArraySlice => "mux",
        Not | And | Or | Xor | Nand | Nor | AndReduce | OrReduce | XorReduce => "bit",
        _ => "etc",
    }
}

pub(crate) fn write(page: &mut String, graph: &Graph, schedule: &Schedule, listing: &Listing) {
    let mut operations = vec![BTreeMap::<&str, u64>::new(); schedule.stages.len()];
    for (id, node) in
        graph.iter().filter(|&(id, node)| schedule.is_logic(id) && !node.op.is_source())
    {
        *operations[schedule.stage(id) as usize].entry(node.op.mnemonic()).or_default() += 1;
    }
    let legend: String = KINDS
        .iter()
        .flat_map(|(class, name)| ["<span><i class=\"", class, "\"></i>", name, "</span>"])
        .collect();
    put!(page, "<p class=\"legend\">{legend}</p>");
    put!(
        page,
        "<div class=\"row heading\"><span>stage</span><span>critical path, against the clock period</span><span>delay</span><span>registers after</span></div>"
    );
    let most_bits = schedule.stages.iter().map(|stage| stage.register_bits).max().unwrap_or(0);
    let slowest = schedule.slowest_stage();
    for (number, (stage, operations)) in schedule.stages.iter().zip(operations).enumerate() {
        let state = if number == slowest { " open class=\"slowest\"" } else { "" };
        put!(page, "<details{state}><summary class=\"row\"><span>{number}</span>");
        write_bar(page, graph, stage, schedule.clock_period_ps);
        let (delay, bits, share) = (
            grouped(stage.delay_ps),
            grouped(stage.register_bits),
            percent(stage.register_bits, most_bits),
        );
        put!(
            page,
            "<span class=\"delay\">{delay} ps</span><span class=\"bits\" style=\"--share:{share}\">{bits} bits</span></summary>"
        );
        write_operation_counts(page, operations);
        write_path(page, graph, &stage.critical_path, listing);
        put!(page, "</details>");
    }
}

fn percent(part: u64, whole: u64) -> String {
    format!("{:.2}%", 100.0 * part as f64 / whole.max(1) as f64)
}

fn write_bar(page: &mut String, graph: &Graph, stage: &Stage, period: u64) {
    let steps: Vec<&PathStep> =
        stage.critical_path.iter().filter(|step| step.delay_ps > 0).collect();
    put!(page, "<span class=\"bar\">");
    for block in steps.chunks(steps.len().div_ceil(MAX_BLOCKS).max(1)) {
        let delay: u64 = block.iter().map(|step| step.delay_ps).sum();
        let op = &graph[block.iter().max_by_key(|step| step.delay_ps).unwrap_or(&block[0]).node].op;
        let (class, width, name) = (class_of(op), percent(delay, period), op.mnemonic());
        let others =
            if block.len() > 1 { format!(" and {} more", block.len() - 1) } else { String::new() };
        put!(
            page,
            "<i class=\"{class}\" style=\"width:{width}\" title=\"{name}{others}: {delay} ps\"><b>{name}</b></i>"
        );
    }
    put!(page, "</span>");
}

fn write_operation_counts(page: &mut String, operations: BTreeMap<&str, u64>) {
    let mut operations = Vec::from_iter(operations);
    operations.sort_by_key(|&(_, count)| Reverse(count));
    let counts: Vec<String> =
        operations.iter().map(|&(name, count)| format!("{} {name}", grouped(count))).collect();
    put!(
        page,
        "<p>{}</p>",
        if counts.is_empty() {
            "No logic.".to_owned()
        } else {
            format!("Logic: {}.", counts.join(", "))
        }
    );
}

fn write_path(page: &mut String, graph: &Graph, path: &[PathStep], listing: &Listing) {
    if path.is_empty() {
        return;
    }
    put!(
        page,
        "<div class=\"path\"><table><tr><th>arrives<th>adds<th>operation<th>bits<th>name<th>source"
    );
    for step in path {
        let node = &graph[step.node];
        let (arrival, delay, width) =
            (grouped(step.arrival_ps), grouped(step.delay_ps), node.width());
        let (class, operation, name) =
            (class_of(&node.op), node.op.mnemonic(), Text(node.name.as_deref().unwrap_or("")));
        let source = node.pos.map(|pos| listing.link(pos)).unwrap_or_default();
        put!(
            page,
            "<tr><td>{arrival}<td>+{delay}<td><i class=\"{class}\"></i>{operation}<td>{width}<td>{name}<td>{source}"
        );
    }
    put!(page, "</table></div>");
}
