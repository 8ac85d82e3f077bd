//! `xlsynth-driver`: the one program that the Bazel rules run. It turns the toolchain file into
//! flags, and runs the bundle's tools by their upstream names.

mod arguments;
mod build_file;
mod checksum;
mod compile;
mod driver;
mod error;
mod files;
mod golden;
mod subcommands;
mod toolchain;

use arguments::Arguments;
use driver::Driver;
use error::Error;
use std::process::ExitCode;
use subcommands::{SUBCOMMANDS, Subcommand};
use toolchain::Toolchain;

const USAGE: &str = "xlsynth-driver [--toolchain=FILE] [--stdout_path=FILE]";

fn main() -> ExitCode {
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

fn command_line() -> Result<Arguments, Error> {
    let not_text = |word| Error::usage(format!("the argument {word:?} is not UTF-8"));
    std::env::args_os().skip(1).map(|word| word.into_string().map_err(not_text)).collect()
}

fn run(mut arguments: Arguments) -> Result<(), Error> {
    let toolchain = arguments.take("toolchain")?.map(|path| Toolchain::load(&path)).transpose()?;
    let driver = Driver { toolchain, stdout_path: arguments.take("stdout_path")? };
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
        Error::usage(format!("there is no subcommand `{name}`\n\n{}", overview()))
    })?;
    if arguments.words() == ["--help"] {
        return driver.emit(help(subcommand).as_bytes());
    }
    (subcommand.run)(&driver, arguments)
}

fn overview() -> String {
    let line = |it: &Subcommand| format!("  {:22}{}\n", it.name, it.about);
    let lines: String = SUBCOMMANDS.iter().map(line).collect();
    format!("Usage: {USAGE} SUBCOMMAND ...\n\n{lines}")
}

fn help(Subcommand { name, about, example, .. }: &Subcommand) -> String {
    format!(
        "{about}.\n\nUsage: {USAGE} {name} ...\n\n\
         Example:\n  xlsynth-driver --toolchain=toolchain.toml {name} {example}\n"
    )
}
