//! Modules as text.

mod checks;
mod clocked;
mod expression;
mod statements;

use std::fmt::Write;

use dslx_ir::{Package, Pos};

use crate::module::Module;
use crate::naming::Names;
use crate::thresholds::LINE_WIDTH;
use crate::usage::Usage;
use crate::{Annotation, LineMapping, Options};

pub const OPENING: &str = "/* verilator lint_off DECLFILENAME */\n";
pub const CLOSING: &str = "/* verilator lint_on DECLFILENAME */\n";

struct File<'a> {
    package: &'a Package,
    options: &'a Options,
    text: String,
    line_start: usize,
    line: u32,
    line_map: Vec<LineMapping>,
    /// The source positions of the statement being written.
    positions: Vec<Pos>,
}

struct Printer<'a, 'file> {
    file: &'a mut File<'file>,
    module: &'a Module,
    usage: &'a Usage,
    names: &'a Names,
}

/// The text of one module, where its lines come from, and how many there are.
pub fn module(
    package: &Package,
    options: &Options,
    module: &Module,
    usage: &Usage,
    names: &Names,
) -> (String, Vec<LineMapping>, u32) {
    let (text, line_map, positions) = Default::default();
    let mut file = File { package, options, text, line_start: 0, line: 0, line_map, positions };
    Printer { file: &mut file, module, usage, names }.module();
    (file.text, file.line_map, file.line)
}

impl File<'_> {
    /// Adds text that has no line break.
    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Widths and indices are much of the text, and `fmt` is slow at them.
    fn put_number(&mut self, before: &str, number: u32) {
        self.put(before);
        self.put(itoa::Buffer::new().format(number));
    }

    fn put_fmt(&mut self, arguments: std::fmt::Arguments) {
        self.text.write_fmt(arguments).expect("writing to a string cannot fail");
    }

    fn end_line(&mut self) {
        self.text.push('\n');
        self.line_start = self.text.len();
        self.line += 1;
    }

    fn line(&mut self, text: &str) {
        self.put(text);
        self.end_line();
    }

    /// Ends a paragraph.
    fn blank_line(&mut self) {
        if !self.text.ends_with("\n\n") {
            self.end_line();
        }
    }

    /// A space, or a line break if the line is full.
    fn gap(&mut self) {
        if self.text.len() - self.line_start > LINE_WIDTH {
            self.end_line();
            self.put("       ");
        }
        self.put(" ");
    }

    /// The source path of a position, safe in a comment.
    fn source_file(&self, pos: Pos) -> String {
        let path = self.package.files.get(&pos.file).map_or("", String::as_str);
        path.replace(|each: char| each.is_control() || "\"\\`".contains(each), "?")
    }
}

impl Printer<'_, '_> {
    /// Writes what `body` does as a line of its own, and notes where in the source it comes from.
    fn statement(&mut self, indent: &str, pos: Option<Pos>, body: impl FnOnce(&mut Self)) {
        let annotation = self.file.options.annotation;
        if let (Annotation::Directive, Some(pos)) = (annotation, pos) {
            let path = self.file.source_file(pos);
            self.file.line(&format!("`line {} \"{path}\" 0", u64::from(pos.line) + 1));
        }
        let first_line = self.file.line;
        self.file.positions.extend(pos);
        self.file.put(indent);
        body(self);
        let file = &mut *self.file;
        if let (Annotation::Comment, Some(&pos)) = (annotation, file.positions.first()) {
            let (line, column) = (u64::from(pos.line) + 1, u64::from(pos.column) + 1);
            // A comment that starts with a tool's name would be a directive to that tool.
            file.put(&format!("  // at {}:{line}:{column}", file.source_file(pos)));
        }
        file.positions.sort_unstable();
        file.positions.dedup_by_key(|pos| (pos.file, pos.line));
        let last_line = file.line;
        let mappings =
            file.positions.drain(..).map(|source| LineMapping { source, first_line, last_line });
        file.line_map.extend(mappings);
        file.end_line();
    }
}

/// The text in quotes, with anything but printable ASCII escaped.
pub fn string_literal(text: &str) -> String {
    format!("\"{}\"", escape(text))
}

/// The text as it must stand between quotes.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for byte in text.bytes() {
        match byte {
            b'\n' => escaped.push_str("\\n"),
            b'\t' => escaped.push_str("\\t"),
            b'"' | b'\\' => escaped.extend(['\\', char::from(byte)]),
            // The string may stand in a comment.
            b'/' if escaped.ends_with('*') => escaped.push_str("\\057"),
            // Some preprocessors expand macros inside strings.
            b' '..=b'~' if byte != b'`' => escaped.push(char::from(byte)),
            _ => escaped.push_str(&format!("\\{byte:03o}")),
        }
    }
    escaped
}
