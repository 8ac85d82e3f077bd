//! Filtering, sharding, seeds, the XML report and coverage, as Bazel asks for them.

use super::test_in;
use crate::sandbox::Sandbox;

const THREE_TESTS: &str = "#[test]\nfn add() {}\n#[test]\nfn add_wide() {}\n#[test]\nfn sub() {}\n";

fn started(log: &str) -> Vec<&str> {
    log.lines().filter_map(|line| line.strip_prefix("[ RUN UNITTEST  ] ")).collect()
}

#[test]
fn a_filter_matches_whole_names() {
    let sandbox = Sandbox::new();
    let folder = sandbox.write("a.x", THREE_TESTS).path("");
    let log = test_in(&folder, &["a.x"], &[("TESTBRIDGE_TEST_ONLY", "add|sub")]).failure(0);
    assert_eq!(started(&log), ["add", "sub"]);
    assert!(log.ends_with("2 test(s) ran; 0 failed; 1 skipped.\n"), "{log}");
    let log = test_in(&folder, &["a.x", "--test_filter=add.+"], &[("TESTBRIDGE_TEST_ONLY", "sub")])
        .failure(0);
    assert_eq!(started(&log), ["add_wide"]);
    assert!(
        test_in(&folder, &["a.x", "--test_filter=a)|(b"], &[])
            .failure(2)
            .contains("not a regular expression")
    );
}

#[test]
fn shards_divide_the_tests_of_all_files() {
    let sandbox = Sandbox::new();
    let folder =
        sandbox.write("a.x", THREE_TESTS).write("b.x", "#[test]\nfn other() {}\n").path("");
    for (index, expected) in [("0", ["add", "sub"]), ("1", ["add_wide", "other"])] {
        let variables = [
            ("TEST_TOTAL_SHARDS", "2"),
            ("TEST_SHARD_INDEX", index),
            ("TEST_SHARD_STATUS_FILE", "status"),
        ];
        assert_eq!(started(&test_in(&folder, &["a.x", "b.x"], &variables).failure(0)), expected);
    }
    assert!(sandbox.path("status").exists());
    assert!(
        test_in(&folder, &["a.x"], &[("TEST_SHARD_INDEX", "1")])
            .failure(1)
            .contains("only 1 shard")
    );
}

#[test]
fn a_printed_seed_repeats_the_run() {
    let sandbox = Sandbox::new();
    let folder = sandbox
        .write("a.x", "#[quickcheck]\nfn rare(x: u32) -> bool { x % u32:37 != u32:20 }\n")
        .path("");
    let fresh = test_in(&folder, &["a.x", "--seed=0"], &[]).failure(1);
    let seed = fresh.split_once("`--seed=").unwrap().1.split_once('`').unwrap().0;
    assert_eq!(test_in(&folder, &["a.x", "--seed", seed], &[]).failure(1), fresh);
    assert_eq!(test_in(&folder, &["a.x"], &[("TEST_RANDOM_SEED", seed)]).failure(1), fresh);
}

#[test]
fn the_xml_report_keeps_text_as_text() {
    let sandbox = Sandbox::new();
    let source = "#[test]\nfn good() {}\n#[test]\nfn bad() { assert_eq(u8:2 < u8:1 && true, true) } // ]]> \"\n#[test]\nfn left() {}\n";
    let folder = sandbox.write("a&b/t.x", source).path("");
    test_in(
        &folder,
        &["a&b/t.x", "--test_filter=good|bad"],
        &[("XML_OUTPUT_FILE", "out/test.xml")],
    )
    .failure(1);
    let xml = sandbox.read("out/test.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let counts = ["tests", "failures", "skipped"]
        .map(|name| document.root_element().attribute(name).unwrap());
    assert_eq!(counts, ["3", "1", "1"]);
    let cases: Vec<_> =
        document.descendants().filter(|node| node.has_tag_name("testcase")).collect();
    let outcomes: Vec<_> = cases
        .iter()
        .map(|case| {
            (
                case.attribute("name").unwrap(),
                case.first_child().map(|child| child.tag_name().name()),
            )
        })
        .collect();
    assert_eq!(outcomes, [("good", None), ("bad", Some("failure")), ("left", Some("skipped"))]);
    assert_eq!(
        (cases[1].attribute("file"), cases[1].attribute("line")),
        (Some("a&b/t.x"), Some("4"))
    );
    assert!(
        cases[1]
            .first_child()
            .unwrap()
            .text()
            .unwrap()
            .contains("u8:2 < u8:1 && true, true) } // ]]> \"")
    );
}

const COVERED: &str = "\
fn pick<N: u32>(x: uN[N]) -> u8 {
    if x == uN[N]:0 {
        u8:1
    } else {
        u8:2
    }
}

pub fn unused(x: u2) -> u8 {
    match x {
        u2:0 => u8:1,
        _ => u8:2,
    }
}

#[test]
fn zeros() { assert_eq(pick(u4:0) + pick(u4:0) + pick(u8:0), u8:3); }
";

#[test]
fn coverage_counts_lines_and_branches_across_instances() {
    let expected = "SF:a.x FN:1,pick FN:9,unused FNDA:3,pick FNDA:0,unused FNF:2 FNH:1 \
        BRDA:2,0,0,3 BRDA:2,0,1,0 BRDA:10,1,0,- BRDA:10,1,1,- BRF:4 BRH:1 \
        DA:1,3 DA:2,3 DA:3,3 DA:5,0 DA:9,0 DA:10,0 DA:11,0 DA:12,0 LF:8 LH:3 end_of_record ";
    let sandbox = Sandbox::new();
    let folder = sandbox.write("a.x", COVERED).path("");
    let variables = [("COVERAGE_DIR", "parts"), ("COVERAGE_OUTPUT_FILE", "coverage.dat")];
    test_in(&folder, &["./a.x", "--output_coverage_path=flag.dat"], &variables).failure(0);
    for file in ["flag.dat", "coverage.dat", "parts/dslx.dat"] {
        assert_eq!(sandbox.read(file).replace('\n', " "), expected);
    }
}

#[test]
fn what_needs_the_dslx_interpreter_is_refused_elsewhere() {
    let sandbox = Sandbox::new();
    let folder = sandbox.write("a.x", THREE_TESTS).path("");
    for flag in
        ["--compare=interpreter", "--trace_calls", "--output_coverage_path=c", "--output_vcd_dir=d"]
    {
        let log = test_in(&folder, &["a.x", "--evaluator=ir-interpreter", flag], &[]).failure(2);
        assert!(log.contains("needs `--evaluator=dslx-interpreter`"), "{log}");
    }
}
