//! Choosing the command to run, by the program's name or by its first argument.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Arg, ValueEnum};
use clap_complete::Shell;

use crate::native::hand_over;
use crate::{Command, Error, Result, native_is_available, write_stdout};

const CLOSING_HELP: &str = "\
Example:
  dslx test adder.x
  dslx build adder.x --top=add --pipeline_stages=2

`dslx help COMMAND` describes a command.";

pub fn dispatch(tables: &[&[Command]], line: &[OsString]) -> Result<ExitCode> {
    let commands = merge(tables);
    let (program, arguments) = line.split_first().ok_or_else(|| Error::usage("no program name"))?;
    let program = Path::new(program).file_name().unwrap_or_default().to_string_lossy();
    if let Some(command) = commands.iter().find(|command| command.tool == Some(&program)) {
        return run(command, &program, arguments);
    }

    let find = |word: &OsString| {
        let word = word.to_str()?;
        commands.iter().find(|command| command.name == word || command.tool == Some(word))
    };
    match arguments {
        [name, rest @ ..] if let Some(command) = find(name) => {
            run(command, &format!("dslx {}", command.name), rest)
        }
        [help, name]
            if help == "help"
                && let Some(command) = find(name) =>
        {
            run(command, &format!("dslx {}", command.name), &["--help".into()])
        }
        _ => run_built_in(&commands, arguments),
    }
}

/// A later row replaces an earlier one of the same name: that is how `dslx-native` fills in its own.
fn merge<'a>(tables: &[&'a [Command]]) -> Vec<&'a Command> {
    let mut commands: Vec<&Command> = Vec::new();
    for command in tables.iter().copied().flatten() {
        match commands.iter_mut().find(|earlier| earlier.name == command.name) {
            Some(earlier) => *earlier = command,
            None => commands.push(command),
        }
    }
    commands
}

fn run(command: &Command, invoked_as: &str, arguments: &[OsString]) -> Result<ExitCode> {
    match command.run(invoked_as, arguments) {
        Err(Error::NeedsNative) => hand_over(command.name, arguments),
        result => result.map(|()| ExitCode::SUCCESS),
    }
}

/// `--help`, `--version`, `tool-names`, `completions`, and mistakes.
fn run_built_in(commands: &[&Command], arguments: &[OsString]) -> Result<ExitCode> {
    let listed =
        commands.iter().map(|command| clap::Command::new(command.name).about(command.summary));
    let matches = top_parser(listed)
        .no_binary_name(true)
        .try_get_matches_from(arguments)
        .map_err(Error::Flags)?;
    let shell =
        matches.subcommand_matches("completions").and_then(|flags| flags.get_one::<Shell>("shell"));
    match shell {
        // Only the sibling knows the flags of every command.
        Some(_) if native_is_available() => return hand_over("completions", &arguments[1..]),
        Some(&shell) => {
            let mut parser = top_parser(commands.iter().map(|command| command.parser()));
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut parser, "dslx", &mut script);
            write_stdout(script)?;
        }
        None => {
            let tools = commands.iter().filter_map(|command| command.tool);
            write_stdout(tools.map(|tool| format!("{tool}\n")).collect::<String>())?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn top_parser(subcommands: impl Iterator<Item = clap::Command>) -> clap::Command {
    let shells =
        Shell::value_variants().iter().map(Shell::to_string).collect::<Vec<_>>().join(", ");
    let shell = Arg::new("shell").required(true).value_parser(clap::value_parser!(Shell));
    clap::Command::new("dslx")
        .bin_name("dslx")
        .about("Test, prove and compile DSLX to pipelined Verilog")
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(subcommands)
        .subcommand(
            clap::Command::new("completions")
                .about(format!("Print a completion script for {shells}"))
                .arg(shell)
                .after_help("Example:\n  source <(dslx completions bash)"),
        )
        .subcommand(
            clap::Command::new("tool-names")
                .about("List the upstream tool names that a link to this program answers to")
                .after_help(
                    "Example:\n  for name in $(dslx tool-names); do ln -s dslx \"$name\"; done",
                ),
        )
        .after_help(CLOSING_HELP)
}
