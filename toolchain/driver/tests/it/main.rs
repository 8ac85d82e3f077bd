//! Runs the driver on a bundle of scripts that print their own command line.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;
use tempfile::TempDir;

const SHA256_OF_ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
const TOOLCHAIN: &str = r#"[toolchain]
tool_path = "tools"
[toolchain.dslx]
dslx_stdlib_path = "std"
dslx_path = ["a", "b"]
disable_warnings = ["x", "y"]
[toolchain.codegen]
assert_format = "`A(\"{label}\")"
use_system_verilog = true
"#;

struct Bundle(TempDir);

struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Bundle {
    fn new() -> Self {
        let bundle = Bundle(TempDir::with_prefix("café bundle").unwrap());
        let tools = bundle.0.path().join("tools");
        fs::create_dir(&tools).unwrap();
        for tool in ["ir_converter_main", "opt_main", "codegen_main", "dslx"] {
            symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/echo_tool.sh"), tools.join(tool))
                .unwrap();
        }
        bundle.write("toolchain.toml", TOOLCHAIN);
        bundle
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    fn run(&self, command_line: &str) -> Outcome {
        self.run_after(":", command_line)
    }

    /// Runs in a shell that has first run `setup`.
    fn run_after(&self, setup: &str, command_line: &str) -> Outcome {
        let output = Command::new("sh")
            .args(["-c", &format!("{setup}; exec \"$@\""), "sh"])
            .arg(env!("CARGO_BIN_EXE_xlsynth-driver"))
            .current_dir(self.0.path())
            .arg("--toolchain=toolchain.toml")
            .args(command_line.split(' '))
            .output()
            .unwrap();
        Outcome {
            code: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

#[test]
fn search_paths_add_up() {
    assert_eq!(
        Bundle::new().run("dslx2ir --dslx_input_file m.x --dslx_top=f --dslx_path=c").stdout,
        "ir_converter_main m.x --top=f --dslx_path=c:a:b --disable_warnings=x,y --dslx_stdlib_path=std\n"
    );
}

#[test]
fn the_command_line_overrides_the_toolchain() {
    assert_eq!(
        Bundle::new().run("ir2pipeline m.ir --nouse_system_verilog").stdout,
        "codegen_main m.ir --nouse_system_verilog --assert_format=`A(\"{label}\")\n"
    );
}

#[test]
fn the_target_gives_way_to_a_flag_and_to_scheduling_options() {
    let bundle = Bundle::new();
    bundle.write("toolchain.toml", "[toolchain]\ntool_path = 'tools'\ncodegen.target = 'asic'");
    for (flag, added) in [
        ("--codegen_options_proto=a", " --target=asic"),
        ("--scheduling_options_proto=a", ""),
        ("--target=ecp5", ""),
    ] {
        let outcome = bundle.run(&format!("ir2pipeline m.ir {flag}"));
        assert_eq!(outcome.stdout, format!("codegen_main m.ir {flag}{added}\n"));
    }
}

#[test]
fn a_pipeline_sends_each_flag_to_its_tool() {
    let bundle = Bundle::new();
    let outcome = bundle.run(
        "dslx2pipeline --dslx_input_file=m.x --dslx_top=f --warnings_as_errors=false \
         --output_unopt_ir=u.ir --output_opt_ir=o.ir --reset rst",
    );
    assert!(bundle.read("u.ir").unwrap().contains("m.x --warnings_as_errors=false --top=f"));
    assert_eq!(bundle.read("o.ir").unwrap(), "opt_main u.ir\n");
    assert!(outcome.stdout.starts_with("codegen_main o.ir --reset rst --assert_format"));
}

#[test]
fn xlsynths_spellings_become_the_tools() {
    let bundle = Bundle::new();
    bundle
        .write("toolchain.toml", "[toolchain]\ntool_path = 'tools'\ndslx.type_inference_v2 = true");
    bundle.write("m.x", "fn f_cycle0() {} // fn f_cycle7\npub fn\n f_cycle1() {} fn g_cycle2() {}");
    for (command_line, expected) in [
        ("dslx2ir m.x f --dslx_path a;b", "ir_converter_main m.x --top=f --dslx_path=a:b"),
        ("ir2opt --aug-opt true m.ir --top f", "opt_main m.ir --top f"),
        ("ir2pipeline --flop_inputs false m.ir", "codegen_main --flop_inputs=false m.ir"),
        ("ir2combo m.ir --top=f", "dslx codegen m.ir --top=f --generator=combinational"),
        (
            "ir2gates m.ir --fold false --adder-mapping kogge-stone --toggle-sample-count=0",
            "dslx gates m.ir --adder_mapping=prefix",
        ),
        (
            "dslx-stitch-pipeline --dslx_input_file m.x --dslx_top f --output_module_name both",
            "dslx stitch m.x --stages=f_cycle0,f_cycle1 --top=both",
        ),
    ] {
        let outcome = bundle.run(command_line);
        assert_eq!(outcome.stdout.trim_end(), expected, "{}", outcome.stderr);
    }
}

#[test]
fn a_failed_tool_passes_on_its_exit_code_and_leaves_no_output() {
    let bundle = Bundle::new();
    assert_eq!(bundle.run("--stdout_path=out ir2opt --fail").code, 2);
    assert_eq!(bundle.read("out"), None);
}

#[test]
fn a_killed_tool_leaves_the_old_output() {
    let bundle = Bundle::new();
    bundle.write("out", "old");
    let outcome = bundle.run("--stdout_path=out ir2opt --die");
    assert!(outcome.stderr.contains("opt_main was stopped by signal: 9"), "{}", outcome.stderr);
    assert_eq!((outcome.code, bundle.read("out").unwrap()), (1, "old".to_owned()));
}

#[test]
fn a_full_disk_damages_no_source_file() {
    let bundle = Bundle::new();
    let build_file = format!("f(name = 'a', sha256sum = '')\n#{}", "-".repeat(4096));
    bundle.write("BUILD", &build_file);
    bundle.write("a.v", "v".repeat(4096));
    let files = || fs::read_dir(bundle.0.path()).unwrap().count();
    let before = files();
    for command_line in [
        "update-sha256sum --src=a.v --sha256sum= --build_file=BUILD --target=a",
        "update-golden --src=a.v --golden=BUILD",
    ] {
        let outcome = bundle.run_after("trap '' XFSZ; ulimit -f 1", command_line);
        assert!(outcome.stderr.contains("cannot write BUILD"), "{}", outcome.stderr);
        assert_eq!((outcome.code, files()), (1, before));
        assert_eq!(bundle.read("BUILD").unwrap(), build_file);
    }
}

#[test]
fn mistakes_are_named() {
    let bundle = Bundle::new();
    for (command_line, code, message) in [
        ("dslx2verilog", 2, "there is no subcommand `dslx2verilog`"),
        ("dslx2ir --dslx_top=f", 2, "--dslx_input_file is required"),
        ("dslx2ir --dslx_input_file", 2, "--dslx_input_file needs a value"),
        ("check-golden --src=a --golden=b --fuzzy", 2, "unexpected `--fuzzy`"),
        ("ir2pipeline m.ir --opt=maybe", 2, "--opt is `true` or `false`, not `maybe`"),
        ("ir2combo --opt true", 2, "name one IR file"),
        ("ir-fn-eval m.ir f bits[1]:0", 2, "is not a tuple of arguments"),
        ("ir2gates m.ir --toggle-sample-count 9", 2, "--toggle_sample_count is not supported"),
        ("g8r2v a.g8r", 2, "`g8r2v` of xlsynth's driver is not supported: `dslx gates"),
        ("tool typecheck_main m.x", 1, "cannot run tools/typecheck_main"),
    ] {
        let outcome = bundle.run(command_line);
        assert_eq!(outcome.code, code, "{command_line}");
        assert!(outcome.stderr.contains(message), "{}", outcome.stderr);
    }
}

#[test]
fn toolchain_files_are_read_as_people_save_them() {
    let bundle = Bundle::new();
    let windows = TOOLCHAIN.trim_end().replace('\n', "\r\n");
    bundle.write("toolchain.toml", [b"\xef\xbb\xbf# caf\xe9\r\n", windows.as_bytes()].concat());
    assert_eq!(bundle.run("ir2opt m.ir").stdout, "opt_main m.ir\n");

    let latin1 = b"[toolchain]\n\ttool_path\t= 'tools'\ncodegen.gate_format = 'caf\xe9'";
    bundle.write("toolchain.toml", latin1);
    assert_eq!(bundle.run("ir2pipeline m.ir").stdout, "codegen_main m.ir --gate_format=café\n");

    for utf16 in [b"\xff\xfe[\0", b"\xfe\xff\0[", b"[\0t\0", b"\0[\0t"] {
        bundle.write("toolchain.toml", utf16);
        assert!(bundle.run("ir2opt m.ir").stderr.contains("UTF-16"));
    }

    bundle.write("toolchain.toml", TOOLCHAIN.replace("dslx_path", "dslx_pth"));
    let misspelt = bundle.run("ir2opt m.ir").stderr;
    assert!(misspelt.contains("line 5") && misspelt.contains("unknown field `dslx_pth`"));
}

#[test]
fn only_the_right_checksum_freezes_a_file() {
    let bundle = Bundle::new();
    bundle.write("a.v", "abc");
    let refused = bundle.run("check-sha256sum --src=a.v --sha256sum=00 --frozen_file=f.v");
    assert!(refused.stderr.contains(&format!("expected: 00\n  actual:   {SHA256_OF_ABC}")));
    assert_eq!((refused.code, bundle.read("f.v")), (1, None));

    bundle.run(&format!("check-sha256sum --src=a.v --sha256sum={SHA256_OF_ABC} --frozen_file=f.v"));
    assert_eq!(bundle.read("f.v").unwrap(), "abc");
}

#[test]
fn a_golden_file_is_compared_and_renewed() {
    let bundle = Bundle::new();
    bundle.write("a.v", "same\nnew\n");
    bundle.write("golden.v", "same\nold\n");
    assert!(bundle.run("check-golden --src=a.v --golden=golden.v").stderr.contains("-old\n+new"));
    bundle.run("update-golden --src=a.v --golden=golden.v");
    assert_eq!(bundle.run("check-golden --src=a.v --golden=golden.v").code, 0);
}
