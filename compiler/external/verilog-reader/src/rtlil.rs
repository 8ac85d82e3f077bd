//! Reads a few facts from Yosys's own text, RTLIL, that its JSON has lost.
//!
//! The JSON has merged all wires that are assigned to each other. So it does not say which of them is a register's
//! own name, and of two constants that drive one wire it keeps either.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::source::Split;

type Places = RangeInclusive<i64>;

/// The lines of one module.
pub struct Body<'a>(Vec<&'a str>);

/// What follows a line's keyword. The newest Yosys writes numbers there, and the names in a comment.
fn operands<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    line.strip_prefix(keyword)?.rsplit("  # ").next()
}

/// The module is named as in the JSON.
pub fn body<'a>(rtlil: &'a str, module: &str) -> Result<Body<'a>, String> {
    let name = format!("{}{module}", if module.starts_with('$') { "" } else { "\\" });
    let lines = rtlil.lines().skip_while(|line| operands(line, "module ") != Some(&name));
    match Vec::from_iter(lines.take_while(|&line| line != "end")) {
        lines if lines.is_empty() => Err("the RTLIL that Yosys wrote is not understood".into()),
        lines => Ok(Body(lines)),
    }
}

/// For the cell of each register, the name of what it drives: `count`, or `count[3:0]` for a part.
pub fn register_names<'a>(body: &Body<'a>) -> FxHashMap<&'a str, String> {
    let (mut names, mut cell) = (FxHashMap::default(), "");
    for line in &body.0 {
        if let Some(kind_and_name) = operands(line, "  cell ") {
            cell = kind_and_name.rsplit(' ').next().unwrap_or_default();
        } else if let Some(port) = operands(line, "    connect ")
            && let Some(signal) = port.strip_prefix("\\Q ")
        {
            names.insert(cell, signal.replace(" [", "[").replace('\\', ""));
        }
    }
    names
}

/// The name of a wire that two assignments drive. Each is a line `connect TARGET VALUE`.
pub fn assigned_twice<'a>(body: &Body<'a>) -> Option<&'a str> {
    let mut assigned = FxHashMap::<&str, Vec<Places>>::default();
    // The connections of a cell are indented further.
    let connections = body.0.iter().filter_map(|line| operands(line, "  connect "));
    for (wire, places) in connections.flat_map(targets) {
        let earlier = assigned.entry(wire).or_default();
        if earlier.iter().any(|old| old.start() <= places.end() && places.start() <= old.end()) {
            return Some(wire);
        }
        earlier.push(places);
    }
    None
}

/// The user's wires in a target, which is `\name`, `\name [7:4]`, `\name [3]`, or several of those in braces.
fn targets(connection: &str) -> Vec<(&str, Places)> {
    let mut words = connection.split(' ').peekable();
    let is_list = words.next_if_eq(&"{").is_some();
    let mut targets = Vec::new();
    while let Some(wire) = words.next().filter(|&word| word != "}") {
        let places = words.next_if(|word| word.starts_with('[')).and_then(parse_places);
        targets.extend(
            wire.strip_prefix('\\').map(|name| (name, places.unwrap_or(i64::MIN..=i64::MAX))),
        );
        if !is_list {
            break;
        }
    }
    targets
}

fn parse_places(text: &str) -> Option<Places> {
    let inside = text.strip_prefix('[')?.strip_suffix(']')?;
    let (left, right) = inside.split_once(':').unwrap_or((inside, inside));
    let (left, right): (i64, i64) = (left.parse().ok()?, right.parse().ok()?);
    Some(left.min(right)..=left.max(right))
}

/// Each use of a split array at an index that varies has a wire such as `$mem2reg_rd$\scope.name$source0.v:6$4_ADDR`.
pub fn split_arrays(rtlil: &str) -> Split {
    let names = |marker: &str| {
        let name = |line: &str| {
            let (path, _) = line.split_once(marker)?.1.rsplit_once('$')?.0.rsplit_once('$')?;
            path.rsplit(['.', '\\']).next().map(str::to_owned)
        };
        let wires =
            rtlil.lines().filter(|line| line.starts_with("  wire ") && line.contains("_ADDR"));
        wires.filter_map(name).collect()
    };
    Split { read: names("$mem2reg_rd$"), written: names("$mem2reg_wr$") }
}
