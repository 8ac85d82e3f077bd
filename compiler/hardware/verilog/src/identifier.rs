//! Legal and distinct Verilog names.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::Dialect;

/// The keywords of IEEE 1364-2005. Sorted, as the other lists are.
#[rustfmt::skip]
const VERILOG_KEYWORDS: &[&str] = &[
    "always", "and", "assign", "automatic", "begin", "buf", "bufif0", "bufif1", "case", "casex",
    "casez", "cell", "cmos", "config", "deassign", "default", "defparam", "design", "disable",
    "edge", "else", "end", "endcase", "endconfig", "endfunction", "endgenerate", "endmodule",
    "endprimitive", "endspecify", "endtable", "endtask", "event", "for", "force", "forever", "fork",
    "function", "generate", "genvar", "highz0", "highz1", "if", "ifnone", "incdir", "include",
    "initial", "inout", "input", "instance", "integer", "join", "large", "liblist", "library",
    "localparam", "macromodule", "medium", "module", "nand", "negedge", "nmos", "nor",
    "noshowcancelled", "not", "notif0", "notif1", "or", "output", "parameter", "pmos", "posedge",
    "primitive", "pull0", "pull1", "pulldown", "pullup", "pulsestyle_ondetect",
    "pulsestyle_onevent", "rcmos", "real", "realtime", "reg", "release", "repeat", "rnmos", "rpmos",
    "rtran", "rtranif0", "rtranif1", "scalared", "showcancelled", "signed", "small", "specify",
    "specparam", "strong0", "strong1", "supply0", "supply1", "table", "task", "time", "tran",
    "tranif0", "tranif1", "tri", "tri0", "tri1", "triand", "trior", "trireg", "unsigned", "use",
    "uwire", "vectored", "wait", "wand", "weak0", "weak1", "while", "wire", "wor", "xnor", "xor",
];

/// Those that IEEE 1800 adds.
#[rustfmt::skip]
const SYSTEM_VERILOG_KEYWORDS: &[&str] = &[
    "accept_on", "alias", "always_comb", "always_ff", "always_latch", "assert", "assume", "before",
    "bind", "bins", "binsof", "bit", "break", "byte", "chandle", "checker", "class", "clocking",
    "const", "constraint", "context", "continue", "cover", "covergroup", "coverpoint", "cross",
    "dist", "do", "endchecker", "endclass", "endclocking", "endgroup", "endinterface", "endpackage",
    "endprogram", "endproperty", "endsequence", "enum", "eventually", "expect", "export", "extends",
    "extern", "final", "first_match", "foreach", "forkjoin", "global", "iff", "ignore_bins",
    "illegal_bins", "implements", "implies", "import", "inside", "int", "interconnect", "interface",
    "intersect", "join_any", "join_none", "let", "local", "logic", "longint", "matches", "modport",
    "nettype", "new", "nexttime", "null", "package", "packed", "priority", "program", "property",
    "protected", "pure", "rand", "randc", "randcase", "randsequence", "ref", "reject_on",
    "restrict", "return", "s_always", "s_eventually", "s_nexttime", "s_until", "s_until_with",
    "sequence", "shortint", "shortreal", "soft", "solve", "static", "string", "strong", "struct",
    "super", "sync_accept_on", "sync_reject_on", "tagged", "this", "throughout", "timeprecision",
    "timeunit", "type", "typedef", "union", "unique", "unique0", "until", "until_with", "untyped",
    "var", "virtual", "void", "wait_order", "weak", "wildcard", "with", "within",
];

/// No standard reserves these, but Icarus or Verilator does.
const TOOL_KEYWORDS: &[&str] = &["bool", "mailbox", "process", "semaphore", "wone", "wreal"];

/// Legal names that Verilator warns about on a port, since they mean something in C++. Sorted.
#[rustfmt::skip]
const CPP_WORDS: &[&str] = &[
    "abort", "alignas", "alignof", "and_eq", "asm", "atomic_cancel", "atomic_commit",
    "atomic_noexcept", "auto", "bit_vector", "bitand", "bitor", "catch", "cdecl", "char",
    "char16_t", "char32_t", "compl", "complex", "concept", "const_cast", "const_iterator",
    "const_reference", "constexpr", "decltype", "delete", "deque", "double", "dynamic_cast",
    "explicit", "false", "far", "float", "friend", "goto", "huge", "inline", "interrupt",
    "iterator", "list", "long", "map", "multimap", "multiset", "mutable", "namespace", "near",
    "noexcept", "not_eq", "nullptr", "operator", "or_eq", "override", "pascal", "priority_queue",
    "private", "public", "queue", "reference", "register", "reinterpret_cast", "requires",
    "sc_clock", "sc_in", "sc_inout", "sc_out", "sc_signal", "sensitive", "sensitive_neg",
    "sensitive_pos", "set", "short", "sizeof", "stack", "static_assert", "static_cast", "switch",
    "synchronized", "template", "thread_local", "throw", "transaction_safe",
    "transaction_safe_dynamic", "true", "try", "type_info", "typeid", "typename", "uint16_t",
    "uint32_t", "uint8_t", "using", "vector", "volatile", "wchar_t", "xor_eq",
];

