//! The tokens of the text format.

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A name or a number.
    Word(&'a str),
    Quoted(Vec<u8>),
    Mark(char),
    End,
}

pub(super) struct Lexer<'a> {
    pub text: &'a str,
    /// Where the last token starts.
    pub start: usize,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text: text.trim_start_matches('\u{feff}'), start: 0, position: 0 }
    }

    pub fn next_token(&mut self) -> Result<Token<'a>, &'static str> {
        self.take_while(usize::MAX, |byte| byte.is_ascii_whitespace());
        while self.peek() == Some(b'#') {
            self.take_while(usize::MAX, |byte| byte != b'\n');
            self.take_while(usize::MAX, |byte| byte.is_ascii_whitespace());
        }
        self.start = self.position;
        let word = self
            .take_while(usize::MAX, |byte| byte.is_ascii_alphanumeric() || b"_.+-".contains(&byte));
        if !word.is_empty() {
            return Ok(Token::Word(word));
        }
        let Some(mark) = self.text[self.position..].chars().next() else { return Ok(Token::End) };
        self.position += mark.len_utf8();
        if matches!(mark, '"' | '\'') {
            self.quoted(mark as u8).map(Token::Quoted)
        } else {
            Ok(Token::Mark(mark))
        }
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    /// `accepts` must not split a character.
    fn take_while(&mut self, most: usize, accepts: impl Fn(u8) -> bool) -> &'a str {
        let start = self.position;
        self.position += self.text.as_bytes()[start..]
            .iter()
            .take(most)
            .take_while(|&&byte| accepts(byte))
            .count();
        &self.text[start..self.position]
    }

    fn quoted(&mut self, quote: u8) -> Result<Vec<u8>, &'static str> {
        let mut bytes = Vec::new();
        loop {
            bytes.extend(
                self.take_while(usize::MAX, |byte| ![quote, b'\\', b'\n'].contains(&byte)).bytes(),
            );
            let stop = self
                .peek()
                .filter(|&byte| byte != b'\n')
                .ok_or("this string does not end on its line")?;
            self.position += 1;
            if stop == quote {
                return Ok(bytes);
            }
            self.escape(&mut bytes).ok_or("this string has an invalid escape")?;
        }
    }

    fn escape(&mut self, bytes: &mut Vec<u8>) -> Option<()> {
        let letter = self.peek()?;
        if letter.is_ascii_digit() {
            bytes.push(self.number(3, 8)?.try_into().ok()?);
            return Some(());
        }
        self.position += 1;
        match letter {
            b'x' | b'X' => bytes.push(self.number(2, 16)? as u8),
            b'u' | b'U' => {
                let character =
                    char::from_u32(self.number(if letter == b'u' { 4 } else { 8 }, 16)?)?;
                bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
            }
            _ => bytes.push(
                b"\x07\x08\x0c\n\r\t\x0b\\'\"?"
                    [b"abfnrtv\\'\"?".iter().position(|&known| known == letter)?],
            ),
        }
        Some(())
    }

    fn number(&mut self, most_digits: usize, radix: u32) -> Option<u32> {
        u32::from_str_radix(
            self.take_while(most_digits, |byte| char::from(byte).is_digit(radix)),
            radix,
        )
        .ok()
    }
}
