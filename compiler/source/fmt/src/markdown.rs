//! Formats the `dslx` code blocks of a Markdown file.

use std::ops::Range;

use dslx_diag::{Diagnostic, FileId, Span};

/// The text with each block whose language is `dslx` formatted, or the syntax errors in them.
/// Blocks in other languages, `dslx-bad` and `dslx-snippet` among them, are left alone.
pub fn format_markdown(
    file: FileId,
    text: &str,
    max_nesting: u32,
) -> Result<String, Vec<Diagnostic>> {
    let (mut output, mut errors) = (String::with_capacity(text.len()), Vec::new());
    let mut copied = 0;
    for block in dslx_blocks(text) {
        let code = Code::extract(text, &block);
        match crate::format(file, &code.text, max_nesting) {
            Ok(formatted) => {
                output.push_str(&text[copied..block.contents.start]);
                for line in formatted.split_inclusive('\n') {
                    output.push_str(if line == "\n" {
                        block.prefix.trim_end()
                    } else {
                        block.prefix
                    });
                    output.push_str(line);
                }
                copied = block.contents.end;
            }
            Err(found) => errors.extend(found.into_iter().map(|error| code.relocate(error))),
        }
    }
    if errors.is_empty() { Ok(output + &text[copied..]) } else { Err(errors) }
}

struct Fence<'t> {
    /// The indentation and `>` marks before the fence.
    prefix: &'t str,
    marks: &'t str,
    info: &'t str,
}

impl<'t> Fence<'t> {
    fn parse(line: &'t str) -> Option<Self> {
        let rest = line.trim_start_matches([' ', '\t', '>']);
        let mark = rest.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
        let (marks, info) = rest.split_at(rest.len() - rest.trim_start_matches(mark).len());
        let prefix = &line[..line.len() - rest.len()];
        (marks.len() >= 3 && !info.contains('`')).then(|| Self { prefix, marks, info: info.trim() })
    }

    fn closes(&self, opening: &Self) -> bool {
        self.info.is_empty() && self.marks.starts_with(opening.marks)
    }
}

struct CodeBlock<'t> {
    prefix: &'t str,
    contents: Range<usize>,
}

fn dslx_blocks(text: &str) -> Vec<CodeBlock<'_>> {
    let mut blocks = Vec::new();
    let mut open: Option<(Fence, usize)> = None;
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        match (Fence::parse(line), &open) {
            (Some(fence), None) => open = Some((fence, at + line.len())),
            (Some(fence), Some((opening, start))) if fence.closes(opening) => {
                if opening.info.split([' ', ',']).next() == Some("dslx") {
                    blocks.push(CodeBlock { prefix: opening.prefix, contents: *start..at });
                }
                open = None;
            }
            _ => {}
        }
        at += line.len();
    }
    blocks
}

/// A block's lines without their prefix.
struct Code {
    text: String,
    /// Where each line starts here, and in the Markdown.
    lines: Vec<(u32, u32)>,
}

impl Code {
    fn extract(markdown: &str, block: &CodeBlock) -> Self {
        let mut code = Self { text: String::new(), lines: Vec::new() };
        let mut at = block.contents.start;
        for line in markdown[block.contents.clone()].split_inclusive('\n') {
            let shared = line.bytes().zip(block.prefix.bytes()).take_while(|(a, b)| a == b).count();
            code.lines.push((code.text.len() as u32, (at + shared) as u32));
            code.text.push_str(&line[shared..]);
            at += line.len();
        }
        code
    }

    fn relocate(&self, mut error: Diagnostic) -> Diagnostic {
        let offset = |at: u32| {
            let (here, there) = self.lines[self.lines.partition_point(|line| line.0 <= at) - 1];
            there + (at - here)
        };
        let details = &mut *error;
        let labels = details.primary.iter_mut().chain(&mut details.secondary).map(|l| &mut l.span);
        let edits =
            details.fix.iter_mut().flat_map(|fix| &mut fix.edits).map(|edit| &mut edit.span);
        for span in labels.chain(edits) {
            *span = Span::new(span.file, offset(span.start), offset(span.end));
        }
        error
    }
}
