//! `dslx fmt` as edits, so that the cursor and marks stay where they are.

use std::time::Duration;

use lsp_types::{DocumentFormattingParams, Range, TextEdit};
use similar::{DiffTag, TextDiff};

use super::{Answer, Query};
use crate::protocol::position_of;

/// After this the edits get coarser, but give the same text.
const DIFF_TIME: Duration = Duration::from_millis(200);

/// A file with syntax errors is left as it is.
pub fn format(query: &Query, _: DocumentFormattingParams) -> Answer<Option<Vec<TextEdit>>> {
    let (analysis, text) = (query.analysis, query.analysis.text());
    let max_nesting = query.workspace.settings.options.limits.max_nesting_depth;
    let Ok(mut formatted) =
        dslx_fmt::format(analysis.root, &text.replace("\r\n", "\n"), max_nesting)
    else {
        return Ok(None);
    };
    if text.contains("\r\n") {
        formatted = formatted.replace('\n', "\r\n");
    }
    let old: Vec<&str> = text.split_inclusive('\n').collect();
    let new: Vec<&str> = formatted.split_inclusive('\n').collect();
    let file = analysis.sources.file(analysis.root);
    let start_of = |line: usize| position_of(file, file.line_range(line as u32 + 1).start);
    let diff = TextDiff::configure().timeout(DIFF_TIME).diff_slices(&old, &new);
    let edits =
        diff.ops().iter().filter(|step| step.tag() != DiffTag::Equal).map(|step| TextEdit {
            range: Range {
                start: start_of(step.old_range().start),
                end: start_of(step.old_range().end),
            },
            new_text: new[step.new_range()].concat(),
        });
    Ok(Some(edits.collect()))
}
