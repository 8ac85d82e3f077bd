//! Makes a read past the end of an array undefined, where Yosys would drop the high bits of its index.
//!
//! ```text
//! a[i]      ($unsigned(i) >= 4 ? a[0] / $signed(1'b0) : a[i])
//! ```
//!
//! The division by zero is undefined, and has the width and the sign of the read.

use rustc_hash::FxHashSet;

use super::Edit;
use super::arrays::{self, Dimension};
use super::tokens::Tokens;

pub(super) fn guard(module: Tokens) -> Vec<Edit> {
    let (mut arrays, is_read) = (arrays::declared(module), module.read_places());
    let constants = names_after(module, &["genvar", "parameter", "localparam"]);
    let counters = names_after(module, &["integer", "int"]);
    let has_name = |index: Tokens, is_wanted: &dyn Fn(&str) -> bool| {
        (0..index.len()).any(|at| index.is_name(at) && is_wanted(index.at(at)))
    };
    let varies = |index: Tokens| has_name(index, &|name| !constants.contains(name));
    // What is written at a clock edge, at an address that varies, stays a memory, which has the whole address.
    for at in (0..module.len()).filter(|&at| !is_read[at]) {
        if arrays.get(module.at(at)).is_some_and(|array| array.dimensions.len() == 1)
            && let (indices, sign) = module.brackets(at + 1)
            && let (Some(&index), "<=") = (indices.first(), module.at(sign))
            && has_name(index, &|name| !constants.contains(name) && !counters.contains(name))
        {
            arrays.remove(module.at(at));
        }
    }
    let mut edits = Vec::new();
    for at in (1..module.len()).filter(|&at| is_read[at] && module.at(at - 1) != ".") {
        let Some(array) = arrays.get(module.at(at)).filter(|array| array.declared_at != at) else {
            continue;
        };
        let (selects, end) = module.brackets(at + 1);
        let (mut checks, mut any_word) = (Vec::new(), module.part(at..at + 1).text());
        for (place, &select) in selects.iter().enumerate() {
            let dimension = array.dimensions.get(place).filter(|_| varies(select));
            let (check, index) = dimension.map(|&dimension| outside(select, dimension)).unzip();
            checks.extend(check);
            any_word += &format!("[{}]", index.unwrap_or_else(|| select.text()));
        }
        if !checks.is_empty() && selects.len() >= array.dimensions.len() {
            let bytes = module.bytes(at..end);
            let text = format!("({} ? {any_word} / $signed(1'b0) : ", checks.join(" || "));
            edits.push(Edit { bytes: bytes.start..bytes.start, text });
            edits.push(Edit { bytes: bytes.end..bytes.end, text: ")".into() });
        }
    }
    edits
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

/// The names in the declarations that start with one of these keywords.
fn names_after<'a>(module: Tokens<'_, 'a>, keywords: &[&str]) -> FxHashSet<&'a str> {
    let starts = (0..module.len()).filter(|&at| keywords.contains(&module.at(at)));
    let places = starts.flat_map(|start| start..module.find(start, &[";", ")"]).unwrap_or(start));
    places.filter(|&at| module.is_name(at)).map(|at| module.at(at)).collect()
}
