//! Tests that run side by side.

use std::fmt::Write;

use crate::sandbox::Sandbox;

/// The first test is the slowest, and others trace more than the console holds for them.
fn many_tests() -> String {
    let mut source = String::from(
        "fn count(n: u32) -> u32 { for (i, sum) in u32:0..u32:20000 { if i < n { sum + i } else { sum } }(u32:0) }\n",
    );
    for test in 0..12 {
        let (traces, expected) = (if test % 5 == 1 { 30_000 } else { 2 }, u32::from(test % 4 == 3));
        let (repeats, padding) = (if test == 0 { 10 } else { 1 }, "x".repeat(150));
        writeln!(
            source,
            "#[test]
             fn test_{test}() {{
                 for (i, _) in u32:0..u32:{traces} {{ trace_fmt!(\"{test} {{}} {padding}\", i); }}(());
                 for (_, _) in u32:0..u32:{repeats} {{ assert_eq(count(u32:1), u32:{expected}); }}(());
             }}"
        )
        .unwrap();
    }
    source
}

#[test]
fn the_output_and_the_reports_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", many_tests());
    let run = |threads: &str| {
        let flags =
            ["test", "m.x", "--output_xml_path=r.xml", "--output_coverage_path=c.lcov", threads];
        (sandbox.dslx(&flags).failure(1), sandbox.read("r.xml"), sandbox.read("c.lcov"))
    };
    let alone = run("--threads=1");
    assert!(alone.0.ends_with("12 test(s) ran; 3 failed; 0 skipped.\n"));
    assert!(alone.2.contains("FNDA:21,count"), "{}", alone.2);
    assert!(run("--threads=5") == alone);
}
