//! How a trace prints a bit vector that the source knows as an enum or a sum type.

use dslx_bits::{Bits, FormatPreference};

/// One piece of the text for a bit vector.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    /// Printed as it is.
    Text(String),
    /// These bits, as a number.
    Number(BitRun, FormatPreference),
    /// The pieces of the case whose value these bits have.
    Choice {
        /// The bits that choose.
        of: BitRun,
        /// Each value is as wide as `of`.
        cases: Vec<(Bits, Vec<Spelling>)>,
        /// For a value that no case has.
        otherwise: Vec<Spelling>,
    },
}

/// Neighbouring bits of the vector that is being spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BitRun {
    /// The least significant.
    pub start: u32,
    /// At least 1.
    pub width: u32,
}

impl Spelling {
    /// Appends the text of this piece for `bits`.
    pub fn render(&self, bits: &Bits, out: &mut String) {
        match self {
            Spelling::Text(text) => out.push_str(text),
            Spelling::Number(run, format) => {
                out.push_str(&bits.slice(run.start, run.width).format(*format))
            }
            Spelling::Choice { of, cases, otherwise } => {
                let value = bits.slice(of.start, of.width);
                let case = cases.iter().find(|(case, _)| *case == value);
                let pieces = case.map_or(otherwise, |(_, pieces)| pieces);
                pieces.iter().for_each(|piece| piece.render(bits, out));
            }
        }
    }

    /// Whether it reads only bits that a vector of this width has.
    pub fn fits(&self, width: u32) -> bool {
        let has = |run: &BitRun| run.width > 0 && run.width <= width.saturating_sub(run.start);
        match self {
            Spelling::Text(_) => true,
            Spelling::Number(run, _) => has(run),
            Spelling::Choice { of, cases, otherwise } => {
                let mut pieces = cases.iter().flat_map(|(_, pieces)| pieces).chain(otherwise);
                has(of) && pieces.all(|piece| piece.fits(width))
            }
        }
    }
}
