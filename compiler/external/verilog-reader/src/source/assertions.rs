//! Takes out the assertions that Yosys cannot parse. They drive nothing.

use super::Edit;
use super::tokens::Tokens;

/// Each becomes an empty statement, so that an `if` in front of it keeps its body.
pub(super) fn remove(module: Tokens) -> Vec<Edit> {
    let assertion = |at: usize| {
        let is_one = matches!(module.at(at), "assert" | "assume" | "cover")
            && matches!(module.at(at + 1), "property" | "final" | "#");
        let end = is_one.then(|| module.find(at, &[";", "begin"]))??;
        let has_label = at >= 2 && module.at(at - 1) == ":" && module.is_name(at - 2);
        let start = if has_label { at - 2 } else { at };
        (module.at(end) == ";")
            .then(|| Edit { bytes: module.bytes(start..end + 1), text: ";".into() })
    };
    (0..module.len()).filter_map(assertion).collect()
}
