//! Gets an archive from a server or a file.

use crate::checksum::Checksum;
use anyhow::{Context, Result, anyhow, bail};
use netrc_rs::{Machine, Netrc};
use reqwest::Url;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::PathBuf;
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
            let mut request = client.get(url.clone());
            // The client drops these when a redirection leads to another server.
            if let Some(Machine { login, password, .. }) = credentials(&url) {
                request = request.basic_auth(login.unwrap_or_default(), password);
            }
            Ok(Box::new(request.send()?.error_for_status()?))
        }
        other => bail!("the scheme `{other}` is none of http, https and file"),
    }
}

/// The entry for the URL's host in `$NETRC` or `~/.netrc`, unless the URL names a user itself.
fn credentials(url: &Url) -> Option<Machine> {
    let in_home = || Some(std::env::home_dir()?.join(".netrc"));
    let file = std::env::var_os("NETRC").map(PathBuf::from).or_else(in_home)?;
    let text = fs::read_to_string(&file).ok().filter(|_| url.username().is_empty())?;
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let Ok(netrc) = Netrc::parse(Vec::from_iter(lines).join("\n"), false) else {
        // The parser's own message could quote a password, and the server may want none.
        eprintln!("warning: cannot read {}, so no credentials are sent", file.display());
        return None;
    };
    // The entry `default` has no name, and comes last.
    let applies = |it: &Machine| it.name.is_none() || it.name.as_deref() == url.host_str();
    netrc.machines.into_iter().find(applies)
}
