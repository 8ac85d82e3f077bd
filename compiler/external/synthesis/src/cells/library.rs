//! Cuts a Liberty file down to what synthesis may use, and lists its cells.
//!
//! Yosys, ABC and OpenSTA each read the file for every run, and power tables are most of it. Old versions of Yosys
//! also have no other way to keep a cell out.

use std::ops::Range;

/// A cell that was kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    pub name: String,
    pub area: f64,
    pub is_flop: bool,
    /// The name and the capacitance in femtofarads of each input.
    pub inputs: Vec<(String, f64)>,
    /// The formula of each output.
    pub functions: Vec<String>,
}

impl Cell {
    pub fn is_buffer(&self) -> bool {
        matches!((&self.inputs[..], &self.functions[..]), ([(input, _)], [function])
            if function.trim_matches(['(', ')', ' ']) == input)
    }
}

/// The text without comments, power tables and the cells that `is_unused`, and the other cells.
pub fn trim(text: &str, is_unused: impl Fn(&str) -> bool) -> (String, Vec<Cell>) {
    let text = without_comments(text);
    let mut reader = Reader { femtofarads: 1000.0, ..Default::default() };
    let (mut dropped, mut start) = (Vec::<Range<usize>>::new(), 0);
    // Where the group that is being dropped starts, and how many groups are open within it.
    let mut dropping: Option<(usize, u32)> = None;
    for (at, mark) in punctuation(&text) {
        let statement = &text[start..at];
        match (mark, &mut dropping) {
            (b'{', Some((_, depth))) => *depth += 1,
            (b'}', Some((from, 0))) => {
                dropped.push(*from..at + 1);
                dropping = None;
            }
            (b'}', Some((_, depth))) => *depth -= 1,
            (_, Some(_)) => {}
            (b'{', None) => {
                let (offset, kind, name) = heading(statement);
                reader.attributes(&statement[..offset]);
                if matches!(kind, "internal_power" | "leakage_power")
                    || kind == "cell" && is_unused(name)
                {
                    dropping = Some((start + offset, 0));
                } else {
                    reader.open(kind, name);
                }
            }
            (_, None) => {
                reader.attributes(statement);
                if mark == b'}' {
                    reader.close();
                }
            }
        }
        start = at + 1;
    }
    let (mut kept, mut from) = (String::new(), 0);
    for range in dropped {
        kept += &text[from..range.start];
        from = range.end;
    }
    (kept + &text[from..], reader.cells)
}

#[derive(Default)]
struct Reader<'a> {
    /// The kind of each open group.
    groups: Vec<&'a str>,
    cells: Vec<Cell>,
    /// In the library's unit of capacitance.
    femtofarads: f64,
    pin: (String, f64),
    pin_is_input: bool,
}

impl<'a> Reader<'a> {
    fn open(&mut self, kind: &'a str, name: &str) {
        match (kind, self.cells.last_mut()) {
            ("cell", _) => self.cells.push(Cell { name: name.to_owned(), ..Default::default() }),
            ("ff", Some(cell)) => cell.is_flop = true,
            ("pin", _) => (self.pin, self.pin_is_input) = ((name.to_owned(), 0.0), false),
            _ => {}
        }
        self.groups.push(kind);
    }

    fn close(&mut self) {
        if let ([.., "cell", "pin"], Some(cell), true) =
            (&self.groups[..], self.cells.last_mut(), self.pin_is_input)
        {
            cell.inputs.push(std::mem::take(&mut self.pin));
        }
        self.groups.pop();
    }

