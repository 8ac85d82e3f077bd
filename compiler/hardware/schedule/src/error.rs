//! Why there is no schedule.

/// Displays as a sentence, followed by indented lines of detail.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The options are wrong whatever the design's timing.
    #[error("{0}")]
    Options(String),
    /// The tools that feedback runs have failed.
    #[error("{0}")]
    Synthesis(String),
    #[error("{message}{}", details.iter().flat_map(|line| ["\n  ", line]).collect::<String>())]
    Infeasible { message: String, details: Vec<String> },
}
