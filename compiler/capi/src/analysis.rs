//! What is known about the nodes of a package's top, which the caller names by their ids.

use std::collections::HashMap;

use dslx_bits::{Bits, Type};
use dslx_ir::NodeId;
use dslx_ranges::{Intervals, Level, NodeBit};

use crate::boundary::*;
use crate::package::Package;

struct Analysis {
    facts: dslx_ranges::Analysis,
    nodes: HashMap<i64, (NodeId, Type)>,
}

#[repr(C)]
struct Options {
    level: i32,
}

type BitsOut<'a> = Out<'a, Option<Box<Bits>>>;

impl Analysis {
    /// The node and its width.
    fn node(&self, id: i64) -> Result<(NodeId, u32)> {
        let (node, ty) =
            self.nodes.get(&id).ok_or_else(|| format!("the top has no node with id {id}"))?;
        Ok((*node, ty.as_bits().ok_or_else(|| format!("node {id} is a {ty}, not bits"))?))
    }

    fn bit(&self, id: i64, index: i64) -> Result<NodeBit> {
        let (node, width) = self.node(id)?;
        let at = u32::try_from(index).ok().filter(|&at| at < width);
        Ok((node, at.ok_or_else(|| format!("node {id} has no bit {index} among its {width}"))?))
    }
}

/// The body of a function that gives two `xls_bits`.
fn two_bits(
    error: Out<OwnedText>,
    first: BitsOut,
    second: BitsOut,
    work: impl FnOnce() -> Result<(Bits, Bits)>,
) -> bool {
    let second = second.map(|out| out.write(None));
    fallible(error, first, || {
        let (second, results) = (required(second)?, work()?);
        *second = owned(results.1);
        Ok(owned(results.0))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_ir_analysis_create_from_package(
    package: Option<&Package>,
    error: Out<OwnedText>,
    out: Out<Option<Box<Analysis>>>,
) -> bool {
    xls_ir_analysis_create_from_package_with_options(package, None, error, out)
}

#[unsafe(no_mangle)]
extern "C" fn xls_ir_analysis_create_from_package_with_options(
    package: Option<&Package>,
    options: Option<&Options>,
    error: Out<OwnedText>,
    out: Out<Option<Box<Analysis>>>,
) -> bool {
    fallible(error, out, || {
        let level = match options.map_or(0, |options| options.level) {
            0 => Level::Fast,
            1 => Level::WithContext,
            other => return Err(format!("{other} is not an xls_ir_analysis_level")),
        };
        let contents = required(package)?.contents().read();
        let (ir, numbering) = (contents.verified()?, &contents.numbering);
        let top = ir.top.ok_or_else(|| format!("package `{}` has no top", ir.name))?;
        let graph = ir.graph_of(top);
        let facts = dslx_ranges::Analysis::new(ir, graph, level).map_err(|limit| limit.0)?;
        let nodes = numbering.ids(top).iter().zip(graph.iter());
        let nodes = nodes.map(|(&id, (at, node))| (id.cast_signed(), (at, node.ty.clone())));
        Ok(owned(Analysis { facts, nodes: nodes.collect() }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_ir_analysis_free(_analysis: Option<Box<Analysis>>) {}

#[unsafe(no_mangle)]
extern "C" fn xls_ir_analysis_get_known_bits_for_node_id(
    analysis: Option<&Analysis>,
    id: i64,
    error: Out<OwnedText>,
    mask_out: BitsOut,
    value_out: BitsOut,
) -> bool {
    two_bits(error, mask_out, value_out, || {
        let analysis = required(analysis)?;
        let known = analysis.facts.known_bits(analysis.node(id)?.0);
        Ok((known.mask, known.value))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_ir_analysis_get_intervals_for_node_id(
    analysis: Option<&Analysis>,
    id: i64,
    error: Out<OwnedText>,
    out: Out<Option<Box<Intervals>>>,
) -> bool {
    fallible(error, out, || {
        let analysis = required(analysis)?;
        Ok(owned(analysis.facts.intervals(analysis.node(id)?.0)))
    })
}

macro_rules! about_a_node {
    ($($name:ident: $($fact:ident)&&+;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(analysis: Option<&Analysis>, id: i64, error: Out<OwnedText>, out: Out<bool>) -> bool {
            fallible(error, out, || {
                let analysis = required(analysis)?;
                let (node, _) = analysis.node(id)?;
                Ok($(analysis.facts.$fact(node))&&+)
            })
        }
    )*};
}

about_a_node! {
    xls_ir_analysis_at_most_one_bit_true: has_at_most_one_bit_set;
    xls_ir_analysis_at_least_one_bit_true: has_a_bit_set;
    xls_ir_analysis_exactly_one_bit_true: has_a_bit_set && has_at_most_one_bit_set;
}

macro_rules! about_two_bits {
    ($($name:ident: $fact:ident;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(
            analysis: Option<&Analysis>,
            left: i64,
            left_bit: i64,
            right: i64,
            right_bit: i64,
            error: Out<OwnedText>,
            out: Out<bool>,
        ) -> bool {
            fallible(error, out, || {
                let analysis = required(analysis)?;
                Ok(analysis.facts.$fact(analysis.bit(left, left_bit)?, analysis.bit(right, right_bit)?))
            })
        }
    )*};
}

about_two_bits! {
    xls_ir_analysis_known_not_equals: always_differ;
    xls_ir_analysis_implies: implies;
}

#[unsafe(no_mangle)]
extern "C" fn xls_interval_set_get_interval_count(intervals: Option<&Intervals>) -> i64 {
    intervals.map_or(0, |intervals| intervals.runs().len() as i64)
}

#[unsafe(no_mangle)]
extern "C" fn xls_interval_set_get_interval_bounds(
    intervals: Option<&Intervals>,
    index: i64,
    error: Out<OwnedText>,
    least_out: BitsOut,
    greatest_out: BitsOut,
) -> bool {
    two_bits(error, least_out, greatest_out, || {
        let runs = required(intervals)?.runs();
        let run = usize::try_from(index).ok().and_then(|at| runs.get(at)).cloned();
        run.ok_or_else(|| format!("there is no interval {index} among {}", runs.len()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_interval_set_free(_intervals: Option<Box<Intervals>>) {}
