use std::ffi::OsString;
use std::path::PathBuf;

use dslx_frame::{Command, Error, Result, Run};

#[derive(clap::Args)]
struct Flags {
    operands: Vec<String>,
    #[arg(long)]
    add_idle: bool,
    #[arg(long, default_value_t = true)]
    flop_inputs: bool,
    #[arg(long)]
    gate: Option<bool>,
    #[arg(long, default_value_t = 0)]
    stages: i32,
    #[arg(long, short)]
    output: Option<PathBuf>,
}

impl Run for Flags {
    /// Hands back what was parsed in the only way that a command can.
    fn run(self) -> Result {
        let Flags { operands, add_idle, flop_inputs, gate, stages, output } = self;
        Err(Error::Input(format!(
            "{operands:?} {add_idle} {flop_inputs} {gate:?} {stages} {output:?}"
        )))
    }
}

const COMMAND: Command = Command::new::<Flags>("demo", "A summary", "dslx demo")
    .ignoring(&["threads=", "fast"])
    .refusing(&[("old", "use --stages")]);

fn parse(line: &str) -> String {
    let words: Vec<OsString> = line.split_whitespace().map(OsString::from).collect();
    match COMMAND.run("demo", &words) {
        Err(Error::Input(parsed)) => parsed,
        Err(Error::Usage(message)) => format!("usage: {message}"),
        Err(Error::Flags(error)) => format!("{:?}", error.kind()),
        other => panic!("{other:?}"),
    }
}

#[test]
fn spellings() {
    for (line, expected) in [
        ("", "[] false true None 0 None"),
        ("--add_idle a --noflop_inputs -", r#"["a", "-"] true false None 0 None"#),
        ("-add-idle=1 --flop_inputs=false --gate", "[] true false Some(true) 0 None"),
        ("--nogate --stages -3", "[] false true Some(false) -3 None"),
        ("--stages=1 -stages 2 --add_idle --noadd_idle", "[] false true None 2 None"),
        ("-o x -- --stages", r#"["--stages"] false true None 0 Some("x")"#),
        ("--output=x --output=", "[] false true None 0 None"),
        ("--threads 4 --nofast --logtostderr --v=2 a", r#"["a"] false true None 0 None"#),
        ("--old=1", "usage: --old is not supported: use --stages"),
        ("--stages", "usage: --stages needs a value"),
        ("--nostages", "UnknownArgument"),
        ("--add_idle=maybe", "ValueValidation"),
        ("--helpfull", "DisplayHelp"),
    ] {
        assert_eq!(parse(line), expected, "{line}");
    }
}

#[test]
fn flag_files_apply_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("flags");
    let include = format!("--flagfile={}", path.display());
    std::fs::write(&path, "\u{feff}# comment\r\n--stages=5\r\n\r\n  --add_idle\r\n--output=a b")
        .unwrap();
    assert_eq!(
        parse(&format!("--stages=1 {include} --noadd_idle")),
        r#"[] false true None 5 Some("a b")"#
    );
    std::fs::write(&path, &include).unwrap();
    assert!(parse(&include).ends_with("includes itself"));
}
