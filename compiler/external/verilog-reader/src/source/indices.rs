//! Gives an index that is out of range its meaning, where Yosys would drop its high bits: a read is undefined, and a
//! write does nothing.
//!
//! ```text
//! a[i]         ($unsigned(i) >= 4 ? a[0] / $signed(1'b0) : a[i])
//! a[i] = x;    begin if (!($unsigned(i) >= 4)) a[i] = x; end
//! ```
//!
//! The division by zero is undefined, and has the width and the sign of the read.
//!
//! Yosys drops those bits for an array that it splits into single words. The text shows the usual such arrays, which
//! saves reading it twice. Only Yosys knows them all, whatever their types and scopes.

use rustc_hash::FxHashSet;

use super::Edit;
use super::arrays::{self, Array, Arrays, Dimension};
use super::tokens::Tokens;

/// The arrays that Yosys has split into words, by the last parts of their names.
#[derive(Default)]
pub struct Split {
    /// Those that it reads, and those that it writes, at an index that varies.
    pub read: FxHashSet<String>,
    pub written: FxHashSet<String>,
}

const VARIABLE_KEYWORDS: [&str; 7] = ["input", "wire", "reg", "logic", "bit", "integer", "int"];

struct Module<'t, 'a> {
    tokens: Tokens<'t, 'a>,
    arrays: Arrays<'t, 'a>,
    constants: FxHashSet<&'a str>,
    /// One of these may have the name of a constant in another scope.
    variables: FxHashSet<&'a str>,
}

pub(super) fn guard(tokens: Tokens, split: &Split) -> Vec<Edit> {
    let module = Module {
        tokens,
        arrays: arrays::declared(tokens),
        constants: declared_by(tokens, &["genvar", "parameter", "localparam"]),
        variables: declared_by(tokens, &VARIABLE_KEYWORDS),
    };
    let is_read = tokens.read_places();
    let memories = module.memories(&is_read);
    let mut edits = Vec::new();
    for at in (1..tokens.len()).filter(|&at| tokens.at(at + 1) == "[" && tokens.at(at - 1) != ".") {
        let (name, array) = (tokens.at(at), module.arrays.get(tokens.at(at)));
        let last_part = name.rsplit(['.', '\\']).next().unwrap_or(name);
        let is_split = if is_read[at] { &split.read } else { &split.written }.contains(last_part);
        let seems_split = is_read[at] && array.is_some() && !memories.contains(name);
        if (is_split || seems_split) && array.is_none_or(|array| array.declared_at != at) {
            edits.extend(module.guard(at, array, is_read[at], is_split).into_iter().flatten());
        }
    }
    edits
}

fn has_name(index: Tokens, is_wanted: impl Fn(&str) -> bool) -> bool {
    (0..index.len()).any(|at| index.is_name(at) && is_wanted(index.at(at)))
}

