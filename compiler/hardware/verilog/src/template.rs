//! Verilog that the user wrote, with `{placeholders}`.

use crate::module::Part;

enum Token<'a> {
    Text(&'a str),
    Placeholder(&'a str),
}

/// `{{` and `}}` stand for braces. So does a brace that encloses no name, as in a concatenation.
fn tokens(mut rest: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let (token, length) = if rest.starts_with("{{") || rest.starts_with("}}") {
            (Token::Text(&rest[..1]), 2)
        } else if let Some(name) = leading_placeholder(rest) {
            (Token::Placeholder(name), name.len() + 2)
        } else {
            let first = rest.chars().next()?.len_utf8();
            let length = rest[first..].find(['{', '}']).map_or(rest.len(), |at| first + at);
            (Token::Text(&rest[..length]), length)
        };
        rest = &rest[length..];
        Some(token)
    })
}

fn leading_placeholder(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('{')?;
    let end = inside.find(|each: char| !each.is_ascii_alphanumeric() && !"_.".contains(each))?;
    (end > 0 && inside[end..].starts_with('}')).then(|| &inside[..end])
}

pub fn placeholders(template: &str) -> impl Iterator<Item = &str> {
    tokens(template).filter_map(|token| match token {
        Token::Placeholder(name) => Some(name),
        Token::Text(_) => None,
    })
}

/// Fills the template in, and ends it with a semicolon if it needs one.
pub fn expand<E>(
    template: &str,
    mut fill: impl FnMut(&str) -> Result<Part, E>,
) -> Result<Vec<Part>, E> {
    let template = template.trim();
    let mut parts = tokens(template)
        .map(|token| match token {
            Token::Text(text) => Ok(Part::Verbatim(text.to_owned())),
            Token::Placeholder(name) => fill(name),
        })
        .collect::<Result<Vec<Part>, E>>()?;
    let last_line = template.lines().last().unwrap_or_default();
    let (code, comment) = last_line.split_once("//").unwrap_or((last_line, ""));
    let last_word = code.split_whitespace().next_back().unwrap_or_default();
    // A macro in the place of a whole statement brings its own.
    let is_whole =
        template.starts_with('`') || ["end", "endgenerate", "`endif"].contains(&last_word);
    if !code.trim_end().ends_with(';') && !template.ends_with(';') && !is_whole {
        parts.push(Part::Verbatim(if comment.is_empty() { ";" } else { "\n;" }.to_owned()));
    }
    Ok(parts)
}

/// Whether the template declares `{output}`, as in `wire [7:0] {output} = ...`.
pub fn declares_output(template: &str) -> bool {
    template.split(';').any(|statement| {
        let Some((before, after)) = statement.split_once("{output}") else { return false };
        let is_word = |each: char| each.is_ascii_alphanumeric() || each == '_';
        let is_whole_name = !before.ends_with(is_word) && !after.starts_with(is_word);
        let starts_with_type =
            before.split_whitespace().next().is_some_and(|word| word != "assign");
        let is_argument = before.matches('(').count() > before.matches(')').count();
        is_whole_name && starts_with_type && !is_argument && !before.contains('=')
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_that_hold_no_name_are_text() {
        let found: Vec<_> = placeholders("m {fn} (.a({{ {a.0}, {b} }}), .é({2'd0, c}))").collect();
        assert_eq!(found, ["fn", "a.0", "b"]);
    }

    #[test]
    fn only_an_open_statement_gets_a_semicolon() {
        let adds = |template| expand::<()>(template, |_| unreachable!()).unwrap().len() > 1;
        assert!(adds("cell u (.a(b))") && adds("ok: `CHECK(a)"));
        assert!(!adds("cell u ();") && !adds("`CHECK(ok, a)") && !adds("always begin a; end"));
    }

    #[test]
    fn only_a_declaration_declares() {
        assert!(declares_output("wire [{width}-1:0] {output} = {input}"));
        assert!(declares_output("logic [7:0] {output}; cell u(.z({output}))"));
        assert!(!declares_output("my_and gated_{output} (.Z({output}))"));
        assert!(!declares_output("assign {output} = {input}"));
    }
}
