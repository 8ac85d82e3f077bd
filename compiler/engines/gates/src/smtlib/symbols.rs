//! The user's names as SMT-LIB symbols.

/// Words that SMT-LIB or its theory of bit vectors has taken, and that could be a DSLX name. All that begin `bv` are too.
const RESERVED: &[&str] = &[
    "_",
    "and",
    "as",
    "assert",
    "concat",
    "distinct",
    "exists",
    "exit",
    "extract",
    "false",
    "forall",
    "iff",
    "implies",
    "ite",
    "lambda",
    "let",
    "match",
    "not",
    "or",
    "par",
    "pop",
    "push",
    "repeat",
    "reset",
    "result",
    "rotate_left",
    "rotate_right",
    "sign_extend",
    "true",
    "xor",
    "zero_extend",
];

/// The name, or where SMT-LIB cannot take that, one that is close to it.
pub fn smt_symbol(name: &str) -> String {
    if RESERVED.contains(&name) || name.starts_with("bv") {
        format!("{name}!")
    } else if name.chars().all(|char| char.is_ascii_alphanumeric() || "_.".contains(char)) {
        name.to_owned()
    } else {
        format!("|{}|", name.replace(['|', '\\'], "_"))
    }
}
