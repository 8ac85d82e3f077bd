use crate::sandbox::{DSLX, Sandbox};

const MESSY: &str = "fn f(x:u32)->u32{x}\n";
const TIDY: &str = "fn f(x: u32) -> u32 { x }\n";

#[test]
fn prints_a_file_or_standard_input() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.write("a.x", MESSY).dslx(&["fmt", "a.x"]).success(), TIDY);
    assert_eq!(sandbox.read("a.x"), MESSY);
    assert_eq!(sandbox.run(DSLX.as_ref(), &["fmt", "-"], MESSY).success(), TIDY);
}

#[test]
fn rewrites_all_but_the_broken_files() {
    let sandbox = Sandbox::new();
    sandbox.write("broken.x", "fn f( {").write("dos.x", MESSY.replace('\n', "\r\n"));
    sandbox.write("page.md", format!("```dslx\n{MESSY}```\n"));
    let errors = sandbox.dslx(&["fmt", "-i", "broken.x", "dos.x", "page.md"]).failure(1);
    assert!(errors.contains("broken.x:1:7"), "{errors}");
    assert_eq!(sandbox.read("broken.x"), "fn f( {");
    assert_eq!(sandbox.read("dos.x"), TIDY.replace('\n', "\r\n"));
    assert_eq!(sandbox.read("page.md"), format!("```dslx\n{TIDY}```\n"));
}

#[test]
fn check_prints_a_diff_and_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("messy.x", MESSY).write("tidy.x", TIDY);
    let passing = ["fmt", "--check", "--opportunistic_postcondition=true", "tidy.x"];
    assert_eq!(sandbox.dslx(&passing).success(), "");
    let outcome = sandbox.dslx(&["fmt", "--check", "tidy.x", "messy.x"]);
    assert_eq!(outcome.stdout, format!("--- messy.x\n+++ messy.x\n@@ -1 +1 @@\n-{MESSY}+{TIDY}"));
    assert!(outcome.failure(1).contains("not formatted: messy.x;"));
    assert_eq!(sandbox.read("messy.x"), MESSY);
}

#[test]
fn error_on_changes_still_formats() {
    let sandbox = Sandbox::new();
    let arguments = ["fmt", "--i", "--error_on_changes", "--mode=autofmt", "a.x"];
    sandbox.write("a.x", MESSY).dslx(&arguments).failure(1);
    assert_eq!(sandbox.read("a.x"), TIDY);
    sandbox.dslx(&arguments).success();
}

#[test]
fn wrong_command_lines_are_refused() {
    for arguments in [
        ["fmt", "a.x", "b.x"].as_slice(),
        &["fmt", "-i", "-"],
        &["fmt", "-i", "--check", "a.x"],
        &["fmt", "--mode=typecheck", "a.x"],
        &["fmt", "--convert_legacy_procs", "a.x"],
    ] {
        Sandbox::new().dslx(arguments).failure(2);
    }
}
