//! `dslx from-proto`

use crate::sandbox::{Outcome, Sandbox};

const SCHEMA: &str = r#"
edition = "2023";
package chip;
import "parts/lane.proto";
message Config {
  enum Mode { SLOW = 0; FAST = 7; ODD = -1; }
  sint64 offset = 2;
  repeated chip.parts.Lane lanes = 1;
  Mode mode = 3;
  Mode fallback = 4;
  string comment = 5;
  repeated uint32 unused = 6;
  chip.parts.Lane spare = 7;
}"#;
const LANE: &str = r#"syntax = "proto2"; package chip.parts;
message Lane { repeated int32 taps = 1; optional bool on = 2; optional fixed64 id = 3 [default = 9]; }"#;

fn convert(sandbox: &Sandbox, schema: &str, value: &str) -> Outcome {
    sandbox
        .write("root/config.proto", schema)
        .write("root/parts/lane.proto", LANE)
        .write("value", value);
    let line = "proto_to_dslx_main --proto_def_path=root/config.proto --source_root_path=root --proto_name=chip.Config \
                --textproto_path=value --var_name=SMALL --output_path=config.x";
    sandbox.dslx(&Vec::from_iter(line.split_whitespace()))
}

#[test]
fn the_constant_has_the_messages_values() {
    let sandbox = Sandbox::new();
    let value = "offset: -5 mode: ODD comment: 'x' lanes { taps: [1, -2, 3] on: true } lanes { taps: 4 id: 0xffffffffffffffff }";
    assert!(
        convert(&sandbox, SCHEMA, value).failure(0).contains("`chip.Config.comment` is left out")
    );
    let tests = "import config;
        const C = config::SMALL;
        #[test] fn values() {
            assert_eq((C.offset, C.lanes_count), (s64:-5, u32:2));
            assert_eq((C.mode, C.fallback), (config::Config_Mode::ODD, config::Config_Mode::SLOW));
            assert_eq(C.lanes[0], config::Lane { taps: s32[3]:[1, -2, 3], taps_count: u32:3, on: true, id: u64:9 });
            assert_eq(C.lanes[1], config::Lane { taps: s32[3]:[4, 0, 0], taps_count: u32:1, on: false, id: u64::MAX });
            assert_eq(C.spare.taps_count, u32:0);
        }";
    sandbox.write("use.x", tests).dslx(&["test", "use.x", "config.x"]).success();
    sandbox.dslx(&["fmt", "--check", "config.x"]).success();
    let text = sandbox.read("config.x");
    assert!(text.find("offset") < text.find("lanes") && !text.contains("unused"), "{text}");
}

#[test]
fn what_has_no_form_is_refused_with_nothing_written() {
    let schema =
        |fields| format!("syntax = 'proto3'; package chip;\nmessage Config {{ {fields} }}");
    for (schema, value, expected) in [
        (schema("Config next = 1;"), "", "`chip.Config` contains itself"),
        (schema("int32 type = 1;"), "", "`chip.Config.type` cannot be called `type`"),
        (schema("repeated int32 a = 1; int32 a_count = 2;"), "a: 1", "`a` needs that name"),
        (schema("int32 a = 1;"), "b: 1", "value: "),
        (schema("int32 a;"), "", "config.proto:2:"),
        (
            schema("").replace("Config", "Other"),
            "",
            "has no message `chip.Config`; it has: chip.Other",
        ),
    ] {
        let sandbox = Sandbox::new();
        let message = convert(&sandbox, &schema, value).failure(1);
        assert!(message.contains(expected), "{message}");
        assert!(!sandbox.path("config.x").exists());
    }
}
