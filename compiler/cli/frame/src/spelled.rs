//! Lets a command with many flags build a parser for just those on its command line.
//!
//! clap builds every flag before it reads any, which takes longer than compiling a small design. So a command line is
//! first tried with a short parser. Help and mistakes go to the whole one.

use std::cell::RefCell;

thread_local! {
    /// clap's `Args::augment_args` has no parameter that could carry this.
    static SPELLED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// Whether the parser that is being built needs this flag. One that it does not need may be left out, if the flag has
/// no default, alias or short form, and no other flag refers to it.
pub fn is_needed(flag: &str) -> bool {
    let spells = |name: &String| name == flag || name.strip_prefix("no") == Some(flag);
    SPELLED.with_borrow(|names| names.as_ref().is_none_or(|names| names.iter().any(spells)))
}

/// Builds a parser that needs only the flags of these names.
pub(crate) fn needing<T>(names: Vec<String>, build: impl FnOnce() -> T) -> T {
    SPELLED.set(Some(names));
    let built = build();
    SPELLED.set(None);
    built
}
