//! Writing text into HTML.

use std::fmt::{self, Write};

/// Appends a line to a `String`, which cannot fail.
macro_rules! put {
    ($page:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        let _ = writeln!($page, $($format)*);
    }};
}
pub(crate) use put;

/// Displays a user's text so that it stays text, in content and in quoted attributes.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a>(pub &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ if character.is_control() && character != '\t' => {
                f.write_char(char::REPLACEMENT_CHARACTER)
            }
            _ => f.write_char(character),
        })
    }
}

/// With commas between thousands.
pub(crate) fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}