impl<'a> Module<'_, 'a> {
    /// What is written at a clock edge, at an address that varies, mostly stays a memory, which has the whole address.
    fn memories(&self, is_read: &[bool]) -> FxHashSet<&'a str> {
        let (tokens, counters) = (self.tokens, declared_by(self.tokens, &["integer", "int"]));
        let varies = |name: &str| !self.constants.contains(name) && !counters.contains(name);
        let is_store = |&at: &usize| {
            let array = self.arrays.get(tokens.at(at)).filter(|_| !is_read[at]);
            array.is_some_and(|array| array.dimensions.len() == 1) && {
                let (indices, sign) = tokens.brackets(at + 1);
                tokens.at(sign) == "<=" && indices.first().is_some_and(|&own| has_name(own, varies))
            }
        };
        (0..tokens.len()).filter(is_store).map(|at| tokens.at(at)).collect()
    }

    /// In an array that `is_split`, some index does vary, so any that is in doubt counts.
    fn varies(&self, index: Tokens, is_split: bool) -> bool {
        let is_variable = |name: &str| {
            !self.constants.contains(name) || is_split && self.variables.contains(name)
        };
        has_name(index, is_variable)
            || is_split && (0..index.len()).any(|at| index.at(at).starts_with('`'))
    }

    /// What goes before and after the use of an array that starts at this place.
    fn guard(
        &self,
        at: usize,
        array: Option<&Array>,
        is_read: bool,
        is_split: bool,
    ) -> Option<[Edit; 2]> {
        let (tokens, (selects, end)) = (self.tokens, self.tokens.brackets(at + 1));
        let name = tokens.part(at..at + 1).text();
        let (mut checks, mut any_word) = (Vec::new(), name.clone());
        for (place, &select) in selects.iter().enumerate() {
            let limits = match array {
                _ if !self.varies(select, is_split) => None,
                Some(array) => array.dimensions.get(place).map(|&own| outside(select, own)),
                None => (!is_range(select)).then(|| outside_unknown(select, &name, place + 1)),
            };
            let (check, index) = limits.unzip();
            checks.extend(check);
            any_word += &format!("[{}]", index.unwrap_or_else(|| select.text()));
        }
        if checks.is_empty() || array.is_some_and(|array| selects.len() < array.dimensions.len()) {
            return None;
        }
        let is_outside = checks.join(" || ");
        let (before, after, end) = if is_read {
            (format!("({is_outside} ? {any_word} / $signed(1'b0) : "), ")", end)
        } else if matches!(tokens.at(end), "=" | "<=")
            && !matches!(tokens.at(at - 1), "assign" | ",")
        {
            (format!("begin if (!({is_outside})) "), " end ", tokens.find(end, &[";"])? + 1)
        } else {
            return None;
        };
        let bytes = tokens.bytes(at..end);
        Some([
            Edit { bytes: bytes.start..bytes.start, text: before },
            Edit { bytes: bytes.end..bytes.end, text: after.into() },
        ])
    }
}

/// Whether a select takes several bits. Each `?` has a `:` of its own.
fn is_range(select: Tokens) -> bool {
    let count = |wanted: &[&str]| {
        std::iter::successors(select.find(0, wanted), |&at| select.find(at + 1, wanted)).count()
    };
    count(&[":", "+:"]) > count(&["?"])
}

/// Whether an index is out of range, and an index that is not.
fn outside(index: Tokens, dimension: Dimension) -> (String, String) {
    let index = format!("$unsigned({})", index.text());
    let Some([left, right]) = dimension.bounds() else {
        return (format!("{index} >= ({})", dimension.size()), "0".to_owned());
    };
    let check = match (left.trim(), right.trim()) {
        ("0", last) | (last, "0") => format!("{index} >= ({last} ) + 1"),
        _ => format!(
            "{index} > ({left}) && {index} > ({right}) || {index} < ({left}) && {index} < ({right})"
        ),
    };
    (check, left)
}

/// The same for a dimension, counted from 1, whose declaration is not understood.
fn outside_unknown(index: Tokens, array: &str, dimension: usize) -> (String, String) {
    let index = format!("$unsigned({})", index.text());
    let [low, high] = ["low", "high"].map(|end| format!("${end}({array}, {dimension})"));
    (format!("{index} < {low} || {index} > {high}"), low)
}

/// The names that the declarations which start with one of these keywords declare.
fn declared_by<'a>(module: Tokens<'_, 'a>, keywords: &[&str]) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    for start in (0..module.len()).filter(|&at| keywords.contains(&module.at(at))) {
        let mut from = start + 1;
        while let Some(end) = module.find(from, &["=", ",", ";", ")"]) {
            names.extend(module.is_name(end - 1).then(|| module.at(end - 1)));
            match module.find(end, &[",", ";", ")"]) {
                Some(comma)
                    if module.at(comma) == "," && !keywords.contains(&module.at(comma + 1)) =>
                {
                    from = comma + 1
                }
                _ => break,
            }
        }
    }
    names
}
