//! Why a command stopped.

use std::fmt::Display;

pub type Result<T = ()> = std::result::Result<T, Error>;

/// `?` turns any `std::error::Error` into [`Error::Input`].
#[derive(Debug)]
pub enum Error {
    /// A fault in the input or the environment. Exit code 1.
    Input(String),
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
    pub fn input(message: impl Display) -> Self {
        Error::Input(message.to_string())
    }

    pub fn usage(message: impl Display) -> Self {
        Error::Usage(message.to_string())
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Error::input(error)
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
