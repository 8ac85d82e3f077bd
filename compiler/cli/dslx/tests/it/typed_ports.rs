//! Sum types and signed arrays in the headers, and ports that are typed on request.

use std::path::Path;

use crate::sandbox::Sandbox;

const DESIGN: &str = "
#![feature(generics)]

pub enum Option<T: type> { None, Some(T) }

pub enum Kind : u2 { READ = 1, WRITE = 2 }

pub type Taps = s4[2];

pub enum Request { Idle, Access { kind: Kind, taps: s4[2] }, Retry(Option<u3>) }

pub fn main(request: Request, pair: (u2, Kind), bias: u4) -> Option<s4> {
    match request {
        Request::Access { kind: Kind::WRITE, taps } => Option::Some(taps[1] + (bias + pair.0 as u4) as s4),
        _ => Option::None,
    }
}
";

/// What the `$info` of a module says, once Verilator has worked out its constants.
fn elaborate(sandbox: &Sandbox, text: String) -> String {
    sandbox.write("bench.sv", text);
    sandbox.run(Path::new("verilator"), &["--lint-only", "bench.sv"], "").failure(0)
}

#[test]
fn sv_types_signs_the_elements_of_an_array() {
    let sandbox = Sandbox::new();
    let types = sandbox.write("m.x", "pub type Taps = s4[2];").dslx(&["sv-types", "m.x"]).success();
    assert_eq!(types, "typedef logic signed [3:0] m_s4_t;\n\ntypedef m_s4_t [1:0] taps_t;\n\n");
    let bench = r#"localparam taps_t T = 8'h8f; $info("%0d %0d", int'(T[0]), int'(T[1]));"#;
    assert!(
        elaborate(&sandbox, format!("module bench;\n{types}{bench}\nendmodule\n"))
            .contains("-1 -8")
    );
}

#[test]
fn sv_types_lays_a_sum_type_out_as_its_port() {
    let sandbox = Sandbox::new();
    let types = sandbox.write("m.x", DESIGN).dslx(&["sv-types", "m.x"]).success();
    let bench = r#"
        localparam request_t R = 12'b10_000000_1_101;
        $info("%0d %0d %0d %0d", $bits(request_t), R.tag == Request_Retry,
              R.payload.retry.field0.tag == OptionU3_Some, R.payload.retry.field0.payload.some.field0);"#;
    let log = elaborate(&sandbox, format!("module bench;\n{types}{bench}\nendmodule\n"));
    assert!(log.contains("12 1 1 5"), "{log}");
}

#[test]
fn cpp_types_holds_a_sum_type_in_a_variant() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", DESIGN).dslx(&["cpp-types", "m.x", "--output_header_path=m.h"]).success();
    let program = r#"
        #include <iostream>
        #include "m.h"
        int main() {
          Request access{Request::Access{Kind::kRead, {-1, 2}}}, retry{Request::Retry{{OptionU3::Some{9}}}};
          std::cout << Request{} << " " << access << " " << retry << " " << access.Verify() << retry.Verify()
                    << (access == retry) << (access == access) << " " << kRequestWidth;
        }"#;
    let flags = ["-std=c++17", "-Wall", "-Wextra", "-Werror", "main.cc", "-o", "main"];
    sandbox.write("main.cc", program).run(Path::new("c++"), &flags, "").success();
    assert_eq!(
        sandbox.run(&sandbox.path("main"), &[], "").success(),
        "Request::Idle Request::Access { kind: Kind::READ, taps: [-1, 2] } Request::Retry(Option::Some(9)) 1001 12"
    );
}

#[test]
fn ports_get_types_from_a_package_of_their_own() {
    let sandbox = Sandbox::new();
    let flags = ["--generator=combinational", "--output_sv_package_path=m_pkg.sv", "-o", "m.sv"];
    sandbox.write("m.x", DESIGN).dslx(&[&["build", "m.x"], &flags[..]].concat()).success();
    let module = sandbox.read("m.sv");
    for port in
        ["m_pkg::request_t request", "m_pkg::pair_t pair", "[3:0] bias", "m_pkg::option_s4_t out"]
    {
        assert!(module.contains(port), "{port} is not in\n{module}");
    }
    let bench = r#"
        module bench;
          import m_pkg::*;
          request_t request;
          pair_t pair;
          option_s4_t out;
          m dut(.request(request), .pair(pair), .bias(4'd1), .out(out));
          initial begin
            pair = '{2'd2, Kind_Read};
            request.tag = Request_Access;
            request.payload.access.kind = Kind_Write;
            request.payload.access.taps[0] = 7;
            request.payload.access.taps[1] = -5;
            #1 $display("%s %0d", out.tag.name(), out.payload.some.field0);
            $finish;
          end
        endmodule"#;
    let build = [
        "--binary",
        "--timing",
        "-Wno-fatal",
        "-CFLAGS",
        "-O0",
        "--top-module",
        "bench",
        "m_pkg.sv",
        "m.sv",
        "bench.sv",
    ];
    sandbox.write("bench.sv", bench).run(Path::new("verilator"), &build, "").success();
    assert!(
        sandbox
            .run(&sandbox.path("obj_dir/Vbench"), &[], "")
            .success()
            .starts_with("OptionS4_Some -2\n")
    );
}

#[test]
fn a_package_needs_a_name_and_system_verilog() {
    let sandbox = Sandbox::new();
    let build = |flags: &[&str]| {
        sandbox.write("m.x", DESIGN).dslx(&[&["build", "m.x"], flags].concat()).failure(2)
    };
    assert!(build(&["--output_sv_package_path=my-types.sv"]).contains("--sv_package_name"));
    assert!(
        build(&["--output_sv_package_path=p.sv", "--use_system_verilog=false"])
            .contains("needs --use_system_verilog")
    );
}
