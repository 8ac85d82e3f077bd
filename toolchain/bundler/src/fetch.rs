//! Gets an archive from a server or a file.

use crate::checksum::Checksum;
use anyhow::{Context, Result, anyhow, bail};
use reqwest::Url;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::time::Duration;

/// How long a server may stay silent.
const PATIENCE: Duration = Duration::from_secs(60);

/// Copies `source` to `copy` and verifies the copy, so that what is used is what was checked.
pub fn fetch(source: &str, expected: &Checksum, copy: &mut File) -> Result<()> {
    open(source)
        .and_then(|mut stream| Ok(io::copy(&mut stream, copy)?))
        .with_context(|| format!("cannot fetch {source}"))?;
    copy.rewind()?;
    expected.verify(source, copy)
}

fn open(source: &str) -> Result<Box<dyn Read>> {
    if !source.contains("://") {
        return Ok(Box::new(File::open(source)?));
    }
    let url = Url::parse(source)?;
    match url.scheme() {
        "file" => {
            let path = url.to_file_path().map_err(|()| anyhow!("it names no local file"))?;
            Ok(Box::new(File::open(path)?))
        }
        "http" | "https" => {
            let client = reqwest::blocking::Client::builder().timeout(PATIENCE).build()?;
            Ok(Box::new(client.get(url).send()?.error_for_status()?))
        }
        other => bail!("the scheme `{other}` is none of http, https and file"),
    }
}
