//! One row of the table of subcommands.

use std::ffi::OsString;

use clap::{ArgMatches, Args, FromArgMatches};

use crate::messages::MessageFlags;
use crate::{Error, Result, abseil};

/// A subcommand's flags, and what to do with them.
pub trait Run: clap::Args {
    fn run(self) -> Result;
}

#[derive(Clone, Copy)]
pub struct Command {
    pub name: &'static str,
    /// The name of upstream's tool for this job. A link with that name runs this command.
    pub tool: Option<&'static str>,
    pub summary: &'static str,
    /// One or more command lines, which end `--help`.
    pub example: &'static str,
    pub(crate) ignored: &'static [&'static str],
    pub(crate) refused: &'static [(&'static str, &'static str)],
    /// `None` for a command that only `dslx-native` has.
    body: Option<Body>,
}

#[derive(Clone, Copy)]
struct Body {
    add_flags: fn(clap::Command) -> clap::Command,
    run: fn(&mut ArgMatches) -> Result,
}

impl Command {
    pub const fn new<A: Run>(
        name: &'static str,
        summary: &'static str,
        example: &'static str,
    ) -> Self {
        let body = Body { add_flags: A::augment_args, run: run_with::<A> };
        Self { example, body: Some(body), ..Self::native(name, summary) }
    }

    /// A command whose whole command line goes to `dslx-native`.
    pub const fn native(name: &'static str, summary: &'static str) -> Self {
        Self { name, tool: None, summary, example: "", ignored: &[], refused: &[], body: None }
    }

    pub const fn tool(self, upstream_name: &'static str) -> Self {
        Self { tool: Some(upstream_name), ..self }
    }

    /// Flags that only tune upstream's internals, which `--help` lists as having no effect.
    /// One that takes a value ends in `=`.
    pub const fn ignoring(self, flags: &'static [&'static str]) -> Self {
        Self { ignored: flags, ..self }
    }

    /// Flags of upstream's that we do not have, each with what to do instead.
    pub const fn refusing(self, flags: &'static [(&'static str, &'static str)]) -> Self {
        Self { refused: flags, ..self }
    }

    pub fn is_native(&self) -> bool {
        self.body.is_none()
    }

    /// The parser of this command's flags. Building one is the main cost of starting up.
    pub fn parser(&self) -> clap::Command {
        let bare = clap::Command::new(self.name);
        let parser = self
            .body
            .map_or(bare.clone(), |body| MessageFlags::augment_args((body.add_flags)(bare)));
        abseil::adapt(parser)
            .about(self.summary)
            .long_about(None)
            .version(env!("CARGO_PKG_VERSION"))
            .after_help(self.closing_help())
    }

    /// Runs the command on the words after its name. `invoked_as` is what usage lines call it.
    pub fn run(&self, invoked_as: &str, arguments: &[OsString]) -> Result {
        let body = self.body.ok_or(Error::NeedsNative)?;
        let mut matches = self.parse(invoked_as, arguments)?;
        MessageFlags::from_arg_matches_mut(&mut matches).map_err(Error::Flags)?.apply();
        (body.run)(&mut matches)
    }

    fn parse(&self, invoked_as: &str, arguments: &[OsString]) -> Result<ArgMatches> {
        let parser = self.parser().bin_name(invoked_as).display_name("dslx").no_binary_name(true);
        let arguments = abseil::normalise(self, &parser, arguments)?;
        parser.try_get_matches_from(arguments).map_err(Error::Flags)
    }

    fn closing_help(&self) -> String {
        let mut text = String::new();
        if !self.ignored.is_empty() {
            let flags: Vec<_> =
                self.ignored.iter().map(|flag| flag.trim_end_matches('=')).collect();
            text += &format!("Accepted with no effect: --{}\n\n", flags.join(", --"));
        }
        text + "Example:\n  " + &self.example.replace('\n', "\n  ")
    }
}

fn run_with<A: Run>(matches: &mut ArgMatches) -> Result {
    A::from_arg_matches_mut(matches).map_err(Error::Flags)?.run()
}
