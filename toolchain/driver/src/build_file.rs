//! Just enough of Starlark's syntax to find a target's checksum in a BUILD file.

use std::ops::Range;

/// A string literal, with the keyword that it is the value of and the outermost call around it.
struct Literal<'a> {
    call: usize,
    keyword: &'a [u8],
    contents: Range<usize>,
}

/// The place of `checksum` between its quotes: in the call that declares `target`, or else at its
/// only mention, as when it is a constant or the argument of a macro.
pub fn find_checksum(text: &[u8], target: &str, checksum: &str) -> Option<Range<usize>> {
    let literals = literals(text);
    let saying = |value: &str| -> Vec<&Literal> {
        literals.iter().filter(|it| &text[it.contents.clone()] == value.as_bytes()).collect()
    };
    let call = saying(target).into_iter().find(|it| it.keyword == b"name").map(|it| it.call);
    let mentions = saying(checksum);
    let own = mentions.iter().find(|it| Some(it.call) == call && it.keyword == b"sha256sum");
    match (own, mentions.as_slice()) {
        (Some(own), _) => Some(own.contents.clone()),
        (None, [only]) if checksum.len() == 64 => Some(only.contents.clone()),
        _ => None,
    }
}

fn literals(text: &[u8]) -> Vec<Literal<'_>> {
    let mut literals = Vec::new();
    let (mut at, mut depth, mut call) = (0, 0usize, 0);
    while let Some(&byte) = text.get(at) {
        match byte {
            b'#' => at += text[at..].iter().take_while(|&&byte| byte != b'\n').count(),
            b'(' => {
                call += usize::from(depth == 0);
                depth += 1;
            }
            b')' => depth = depth.saturating_sub(1),
            b'"' | b'\'' => {
                let quote = &[byte; 3][..if text[at..].starts_with(&[byte; 3]) { 3 } else { 1 }];
                let start = at + quote.len();
                let end = closing_quote(text, start, quote);
                literals.push(Literal {
                    call,
                    keyword: keyword(&text[..at]),
                    contents: start..end,
                });
                at = end + quote.len() - 1;
            }
            _ => {}
        }
        at += 1;
    }
    literals
}

fn closing_quote(text: &[u8], mut at: usize, quote: &[u8]) -> usize {
    while at < text.len() && !text[at..].starts_with(quote) {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    at.min(text.len())
}

/// The `name` of a text that ends in `name =`; empty if it ends otherwise.
fn keyword(before: &[u8]) -> &[u8] {
    let head = before.trim_ascii_end().strip_suffix(b"=").unwrap_or_default().trim_ascii_end();
    head.rsplit(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_').next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::find_checksum;

    fn marked(text: &str, target: &str, checksum: &str) -> Option<String> {
        let place = find_checksum(text.as_bytes(), target, checksum)?;
        Some(format!("{}NEW{}", &text[..place.start], &text[place.end..]))
    }

    #[test]
    fn picks_the_named_call_among_equal_checksums() {
        let text = "# f(name = \"b\", it's\nf(name = \"a\", sha256sum = \"\")\nf(sha256sum='', doc = \"\\\")\", name=\"b\")";
        assert_eq!(marked(text, "b", ""), Some(text.replace("''", "'NEW'")));
    }

    #[test]
    fn follows_a_constant() {
        let old = "a".repeat(64);
        let text = format!(
            "'''A (docstring's text.'''\nSUM = \"{old}\"\nf(name = \"a\", sha256sum = SUM)"
        );
        assert_eq!(marked(&text, "a", &old), Some(text.replace(&old, "NEW")));
    }

    #[test]
    fn leaves_alone_what_is_ambiguous_or_absent() {
        let old = "a".repeat(64);
        assert_eq!(marked(&format!("m(\"{old}\")\nm(\"{old}\")"), "a", &old), None);
        assert_eq!(marked("f(name = \"a\", doc = \"\", sha256sum = SUM)", "a", ""), None);
        assert_eq!(marked("f(name = \"a\\", "a", ""), None);
    }
}
