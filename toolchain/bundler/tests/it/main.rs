//! Runs the bundler on small bundles, from files and from a server on loopback.

use flate2::{Compression, write::GzEncoder};
use sha2::{Digest, Sha256};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::Command;
use std::thread::JoinHandle;
use tar::{EntryType, Header};
use tempfile::TempDir;

const PREFIXES: &str = "--installed_tools_root_prefix=opt/t --installed_driver_root_prefix=opt/d";

struct Sandbox(TempDir);

impl Sandbox {
    /// Has `bundle.tar.gz`, packed from files that were created in the given order.
    fn with_bundle(files: &[&str]) -> Self {
        let sandbox = Sandbox(TempDir::new().unwrap());
        for name in files {
            sandbox.write(&format!("dist/{name}"), name);
        }
        sandbox.write("dist/tools/bundle.json", r#"{"version": "1.2.3"}"#);
        let tool = sandbox.path("dist/tools/dslx");
        fs::set_permissions(tool, fs::Permissions::from_mode(0o700)).unwrap();
        symlink("dslx", sandbox.path("dist/tools/opt_main")).unwrap();
        sandbox.run("pack dist --output=bundle.tar.gz").unwrap();
        sandbox
    }

    fn new() -> Self {
        Sandbox::with_bundle(&["bin/xlsynth-driver", "tools/dslx", "tools/xls/std.x"])
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn checksum(&self) -> String {
        format!("{:x}", Sha256::digest(self.read("bundle.tar.gz")))
    }

    /// The message of a failure, which must have exit code 1.
    fn run(&self, command_line: &str) -> Result<(), String> {
        self.run_after(":", command_line)
    }

    /// Runs in a shell that has first run `setup`.
    fn run_after(&self, setup: &str, command_line: &str) -> Result<(), String> {
        let output = Command::new("sh")
            .args(["-c", &format!("{setup}; exec \"$@\""), "sh"])
            .arg(env!("CARGO_BIN_EXE_dslx-bundler"))
            .current_dir(self.0.path())
            .env("NO_PROXY", "127.0.0.1")
            .args(command_line.split(' '))
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{message}");
        output.status.success().then_some(()).ok_or(message)
    }

    fn install(&self, source: &str) -> Result<(), String> {
        self.run(&format!("install {source} --sha256={} {PREFIXES}", self.checksum()))
    }

    fn assert_nothing_installed(&self) {
        for prefix in ["opt/t", "opt/d"] {
            for entry in fs::read_dir(self.path(prefix)).into_iter().flatten() {
                assert_eq!(entry.unwrap().path().extension().unwrap(), "lock");
            }
        }
    }
}

/// Answers one request with `body`, having promised `length` bytes.
fn serve(status: &'static str, length: usize, body: Vec<u8>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/bundle.tar.gz", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
        write!(stream, "HTTP/1.1 {status}\r\nContent-Length: {length}\r\n\r\n").unwrap();
        stream.write_all(&body).unwrap();
    });
    url
}

/// Answers one request with `answer`. Gives its URL, and then the request's `Authorization`.
fn serve_noting_credentials(answer: Vec<u8>) -> (String, JoinHandle<Option<String>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/bundle.tar.gz", listener.local_addr().unwrap());
    let server = std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        let lines = BufReader::new(&stream).lines().map(Result::unwrap);
        let headers: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        stream.write_all(&answer).unwrap();
        headers.iter().find_map(|it| it.strip_prefix("authorization: ")).map(str::to_owned)
    });
    (url, server)
}

#[test]
fn credentials_from_netrc_go_only_to_their_own_server() {
    let sandbox = Sandbox::new();
    let archive = sandbox.read("bundle.tar.gz");
    let found = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", archive.len());
    for (netrc, expected) in [
        ("# Ours.\nmachine 127.0.0.1 login user password pass", Some("Basic dXNlcjpwYXNz")),
        ("machine files.invalid login user password pass", None),
        ("machine 127.0.0.1 nonsense", None),
    ] {
        sandbox.write("netrc", netrc);
        let (mirror_url, mirror) = serve_noting_credentials([found.as_bytes(), &archive].concat());
        let moved = format!("HTTP/1.1 302 Found\r\nLocation: {mirror_url}\r\n\r\n");
        let (url, server) = serve_noting_credentials(moved.into_bytes());
        let fetch = format!("fetch {url} --sha256={} --output=copy", sandbox.checksum());
        sandbox.run_after("export NETRC=netrc", &fetch).unwrap();
        assert_eq!(server.join().unwrap().as_deref(), expected);
        assert_eq!(mirror.join().unwrap(), None);
    }
}

