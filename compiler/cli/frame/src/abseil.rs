//! Abseil's flag spellings, which upstream's tools have, on top of clap.

use std::any::TypeId;
use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use clap::builder::BoolishValueParser;
use clap::{Arg, ArgAction};

use crate::{Command, Error, Result, read_text};

/// Every upstream tool has these, to tune its own logging.
const LOGGING_FLAGS: &[&str] =
    &["logtostderr", "alsologtostderr", "stderrthreshold=", "minloglevel=", "v=", "vmodule="];

/// Stops a flag file that includes itself.
const MAX_FLAG_FILES: usize = 1000;

/// Gives `parser` names with underscores, booleans that take a value, and "the last repeat wins".
pub fn adapt(parser: clap::Command) -> clap::Command {
    parser.args_override_self(true).mut_args(|flag| {
        let Some(name) = flag.get_long() else { return flag };
        let renamed = name.contains('-').then(|| name.replace('-', "_"));
        let flag = if let Some(name) = renamed { flag.long(name) } else { flag };
        if is_boolean(&flag) { adapt_boolean(flag) } else { flag }
    })
}

fn adapt_boolean(mut flag: Arg) -> Arg {
    if matches!(flag.get_action(), ArgAction::SetTrue) && flag.get_default_values().is_empty() {
        flag = flag.default_value("false");
    }
    flag.action(ArgAction::Set)
        .num_args(0..=1)
        .require_equals(true)
        .default_missing_value("true")
        .value_parser(BoolishValueParser::new())
        .value_name("BOOL")
        .hide_possible_values(true)
}

fn is_boolean(flag: &Arg) -> bool {
    matches!(flag.get_action(), ArgAction::SetTrue) || holds::<bool>(flag)
}

/// A flag that is a boolean in XLS, and that may also be given a number here.
fn is_switch_or_count(flag: &Arg) -> bool {
    !is_boolean(flag) && flag.get_num_args().is_some_and(|count| count.min_values() == 0)
}

fn holds<T: 'static>(flag: &Arg) -> bool {
    flag.get_value_parser().type_id() == TypeId::of::<T>()
}

/// Rewrites a command line so that every known flag is one word, `--name=value`.
pub fn normalise(
    command: &Command,
    parser: &clap::Command,
    words: &[OsString],
) -> Result<Vec<OsString>> {
    let pending = words.iter().cloned().collect();
    let mut line = Line { command, parser, pending, done: Vec::new(), flag_files: 0 };
    while let Some(word) = line.pending.pop_front() {
        if word == "--" {
            line.done.push(word);
            line.done.extend(line.pending.drain(..));
        } else if !line.take_flag(&word)? {
            line.done.push(word);
        }
    }
    Ok(line.done)
}

/// The name in each word that looks like a flag. `None` if a flag file may have more.
pub fn flag_names(words: &[OsString]) -> Option<Vec<String>> {
    let names = words.iter().filter_map(|word| split_flag(word));
    names.map(|(name, _)| (name != "flagfile").then_some(name)).collect()
}

struct Line<'a> {
    command: &'a Command,
    parser: &'a clap::Command,
    pending: VecDeque<OsString>,
    done: Vec<OsString>,
    flag_files: usize,
}

