use std::fs;
use std::os::unix::fs::symlink;

use crate::sandbox::{DSLX, Sandbox};

#[test]
fn version_tool_names_and_completions() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.dslx(&["--version"]).success(),
        format!("dslx {}\n", env!("CARGO_PKG_VERSION"))
    );
    assert!(
        sandbox.dslx(&["tool-names"]).success().lines().any(|name| name == "prove_quickcheck_main")
    );
    sandbox.write("completions.bash", sandbox.dslx(&["completions", "bash"]).success());
    assert!(sandbox.read("completions.bash").contains("tool-names"));
    sandbox.run("bash".as_ref(), &["-n", "completions.bash"], "").success();
}

#[test]
fn a_wrong_command_line_exits_with_2() {
    assert!(Sandbox::new().dslx(&["porve"]).failure(2).contains("'prove'"));
    assert!(Sandbox::new().dslx(&[]).failure(2).contains("Usage: dslx"));
}

#[test]
fn native_commands_go_to_the_sibling_of_the_real_executable() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("real")).unwrap();
    fs::hard_link(DSLX, sandbox.path("real/dslx")).unwrap();
    let link = sandbox.path("prove_quickcheck_main");
    symlink("real/dslx", &link).unwrap();
    assert!(sandbox.run(&link, &["a.x"], "").failure(1).contains("needs `dslx-native`"));

    symlink("/bin/echo", sandbox.path("real/dslx-native")).unwrap();
    assert_eq!(
        sandbox.run(&link, &["a.x", "--x"], "").success(),
        "prove_quickcheck_main a.x --x\n"
    );
}
