//! Syntax as text in XLS's canonical layout, which has no comments and ignores the line's width.
//!
//! Callers compare this text with XLS's, so it is not the formatter's. It departs from XLS's only
//! where that would not parse, or would mean something else.

mod expr;
mod item;
mod ty;

use dslx_syntax::ast;
use rustc_hash::FxHashMap;

const INDENT: &str = "    ";

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub tree: &'a ast::Module,
    /// The text to print in place of some names, by the offset of each.
    pub substitutes: Option<&'a FxHashMap<u32, String>>,
}

impl<'a> Printer<'a> {
    pub fn new(tree: &'a ast::Module) -> Self {
        Printer { tree, substitutes: None }
    }

    /// A use of a name.
    fn name<'n>(&'n self, name: &'n ast::Ident) -> &'n str {
        let substitute = self.substitutes.and_then(|all| all.get(&name.span.start));
        substitute.map_or(name.as_str(), String::as_str)
    }
}

fn joined<T>(
    all: impl IntoIterator<Item = T>,
    separator: &str,
    print: impl FnMut(T) -> String,
) -> String {
    all.into_iter().map(print).collect::<Vec<_>>().join(separator)
}

fn commas<T>(all: impl IntoIterator<Item = T>, print: impl FnMut(T) -> String) -> String {
    joined(all, ", ", print)
}

/// `(a, b)`, `(a,)` or `()`.
fn tuple(members: Vec<String>) -> String {
    format!("({}{})", members.join(", "), if members.len() == 1 { "," } else { "" })
}

/// Braces around these, each indented and on lines of its own.
fn braced(parts: impl IntoIterator<Item = String>) -> String {
    let mut text = String::from("{\n");
    for part in parts {
        part.lines().for_each(|line| text.extend([INDENT, line, "\n"]));
    }
    text + "}"
}

/// A string literal on one line.
fn quoted(bytes: &[u8]) -> String {
    let escaped = joined(bytes, "", |&byte| match byte {
        0 => "\\0".to_owned(),
        _ => byte.escape_ascii().to_string(),
    });
    format!("\"{escaped}\"")
}