impl<'a> Line<'a> {
    /// Returns false for a word that is left to clap: an operand, a short flag or a mistake.
    fn take_flag(&mut self, word: &OsStr) -> Result<bool> {
        let Some((name, value)) = split_flag(word) else { return Ok(false) };
        let negated = name.strip_prefix("no").filter(|_| value.is_none());
        let is_named = |flag: &str| flag == name || Some(flag) == negated;

        if let Some(flag) = self.find(&name) {
            if value.is_none() && is_boolean(flag) {
                self.refuse_separate_value(&name)?;
            }
            let value = self.value(&name, value, self.takes_next_word(flag))?;
            self.set(flag, &value);
        } else if let Some(flag) = negated
            .and_then(|name| self.find(name))
            .filter(|flag| is_boolean(flag) || is_switch_or_count(flag))
        {
            self.set(flag, OsStr::new("false"));
        } else if let Some((flag, advice)) =
            self.command.refused.iter().find(|(flag, _)| is_named(flag))
        {
            return Err(Error::usage(format!("--{flag} is not supported: {advice}")));
        } else if let Some(flag) = self
            .command
            .ignored
            .iter()
            .chain(LOGGING_FLAGS)
            .find(|flag| is_named(flag.trim_end_matches('=')))
        {
            self.value(&name, value, flag.ends_with('='))?;
        } else if name == "flagfile" {
            let paths = self.value(&name, value, true)?;
            self.include(&paths)?;
        } else if matches!(name.as_str(), "help" | "helpfull" | "helpshort") {
            self.done.push("--help".into());
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// After a boolean flag, `false` would be taken for the name of a file.
    fn refuse_separate_value(&self, name: &str) -> Result {
        match self.pending.front().and_then(|word| word.to_str()) {
            Some(word @ ("true" | "false")) if !Path::new(word).exists() => Err(Error::usage(
                format!("the value of a boolean flag follows `=`: write --{name}={word}"),
            )),
            _ => Ok(()),
        }
    }

    fn takes_next_word(&self, flag: &Arg) -> bool {
        let is_number =
            |word: &OsString| word.to_str().is_some_and(|word| word.parse::<u64>().is_ok());
        match is_switch_or_count(flag) {
            true => self.pending.front().is_some_and(is_number),
            false => !is_boolean(flag),
        }
    }

    fn find(&self, name: &str) -> Option<&'a Arg> {
        self.parser.get_arguments().find(|flag| {
            flag.get_long() == Some(name)
                || flag.get_all_aliases().is_some_and(|all| all.contains(&name))
        })
    }

    fn value(
        &mut self,
        name: &str,
        attached: Option<&OsStr>,
        takes_next: bool,
    ) -> Result<OsString> {
        match attached {
            Some(value) => Ok(value.to_owned()),
            None if takes_next => self
                .pending
                .pop_front()
                .ok_or_else(|| Error::usage(format!("--{name} needs a value"))),
            None => Ok("true".into()),
        }
    }

    fn set(&mut self, flag: &Arg, value: &OsStr) {
        let mut word = OsString::from(format!("--{}=", flag.get_long().unwrap_or_default()));
        if value.is_empty() && holds::<PathBuf>(flag) {
            // An empty path is how upstream's users unset one.
            self.done.retain(|earlier| !earlier.as_bytes().starts_with(word.as_bytes()));
        } else {
            word.push(value);
            self.done.push(word);
        }
    }

    /// Puts the lines of some comma-separated flag files next in line.
    fn include(&mut self, paths: &OsStr) -> Result {
        for path in
            paths.as_bytes().split(|&byte| byte == b',').filter(|path| !path.is_empty()).rev()
        {
            let path = Path::new(OsStr::from_bytes(path));
            self.flag_files += 1;
            if self.flag_files > MAX_FLAG_FILES {
                return Err(Error::usage(format!(
                    "the flag file {} includes itself",
                    path.display()
                )));
            }
            let text = read_text(path)?;
            let lines = text
                .lines()
                .map(str::trim)
                .filter(|line| !line.is_empty() && !line.starts_with('#'));
            lines.rev().for_each(|line| self.pending.push_front(line.into()));
        }
        Ok(())
    }
}

/// The name and any attached value of `-name`, `--name` or `--name=value`.
fn split_flag(word: &OsStr) -> Option<(String, Option<&OsStr>)> {
    let text = word.as_bytes().strip_prefix(b"-")?;
    let mut parts = text.strip_prefix(b"-").unwrap_or(text).splitn(2, |&byte| byte == b'=');
    let name = str::from_utf8(parts.next()?).ok()?.replace('-', "_");
    Some((name, parts.next().map(OsStr::from_bytes)))
}
