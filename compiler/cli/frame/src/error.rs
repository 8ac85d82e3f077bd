//! Why a command stopped.

use std::fmt::Display;

/// The result of a command, or of a step of one.
pub type Result<T = ()> = std::result::Result<T, Error>;

/// `?` keeps the kind of an error of the flow, and turns any other into [`Error::Input`].
#[derive(Debug)]
pub enum Error {
    /// A fault in the input or the environment. Exit code 1.
    Input(String),
    /// Diagnostics about the design, of which one at least is an error. Exit code 1.
    Design(dslx_flow::Findings),
    /// A fault in the input, or a failed test, that has been reported already. Exit code 1.
    Reported,
    /// A wrong command line. Exit code 2.
    Usage(String),
    /// What clap made of the command line: a mistake, or a request for help.
    Flags(clap::Error),
    /// `dslx-native` is to run this command line from the start, so return this before any output.
    NeedsNative,
    /// Nobody reads standard output any more.
    ClosedPipe,
}

impl Error {
    /// An [`Error::Input`] with this text.
    pub fn input(message: impl Display) -> Self {
        Error::Input(message.to_string())
    }

    /// An [`Error::Usage`] with this text.
    pub fn usage(message: impl Display) -> Self {
        Error::Usage(message.to_string())
    }
}

impl<E: std::error::Error + 'static> From<E> for Error {
    fn from(error: E) -> Self {
        // Rust allows no second `From` beside this one, so the flow's errors are picked out here.
        let error: Box<dyn std::error::Error> = Box::new(error);
        match error.downcast().map(|error| *error) {
            Ok(dslx_flow::Error::Options(message)) => Error::Usage(message),
            Ok(dslx_flow::Error::Input(message)) => Error::Input(message),
            Ok(dslx_flow::Error::Design(findings)) => Error::Design(findings),
            Err(other) => Error::input(other),
        }
    }
}

/// Says what was being done when something failed.
pub trait Context<T> {
    /// An [`Error::Input`] that reads `what: cause`, or just `what` for a `None`.
    fn context(self, what: impl Display) -> Result<T>;
}

impl<T, E: Display> Context<T> for std::result::Result<T, E> {
    fn context(self, what: impl Display) -> Result<T> {
        self.map_err(|cause| Error::Input(format!("{what}: {cause}")))
    }
}

impl<T> Context<T> for Option<T> {
    fn context(self, what: impl Display) -> Result<T> {
        self.ok_or_else(|| Error::input(what))
    }
}
