//! No output replaces an input or another output, and a refused run writes nothing.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::sandbox::{DSLX, Sandbox};

const MAIN: &str = "import step;\n\nfn main(x: u8) -> u8 { x + step::STEP }\n";

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.x", MAIN)
        .write("step.x", "pub const STEP = u8:1;\n")
        .write("flags", "--top=main");
    sandbox.write("a.ir", sandbox.dslx(&["ir", "a.x", "--top=main"]).success());
    sandbox
        .write("dump/00.start.ir", sandbox.read("a.ir"))
        .write("c.lib", "library (l) { cell (C) { pin (A) { direction : input; } } }");
    symlink("a.x", sandbox.path("soft")).unwrap();
    symlink("q", sandbox.path("to_q")).unwrap();
    symlink(".", sandbox.path("here")).unwrap();
    fs::hard_link(sandbox.path("a.x"), sandbox.path("hard")).unwrap();
    sandbox
}

/// The name and contents of each file.
fn snapshot(sandbox: &Sandbox) -> Vec<(std::path::PathBuf, Option<Vec<u8>>)> {
    let entries =
        ["", "dump"].into_iter().flat_map(|folder| fs::read_dir(sandbox.path(folder)).unwrap());
    let mut files = Vec::from_iter(
        entries.map(|entry| entry.unwrap().path()).map(|path| (path.clone(), fs::read(path).ok())),
    );
    files.sort();
    files
}

fn assert_refused(lines: &[&str], reason: &str) {
    let sandbox = project();
    sandbox.write("log", "");
    let before = snapshot(&sandbox);
    for line in lines {
        let outcome = sandbox.run(Path::new("sh"), &["-c", &format!("\"$0\" {line}"), DSLX], "");
        assert_eq!(outcome.stdout, "", "{line}");
        let message = outcome.failure(2);
        assert!(message.contains(reason), "{line}: {message}");
        assert!(snapshot(&sandbox) == before, "{line} changed a file");
    }
}

#[test]
fn no_command_overwrites_an_input() {
    let lines = [
        "build a.x -o a.x",
        "build a.x -o ./dump/../a.x",
        "build a.x -o soft",
        "build soft -o a.x",
        "build a.x -o hard",
        "build a.x -o here/a.x",
        "build a.x -o step.x",
        "build - -o a.x <a.x",
        "build a.x --flagfile=flags -o flags",
        "build a.x -o new.sv --output_signature_path=a.x",
        "check a.x --output_path=step.x",
        "ir a.x --output_file=a.x",
        "sv-types a.x --output_file=a.x",
        "cpp-types a.x --output_header_path=a.x",
        "test a.x --output_coverage_path=new --output_xml_path=made/../a.x",
        "opt a.ir --output_path=a.ir",
        "opt dump/00.start.ir --ir_dump_path=dump",
        "codegen a.ir --pipeline_stages=1 --output_block_ir_path=a.ir",
        "delay a.ir --proto_out=a.ir",
        "gates a.ir --output_json=a.ir",
        "cells --cell_library=c.lib --output_path=c.lib",
    ];
    assert_refused(&lines, "would overwrite the input");
}

#[test]
fn no_two_outputs_share_a_file() {
    let lines = [
        "build a.x -o q --output_signature_path=q",
        "build a.x -o q --output_schedule_path=here/./q",
        "build a.x -o to_q --output_signature_path=q",
        "build a.x --output_signature_path=log >>log",
        "ir a.x --output_file=q --interface_proto_file=q",
        "test a.x --output_xml_path=made/q --output_coverage_path=made/./q",
        "opt a.ir --output_path=q --alsologto=q",
        "opt a.ir --ir_dump_path=dump --output_path=dump/00.start.ir",
    ];
    assert_refused(&lines, "is the same file as the output");
}

#[test]
fn streams_may_be_shared_and_residual_data_updated_in_place() {
    let sandbox = project();
    sandbox
        .dslx(&["build", "a.x", "-o", "/dev/null", "--output_signature_path=/dev/null"])
        .success();
    let both = sandbox.dslx(&["build", "a.x", "--output_signature_path=-"]).success();
    assert!(both.contains("module_name") && both.contains("endmodule"), "{both}");
    let keep = [
        "build",
        "a.x",
        "--output_residual_data_path=names",
        "--reference_residual_data_path=names",
    ];
    assert_eq!(sandbox.dslx(&keep[..3]).success(), sandbox.dslx(&keep).success());
}
