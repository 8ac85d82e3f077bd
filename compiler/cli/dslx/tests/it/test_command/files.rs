//! The file tests in `tests/runner` and `tests/cases`.

use std::fs;
use std::path::{Path, PathBuf};

use dslx_diag::catalogue;

use super::test_in;
use crate::sandbox::Sandbox;

const ENGINES: [&str; 3] =
    ["--compare=none", "--compare=interpreter", "--evaluator=ir-interpreter"];

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../tests").join(name)
}

/// The name and text of each DSLX file.
fn sources(folder: &Path) -> Vec<(String, String)> {
    let names = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let read = |name: String| (name.clone(), fs::read_to_string(folder.join(name)).unwrap());
    let sources: Vec<_> = names.filter(|name| name.ends_with(".x")).map(read).collect();
    assert!(!sources.is_empty(), "{} has no DSLX", folder.display());
    sources
}

fn assert_all_pass(folder: &Path, name: &str, text: &str) {
    let count = text.matches("\n#[test").count() + text.matches("\n#[quickcheck").count();
    for engine in ENGINES {
        let log = test_in(folder, &[name, engine], &[]).failure(0);
        assert!(
            log.ends_with(&format!("] {count} test(s) ran; 0 failed; 0 skipped.\n")),
            "{name} {engine}:\n{log}"
        );
        assert!(!log.contains("is not compared"), "{name}:\n{log}");
    }
}

#[test]
fn programs_pass_on_every_engine() {
    let folder = folder("runner/passing");
    sources(&folder).iter().for_each(|(name, text)| assert_all_pass(&folder, name, text));
}

#[test]
fn cases_do_what_their_comments_say() {
    let folder = folder("cases");
    for (name, text) in sources(&folder) {
        if name != "false_property_over_enum.x" {
            assert_all_pass(&folder, &name, &text);
            continue;
        }
        for engine in ENGINES {
            let log = test_in(&folder, &[&name, engine], &[]).failure(1);
            assert!(log.contains("`never_turbo` is false for mode = Mode::TURBO"), "{log}");
        }
    }
}

/// Each `// run: FLAGS` line is one run. All that they print is in the `.log` file.
#[test]
fn reports_are_as_recorded() {
    let folder = folder("runner/reports");
    for (name, text) in sources(&folder) {
        let mut log = String::new();
        for flags in text.lines().filter_map(|line| line.strip_prefix("// run:")) {
            let arguments: Vec<&str> =
                [name.as_str()].into_iter().chain(flags.split_whitespace()).collect();
            let outcome = test_in(&folder, &arguments, &[]);
            log += &format!(
                "$ dslx test {name}{flags}\n{}{}exit {}\n\n",
                outcome.stdout, outcome.stderr, outcome.code
            );
        }
        expect_test::expect_file![folder.join(&name).with_extension("log")].assert_eq(&log);
    }
}

#[test]
fn each_example_in_the_catalogue_gives_its_failure() {
    let sandbox = Sandbox::new();
    for code in catalogue::interp::ALL.iter().filter(|code| !code.example().is_empty()) {
        sandbox.write("example.x", code.example());
        let log = test_in(&sandbox.path(""), &["example.x", "--max_ticks=10"], &[]).failure(1);
        assert!(
            log.contains(&format!("error[{}]", code.name())) && log.contains("1 failed"),
            "{log}"
        );
    }
}
