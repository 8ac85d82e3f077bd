//! Splits Verilog into words, numbers, strings and signs, and leaves out the comments.

use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    text: &'a str,
    offset: usize,
}

/// A run of tokens. Places past its end are empty.
#[derive(Clone, Copy)]
pub struct Tokens<'t, 'a>(pub &'t [Token<'a>]);

/// The longer signs that could be taken for an assignment, a list or a range. Each stands before its prefixes.
const SIGNS: [&str; 11] = ["===", "!==", "==", "!=", "<=", ">=", "<<<", "<<", "'{", "+:", "::"];

pub fn split(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let (token, after) = rest.split_at(first_length(rest));
        if !token.starts_with("//") && !token.starts_with("/*") {
            tokens.push(Token { text: token, offset: text.len() - rest.len() });
        }
        rest = after.trim_start();
    }
    tokens
}

fn first_length(text: &str) -> usize {
    let is_in_word = |each: char| each.is_ascii_alphanumeric() || "_$".contains(each);
    let up_to = |end: Option<usize>| end.unwrap_or(text.len());
    let after_first = |is_inside: &dyn Fn(char) -> bool| {
        up_to(text[1..].find(|each| !is_inside(each)).map(|at| at + 1))
    };
    let unescaped = |end: char| {
        let mut is_escaped = false;
        text[1..].find(|each| {
            let is_end = each == end && !is_escaped;
            is_escaped = each == '\\' && !is_escaped;
            is_end
        })
    };
    if let Some(sign) = SIGNS.iter().find(|&sign| text.starts_with(sign)) {
        return sign.len();
    }
    match text.chars().next().unwrap_or(' ') {
        '/' if text.starts_with("//") => up_to(text.find('\n')),
        '/' if text.starts_with("/*") => up_to(text[2..].find("*/").map(|at| at + 4)),
        '`' if text.starts_with("`define") => up_to(unescaped('\n').map(|at| at + 1)),
        '"' => up_to(unescaped('"').map(|at| at + 2)),
        '\\' => after_first(&|each| !each.is_whitespace()),
        '\'' => after_first(&|each| is_in_word(each) || each == '?'),
        first if first == '`' || is_in_word(first) => after_first(&is_in_word),
        first => first.len_utf8(),
    }
}

impl<'t, 'a> Tokens<'t, 'a> {
    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn at(self, place: usize) -> &'a str {
        self.0.get(place).map_or("", |token| token.text)
    }

    pub fn part(self, places: Range<usize>) -> Tokens<'t, 'a> {
        Tokens(self.0.get(places).unwrap_or_default())
    }

    /// An identifier or a keyword.
    pub fn is_name(self, place: usize) -> bool {
        self.at(place)
            .starts_with(|first: char| first.is_ascii_alphabetic() || "_\\".contains(first))
    }

    /// The bytes of the file that some tokens span. There must be at least one.
    pub fn bytes(self, places: Range<usize>) -> Range<usize> {
        let last = self.0[places.end - 1];
        self.0[places.start].offset..last.offset + last.text.len()
    }

    /// On one line, and with a space at the end, which an escaped identifier needs.
    pub fn text(self) -> String {
        let mut text = String::new();
        for (place, token) in self.0.iter().enumerate() {
            text += token.text;
            let end = token.offset + token.text.len();
            if self.0.get(place + 1).is_none_or(|next| next.offset > end) {
                text.push(' ');
            }
        }
        text
    }

    /// The first of `wanted` from a place on that is in no bracket which opens there or later. The search ends at a
    /// bracket that closes an earlier one.
    pub fn find(self, from: usize, wanted: &[&str]) -> Option<usize> {
        let mut depth = 0usize;
        for place in from..self.len() {
            match self.at(place) {
                token if depth == 0 && wanted.contains(&token) => return Some(place),
                "(" | "[" | "{" | "'{" => depth += 1,
                ")" | "]" | "}" => depth = depth.checked_sub(1)?,
                _ => {}
            }
        }
        None
    }

    /// The insides of the square brackets that follow each other from a place on, and the place after them.
    pub fn brackets(self, mut place: usize) -> (Vec<Tokens<'t, 'a>>, usize) {
        let mut insides = Vec::new();
        while self.at(place) == "["
            && let Some(end) = self.find(place + 1, &["]"])
        {
            insides.push(self.part(place + 1..end));
            place = end + 1;
        }
        (insides, place)
    }

    /// For each token, whether a name there is read: it is in parentheses or an index, or right of an assignment.
    pub fn read_places(self) -> Vec<bool> {
        let (mut depth, mut is_on_right) = (0usize, false);
        let is_read = |token: &Token| {
            match token.text {
                "(" | "[" => depth += 1,
                ")" | "]" => depth = depth.saturating_sub(1),
                "=" | "<=" if depth == 0 => is_on_right = true,
                ";" => is_on_right = false,
                _ => {}
            }
            depth > 0 || is_on_right
        };
        self.0.iter().map(is_read).collect()
    }
}
