//! Wherever comments stand, they stay there, and formatting again changes nothing.

use dslx_syntax::{TokenKind, tokenize};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{EVERYTHING, STYLE, format};

/// Tokens and comments in order. Commas are left to the parser, which needs all but the last.
fn words(text: &str) -> Vec<&str> {
    let tokens =
        tokenize(text).filter(|t| !matches!(t.kind, TokenKind::Whitespace | TokenKind::Comma));
    tokens.map(|token| &text[token.range()]).collect()
}

/// The offsets between tokens, apart from those inside `>>`, `>=` and `-1`.
fn gaps(text: &str) -> Vec<usize> {
    let is_inside_one = |at: usize| match text.as_bytes()[..=at] {
        [.., b'>', b'>' | b'='] => true,
        [.., b'-', next] => next.is_ascii_digit(),
        _ => false,
    };
    let tokens = tokenize(text).filter(|token| !token.kind.is_trivia());
    tokens.map(|token| token.start as usize).filter(|&at| !is_inside_one(at)).collect()
}

fn check(text: &str) -> String {
    let once = format(text).unwrap_or_else(|| panic!("does not parse:\n{text}"));
    assert_eq!(words(&once), words(text));
    let twice = format(&once).unwrap_or_else(|| panic!("no longer parses:\n{once}"));
    assert!(twice == once, "from:\n{text}\nonce:\n{once}\ntwice:\n{twice}");
    once
}

fn paragraphs() -> impl Iterator<Item = &'static str> {
    let mut rest = EVERYTHING;
    std::iter::from_fn(move || {
        let length = rest.find("\n}\n").map_or(rest.len(), |at| at + 3);
        let paragraph;
        (paragraph, rest) = rest.split_at(length);
        (length > 0).then_some(paragraph)
    })
}

#[test]
fn a_comment_may_stand_between_any_two_tokens() {
    for text in paragraphs() {
        for at in gaps(text) {
            let (before, after) = (text[..at].trim_end_matches(' '), &text[at..]);
            let own_line = check(&format!("{before}\n// Here.\n{after}"));
            assert!(own_line.lines().any(|line| line.trim() == "// Here."), "{own_line}");
            if !before.is_empty() && !before.ends_with('\n') {
                let trailing = check(&format!("{before} // Here.\n{after}"));
                assert!(!trailing.lines().any(|line| line.trim() == "// Here."), "{trailing}");
            }
        }
    }
}

#[test]
fn any_mix_of_comments_and_space_is_stable() {
    const FILLERS: &[&str] = &[
        " ",
        "\n",
        "\n\n",
        "// a\n",
        "\n// b\n",
        "\n\n// c\n\n",
        "// d\n// e\n\n// f\n",
        "// dslx-fmt::off\n",
        "\n// dslx-fmt::on\n",
        "// dslx-fmt::on\n",
    ];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let sources: Vec<_> = paragraphs().chain([STYLE]).collect();
    for _ in 0..600 {
        let mut text = sources.choose(&mut rng).unwrap().to_string();
        let density = *[0.02, 0.2, 0.9].choose(&mut rng).unwrap();
        let fillers = &FILLERS[..rng.random_range(1..=FILLERS.len())];
        for at in gaps(&text).into_iter().rev() {
            if rng.random_bool(density) {
                text.insert_str(at, &format!(" {}", fillers.choose(&mut rng).unwrap()));
            }
        }
        check(&text);
    }
}

#[test]
fn markers_may_stand_between_any_two_tokens() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for text in paragraphs().map(|text| text.replace(' ', "   ")) {
        let gaps = gaps(&text);
        for _ in 0..30 {
            let mut ends = [0; 2].map(|_| *gaps.choose(&mut rng).unwrap());
            ends.sort();
            let region = format!("// dslx-fmt::off\n{}// dslx-fmt::on\n", &text[ends[0]..ends[1]]);
            let formatted = check(&format!("{} {region}{}", &text[..ends[0]], &text[ends[1]..]));
            assert!(formatted.contains(&region), "{formatted}");
        }
    }
}
