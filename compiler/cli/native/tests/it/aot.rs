use crate::eval::with_ir;
use crate::eval_proc::{generate_block, running_sum};
use crate::sandbox::Sandbox;

fn compile(sandbox: &Sandbox, ir: &str, name: &str, flags: &[&str]) {
    let (object, header) = (format!("{name}.o"), format!("{name}.h"));
    sandbox
        .dslx(
            &[
                &["aot", "--input", ir, "--output_object", &object, "--output_header", &header],
                flags,
            ]
            .concat(),
        )
        .success();
}

/// What a program prints that is linked with the objects and no library of ours.
fn run_cpp(sandbox: &Sandbox, names: &[&str], body: &str) -> String {
    let includes: String = names.iter().map(|name| format!("#include \"{name}.h\"\n")).collect();
    sandbox.write("main.cc", format!("{includes}int main() {{\n{body}\n}}\n"));
    let objects: Vec<String> = names.iter().map(|name| format!("{name}.o")).collect();
    let flags =
        ["-std=c++17", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "main.cc", "-o", "main"];
    sandbox
        .run(
            "c++".as_ref(),
            &flags.into_iter().chain(objects.iter().map(String::as_str)).collect::<Vec<_>>(),
            "",
        )
        .success();
    sandbox.run(&sandbox.path("main"), &[], "").success()
}

#[test]
fn functions_take_and_give_native_types() {
    let source = r#"
pub fn mix(class: u5, wide: uN[200], pairs: (u1, u33)[2], nothing: ()) -> (uN[200], u5[1], u33) {
    (wide / (class as uN[200]), [class], pairs[1].1 + pairs[0].0 as u33)
}
pub fn negate(x: (u1, u8, u23), y: (u1, u11, u52)) -> (u1, u8, u23) { (x.0 ^ y.0, x.1, x.2) }"#;
    let sandbox = with_ir(source, "mix");
    sandbox.dslx(&["ir", "m.x", "--output_file=all.ir"]).success();
    compile(&sandbox, "m.ir", "mix", &["--namespaces=a,b"]);
    compile(
        &sandbox,
        "all.ir",
        "negate",
        &["--function=negate", "--class_name=Negator", "--namespace=c::d"],
    );
    let guard = r#"package g top fn guard(t: token, x: bits[1]) -> token { ret a: token = assert(t, x, message="no \"x\" */ ??/ %s\n") }"#;
    compile(sandbox.write("g.ir", guard), "g.ir", "guard", &[]);
    let body = r#"
        auto result = a::b::mix(0xe3, {0, 9, 0, 0xff00}, {{{1, 0}, {0, 0x1ffffffff}}}, {}).value();
        std::printf("%d %d %d %d\n", int(result._0[1]), int(result._0[3]), result._1[0], int(result._2));
        std::printf("%g\n", float(c::d::Negator::Create().value()->Run(1.5f, -0.25).value()));
        std::printf("%d %s", guard({}, 1).ok(), guard({}, 0).status().message().c_str());"#;
    assert_eq!(
        run_cpp(&sandbox, &["mix", "negate", "guard"], body),
        "3 0 3 0\n-1.5\n1 assertion failed: no \"x\" */ ??/ %s\n"
    );
}

#[test]
fn procs_and_blocks_run_from_cpp() {
    let sandbox = running_sum();
    generate_block(&sandbox, &["--pipeline_stages=2", "--module_name=summer"]);
    compile(&sandbox, "m.ir", "procs", &["--top_type=PROC"]);
    compile(&sandbox, "block.ir", "block", &["--top_type=BLOCK", "--top=summer"]);
    let body = r#"
        Sum procs;
        for (std::uint16_t value : {1, 2, 3}) (void)procs.SendToValues(value);
        if (!procs.TickUntilBlocked().ok()) return 1;
        while (auto sum = procs.ReceiveFromSums().value()) std::printf("%d ", *sum);
        (void)procs.SendToValues(13);
        std::printf("%d\n", procs.TickUntilBlocked().message().find("unlucky") != std::string::npos);
        Summer block;
        Summer::Inputs inputs;
        inputs._values = inputs._sums_rdy = 1;
        for (int cycle = 0; cycle < 30; ++cycle) {
          inputs._values_vld = inputs._values < 4;
          Summer::Outputs outputs = block.RunOneCycle(inputs).value();
          if (outputs._values_rdy && inputs._values_vld) ++inputs._values;
          if (outputs._sums_vld) std::printf("%d ", outputs._sums);
        }"#;
    assert_eq!(run_cpp(&sandbox, &["procs", "block"], body), "102 106 112 1\n102 106 112 ");
}

#[test]
fn names_and_kinds_are_checked() {
    let sandbox = running_sum();
    let refused =
        |flag: &str| sandbox.dslx(&["aot", "--input=m.ir", "--output_header=m.h", flag]).failure(1);
    assert!(refused("--namespace=a{int x;}").contains("cannot be the name"));
    assert!(refused("--class_name=class").contains("cannot be the name"));
    assert!(refused("--top_type=function").contains("not of the kind"));
    assert!(!sandbox.path("m.h").exists());
}

#[test]
fn the_artefacts_make_programs_that_check_a_result() {
    let sandbox =
        with_ir("pub fn main(a: u8, b: u8) -> (u1, u40) { (a < b, a as u40 * b as u40) }", "main");
    for (result, code) in [("(1, 6)", 0), ("(1, 7)", 1)] {
        sandbox
            .dslx(&[
                "llvm-artifacts",
                "--ir=m.ir",
                "--out_dir=out",
                "--input=bits[8]:2",
                "--input=bits[8]:3",
                "--result",
                result,
            ])
            .success();
        sandbox.run("c++".as_ref(), &["out/main.cc", "out/result.o", "-o", "main"], "").success();
        assert_eq!(sandbox.run(&sandbox.path("main"), &[], "").code, code);
        for linked in ["out/linked.ll", "out/linked.opt.ll"] {
            let outcome = sandbox.run("lli-19".as_ref(), &[linked], "");
            assert_eq!((outcome.code, outcome.stderr.as_str()), (code, ""));
        }
    }
    assert!(
        sandbox
            .read("out/result.entrypoints.txtpb")
            .contains("xls_function_identifier: \"__m__main\"")
    );
}
