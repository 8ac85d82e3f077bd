//! The names in a package, which is one scope for types, constants and the members of all its enums.

use dslx_diag::{Diagnostic, Span, catalogue};
use heck::{ToSnakeCase, ToUpperCamelCase};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Scope {
    /// The names that the source decides, each with the place that does.
    declared: FxHashMap<String, Span>,
    /// Those, the ones that are still to come, and the ones that we made up.
    taken: FxHashSet<String>,
}

impl Scope {
    /// Keeps a made-up name from taking one that the source will need.
    pub fn reserve(&mut self, name: String) {
        self.taken.insert(name);
    }

    /// Takes a name that the source decides, so that a clash is the user's to mend.
    pub fn declare(&mut self, name: String, span: Span) -> Result<String, Diagnostic> {
        self.taken.insert(name.clone());
        let Some(earlier) = self.declared.insert(name.clone(), span) else { return Ok(name) };
        let message = format!("two things would be called `{name}` in SystemVerilog");
        Err(Diagnostic::new(catalogue::lower::SV_NAME_CLASH, span, message)
            .secondary(earlier, "this is the other")
            .help("rename one; for members of enums, `--sv_enum_case_naming_policy=enum_qualified` also does"))
    }

    /// `stem` and `suffix`, with a number between them if that is taken.
    pub fn fresh(&mut self, stem: &str, suffix: &str) -> String {
        let numbered = (2..).map(|number| format!("{stem}_{number}{suffix}"));
        let mut names = [format!("{stem}{suffix}")].into_iter().chain(numbered);
        names.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }

    pub fn fresh_type(&mut self, words: &str) -> String {
        self.fresh(&snake_case(words), "_t")
    }
}

pub(super) fn type_name(name: &str) -> String {
    name.to_snake_case() + "_t"
}

/// An identifier from the ASCII words of any text.
pub(super) fn snake_case(text: &str) -> String {
    let words = text.replace('-', "minus ").replace(|c: char| !c.is_ascii(), " ").to_snake_case();
    if words.starts_with(|first: char| first.is_ascii_alphabetic()) {
        words
    } else {
        format!("_{words}")
    }
}

/// `WORD_SIZE` becomes `WordSize`. A name with a small letter in it stays as it is.
pub(super) fn camel_case(name: &str) -> String {
    let camel = name.to_upper_camel_case();
    let stays = name.contains(|c: char| c.is_ascii_lowercase())
        || !camel.starts_with(|c: char| c.is_ascii_alphabetic());
    if stays { name.replace('\'', "_") } else { camel }
}
