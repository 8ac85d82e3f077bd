//! Writes text as the C++ library does.

use std::fmt::{Display, Write};

use super::codec::Codec;
use super::{Field, Fields};

#[derive(Default)]
pub struct Writer {
    pub text: String,
    depth: usize,
}

impl Writer {
    pub fn fields<M: Fields>(&mut self, message: &M) {
        let write = |field: &Field<M>| (field.write)(message, field.name(), self);
        if M::FIELDS.is_sorted_by_key(|field| field.number) {
            return M::FIELDS.iter().for_each(write);
        }
        let mut fields = Vec::from_iter(M::FIELDS);
        fields.sort_by_key(|field| field.number);
        fields.into_iter().for_each(write);
    }

    pub fn field<C: Codec>(&mut self, name: &str, values: &[C::Value]) {
        for value in values {
            self.indent();
            self.text.push_str(name);
            C::write(value, self);
            self.text.push('\n');
        }
    }

    pub fn scalar(&mut self, value: impl Display) {
        let _ = write!(self.text, ": {value}");
    }

    pub fn quoted(&mut self, bytes: &[u8]) {
        self.text.push_str(": \"");
        for &byte in bytes {
            let _ = match byte {
                b' '..=b'~' | b'\n' | b'\r' | b'\t' => write!(self.text, "{}", byte.escape_ascii()),
                _ => write!(self.text, "\\{byte:03o}"),
            };
        }
        self.text.push('"');
    }

    pub fn nested<M: Fields>(&mut self, message: &M) {
        self.text.push_str(" {\n");
        self.depth += 1;
        self.fields(message);
        self.depth -= 1;
        self.indent();
        self.text.push('}');
    }

    fn indent(&mut self) {
        self.text.extend(std::iter::repeat_n("  ", self.depth));
    }
}
