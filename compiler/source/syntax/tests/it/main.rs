mod errors;
mod grammar;
mod robustness;

use dslx_diag::FileId;
use dslx_syntax::{Options, Parsed};

const EVERYTHING: &str = include_str!("../data/everything.x");

fn parse(text: &str) -> Parsed {
    dslx_syntax::parse(FileId(0), text, Options::default())
}
