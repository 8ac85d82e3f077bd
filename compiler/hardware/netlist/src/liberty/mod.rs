//! Reads a Liberty file as a stream, and keeps only what its cells compute.

mod extractor;
mod lexer;
mod state_table;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, private_interfaces)]
    grammar,
    "/liberty/grammar.rs"
);

use std::io::Read;

use dslx_protos::CellLibraryProto;

use crate::error::{Error, Result};

/// Memory grows with the number of cells and pins, not with the size of their tables.
pub fn read_liberty(source: &mut dyn Read) -> Result<CellLibraryProto> {
    let mut extractor = extractor::Extractor::default();
    grammar::StatementsParser::new()
        .parse(&mut extractor, lexer::Lexer::new(source))
        .map_err(Error::from_parser)?;
    extractor.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    struct ByteByByte<'a>(&'a [u8]);

    impl Read for ByteByByte<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    #[test]
    fn tokens_may_straddle_the_blocks_of_the_stream() {
        let text = "library (a/b) { // }\n cell (C) { /* * **/ pin (Y) {
            direction : output /* ; */ \n function : \"A \\\n\\\"1B\\\"\" } } }";
        let library = read_liberty(&mut ByteByByte(text.as_bytes())).unwrap();
        assert_eq!(library, read_liberty(&mut text.as_bytes()).unwrap());
        let pins = &library.entries[0].output_pin_list.as_ref().unwrap().pins;
        assert_eq!((pins[0].name(), pins[0].function()), ("Y", "A \n1B"));
    }
}
