//! Legal and distinct Verilog names.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

/// The keywords of IEEE 1800, and the few words that Icarus or Verilator reserve besides. Sorted.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "accept_on", "alias", "always", "always_comb", "always_ff", "always_latch", "and", "assert",
    "assign", "assume", "automatic", "before", "begin", "bind", "bins", "binsof", "bit", "bool",
    "break", "buf", "bufif0", "bufif1", "byte", "case", "casex", "casez", "cell", "chandle",
    "checker", "class", "clocking", "cmos", "config", "const", "constraint", "context", "continue",
    "cover", "covergroup", "coverpoint", "cross", "deassign", "default", "defparam", "design",
    "disable", "dist", "do", "edge", "else", "end", "endcase", "endchecker", "endclass",
    "endclocking", "endconfig", "endfunction", "endgenerate", "endgroup", "endinterface",
    "endmodule", "endpackage", "endprimitive", "endprogram", "endproperty", "endsequence",
    "endspecify", "endtable", "endtask", "enum", "event", "eventually", "expect", "export",
    "extends", "extern", "final", "first_match", "for", "force", "foreach", "forever", "fork",
    "forkjoin", "function", "generate", "genvar", "global", "highz0", "highz1", "if", "iff",
    "ifnone", "ignore_bins", "illegal_bins", "implements", "implies", "import", "incdir", "include",
    "initial", "inout", "input", "inside", "instance", "int", "integer", "interconnect",
    "interface", "intersect", "join", "join_any", "join_none", "large", "let", "liblist", "library",
    "local", "localparam", "logic", "longint", "macromodule", "mailbox", "matches", "medium",
    "modport", "module", "nand", "negedge", "nettype", "new", "nexttime", "nmos", "nor",
    "noshowcancelled", "not", "notif0", "notif1", "null", "or", "output", "package", "packed",
    "parameter", "pmos", "posedge", "primitive", "priority", "process", "program", "property",
    "protected", "pull0", "pull1", "pulldown", "pullup", "pulsestyle_ondetect",
    "pulsestyle_onevent", "pure", "rand", "randc", "randcase", "randsequence", "rcmos", "real",
    "realtime", "ref", "reg", "reject_on", "release", "repeat", "restrict", "return", "rnmos",
    "rpmos", "rtran", "rtranif0", "rtranif1", "s_always", "s_eventually", "s_nexttime", "s_until",
    "s_until_with", "scalared", "semaphore", "sequence", "shortint", "shortreal", "showcancelled",
    "signed", "small", "soft", "solve", "specify", "specparam", "static", "string", "strong",
    "strong0", "strong1", "struct", "super", "supply0", "supply1", "sync_accept_on",
    "sync_reject_on", "table", "tagged", "task", "this", "throughout", "time", "timeprecision",
    "timeunit", "tran", "tranif0", "tranif1", "tri", "tri0", "tri1", "triand", "trior", "trireg",
    "type", "typedef", "union", "unique", "unique0", "unsigned", "until", "until_with", "untyped",
    "use", "uwire", "var", "vectored", "virtual", "void", "wait", "wait_order", "wand", "weak",
    "weak0", "weak1", "while", "wildcard", "wire", "with", "within", "wone", "wor", "wreal", "xnor",
    "xor",
];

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

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.binary_search(&name).is_ok()
}

pub(crate) fn is_cpp_word(name: &str) -> bool {
    CPP_WORDS.binary_search(&name).is_ok()
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Whether both Verilog and SystemVerilog accept this as a plain name.
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(is_word_character)
        && !is_keyword(name)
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
            let name = [&stem, separator, &number.to_string()].concat();
            if self.reserve(&name) {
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
        assert!(KEYWORDS.is_sorted() && CPP_WORDS.is_sorted());
    }

    #[test]
    fn names_become_legal_and_distinct() {
        let mut names = Namespace::default();
        let claimed =
            ["wire", "wire_", "x'", "2x", "", "a", "a_1", "a"].map(|n| names.claim(n, "_"));
        assert_eq!(claimed, ["wire_", "wire__1", "x_", "_2x", "_", "a", "a_1", "a_2"]);
    }
}
