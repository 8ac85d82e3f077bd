//! The little that is done to the text before Yosys reads it.
//!
//! Yosys lacks two things that XLS's SystemVerilog has: assertions of properties, and assignments of whole arrays.
//! And where it keeps an array as single words, it drops the high bits of an index, which would hide one that is out
//! of range. All lines keep their numbers.

mod arrays;
mod assertions;
mod indices;
mod packed_types;
mod tokens;
mod whole_arrays;

use std::ops::Range;

use crate::Source;
pub use indices::Split;
pub use packed_types::flatten as without_packages;
use tokens::Tokens;

/// Text to put in the place of some bytes.
struct Edit {
    bytes: Range<usize>,
    text: String,
}

/// The text with the same meaning, in the part of the language that Yosys reads exactly.
pub fn for_yosys(text: &str, split: &Split) -> String {
    type Step<'s> = &'s dyn Fn(Tokens) -> Vec<Edit>;
    let steps: [Step; 3] =
        [&assertions::remove, &whole_arrays::expand, &|module| indices::guard(module, split)];
    steps.iter().fold(text.to_owned(), |text, step| {
        let all = tokens::split(&text);
        let edits = modules(Tokens(&all)).into_iter().flat_map(step).collect();
        apply(&text, edits)
    })
}

fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| edit.bytes.start);
    let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
    for Edit { bytes, text: replacement } in edits {
        // Only text that is not Verilog gives edits that overlap, and Yosys will say what is wrong with it.
        let Some(before) = text.get(copied..bytes.start) else { continue };
        edited += before;
        edited += &replacement;
        edited.extend(text[bytes.clone()].matches('\n'));
        copied = bytes.end;
    }
    edited + &text[copied..]
}

/// The tokens of each module, from its name on.
fn modules<'t, 'a>(file: Tokens<'t, 'a>) -> Vec<Tokens<'t, 'a>> {
    sections(file, "module", "endmodule")
}

fn sections<'t, 'a>(file: Tokens<'t, 'a>, first: &str, last: &str) -> Vec<Tokens<'t, 'a>> {
    let starts = (0..file.len()).filter(|&at| file.at(at) == first);
    let from = |start: usize| {
        let name = start + 1 + usize::from(matches!(file.at(start + 1), "automatic" | "static"));
        file.part(name..(name..file.len()).find(|&at| file.at(at) == last).unwrap_or(file.len()))
    };
    starts.map(from).filter(|module| module.len() > 0).collect()
}

/// The modules that a text defines, in order.
pub fn module_names(text: &str) -> Vec<&str> {
    let all = tokens::split(text);
    modules(Tokens(&all)).iter().map(|module| module.at(0)).collect()
}

/// The module to read, whose name is safe in a script.
pub fn choose_top<'a>(sources: &[Source<'a>], wanted: Option<&str>) -> Result<&'a str, String> {
    let (file, all) = (sources[0].name, tokens::split(sources[0].text));
    let modules = modules(Tokens(&all));
    let mut names = Vec::from_iter(modules.iter().map(|module| module.at(0)));
    names.dedup();
    let list = |names: &[&str]| format!("`{}`", names.join("`, `"));
    let is_instantiated = |name: &str| {
        let instantiates = |module: &Tokens| {
            let starts_instance = |at: usize| module.at(at + 1) == "#" || module.is_name(at + 1);
            (1..module.len())
                .any(|at| module.at(at) == name && module.at(at - 1) != ":" && starts_instance(at))
        };
        modules.iter().filter(|module| module.at(0) != name).any(instantiates)
    };
    let top = match wanted {
        _ if names.is_empty() => return Err(format!("`{file}` has no module")),
        Some(wanted) => *(names.iter().find(|&&name| name == wanted))
            .ok_or_else(|| format!("`{file}` has no module `{wanted}`; it has {}", list(&names)))?,
        None => {
            match *Vec::from_iter(names.iter().copied().filter(|name| !is_instantiated(name))) {
                [only] => only,
                _ => {
                    return Err(format!(
                        "`{file}` has the modules {}: name one with --module_name",
                        list(&names)
                    ));
                }
            }
        }
    };
    match top.bytes().all(|each| each.is_ascii_alphanumeric() || each == b'_') {
        true => Ok(top),
        false => {
            Err(format!("cannot read `{top}`: a module's name must be letters, digits and `_`"))
        }
    }
}
