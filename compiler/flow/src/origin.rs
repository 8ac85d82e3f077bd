//! The way back from the positions in a design's IR to its source.

use std::collections::BTreeMap;
use std::sync::Arc;

use dslx_diag::{FileId, Message, SourceMap, catalogue};

use crate::{Error, Files, Findings};

/// Where the text of the files that a package names is to be had.
#[derive(Clone)]
pub(crate) enum Origin<'f> {
    /// The design was converted in this process. The keys are the paths and numbers of `Package::files`.
    Converted { sources: Arc<SourceMap>, files: BTreeMap<(String, u32), FileId> },
    /// The design came as IR. Its sources are read only when something shows them, and may be gone.
    Elsewhere(&'f dyn Files),
}

impl Origin<'_> {
    /// Also takes in the files of another part of the same program.
    pub fn join(&mut self, other: Origin) {
        if let (Origin::Converted { files, .. }, Origin::Converted { files: more, .. }) =
            (self, other)
        {
            files.extend(more);
        }
    }

    /// The text of an entry of `Package::files`, if it is DSLX.
    pub fn text(&self, number: u32, path: &str) -> Option<String> {
        match self {
            Origin::Converted { sources, files } => {
                let file = files.get(&(path.to_owned(), number)).filter(|_| is_dslx(path))?;
                Some(sources.text(*file).to_owned())
            }
            Origin::Elsewhere(files) => read_source(*files, path),
        }
    }

    /// The error for a message of the optimiser, the scheduler or the code generator.
    pub fn fail(&self, message: Message) -> Error {
        match message.code == catalogue::hardware::BAD_OPTION {
            true => Error::Options(message.to_string()),
            false => Error::Design(self.findings(&[message])),
        }
    }

    /// Their messages, with the lines of the source that they are about.
    pub fn findings(&self, messages: &[Message]) -> Findings {
        let (sources, mut read) = match self {
            Origin::Converted { sources, .. } => (sources.clone(), BTreeMap::new()),
            Origin::Elsewhere(_) => Default::default(),
        };
        let mut find = |path: &str| match self {
            Origin::Converted { files, .. } => {
                files.iter().find(|((own, _), _)| own == path).map(|(_, &file)| file)
            }
            Origin::Elsewhere(files) => *read
                .entry(path.to_owned())
                .or_insert_with(|| Some(sources.add(path, read_source(*files, path)?))),
        };
        let diagnostics = messages.iter().map(|each| each.to_diagnostic(&sources, &mut find));
        Findings::new(&sources, diagnostics.collect())
    }
}

fn is_dslx(path: &str) -> bool {
    path.ends_with(".x")
}

/// IR may name any path, so only a regular file of DSLX is read: never a pipe or a device.
fn read_source(files: &dyn Files, path: &str) -> Option<String> {
    let is_source = is_dslx(path) && files.is_file(path.as_ref());
    is_source.then(|| files.read_text(path.as_ref()).ok())?
}
