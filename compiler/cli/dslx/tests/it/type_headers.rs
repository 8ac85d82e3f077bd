//! `dslx sv-types` and `dslx cpp-types`, with what they write run by real tools.

use std::path::Path;

use crate::sandbox::Sandbox;

const BASE: &str = "
pub enum Kind : s2 { READ = 0, WRITE_BACK = -1 }

pub type Nibble = u4;
";

const PACKET: &str = "
import base;

pub const MAX_HOPS = u8:15;

pub struct Pair<N: u32> { low: uN[N], flag: bool }

pub type SmallPair = Pair<u32:3>;

pub struct PacketHeader {
    kind: base::Kind,
    route: base::Nibble[2],
    default: s5,
    nothing: uN[0],
    extra: (SmallPair, u2),
}

pub type Payload = uN[70][2];
";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("base.x", BASE).write("packet.x", PACKET);
    sandbox
}

#[test]
fn system_verilog_packs_fields_in_the_chosen_order() {
    let sandbox = sandbox();
    for (order, expected) in [
        ("as_declared", "11_10100000_00001_000000 15"),
        ("reversed", "000000_00001_10100000_11 15"),
    ] {
        let package = |name: &str| {
            let flags = [
                "--sv_enum_case_naming_policy=enum_qualified",
                "--sv_struct_field_ordering",
                order,
            ];
            let types =
                sandbox.dslx(&[&["sv-types", &format!("{name}.x")], &flags[..]].concat()).success();
            format!("package {name}_sv_pkg;\n{types}endpackage\n")
        };
        // Verilator runs a constant function as it elaborates, which is far quicker than a simulation.
        let bench = r#"
            module bench;
              function automatic packet_sv_pkg::packet_header_t sample();
                packet_sv_pkg::packet_header_t header = '0;
                header.kind = base_sv_pkg::Kind_WriteBack;
                header.route = 8'ha0;
                header.\default = 5'sd1;
                return header;
              endfunction
              localparam logic [20:0] Sample = sample();
              $info("%b %0d", Sample, packet_sv_pkg::MaxHops);
            endmodule"#;
        sandbox.write("bench.sv", package("base") + &package("packet") + bench);
        // The field is named `default` on purpose, which matters only to the C++ that Verilator would write.
        let outcome = sandbox.run(
            Path::new("verilator"),
            &["--lint-only", "-Wno-SYMRSVDWORD", "bench.sv"],
            "",
        );
        assert!(
            outcome.code == 0 && outcome.stderr.contains(&expected.replace('_', "")),
            "{outcome:?}"
        );
    }
}

#[test]
fn cpp_headers_compile_together_and_check_ranges() {
    let sandbox = sandbox();
    for name in ["base", "packet"] {
        let header = format!("--output_header_path={name}.h");
        sandbox
            .dslx(&["cpp-types", &format!("{name}.x"), "--namespaces=chip::net", &header])
            .success();
    }
    let program = r#"
        #include <iostream>
        #include "base.h"
        #include "packet.h"
        using namespace chip::net;
        int main() {
          PacketHeader header{Kind::kWriteBack, {1, 2}, -16, 0, {SmallPair{7, true}, 3}};
          PacketHeader wrong = header;
          wrong.route[1] = 16;
          std::cout << header << "\n" << header.Verify() << wrong.Verify() << (header == wrong)
                    << VerifyKind(Kind(1)) << " " << PacketHeader::kRouteWidth << " " << kPayloadWidth;
        }"#;
    sandbox.write("main.cc", program);
    sandbox
        .run(
            Path::new("c++"),
            &["-std=c++17", "-Wall", "-Wextra", "-Werror", "main.cc", "-o", "main"],
            "",
        )
        .success();
    assert_eq!(
        sandbox.run(&sandbox.path("main"), &[], "").success(),
        "PacketHeader { kind: Kind::WRITE_BACK, route: [1, 2], default: -16, nothing: 0, \
         extra: (Pair { low: 7, flag: 1 }, 3) }\n1000 8 140"
    );
}
