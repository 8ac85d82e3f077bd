//! One row of the table of subcommands.

use std::ffi::OsString;

use clap::{ArgMatches, Args, FromArgMatches};

use crate::messages::MessageFlags;
use crate::{Error, Result, abseil, spelled, tips};

/// A subcommand's flags, and what to do with them.
pub trait Run: clap::Args {
    /// Does the command's job.
    fn run(self) -> Result;
}

/// A subcommand: its names, its help, and what it does with the flags of XLS's that it lacks.
#[derive(Clone, Copy)]
pub struct Command {
    /// What follows `dslx`.
    pub name: &'static str,
    tool: Option<&'static str>,
    other_tools: &'static [&'static str],
    pub(crate) tool_defaults: &'static [&'static str],
    /// One line, for the list of commands.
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
    /// A command whose flags and body are `A`.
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
        Self {
            name,
            tool: None,
            other_tools: &[],
            tool_defaults: &[],
            summary,
            example: "",
            ignored: &[],
            refused: &[],
            body: None,
        }
    }

    /// The name of XLS's tool for this job. A link with that name runs this command.
    pub const fn tool(self, upstream_name: &'static str) -> Self {
        Self { tool: Some(upstream_name), ..self }
    }

    /// More names, where XLS has several tools for the job.
    pub const fn other_tools(self, names: &'static [&'static str]) -> Self {
        Self { other_tools: names, ..self }
    }

    /// Flags that go before the user's under a tool's name, where XLS's behaviour is not our default.
    pub const fn tool_defaults(self, flags: &'static [&'static str]) -> Self {
        Self { tool_defaults: flags, ..self }
    }

    /// All the names of XLS's that it answers to.
    pub fn tools(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.tool.into_iter().chain(self.other_tools.iter().copied())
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

    /// Whether only `dslx-native` has it.
    pub fn is_native(&self) -> bool {
        self.body.is_none()
    }

    /// The parser of this command's flags. Building one is the main cost of starting up.
    pub fn parser(&self) -> clap::Command {
        let bare = clap::Command::new(self.name);
        let parser = match self.body {
            Some(body) => MessageFlags::augment_args((body.add_flags)(bare)),
            None => bare,
        };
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
        let parse_with = |parser: clap::Command| {
            let mut parser = parser.bin_name(invoked_as).display_name("dslx").no_binary_name(true);
            let arguments = abseil::normalise(self, &parser, arguments)?;
            let matches = parser.try_get_matches_from_mut(arguments);
            matches.map_err(|error| Error::Flags(tips::for_unknown_flag(error, &mut parser)))
        };
        let short =
            abseil::flag_names(arguments).map(|names| spelled::needing(names, || self.parser()));
        short
            .and_then(|parser| parse_with(parser).ok())
            .map_or_else(|| parse_with(self.parser()), Ok)
    }

    fn closing_help(&self) -> String {
        let mut text = String::new();
        if !self.ignored.is_empty() {
            let flags: Vec<_> =
                self.ignored.iter().map(|flag| flag.trim_end_matches('=')).collect();
            text += &format!("Accepted with no effect: --{}\n\n", flags.join(", --"));
        }
        if let (Some(tool), [_, ..]) = (self.tool, self.tool_defaults) {
            text += &format!("As `{tool}`, it starts from: {}\n\n", self.tool_defaults.join(" "));
        }
        text + "Example:\n  " + &self.example.replace('\n', "\n  ")
    }
}

fn run_with<A: Run>(matches: &mut ArgMatches) -> Result {
    A::from_arg_matches_mut(matches).map_err(Error::Flags)?.run()
}
