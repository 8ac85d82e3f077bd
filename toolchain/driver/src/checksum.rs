//! Holds a file to its SHA-256, and renews that checksum in the BUILD file.

use crate::arguments::Arguments;
use crate::build_file::find_checksum;
use crate::driver::Driver;
use crate::error::Error;
use crate::files;
use crate::golden::update_advice;
use sha2::{Digest, Sha256};

fn sha256(contents: &[u8]) -> String {
    format!("{:x}", Sha256::digest(contents))
}

pub fn check(_: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let (source, expected) = (arguments.require("src")?, arguments.require("sha256sum")?);
    let frozen = arguments.take("frozen_file")?;
    let proof = |target| format!("\nTo prove that it still does the same: bazel test {target}");
    let advice = arguments.take("proof_target")?.map(proof).unwrap_or_default()
        + &update_advice(&mut arguments)?;
    arguments.finish()?;
    let contents = files::read(&source)?;
    let actual = sha256(&contents);
    if !actual.eq_ignore_ascii_case(&expected) {
        return Err(Error::failed(format!(
            "{source} does not have its frozen SHA-256\n  expected: {expected}\n  actual:   {actual}{advice}"
        )));
    }
    frozen.map_or(Ok(()), |path| files::write(path, &contents))
}

pub fn update(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let (source, old) = (arguments.require("src")?, arguments.require("sha256sum")?);
    let (build_file, target) = (arguments.require("build_file")?, arguments.require("target")?);
    arguments.finish()?;
    let new = sha256(&files::read(source)?);
    if new.eq_ignore_ascii_case(&old) {
        return driver.emit(format!("The checksum of {target} is up to date\n").as_bytes());
    }
    let mut text = files::read(&build_file)?;
    let place = find_checksum(&text, &target, &old).ok_or_else(|| {
        Error::failed(format!(
            "{build_file} does not spell out the checksum of {target}; set it by hand to {new}"
        ))
    })?;
    text.splice(place, new.bytes());
    files::write(&build_file, &text)?;
    driver.emit(format!("Set the checksum of {target} to {new} in {build_file}\n").as_bytes())
}
