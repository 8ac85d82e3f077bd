//! Compares a generated file with its checked-in copy, and renews that copy.

use crate::arguments::Arguments;
use crate::driver::Driver;
use crate::error::Error;
use crate::files;

/// The difference between two named texts.
pub fn unified_diff(old: (&str, &[u8]), new: (&str, &[u8])) -> String {
    let (old_text, new_text) = (String::from_utf8_lossy(old.1), String::from_utf8_lossy(new.1));
    let diff = similar::TextDiff::from_lines(&old_text, &new_text);
    diff.unified_diff().header(old.0, new.0).to_string()
}

pub fn check(_: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let (source, golden) = (arguments.require("src")?, arguments.require("golden")?);
    let advice = update_advice(&mut arguments)?;
    arguments.finish()?;
    let (actual, expected) = (files::read(&source)?, files::read(&golden)?);
    if actual == expected {
        return Ok(());
    }
    let diff = unified_diff((&golden, &expected), (&source, &actual));
    Err(Error::failed(format!("{source} differs from {golden}\n{}{advice}", diff.trim_end())))
}

pub fn update(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let (source, golden) = (arguments.require("src")?, arguments.require("golden")?);
    arguments.finish()?;
    files::write(&golden, &files::read(source)?)?;
    driver.emit(format!("Wrote {golden}\n").as_bytes())
}

/// The closing line of a failed check, which names the target that accepts the change.
pub fn update_advice(arguments: &mut Arguments) -> Result<String, Error> {
    let advice = |target| format!("\nIf the change is meant, accept it with: bazel run {target}");
    Ok(arguments.take("update_target")?.map(advice).unwrap_or_default())
}
