//! The flow's tables of flags, as arguments of clap.

use std::ffi::OsString;
use std::marker::PhantomData;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgMatches, value_parser};
use dslx_flow::flags::{Flag, HardwareFlags, SOLVER_FLAGS, Value, codegen_flags, scheduling_flags};
use dslx_frame::{FILES, Result, is_needed};

/// Which of the flags a command has, and what it takes for those that are not given.
pub trait Selection {
    fn defaults() -> HardwareFlags;

    fn has(_flag: &Flag) -> bool {
        true
    }
}

/// What the command line gives for the flags of a [`Selection`].
pub struct TableFlags<S> {
    given: Vec<(&'static str, OsString)>,
    selection: PhantomData<S>,
}

impl<S: Selection> TableFlags<S> {
    /// Whether the command line has the flag of this name.
    pub fn has(&self, name: &str) -> bool {
        self.given.iter().any(|(own, _)| *own == name)
    }

    /// Lays the flags over the defaults, and reads the files that they name.
    pub fn resolve(&self) -> Result<HardwareFlags> {
        let mut flags = S::defaults();
        let find = |name: &str| self.given.iter().find(|(own, _)| *own == name);
        flags.set(FILES, |name| Some(find(name)?.1.as_os_str()))?;
        Ok(flags)
    }
}

fn argument(flag: &Flag, defaults: &HardwareFlags, heading: &'static str) -> Arg {
    let argument = Arg::new(flag.name).long(flag.name).help_heading(heading);
    let argument = argument.help(flag.help(defaults).into_owned());
    match flag.value {
        Value::Switch => argument.value_parser(value_parser!(bool)),
        Value::Named(name) => argument.value_name(name),
        Value::File => argument.value_name("FILE").value_parser(value_parser!(PathBuf)),
        Value::OneOf(name, choices) => {
            let spellings =
                choices.iter().map(|(names, _)| PossibleValue::new(names[0]).aliases(&names[1..]));
            let parser = PossibleValuesParser::new(spellings);
            argument.value_name(name).value_parser(parser).ignore_case(true)
        }
    }
}

impl<S: Selection> clap::Args for TableFlags<S> {
    fn augment_args(command: clap::Command) -> clap::Command {
        let defaults = S::defaults().with_feedback_defaults();
        let codegen = codegen_flags().map(|flag| (flag, "Verilog"));
        let scheduling = scheduling_flags().map(|flag| match flag.name.contains("fdo") {
            true => (flag, "Scheduling with feedback from synthesis"),
            false => (flag, "Scheduling"),
        });
        let flags =
            codegen.chain(scheduling).filter(|(flag, _)| is_needed(flag.name) && S::has(flag));
        let [name, aliases @ ..] = SOLVER_FLAGS;
        command
            .args(flags.map(|(flag, heading)| argument(flag, &defaults, heading)))
            .arg(Arg::new(name).long(name).aliases(aliases).hide(true))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl<S: Selection> clap::FromArgMatches for TableFlags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let is_given = |flag: &Flag| matches.ids().any(|id| id == flag.name);
        let flags =
            codegen_flags().chain(scheduling_flags()).filter(|flag| is_given(flag) && S::has(flag));
        let value =
            |flag: &Flag| Some((flag.name, matches.get_raw(flag.name)?.next_back()?.into()));
        Ok(TableFlags { given: flags.filter_map(value).collect(), selection: PhantomData })
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}
