//! Choosing the command to run, by the program's name or by its first argument.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, ValueEnum};
use clap_complete::Shell;

use crate::native::{SIBLING, hand_over};
use crate::process::SUCCEEDED;
use crate::tool_names::{absence, renamed};
use crate::{Command, Error, Result, native_is_available, write_stdout};

const CLOSING_HELP: &str = "\
Example:
  dslx test adder.x
  dslx build adder.x --top=add --pipeline_stages=2

`dslx help COMMAND` describes a command.";

const BUILT_IN: [&str; 3] = ["help", "completions", "tool-names"];
const ABOUT_PROGRAM: [&str; 4] = ["--help", "-h", "--version", "-V"];

/// Returns the exit code.
pub fn dispatch(tables: &[&[Command]], line: &[OsString]) -> Result<u8> {
    let commands = merge(tables);
    let (program, arguments) = line.split_first().ok_or_else(|| Error::usage("no program name"))?;
    let program = Path::new(program).file_name().unwrap_or_default().to_string_lossy();
    let as_tool = |name: &str| {
        commands
            .iter()
            .find_map(|&command| Some((command, Some(command.tools().find(|&tool| tool == name)?))))
    };
    if let Some((command, tool)) = as_tool(&program) {
        return run(command, tool, arguments);
    }

    let find = |word: &OsString| {
        let word = word.to_str()?;
        let subcommand = commands.iter().find(|command| command.name == word);
        subcommand.map(|&command| (command, None)).or_else(|| as_tool(word))
    };
    // A copy of `dslx` may have any name, such as `dslx-opt`, so a subcommand counts for more than that.
    let first = arguments.first();
    let names_subcommand = first.is_some_and(|word| {
        (find(word).is_some() || BUILT_IN.iter().any(|name| word == name))
            && !Path::new(word).is_file()
    });
    if !names_subcommand && !["dslx", SIBLING].contains(&&*program) {
        if let Some((command, tool)) = renamed(&commands, &program) {
            return run(command, tool, arguments);
        }
        let asks_about_program =
            first.is_none_or(|word| ABOUT_PROGRAM.iter().any(|flag| word == flag));
        match absence(&program) {
            Some(reason) => return Err(Error::Usage(reason)),
            None if asks_about_program || first.and_then(find).is_some() => {}
            None => {
                return Err(Error::usage(format!(
                    "this program does the job that its name says, and `{program}` is not the name of a tool\n\
                     help: give it a name that `{program} tool-names` lists, or start with a subcommand, as in \
                     `{program} ir`"
                )));
            }
        }
    }
    match arguments {
        [name, rest @ ..] if let Some((command, tool)) = find(name) => run(command, tool, rest),
        [help, name]
            if help == "help"
                && let Some((command, tool)) = find(name) =>
        {
            run(command, tool, &["--help".into()])
        }
        [name, ..] if let Some(reason) = absence(&name.to_string_lossy()) => {
            Err(Error::Usage(reason))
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

/// With `tool`, the command behaves as XLS's tool of that name does.
fn run(command: &Command, tool: Option<&str>, arguments: &[OsString]) -> Result<u8> {
    let result = match tool {
        Some(tool) => {
            let defaults = command.tool_defaults.iter().map(OsString::from);
            command.run(tool, &Vec::from_iter(defaults.chain(arguments.iter().cloned())))
        }
        None => command.run(&format!("dslx {}", command.name), arguments),
    };
    match result {
        Err(Error::NeedsNative) => hand_over(tool.unwrap_or(command.name), arguments),
        result => result.map(|()| SUCCEEDED),
    }
}

/// `--help`, `--version`, `tool-names`, `completions`, and mistakes.
fn run_built_in(commands: &[&Command], arguments: &[OsString]) -> Result<u8> {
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
            let tools = commands.iter().flat_map(|command| command.tools());
            write_stdout(tools.map(|tool| format!("{tool}\n")).collect::<String>())?;
        }
    }
    Ok(SUCCEEDED)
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