    /// Some libraries end an attribute with the line, and no semicolon.
    fn attributes(&mut self, statement: &str) {
        for line in statement.lines().map(str::trim) {
            if let Some(unit) = line.strip_prefix("capacitive_load_unit") {
                let (count, unit) =
                    unit.trim_matches([' ', '(', ')']).split_once(',').unwrap_or_default();
                let scale = if unit.to_ascii_lowercase().contains("ff") { 1.0 } else { 1000.0 };
                self.femtofarads = scale * count.trim().parse().unwrap_or(1.0);
            }
            let (Some((key, value)), Some(cell)) = (line.split_once(':'), self.cells.last_mut())
            else {
                continue;
            };
            let value = value.trim().trim_matches('"');
            match (&self.groups[..], key.trim()) {
                ([.., "cell"], "area") => cell.area = value.parse().unwrap_or(0.0),
                ([.., "cell", "pin"], "function") => cell.functions.push(value.to_owned()),
                ([.., "cell", "pin"], "direction") => self.pin_is_input = value == "input",
                ([.., "cell", "pin"], "capacitance") => {
                    self.pin.1 = self.femtofarads * value.parse().unwrap_or(0.0)
                }
                _ => {}
            }
        }
    }
}

/// Of the text before a `{`: where `KIND (NAME)` starts, the kind, and the name.
fn heading(statement: &str) -> (usize, &str, &str) {
    let (before, name) = statement.rsplit_once('(').unwrap_or((statement, ""));
    let before = before.trim_end();
    let offset =
        before.trim_end_matches(|each: char| each.is_ascii_alphanumeric() || each == '_').len();
    (
        offset,
        &before[offset..],
        name.trim_matches(|each: char| each.is_whitespace() || "\")".contains(each)),
    )
}

/// Each `;`, `{` and `}` that is outside a string, with its position.
fn punctuation(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut in_string = false;
    text.bytes().enumerate().filter(move |&(_, byte)| {
        in_string ^= byte == b'"';
        !in_string && matches!(byte, b';' | b'{' | b'}')
    })
}

fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(at) = rest.find(['"', '/']) {
        kept += &rest[..at];
        rest = &rest[at..];
        let through = |end: &str, skipped: usize| {
            rest[skipped..].find(end).map_or(rest.len(), |at| skipped + at + end.len())
        };
        let (length, replacement) = match rest.as_bytes() {
            [b'"', ..] => (through("\"", 1), None),
            [b'/', b'*', ..] => (through("*/", 2), Some(" ")),
            [b'/', b'/', ..] => (through("\n", 2), Some("\n")),
            _ => (1, None),
        };
        kept += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    kept + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIBRARY: &str = r#"library (small) {
        capacitive_load_unit (2, ff);
        comment : "no } ends here; /* nor starts a comment";
        /* cell (ghost) { */
        cell ("buf") {
            area : 4.5
            leakage_power () { value : 1; }
            pin (A) { capacitance : 1.5; direction : "input"; }
            pin (X)
            { direction : output; function : "(A)"; internal_power () { rise_power (t) { values ("1"); } } }
        }
        cell (slow_dly) { area : 9; pin (A) { direction : input; } }
        cell (dff) { area : 20; ff (IQ, IQN) { clocked_on : "CLK"; } pin (Q) { function : "IQ"; } }
    }"#;

    #[test]
    fn power_tables_and_unused_cells_go() {
        let (text, cells) = trim(LIBRARY, |name| name.contains("dly"));
        for gone in ["power", "slow_dly", "ghost"] {
            assert!(!text.contains(gone), "{text}");
        }
        assert!(
            text.contains("no } ends here; /* nor starts a comment") && text.contains("clocked_on")
        );
        assert_eq!(text.matches('{').count() + 1, text.matches('}').count());
        let found =
            Vec::from_iter(cells.iter().map(|it| (&*it.name, it.area, it.is_flop, it.is_buffer())));
        assert_eq!(found, [("buf", 4.5, false, true), ("dff", 20.0, true, false)]);
        assert_eq!(cells[0].inputs, [("A".to_owned(), 3.0)]);
    }

    #[test]
    fn any_prefix_of_a_library_is_read_without_a_panic() {
        for end in 0..LIBRARY.len() {
            assert!(trim(&LIBRARY[..end], |_| false).1.len() <= 3);
        }
    }
}
