//! The spellings of a trace's operands, as text.
//!
//! They follow the node in a comment, which XLS skips and so prints the numbers. There is a list of
//! pieces for each operand, which is empty if it has no spelling:
//!
//! ```text
//! // spelled=[[], [(0, 2, [(0, ["IDLE"]), (1, ["BUSY"])], [(0, 2, "{}")])]]
//! ```
//!
//! A piece is `"text"`, or `(start, width, "{format}")`, or `(start, width, cases, otherwise)`.

use dslx_bits::{FormatPreference, Type};

use super::Parsed;
use super::escape::Quoted;
use super::term::{Term, TermShape};
use crate::{BitRun, FormatStep, MAX_VALUE_BITS, Spelling, Trace};

pub(super) const MARKER: &str = "// spelled=";

/// The comment, if the trace needs one.
pub(super) fn print(trace: &Trace) -> Option<String> {
    let has_any = trace.steps.iter().any(|step| matches!(step, FormatStep::Spelled(..)));
    has_any.then(|| format!("  {MARKER}{}", list(trace.spellings().map(print_pieces))))
}

fn list(members: impl Iterator<Item = String>) -> String {
    format!("[{}]", members.collect::<Vec<_>>().join(", "))
}

fn print_pieces(pieces: &[Spelling]) -> String {
    list(pieces.iter().map(|piece| match piece {
        Spelling::Text(text) => Quoted(text).to_string(),
        Spelling::Number(BitRun { start, width }, format) => {
            format!("({start}, {width}, \"{}\")", format.placeholder())
        }
        Spelling::Choice { of: BitRun { start, width }, cases, otherwise } => {
            let cases = cases.iter().map(|(value, pieces)| {
                format!("({}, {})", value.to_string_radix(10), print_pieces(pieces))
            });
            format!("({start}, {width}, {}, {})", list(cases), print_pieces(otherwise))
        }
    }))
}

/// Gives the placeholders of `trace` the spellings that `term` lists.
pub(super) fn read(trace: &mut Trace, term: &Term) -> Parsed {
    if term.list()?.len() != trace.placeholder_count() {
        return Err(term.error("expected a list for each placeholder of the format"));
    }
    let placeholders = trace.steps.iter_mut().filter(|step| !matches!(step, FormatStep::Text(_)));
    for (step, pieces) in placeholders.zip(term.list()?) {
        let pieces = read_pieces(pieces)?;
        if let (FormatStep::Value(format), false) = (&*step, pieces.is_empty()) {
            *step = FormatStep::Spelled(*format, pieces);
        }
    }
    Ok(())
}

fn read_pieces(term: &Term) -> Parsed<Vec<Spelling>> {
    term.list()?.iter().map(read_piece).collect()
}

fn read_piece(term: &Term) -> Parsed<Spelling> {
    let malformed = |term: &Term| term.error("this is not the spelling of a trace's operand");
    let TermShape::Parens(parts) = &term.shape else { return term.string().map(Spelling::Text) };
    let [start, width, rest @ ..] = &parts[..] else { return Err(malformed(term)) };
    let run = BitRun { start: start.number()?, width: width.number()? };
    match rest {
        [format] => FormatPreference::from_placeholder(&format.string()?)
            .map(|format| Spelling::Number(run, format))
            .ok_or_else(|| malformed(format)),
        [cases, otherwise] if u64::from(run.width) <= MAX_VALUE_BITS => {
            let cases = cases.list()?.iter().map(|case| match &case.shape {
                TermShape::Parens(pair) if pair.len() == 2 => {
                    let value = pair[0].value(Some(&Type::Bits(run.width)))?;
                    Ok((value.bits().clone(), read_pieces(&pair[1])?))
                }
                _ => Err(malformed(case)),
            });
            let cases = cases.collect::<Parsed<_>>()?;
            Ok(Spelling::Choice { of: run, cases, otherwise: read_pieces(otherwise)? })
        }
        _ => Err(malformed(term)),
    }
}
