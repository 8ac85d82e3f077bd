//! Faults in netlists, libraries and samples name their cause and place.

use super::{NAND, attempt};
use crate::sandbox::Sandbox;

#[test]
fn faults_in_a_netlist() {
    for (body, expected) in [
        (
            "NAND3 g(.A(a));",
            "n.v:2: `NAND3` is neither a cell of the library nor a module; did you mean `NAND2`?",
        ),
        ("NAND2 g(.Z(a));", "n.v:2: `NAND2` has no pin `Z`, only A, B, Y"),
        ("NAND2 g(a, a, y);", "n.v:2: connect the pins of `NAND2` by name"),
        ("NAND2 g(.A(a), .A(a));", "n.v:2: the pin `A` is connected twice"),
        ("NAND2 g(.A({a, a}));", "n.v:2: the pin `A` has 1 bit(s), but is given 2"),
        ("NAND2 g(.Y(1'b0));", "n.v:2: this drives a constant"),
        ("NAND2 g(.A(a), .B(y), .Y(y));", "n.v: a combinational loop runs through `y`"),
        ("assign y = a;\nassign y = a;", "n.v:3: `y` has more than one driver"),
        ("assign a = 1'b0;", "n.v: `a` has more than one driver"),
        ("RAM r();", "n.v:2: cannot run the cell `RAM`: it has a `bus` group"),
        ("m again(a, y);", "n.v:2: the module `m` contains itself"),
        ("wire [3:0] w; assign y = w[4];", "n.v:2: [4:4] is not a part of `w`, which is [3:0]"),
        ("wire [2000000000:0] w;", "n.v:2: `w` has over 4194304 bits"),
        ("assign y = {9999{{9999{a}}}};", "n.v:2: a replication must have 0 to"),
        ("assign y = ~a;", "n.v:2: `~` is not structural Verilog"),
        ("assign y = 1'b2;", "n.v:2: `1'b2` is not a constant"),
        ("assign y = a", "n.v:3: expected"),
        ("/* open", "n.v:2: this has no closing `*/`"),
        ("", "in.txt:1: the output `y` is 1'bz"),
        ("LATCH l(.G(a), .D(n), .Q(y)); not (n, y);", "the circuit oscillates"),
    ] {
        let verilog = format!("module m(input a, output y);\n{body}\nendmodule");
        let error = attempt(&verilog, "bits[1]:1", &["--module_name=m", "--zero_state"]).failure(1);
        assert!(error.contains(expected), "{body}: {error}");
    }
}

#[test]
fn faults_in_the_samples_and_flags() {
    for (samples, flag, expected) in [
        (
            "bits[3]:1",
            "--zero_state",
            "in.txt:1: there are 3 bit(s) for the inputs, which have 2: a (1), b (1)",
        ),
        ("\n3", "--zero_state", "in.txt:2: `3` is not a typed value"),
        (
            "bits[2]:1",
            "--output_type=bits[2]",
            "--output_type has 2 bit(s), but the outputs have 1: y (1)",
        ),
        ("bits[2]:1", "--clock=clk", "--clock: the module has no one-bit input `clk`"),
        ("bits[2]:1", "--module_name=iner", "there is no module `iner`; did you mean `inner`?"),
        ("bits[2]:1", "--dump_cells=g", "`m` has no instance of a cell called `g`"),
    ] {
        let error = attempt(NAND, samples, &[flag]).failure(1);
        assert!(error.contains(expected), "{flag}: {error}");
    }
}

#[test]
fn faults_in_a_library() {
    let deep = format!("library (l) {{ {}", "g () {".repeat(200));
    for (library, expected) in [
        ("", "c.lib: this is not Liberty"),
        ("library (l) {\n cell (a) {", "c.lib:2: expected"),
        ("library (l) {\n a : \"b ;\n}", "c.lib:2: this string has no closing quote"),
        ("library (l) {\n\n /* }", "c.lib:3: this comment has no closing `*/`"),
        ("library (l) {\n a b }", "c.lib:2: expected `(` or `:`, found `b`"),
        (&deep, "c.lib:1: groups are nested more than 100 deep"),
    ] {
        let sandbox = Sandbox::new();
        let outcome = sandbox.write("c.lib", library).dslx(&[
            "cells",
            "--cell_library=c.lib",
            "--output_path=c.pb",
        ]);
        let error = outcome.failure(1);
        assert!(error.contains(expected), "{library}: {error}");
        assert!(!sandbox.path("c.pb").exists());
    }
}