#[test]
fn packing_ignores_folder_order_time_and_permissions() {
    let first = Sandbox::new();
    let second = Sandbox::with_bundle(&["tools/xls/std.x", "tools/dslx", "bin/xlsynth-driver"]);
    let file = fs::File::open(second.path("dist/tools/xls/std.x")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    file.set_permissions(fs::Permissions::from_mode(0o600)).unwrap();
    second.run("pack dist --output=bundle.tar.gz").unwrap();
    assert_eq!(first.checksum(), second.checksum());
}

#[test]
fn a_wrong_checksum_is_refused_with_both_values() {
    let sandbox = Sandbox::new();
    sandbox.run("verify bundle.tar.gz").unwrap();
    let expected = sandbox.checksum();
    sandbox.write("bundle.tar.gz", "tampered");
    for command_line in [
        "verify bundle.tar.gz".to_owned(),
        format!("fetch bundle.tar.gz --sha256={expected} --output=copy"),
        format!("install bundle.tar.gz --sha256={expected} {PREFIXES}"),
    ] {
        let message = sandbox.run(&command_line).unwrap_err();
        assert!(message.contains(&expected) && message.contains(&sandbox.checksum()), "{message}");
    }
    assert!(!sandbox.path("copy").exists());
    sandbox.assert_nothing_installed();
}

#[test]
fn a_download_lands_in_the_installed_layout() {
    let sandbox = Sandbox::new();
    let archive = sandbox.read("bundle.tar.gz");
    sandbox.install(&serve("200 OK", archive.len(), archive)).unwrap();
    assert_eq!(sandbox.read("opt/d/1.2.3/bin/xlsynth-driver"), b"bin/xlsynth-driver");
    assert_eq!(sandbox.read("opt/t/v1.2.3/xls/std.x"), b"tools/xls/std.x");
    let tool = sandbox.path("opt/t/v1.2.3/opt_main");
    assert!(tool.is_symlink());
    assert_eq!(fs::metadata(tool).unwrap().permissions().mode() & 0o777, 0o755);
}

#[test]
fn an_interrupted_install_leaves_nothing() {
    let sandbox = Sandbox::new();
    let archive = sandbox.read("bundle.tar.gz");
    let half = archive[..archive.len() / 2].to_vec();
    let cut_off = sandbox.install(&serve("200 OK", archive.len(), half.clone())).unwrap_err();
    assert!(cut_off.contains("cannot fetch"), "{cut_off}");
    assert!(sandbox.install(&serve("404 Not Found", 0, Vec::new())).unwrap_err().contains("404"));
    sandbox.write("bundle.tar.gz", half);
    sandbox.install("bundle.tar.gz").unwrap_err();
    sandbox.assert_nothing_installed();
}

#[test]
fn a_full_disk_leaves_nothing_half_made() {
    let sandbox = Sandbox::new();
    sandbox.write("dist/tools/dslx", [0; 100_000]);
    sandbox.run("pack dist --output=bundle.tar.gz").unwrap();
    let checksum = sandbox.checksum();
    let install = format!("install bundle.tar.gz --sha256={checksum} {PREFIXES}");
    let message = sandbox.run_after("trap '' XFSZ; ulimit -f 16", &install).unwrap_err();
    assert!(message.contains("cannot extract tools/dslx"), "{message}");
    sandbox.assert_nothing_installed();

    let pack = "pack dist --output=bundle.tar.gz";
    sandbox.run_after("trap '' XFSZ; ulimit -f 0", pack).unwrap_err();
    assert_eq!(sandbox.checksum(), checksum);
}

#[test]
fn a_checksum_file_is_read_as_people_save_it() {
    let sandbox = Sandbox::new();
    sandbox.write("café.tgz", sandbox.read("bundle.tar.gz"));
    let line = format!("\u{feff}{} *caf", sandbox.checksum().to_uppercase());
    sandbox.write("café.tgz.sha256", [line.as_bytes(), b"\xe9.tgz\r\n"].concat());
    sandbox.run("verify café.tgz").unwrap();
    sandbox.write("café.tgz.sha256", b"\xff\xfea\0");
    assert!(sandbox.run("verify café.tgz").unwrap_err().contains("UTF-16"));
}

#[test]
fn what_a_killed_install_left_is_cleared() {
    let sandbox = Sandbox::new();
    sandbox.write("opt/t/.tools.partial/tools/stale", "");
    sandbox.install("bundle.tar.gz").unwrap();
    assert!(!sandbox.path("opt/t/v1.2.3/stale").exists());
    assert!(!sandbox.path("opt/t/.tools.partial").exists());
}

#[test]
fn installing_again_is_harmless_but_never_overwrites() {
    let sandbox = Sandbox::new();
    sandbox.install("bundle.tar.gz").unwrap();
    sandbox.install(&format!("file://{}", sandbox.path("bundle.tar.gz").display())).unwrap();
    sandbox.write("dist/tools/dslx", "other");
    sandbox.run("pack dist --output=bundle.tar.gz").unwrap();
    assert!(sandbox.install("bundle.tar.gz").unwrap_err().contains("is not from this archive"));
    assert_eq!(sandbox.read("opt/t/v1.2.3/dslx"), b"tools/dslx");
}

#[test]
fn entries_that_leave_the_folder_are_refused() {
    let sandbox = Sandbox::new();
    let outside = sandbox.path("outside").display().to_string();
    for (kind, name, link) in [
        (EntryType::Regular, "tools/../../../../outside", ""),
        (EntryType::Regular, outside.as_str(), ""),
        (EntryType::Symlink, "tools/link", "../../../../outside"),
        (EntryType::Symlink, "bin/link", outside.as_str()),
        (EntryType::Link, "tools/link", "dist/tools/dslx"),
        (EntryType::Fifo, "tools/pipe", ""),
    ] {
        let mut header = Header::new_old();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.as_old_mut().linkname[..link.len()].copy_from_slice(link.as_bytes());
        header.set_entry_type(kind);
        header.set_size(0);
        header.set_cksum();
        let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
        archive.append(&header, std::io::empty()).unwrap();
        sandbox.write("bundle.tar.gz", archive.into_inner().unwrap().finish().unwrap());

        let message = sandbox.install("bundle.tar.gz").unwrap_err();
        assert!(message.contains(&format!("refusing the entry {name}")), "{message}");
        assert!(!sandbox.path("outside").exists());
        sandbox.assert_nothing_installed();
    }
}

#[test]
fn a_version_cannot_name_another_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("dist/tools/bundle.json", r#"{"version": "1/../../outside"}"#);
    sandbox.run("pack dist --output=bundle.tar.gz").unwrap();
    assert!(sandbox.install("bundle.tar.gz").unwrap_err().contains("for a version"));
    sandbox.assert_nothing_installed();
}
