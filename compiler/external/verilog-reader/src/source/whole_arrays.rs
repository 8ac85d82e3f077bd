//! Writes an assignment of a whole array as one for each element.
//!
//! ```text
//! a <= load ? '{x, y} : a;      begin a[0] <= load ? x : a[0]; a[1] <= load ? y : a[1]; end
//! ```
//!
//! What is not understood stays as it is, for Yosys to refuse.

use super::Edit;
use super::arrays::{self, Arrays, Dimension};
use super::tokens::Tokens;

/// Deeper nesting than this is left alone, so that no text can exhaust the stack.
const DEEPEST_VALUE: u32 = 2000;

pub(super) fn expand(module: Tokens) -> Vec<Edit> {
    let (arrays, is_read) = (arrays::declared(module), module.read_places());
    let targets = (1..module.len()).filter(|&at| !is_read[at]);
    targets.filter_map(|at| assignment(module, &arrays, at)).collect()
}

/// The edit for a statement whose target starts at this place, if it assigns an array.
fn assignment(module: Tokens, arrays: &Arrays, at: usize) -> Option<Edit> {
    let array = arrays.get(module.at(at))?;
    let (indices, sign) = module.brackets(at + 1);
    let is_declaration = at == array.declared_at;
    let (target, dimensions) = match is_declaration {
        true => (module.part(at..at + 1), &array.dimensions[..]),
        false => (module.part(at..sign), array.dimensions.get(indices.len()..)?),
    };
    if dimensions.is_empty() || !matches!(module.at(sign), "=" | "<=") {
        return None;
    }
    let end = module.find(sign, &[";"])?;
    let (shape, targets) = spelled_out(target, dimensions)?;
    let values = elements(module.part(sign + 1..end), &shape, arrays, 0)?;
    let each = targets
        .iter()
        .zip(values)
        .map(|(target, value)| format!("{target} {} {value}", module.at(sign)));
    let each = Vec::from_iter(each);
    let (places, text) = match module.at(at - 1) {
        _ if is_declaration => {
            (array.is_wire.then_some(sign..end)?, format!("; assign {}", each.join(", ")))
        }
        "assign" => (at..end, each.join(", ")),
        // One assignment after another is the same only if none reads what an earlier one wrote.
        _ if module.at(sign) == "="
            && (sign..end).any(|place| module.at(place) == module.at(at)) =>
        {
            return None;
        }
        _ => (at..end + 1, format!("begin {}; end", each.join("; "))),
    };
    Some(Edit { bytes: module.bytes(places), text })
}

/// The size of each dimension, and the text of each element from left to right.
fn spelled_out(array: Tokens, dimensions: &[Dimension]) -> Option<(Vec<usize>, Vec<String>)> {
    let (mut shape, mut elements) = (Vec::new(), vec![array.text()]);
    for dimension in dimensions {
        let indices = dimension.indices()?;
        shape.push(indices.len());
        let inner = |outer: String| indices.iter().map(move |index| format!("{outer}[{index}]"));
        elements = elements.into_iter().flat_map(inner).collect();
    }
    Some((shape, elements))
}

/// The expression of each element of a value: an array, a list, or a choice between such values.
fn elements(value: Tokens, shape: &[usize], arrays: &Arrays, depth: u32) -> Option<Vec<String>> {
    let Some((&size, inner_shape)) = shape.split_first() else {
        return Some(vec![format!("({})", value.text())]);
    };
    let last = value.len().checked_sub(1).filter(|_| depth < DEEPEST_VALUE)?;
    let part = |places, shape| elements(value.part(places), shape, arrays, depth + 1);
    if let Some(question) = value.find(0, &["?"]) {
        let (colon, condition) = (colon_of(value, question)?, value.part(0..question).text());
        let (on_true, on_false) =
            (part(question + 1..colon, shape)?, part(colon + 1..last + 1, shape)?);
        let choice = |(on_true, on_false)| format!("({condition}? {on_true} : {on_false})");
        return Some(on_true.into_iter().zip(on_false).map(choice).collect());
    }
    match value.at(0) {
        "(" if value.find(1, &[")"]) == Some(last) => part(1..last, shape),
        "'{" if value.find(1, &["}"]) == Some(last) => {
            let (mut all, mut start) = (Vec::new(), 1);
            for _ in 0..size {
                let end = value.find(start, &[",", "}"])?;
                all.extend(part(start..end, inner_shape)?);
                start = end + 1;
            }
            (start == value.len()).then_some(all)
        }
        name => {
            let (indices, end) = value.brackets(1);
            let dimensions = arrays.get(name)?.dimensions.get(indices.len()..)?;
            let (own_shape, all) = spelled_out(value, dimensions)?;
            (end == value.len() && own_shape == shape).then_some(all)
        }
    }
}

/// The `:` that belongs to a `?`.
fn colon_of(value: Tokens, question: usize) -> Option<usize> {
    let (mut place, mut open) = (question, 1);
    while open > 0 {
        place = value.find(place + 1, &["?", ":"])?;
        open += if value.at(place) == "?" { 1 } else { -1 };
    }
    Some(place)
}
