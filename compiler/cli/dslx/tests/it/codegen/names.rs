//! Ports have the names that XLS gives them, and IR has none that XLS cannot read.

use super::*;

const V2005: &str = "--nouse_system_verilog";

fn function(names: &[&str]) -> String {
    let parameters = Vec::from_iter(names.iter().map(|name| format!("{name}: u8")));
    format!("fn main({}) -> u8 {{ {} }}", parameters.join(", "), names.join(" + "))
}

/// The same from `dslx build` and from IR text.
fn ports(names: &[&str], flags: &str) -> Vec<String> {
    let flags = format!("--generator=combinational {flags}");
    let (direct, ir) =
        (build(&function(names), &flags), convert(&function(names), "main").to_string());
    assert_eq!(direct.ports(), build(&ir, &flags).ports());
    direct.ports()[..names.len()].iter().map(|name| name.to_string()).collect()
}

#[test]
fn a_port_is_renamed_only_for_a_keyword_of_its_own_dialect() {
    let names = ["byte", "bit", "priority", "process", "wreal", "wire"];
    assert_eq!(ports(&names, V2005), ["byte", "bit", "priority", "process", "wreal", "wire_"]);
    assert_eq!(ports(&names, ""), ["byte_", "bit_", "priority_", "process", "wreal", "wire_"]);
    let built = build(&function(&["a"]), &format!("--output_port_name=byte {V2005}"));
    assert_eq!(built.ports(), ["clk", "a", "byte"]);
    assert!(refusal(&function(&["a"]), "--output_port_name=byte", 2).contains("keyword"));
}

#[test]
fn a_keyword_of_the_ir_gets_an_underscore_before_it() {
    let names = [
        "active_inputs_valid",
        "block",
        "chan_interface",
        "clock",
        "file_number",
        "instantiation",
        "next",
        "package",
        "proc_instantiation",
        "reg",
        "ret",
        "scheduled_block",
        "scheduled_fn",
        "scheduled_proc",
        "source",
        "stage",
        "top",
    ];
    for dialect in [V2005, ""] {
        assert_eq!(ports(&names, dialect), names.map(|name| format!("_{name}")));
    }
}

#[test]
fn tools_that_reserve_more_words_still_read_such_ports() {
    let built = build(&function(&["byte", "bit", "priority", "wreal"]), V2005);
    built.lint();
    assert_eq!(built.call(&[1, 2, 3, 4]), Ok(10));
    assert_eq!(build(&function(&["process", "wreal"]), "").call(&[1, 2]), Ok(3));
}

#[test]
fn ir_text_has_no_keyword_as_a_name() {
    let source = "fn main(a: u8) -> u8 { let source = a * a; source + (source >> 1) }";
    let built = build(source, "--module_name=top --output_block_ir_path=b.ir");
    let ir = built.has("module top(").sandbox.read("b.ir");
    assert!(ir.contains("block _top(") && !ir.contains(" source:"), "{ir}");
    assert!(convert(source, "main").to_string().contains(" _source:"));
}

#[test]
fn the_environment_can_ask_for_the_older_names_of_channels() {
    let ends = [("a", "chan<u8> in"), ("y", "chan<u8> out")];
    let sandbox = Sandbox::new();
    sandbox.write("m.x", stateless_proc(&ends, "let (tok, v) = recv(join(), a); send(tok, y, v);"));
    let run = |setting: &str, flags: &[&str]| {
        let setting = format!("DSLX_PROC_SCOPED_CHANNELS={setting}");
        let words = [&[&setting, crate::sandbox::DSLX, "build", "m.x"], flags].concat();
        sandbox.run(Path::new("env"), &words, "")
    };
    assert!(run("false", &[]).success().contains(" m__a_vld"));
    assert!(run("", &[]).success().contains(" _a_vld"));
    assert!(run("false", &["--lower_to_proc_scoped_channels"]).success().contains(" _a_vld"));
    assert!(run("perhaps", &[]).failure(2).contains("must be true or false"));
}
