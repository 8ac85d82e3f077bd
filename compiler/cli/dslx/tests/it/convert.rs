//! `dslx ir`

use std::os::unix::fs::symlink;

use crate::sandbox::{DSLX, Sandbox};

const CHECKED: &str = r#"
fn main(x: u8) -> u8 {
    trace_fmt!("{}", x);
    cover!("zero", x == u8:0);
    assert!(x != u8:1, "one");
    x
}

#[test]
fn passes() { assert_eq(main(u8:2), u8:2); }
"#;

const LOOPBACK: &str = r#"
#[sv_type("net::word_t")]
struct Word { value: u8 }

proc Loopback {
    to_self: chan<Word> out;
    from_self: chan<Word> in;

    config(_spare: chan<Word> in) { chan<Word>("ring") }

    init {  }

    next(state: ()) { recv(send(join(), to_self, zero!<Word>()), from_self); }
}

fn unwrap(word: Word) -> u8 { word.value }
"#;

fn convert(text: &str, flags: &[&str]) -> String {
    Sandbox::new().write("m.x", text).dslx(&[&["ir", "m.x"], flags].concat()).success()
}

#[test]
fn answers_to_upstreams_name_and_reads_standard_input() {
    let sandbox = Sandbox::new();
    symlink(DSLX, sandbox.path("ir_converter_main")).unwrap();
    let flags = ["-", "-top", "main", "--package_name=chip", "--output_file=out.ir"];
    assert_eq!(sandbox.run(&sandbox.path("ir_converter_main"), &flags, CHECKED).success(), "");
    assert!(sandbox.read("out.ir").starts_with("package chip\n"));
    sandbox.dslx(&["verify", "out.ir"]).success();
}

#[test]
fn each_kind_of_report_can_be_left_out() {
    for kind in ["assert", "trace", "cover"] {
        assert!(convert(CHECKED, &[]).contains(&format!("= {kind}(")));
        assert!(!convert(CHECKED, &[&format!("--noemit_{kind}")]).contains(&format!("= {kind}(")));
    }
}

#[test]
fn the_top_keeps_its_signature_and_tests_are_optional() {
    assert!(convert(CHECKED, &["--top=main"]).contains("top fn __m__main(x: bits[8]"));
    assert!(!convert(CHECKED, &[]).contains("passes"));
    assert!(convert(CHECKED, &["--convert_tests"]).contains("fn __itok__m__passes("));
}

#[test]
fn channel_scope_and_default_fifo() {
    assert!(convert(LOOPBACK, &[]).contains("chan _ring("));
    let flags =
        ["--lower_to_proc_scoped_channels=false", "--default_fifo_config=depth: 3, bypass: true"];
    let text = convert(LOOPBACK, &flags);
    assert!(
        text.lines()
            .any(|line| line.starts_with("chan m__ring(")
                && line.contains("fifo_depth=3, bypass=true")),
        "{text}"
    );
}

#[test]
fn sv_types_reach_the_interface() {
    let interface =
        convert(LOOPBACK, &["--output_file=/dev/null", "--interface_textproto_file=/dev/stdout"]);
    assert_eq!(interface.matches("sv_type: \"net::word_t\"").count(), 2, "{interface}");
}

#[test]
fn the_folder_does_not_reach_the_ir() {
    let sandbox = Sandbox::new();
    let convert_in = |folder: &str| {
        sandbox.write(&format!("{folder}/lib/checked.x"), format!("pub {}", CHECKED.trim_start()));
        sandbox.write(
            &format!("{folder}/app/m.x"),
            "import lib.checked;\nfn f(x: u8) -> u8 { checked::main(x) }",
        );
        let root = sandbox.path(folder).display().to_string();
        sandbox.dslx(&["ir", &format!("{root}/app/m.x"), "--dslx_path", &root]).success()
    };
    let text = convert_in("one");
    assert_eq!(text, convert_in("déjà vu"));
    assert!(text.contains("\"app/m.x\"") && text.contains("@ lib/checked.x:4:5"), "{text}");
}

#[test]
fn a_failure_leaves_the_output_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", CHECKED).write("m.ir", "old");
    assert!(
        sandbox
            .dslx(&["ir", "m.x", "--top=mian", "--output_file=m.ir"])
            .failure(1)
            .contains("did you mean `main`?")
    );
    assert_eq!(sandbox.read("m.ir"), "old");
}
