//! Tells the flags that were given from those that have their defaults.

use clap::parser::ValueSource;

/// Flags, and the names of those that the command line has.
pub struct Given<Flags> {
    /// As parsed, with their defaults.
    pub flags: Flags,
    /// Without the dashes.
    pub names: Vec<String>,
}

impl<Flags: clap::Args> clap::Args for Given<Flags> {
    fn augment_args(command: clap::Command) -> clap::Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Flags::augment_args_for_update(command)
    }
}

impl<Flags: clap::Args> clap::FromArgMatches for Given<Flags> {
    fn from_arg_matches(matches: &clap::ArgMatches) -> std::result::Result<Self, clap::Error> {
        let own = Flags::augment_args(clap::Command::new("flags"));
        let names = own.get_arguments().map(|flag| flag.get_id().to_string());
        // The parser may lack a flag that is not given.
        let names = names.filter(|name| matches.ids().any(|id| id == name.as_str()));
        let names =
            names.filter(|name| matches.value_source(name) == Some(ValueSource::CommandLine));
        Ok(Given { flags: Flags::from_arg_matches(matches)?, names: names.collect() })
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &clap::ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}
