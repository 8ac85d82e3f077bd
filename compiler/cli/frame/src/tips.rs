//! What to suggest for a flag that a command does not have.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use dslx_diag::closest;

/// Replaces clap's guess, which among a hundred long names finds one for any word at all.
pub fn for_unknown_flag(mut error: clap::Error, parser: &mut clap::Command) -> clap::Error {
    let name = match (error.kind(), error.get(ContextKind::InvalidArg)) {
        (ErrorKind::UnknownArgument, Some(ContextValue::String(word)))
            if word.starts_with("--") =>
        {
            word.trim_start_matches('-').replace('-', "_")
        }
        _ => return error,
    };
    let shown = parser.get_arguments().filter(|flag| !flag.is_hide_set());
    let flags = Vec::from_iter(shown.filter_map(|flag| flag.get_long()));
    let has_those_words = |flag: &&&str| format!("_{flag}_").contains(&format!("_{name}_"));
    let longer = || flags.iter().filter(has_those_words).min_by_key(|flag| flag.len());
    match closest(&name, &flags).or_else(longer) {
        Some(flag) => {
            error.insert(ContextKind::SuggestedArg, ContextValue::String(format!("--{flag}")))
        }
        None => error.remove(ContextKind::SuggestedArg),
    };
    // clap's own usage line has its guess in it too.
    error.insert(ContextKind::Usage, ContextValue::StyledStr(parser.render_usage()));
    error
}
