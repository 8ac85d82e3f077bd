//! Every operator, with every mix of signs and widths, against Icarus on all inputs.

use std::process::Command;

use crate::{Run, read};

const BINARY: &str = "+ - * / % & | ^ ~^ && || == != === !== < <= > >= << >> <<< >>>";
const UNARY: &str = "+ - ~ ! & | ^ ~& ~| ~^";

/// Over `a`, of four bits, and `b`, of three.
fn expressions() -> Vec<String> {
    let mut all = Vec::new();
    for a in ["a", "$signed(a)"] {
        all.extend(UNARY.split(' ').map(|sign| format!("{sign}{a}")));
        for b in ["b", "$signed(b)"] {
            all.extend(BINARY.split(' ').map(|sign| format!("{a} {sign} {b}")));
            all.extend([format!("a[{b}]"), format!("a[{b} +: 2]"), format!("a[0] ? {a} : {b}")]);
        }
    }
    let wiring = ["{a[1], a[1], a[1:0], 1'b1, {2{b[2]}}}", "a[{b[0], 1'b0} +: 2]", "a[b -: 2]"];
    let constants = ["a >= 16", "a > 15", "a > 5'd16", "a >= 15", "{2'b0, a} * 6'd60", "a / 3"];
    all.extend(wiring.into_iter().chain(constants).map(str::to_owned));
    all.extend(["dense(b)", "sparse(a)", "wild(b)", "rom(a)"].map(str::to_owned));
    all
}

const FUNCTIONS: &str = "
  function [5:0] dense(input [2:0] k); case (k) 0, 3: dense = a; 1: dense = ~a; 6: dense = 9; default: dense = b; endcase endfunction
  function [5:0] sparse(input [7:0] k); case (k) 2: sparse = b; 9: sparse = a; default: sparse = 33; endcase endfunction
  function [5:0] wild(input [2:0] k); casez (k) 3'b??1: wild = a; 3'b?10: wild = 7; 3'b100: wild = ~a; default: wild = 1; endcase endfunction
  function [5:0] rom(input [3:0] k);
    case (k) 0: rom = 3; 1: rom = 1; 2: rom = 4; 3: rom = 15; 4: rom = 9; 5: rom = 26; 6: rom = 5; 7: rom = 35; 8: rom = 8; 9: rom = 7;
    default: rom = 50; endcase
  endfunction";

#[test]
fn agree_with_icarus_on_every_input() {
    let outputs: Vec<(u32, String)> =
        expressions().into_iter().flat_map(|each| [(2, each.clone()), (6, each)]).collect();
    let (mut ports, mut body, mut shows) = (String::new(), String::new(), String::new());
    for (at, (width, expression)) in outputs.iter().enumerate() {
        ports += &format!(", output [{}:0] y{at}", width - 1);
        body += &format!("assign y{at} = {expression};\n");
        shows += &format!("$display(\"%b\", dut.y{at});\n");
    }
    let design =
        format!("module m(input [3:0] a, input [2:0] b{ports});{FUNCTIONS}\n{body}endmodule\n");
    // A function is only run again when its argument changes, so each input follows an unknown one.
    let bench = format!(
        "module bench; reg [3:0] a; reg [2:0] b; integer n; m dut(.a(a), .b(b));
         initial for (n = 0; n < 128; n = n + 1) begin {{a, b}} = 7'bx; #1 {{a, b}} = n; #1 {shows} end endmodule"
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.v"), design.clone() + &bench).unwrap();
    let run = |program: &str, argument: &str| {
        let output =
            Command::new(program).arg(argument).current_dir(folder.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", "all.v");
    let simulated = run("vvp", "a.out");
    assert_eq!(simulated.lines().count(), 128 * outputs.len());

    let module = read(&design);
    let mut runs = [Run::new(&module), Run::new(&module)];
    for port in module.undefined_ports() {
        runs[1].simulator.set(port, module.definition().ports[port].ty.ones());
    }
    let mut lines = simulated.lines();
    for input in 0..128 {
        for run in &mut runs {
            run.cycle(&[("a", input >> 3), ("b", input & 7)]);
        }
        for (at, (_, expression)) in outputs.iter().enumerate() {
            let expected = lines.next().unwrap();
            for (run, undefined) in runs.iter().zip(["0", "1"]) {
                let expected = u64::from_str_radix(&expected.replace('x', undefined), 2).unwrap();
                let (a, b) = (input >> 3, input & 7);
                assert_eq!(
                    run.get(&format!("y{at}")),
                    expected,
                    "{expression} for a = {a}, b = {b}"
                );
            }
        }
    }
}

#[test]
fn operators_stay_whole_and_keep_their_names() {
    let module = read(
        "module m(input [7:0] a, b, output [15:0] y);
           wire [15:0] product = $signed({{8{a[7]}}, a}) * $signed({{8{b[7]}}, b});
           assign y = product + 16'd1;
         endmodule",
    );
    let graph = &module.definition().graph;
    let (_, product) =
        graph.iter().find(|(_, node)| node.name.as_deref() == Some("product")).unwrap();
    assert_eq!(product.op, dslx_ir::Op::SMul);
    assert_eq!(Vec::from_iter(product.operands.iter().map(|&each| graph.width(each))), [8, 8]);
}

#[test]
fn a_word_may_depend_on_its_own_lower_bits() {
    let module = read(
        "module m(input [3:0] a, b, output [4:0] y);
           wire [4:0] carry;
           assign carry[0] = 0;
           assign carry[4:1] = a & b | (a ^ b) & carry[3:0];
           assign y = a ^ b ^ carry;
         endmodule",
    );
    let mut run = Run::new(&module);
    for (a, b) in (0..256).map(|both| (both >> 4, both & 15)) {
        assert_eq!(run.cycle(&[("a", a), ("b", b)]).get("y"), a + b);
    }
}

#[test]
fn verilog_2005_may_use_later_keywords_as_names() {
    let module = read("module m(input [7:0] byte, output [7:0] y); assign y = ~byte; endmodule");
    assert_eq!(Run::new(&module).cycle(&[("byte", 1)]).get("y"), 254);
}