/// Whether either dialect or a common tool reserves the word.
pub fn is_keyword(name: &str) -> bool {
    let lists = [VERILOG_KEYWORDS, SYSTEM_VERILOG_KEYWORDS, TOOL_KEYWORDS];
    // Most names end as `sum_2` does, and no keyword does.
    let is_numbered = name.trim_end_matches(|each: char| each.is_ascii_digit()).ends_with('_');
    !is_numbered && lists.iter().any(|list| list.binary_search(&name).is_ok())
}

/// Whether the dialect's standard accepts this as a plain name. Users connect ports by name, so a port
/// keeps any such name. Names that are ours to choose pass the stricter [`is_identifier`].
pub fn is_port_name(name: &str, dialect: Dialect) -> bool {
    let is_in = |list: &[&str]| list.binary_search(&name).is_ok();
    is_word(name)
        && !is_in(VERILOG_KEYWORDS)
        && !(dialect == Dialect::SystemVerilog && is_in(SYSTEM_VERILOG_KEYWORDS))
}

/// A port's name as Verilog of any dialect can spell it: escaped, if it may be taken for a keyword.
pub fn escaped_name(name: &str) -> Cow<'_, str> {
    if is_keyword(name) { format!("\\{name} ").into() } else { name.into() }
}

fn is_word(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit()) && name.chars().all(is_word_character)
}

pub(crate) fn is_cpp_word(name: &str) -> bool {
    CPP_WORDS.binary_search(&name).is_ok()
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Whether both Verilog and SystemVerilog accept this as a plain name.
pub fn is_identifier(name: &str) -> bool {
    is_word(name) && !is_keyword(name)
}

/// The nearest legal name: other characters become `_`, and a keyword gets a `_` at its end.
pub fn legal_name(name: &str) -> Cow<'_, str> {
    if is_identifier(name) {
        return Cow::Borrowed(name);
    }
    let mut legal: String =
        name.chars().map(|each| if is_word_character(each) { each } else { '_' }).collect();
    if !legal.starts_with(|first: char| !first.is_ascii_digit()) {
        legal.insert(0, '_');
    }
    if is_keyword(&legal) {
        legal.push('_');
    }
    Cow::Owned(legal)
}

/// The names of one scope.
#[derive(Debug, Default)]
pub struct Namespace {
    /// Each name, with the last number that was put after it.
    taken: FxHashMap<String, u32>,
}

impl Namespace {
    /// Takes exactly this name, which must be legal, and says whether it was free.
    pub fn reserve(&mut self, name: &str) -> bool {
        !self.taken.contains_key(name) && self.taken.insert(name.to_owned(), 0).is_none()
    }

    /// Takes the nearest legal name, with `separator` and a number after it if it is in use.
    pub fn claim(&mut self, wanted: &str, separator: &str) -> String {
        // Most names repeat, and one that is taken has been found legal before.
        let (stem, mut number) = match self.taken.get(wanted) {
            Some(&number) => (Cow::Borrowed(wanted), number),
            None => {
                let stem = legal_name(wanted);
                if self.reserve(&stem) {
                    return stem.into_owned();
                }
                let number = self.taken[&*stem];
                (stem, number)
            }
        };
        loop {
            number += 1;
            let name = [&stem, separator, itoa::Buffer::new().format(number)].concat();
            if let Entry::Vacant(free) = self.taken.entry(name) {
                let name = free.key().clone();
                free.insert(0);
                *self.taken.get_mut(&*stem).expect("the stem is taken") = number;
                return name;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_lists_are_sorted() {
        let lists = [VERILOG_KEYWORDS, SYSTEM_VERILOG_KEYWORDS, TOOL_KEYWORDS, CPP_WORDS];
        assert!(lists.iter().all(|list| list.is_sorted()));
    }

    #[test]
    fn names_become_legal_and_distinct() {
        let mut names = Namespace::default();
        let claimed =
            ["wire", "wire_", "x'", "2x", "", "a", "a_1", "a"].map(|n| names.claim(n, "_"));
        assert_eq!(claimed, ["wire_", "wire__1", "x_", "_2x", "_", "a", "a_1", "a_2"]);
    }
}
