//! Flags as a list of words, which is how a fuzzer's sample stores them.

use std::collections::BTreeMap;
use std::ffi::OsStr;

use super::{HardwareFlags, SOLVER_FLAGS, Value, codegen_flags, scheduling_flags};
use crate::{Error, Files, Result};

impl HardwareFlags {
    /// Sets the flags in `words`, which are spelled as for `dslx codegen`. Its flags that say where
    /// results go, which top to take or how XLS works inside are passed over.
    pub fn parse(&mut self, words: &[impl AsRef<str>], files: &dyn Files) -> Result {
        let mut words = words.iter().map(AsRef::as_ref);
        let mut values = BTreeMap::new();
        while let Some(word) = words.next() {
            let unknown = || Error::options(format!("`{word}` is not a flag of code generation"));
            let flag = word.strip_prefix("--").or(word.strip_prefix('-')).ok_or_else(unknown)?;
            let (name, value) = flag.split_once('=').map_or((flag, None), |(a, b)| (a, Some(b)));
            let name = name.replace('-', "_");
            let negated = name.strip_prefix("no").filter(|name| kind(name) == Some(Value::Switch));
            let (name, value) = match (kind(&name), negated, value) {
                (Some(_), _, Some(value)) => (name.as_str(), Some(value)),
                (Some(Value::Switch), _, None) => (name.as_str(), Some("true")),
                (Some(_), _, None) => (name.as_str(), words.next()),
                (None, Some(name), None) => (name, Some("false")),
                (None, ..) => return Err(unknown()),
            };
            let value = value.ok_or_else(|| Error::options(format!("--{name} needs a value")))?;
            values.insert(name.to_owned(), value);
        }
        self.set(files, |name| values.get(name).copied().map(OsStr::new))
    }
}

fn kind(name: &str) -> Option<Value> {
    let known = codegen_flags().chain(scheduling_flags()).find(|flag| flag.name == name);
    let names_output = name.starts_with("output_") && name.ends_with("_path")
        || name.ends_with("_textproto_file")
        || name.starts_with("block_metrics_");
    let passed_over = match name {
        "preserve_ports" => Some(Value::Switch),
        "top" | "codegen_version" => Some(Value::Named("")),
        _ => (names_output || SOLVER_FLAGS.contains(&name)).then_some(Value::Named("")),
    };
    known.map(|flag| flag.value).or(passed_over)
}
