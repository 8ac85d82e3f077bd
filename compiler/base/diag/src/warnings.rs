//! Which warnings are shown, and whether they stop the build.

use std::fmt;

use crate::catalogue::{self, Kind};
use crate::{Code, Diagnostic, Severity, closest};

/// Switches of upstream's that we accept and that no diagnostic of ours answers to.
const SWITCHES_WITHOUT_A_WARNING: &[&str] = &["io_ordering_mismatch"];

/// `#![allow(..)]` spells these two differently from the flags.
const ALLOW_SPELLINGS: &[(&str, &str)] = &[
    ("nonstandard_constant_naming", "constant_naming"),
    ("nonstandard_member_naming", "member_naming"),
];

/// What `--enable_warnings`, `--disable_warnings`, `--warnings_as_errors` and `#![allow(..)]` ask for.
#[derive(Clone, Debug, Default)]
pub struct WarningPolicy {
    /// Whether a warning that is on stops the command.
    pub as_errors: bool,
    /// Later switches win.
    switches: Vec<(Code, bool)>,
}

/// A flag or attribute names a warning that does not exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownWarning {
    /// As it was written.
    pub name: String,
    /// The warning that it is most likely a slip for.
    pub closest: Option<&'static str>,
}

impl fmt::Display for UnknownWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "there is no warning named `{}`", self.name)?;
        self.closest.map_or(Ok(()), |closest| write!(f, "; did you mean `{closest}`?"))
    }
}

impl std::error::Error for UnknownWarning {}

impl WarningPolicy {
    /// The catalogue's own choice of warnings.
    pub fn new(as_errors: bool) -> Self {
        Self { as_errors, switches: Vec::new() }
    }

    /// Applies the lists of `--enable_warnings`, and then those of `--disable_warnings`.
    pub fn with_switches(mut self, on: &[String], off: &[String]) -> Result<Self, UnknownWarning> {
        on.iter().try_for_each(|names| self.enable(names))?;
        off.iter().try_for_each(|names| self.disable(names))?;
        Ok(self)
    }

    /// Turns on the warnings in a comma-separated list.
    pub fn enable(&mut self, names: &str) -> Result<(), UnknownWarning> {
        self.switch(names, true)
    }

    /// Turns off the warnings in a comma-separated list, spelled as for a flag or for `#![allow]`.
    pub fn disable(&mut self, names: &str) -> Result<(), UnknownWarning> {
        self.switch(names, false)
    }

    /// By the last switch that names it, or else by the catalogue.
    pub fn is_enabled(&self, code: Code) -> bool {
        let switch = self.switches.iter().rev().find(|(switched, _)| *switched == code);
        switch.map_or(code.kind() != Kind::OptionalWarning, |&(_, on)| on)
    }

    /// Drops a warning that is off, and makes an error of one that is on if that was asked for.
    pub fn apply(&self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        if diagnostic.is_error() {
            return Some(diagnostic);
        }
        if !self.is_enabled(diagnostic.code) {
            return None;
        }
        let may_fail = match diagnostic.code.kind() {
            Kind::Advice | Kind::Note => false,
            Kind::Caution => self.switches.contains(&(diagnostic.code, true)),
            Kind::Error | Kind::Warning | Kind::OptionalWarning => true,
        };
        if !self.as_errors || !may_fail {
            return Some(diagnostic);
        }
        diagnostic.severity = Severity::Error;
        let name = diagnostic.code.name();
        Some(diagnostic.note(format!(
            "warnings are errors here; to go on, start the file with `#![allow({name})]`, or pass `--warnings_as_errors=false`"
        )))
    }

    fn switch(&mut self, names: &str, on: bool) -> Result<(), UnknownWarning> {
        let warnings = || catalogue::all().filter(|code| code.severity() == Severity::Warning);
        for name in names.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            let respelled = ALLOW_SPELLINGS.iter().find(|(allow, _)| *allow == name);
            let name = respelled.map_or(name, |(_, flag)| flag);
            match warnings().find(|code| code.name() == name) {
                Some(code) => self.switches.push((code, on)),
                None if SWITCHES_WITHOUT_A_WARNING.contains(&name) => {}
                None => {
                    let closest = closest(name, warnings().map(Code::name));
                    return Err(UnknownWarning { name: name.to_owned(), closest });
                }
            }
        }
        Ok(())
    }
}
