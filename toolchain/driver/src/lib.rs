//! `xlsynth-driver`: the one program that the Bazel rules run. It turns the toolchain file into
//! flags, and runs the bundle's tools by their upstream names.
//!
//! It also answers those who call xlsynth's driver by hand. It links no part of the compiler, so
//! it only respells flags and values; a flag that it does not know goes to the tool, which judges it.
//! A file is written whole or not at all, and a tool's exit code becomes the driver's.

#![warn(missing_docs)]

mod arguments;
mod build_file;
mod checksum;
mod compile;
mod driver;
mod error;
mod evaluate;
mod files;
mod foreign;
mod golden;
mod ir_text;
mod prove;
mod subcommands;
mod toolchain;

use arguments::Arguments;
use driver::Driver;
use error::Error;
use std::path::Path;
use std::process::ExitCode;
use subcommands::{SUBCOMMANDS, Subcommand};
use toolchain::Toolchain;

const USAGE: &str = "xlsynth-driver [--toolchain=FILE] [--stdout_path=FILE]";

/// Read from the working folder if no `--toolchain` is given.
const DEFAULT_TOOLCHAIN: &str = "xlsynth-toolchain.toml";

/// Runs the process's command line, and prints any error.
pub fn main() -> ExitCode {
    match command_line().and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            if let Some(message) = error.message {
                eprintln!("error: {message}");
            }
            ExitCode::from(error.exit_code)
        }
    }
}

/// Checks the contents of a toolchain file, and says what is wrong with them.
pub fn check_toolchain(bytes: &[u8]) -> Result<(), String> {
    Toolchain::parse(bytes).map(drop)
}

fn command_line() -> Result<Arguments, Error> {
    let not_text = |word| Error::usage(format!("the argument {word:?} is not UTF-8"));
    std::env::args_os().skip(1).map(|word| word.into_string().map_err(not_text)).collect()
}

fn run(mut arguments: Arguments) -> Result<(), Error> {
    let toolchain = match arguments.take("toolchain")? {
        Some(path) => Toolchain::load(&path)?,
        None if Path::new(DEFAULT_TOOLCHAIN).exists() => Toolchain::load(DEFAULT_TOOLCHAIN)?,
        None => Toolchain::default(),
    };
    let stdout_path = arguments.take("stdout_path")?;
    let mut driver = Driver { toolchain, keep_temps: false, stdout_path };
    let Some(name) = arguments.take_word() else {
        return match arguments.words() {
            [flag] if flag == "--help" || flag == "-h" => driver.emit(overview().as_bytes()),
            [flag] if flag == "--version" => {
                driver.emit(concat!("xlsynth-driver ", env!("CARGO_PKG_VERSION"), "\n").as_bytes())
            }
            _ => Err(Error::usage(format!("name a subcommand\n\n{}", overview()))),
        };
    };
    let subcommand = SUBCOMMANDS.iter().find(|subcommand| subcommand.name == name);
    let subcommand = subcommand.ok_or_else(|| {
        Error::usage(match foreign::why_no_subcommand(&name) {
            Some(reason) => format!("`{name}` of xlsynth's driver is not supported: {reason}"),
            None => format!("there is no subcommand `{name}`\n\n{}", overview()),
        })
    })?;
    if arguments.words() == ["--help"] || arguments.words() == ["-h"] {
        return driver.emit(help(subcommand).as_bytes());
    }
    // What follows `tool` is spelt as that tool reads it.
    if name != "tool" {
        arguments = arguments.join_booleans();
        driver.keep_temps = arguments.take_boolean("keep_temps")? == Some(true);
    }
    for flag in subcommand.foreign_flags.concat() {
        flag.take_from(&mut arguments)?;
    }
    (subcommand.run)(&driver, arguments)
}

fn overview() -> String {
    let line = |it: &Subcommand| format!("  {:22}{}\n", it.name, it.about);
    let lines: String = SUBCOMMANDS.iter().map(line).collect();
    format!("Usage: {USAGE} SUBCOMMAND ...\n\n{lines}")
}

fn help(Subcommand { name, about, example, foreign_flags, .. }: &Subcommand) -> String {
    let notes: String = foreign_flags.concat().iter().map(|flag| format!("  {flag}\n")).collect();
    let heading = if notes.is_empty() { "" } else { "\nFlags of xlsynth's driver:\n" };
    format!(
        "{about}.\n\nUsage: {USAGE} {name} ...\n{heading}{notes}\n\
         Example:\n  xlsynth-driver {name} {example}\n"
    )
}
