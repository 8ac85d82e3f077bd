//! The way back from the positions in a design's IR to its source.

use std::collections::BTreeMap;
use std::sync::Arc;

use dslx_diag::{FileId, SourceMap};

use crate::{Error, Files, Findings};

/// Where the text of the files that a package names is to be had.
#[derive(Clone)]
pub(crate) enum Origin<'f> {
    /// The design was converted in this process. The keys are those of `Package::files`.
    Converted { sources: Arc<SourceMap>, files: BTreeMap<u32, FileId> },
    /// The design came as IR. Its sources are read only when something shows them, and may be gone.
    Elsewhere(&'f dyn Files),
}

impl Origin<'_> {
    /// The text of an entry of `Package::files`, if it is DSLX.
    pub fn text(&self, number: u32, path: &str) -> Option<String> {
        if !path.ends_with(".x") {
            return None;
        }
        match self {
            Origin::Converted { sources, files } => {
                Some(sources.text(*files.get(&number)?).to_owned())
            }
            Origin::Elsewhere(files) => files.read_text(path.as_ref()).ok(),
        }
    }

    /// The error of the optimiser, the scheduler or the code generator.
    pub fn fail(&self, error: impl Into<dslx_codegen::Error>) -> Error {
        match error.into() {
            dslx_codegen::Error::Options(message) => Error::Options(message),
            dslx_codegen::Error::Design(message) => Error::Input(message),
        }
    }

    /// Their warnings and notes.
    pub fn findings(&self, messages: &[String]) -> Findings {
        Findings { lines: messages.to_vec(), ..Findings::default() }
    }
}
