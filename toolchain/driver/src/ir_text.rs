//! Just enough of the IR's text to respell arguments and results. The tools do all the checking.

use num_bigint::BigUint;

/// The name and the parameters' names of the function that is a package's top.
pub fn top_function(package: &str) -> Option<(&str, Vec<&str>)> {
    let header = package.lines().find_map(|line| line.trim_start().strip_prefix("top fn "))?;
    let (name, rest) = header.split_at(header.find('(')?);
    let (parameters, _) = split_list(rest, '(', ')')?;
    let names = parameters.into_iter().map(|it| it.split_once(':').map(|(name, _)| name.trim()));
    Some((name.trim(), names.collect::<Option<_>>()?))
}

/// The members of the list that `text` starts with, and the text after that list.
pub fn split_list(text: &str, open: char, close: char) -> Option<(Vec<&str>, &str)> {
    let text = text.strip_prefix(open)?;
    let (mut members, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            ',' if depth == 0 => {
                members.push(text[start..at].trim());
                start = at + 1;
            }
            _ if character == close => {
                members.extend(Some(text[start..at].trim()).filter(|last| !last.is_empty()));
                return Some((members, &text[at + 1..]));
            }
            _ => {}
        }
    }
    None
}

/// Rewrites every `bits[N]:0x…` of some values in decimal.
pub fn in_decimal(values: &str) -> String {
    let mut pieces = values.split(":0x");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.find(|it: char| !it.is_ascii_hexdigit() && it != '_');
        let (digits, rest) = piece.split_at(end.unwrap_or(piece.len()));
        match BigUint::parse_bytes(digits.as_bytes(), 16) {
            Some(number) => text += &format!(":{number}{rest}"),
            None => text += &format!(":0x{piece}"),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::{in_decimal, split_list, top_function};

    #[test]
    fn finds_the_parameters_of_the_top() {
        let package = "fn g(z: bits[1]) -> bits[1] {\n}\n\
                       top fn f(a: (bits[1], bits[2][3]) id=1, b: bits[8] id=2) -> (bits[1], ()) {";
        assert_eq!(top_function(package), Some(("f", vec!["a", "b"])));
        assert_eq!(top_function("top fn f() -> () {"), Some(("f", vec![])));
        assert_eq!(top_function("top proc p<>() {"), None);
    }

    #[test]
    fn splits_only_the_outer_list() {
        let nested = split_list("((1, 2), [3, 4],) x", '(', ')');
        assert_eq!(nested, Some((vec!["(1, 2)", "[3, 4]"], " x")));
        assert_eq!(split_list("(1, (2)", '(', ')'), None);
    }

    #[test]
    fn numbers_of_any_width_become_decimal() {
        let values = "(bits[8]:0xff, [bits[65]:0x1_0000_0000_0000_0000], token)\nbits[1]:0x0\n";
        let decimal = "(bits[8]:255, [bits[65]:18446744073709551616], token)\nbits[1]:0\n";
        assert_eq!(in_decimal(values), decimal);
    }
}
