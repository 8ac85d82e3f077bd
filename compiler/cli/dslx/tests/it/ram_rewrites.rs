//! `dslx opt --ram_rewrites_pb`

use crate::sandbox::{Outcome, Sandbox};

/// Writes each input at address 3, and then reads address 2.
const DESIGN: &str = "proc main {
    rd: chan<(u4, u1)> out; wr: chan<(u4, u8, u1)> out; data: chan<(u8,)> in; done: chan<()> in;
    i: chan<u8> in; o: chan<u8> out;
    config(rd: chan<(u4, u1)> out, wr: chan<(u4, u8, u1)> out, data: chan<(u8,)> in, done: chan<()> in,
           i: chan<u8> in, o: chan<u8> out) { (rd, wr, data, done, i, o) }
    init { () }
    next(state: ()) {
        let (tok, word) = recv(join(), i);
        let (tok, _) = recv(send(tok, wr, (u4:3, word, u1:1)), done);
        let (tok, (found,)) = recv(send(tok, rd, (u4:2, u1:1)), data);
        send(tok, o, found);
    }
}";

fn rewrite(sandbox: &Sandbox, is_scoped: bool, to: &str) -> Outcome {
    let prefix = if is_scoped { "_" } else { "m__" };
    let roles = [
        ("abstract_read_req", "rd"),
        ("abstract_read_resp", "data"),
        ("abstract_write_req", "wr"),
        ("write_completion", "done"),
    ];
    let channels = roles.map(|(role, name)| {
        format!("from_channels_logical_to_physical {{ key: '{role}' value: '{prefix}{name}' }}")
    });
    let from = "from_config { kind: RAM_ABSTRACT depth: 16 }";
    let text = format!(
        "rewrites {{ {from} to_config {{ {to} }} {} to_name_prefix: 'ram' }}",
        channels.join(" ")
    );
    let scoping = format!("--lower_to_proc_scoped_channels={is_scoped}");
    sandbox.write("m.x", DESIGN).write("rams.txt", text);
    sandbox.dslx(&["ir", "m.x", "--top=main", &scoping, "--output_file=m.ir"]).success();
    sandbox
        .dslx(&["encode-proto", "rams.txt", "--message=xls.RamRewritesProto", "--output=rams.pb"])
        .success();
    sandbox.dslx(&["opt", "m.ir", "--ram_rewrites_pb=rams.pb", "--output_path=opt.ir"])
}

#[test]
fn requests_reach_the_new_channels_in_order() {
    let one_port = (
        "RAM_1RW",
        "ram_resp",
        "ram_req : {\n(3, 7, 1, 0, 1, 0)\n(2, 0, 0, 1, 0, 1)\n}",
        "ram:1RW:ram_req:ram_resp:ram_write_completion",
    );
    let two_ports = (
        "RAM_1R1W",
        "ram_read_resp",
        "ram_write_req : {\n(3, 7, 1)\n}\nram_read_req : {\n(2, 1)\n}",
        "ram:1R1W:ram_read_req:ram_read_resp:ram_write_req:ram_write_completion",
    );
    for (is_scoped, prefix) in [(true, "_"), (false, "m__")] {
        for (kind, response, requests, ports) in [one_port, two_ports] {
            let sandbox = Sandbox::new();
            rewrite(&sandbox, is_scoped, &format!("kind: {kind} depth: 16")).success();
            sandbox.write("in", format!("{prefix}i : {{\n7\n}}\n{response} : {{\n(9)\n}}\nram_write_completion : {{\n()\n}}"));
            sandbox.write("out", format!("{requests}\n{prefix}o : {{\n9\n}}"));
            sandbox
                .dslx(&[
                    "eval-proc",
                    "opt.ir",
                    "--inputs_for_all_channels=in",
                    "--expected_outputs_for_all_channels=out",
                ])
                .success();
            let ram = format!("--ram_configurations={ports}");
            let flags = [
                "codegen",
                "opt.ir",
                "--reset=rst",
                "--clock_period_ps=9000",
                "--worst_case_throughput=0",
                &ram,
            ];
            assert!(sandbox.dslx(&flags).success().contains("ram_wr_data"));
        }
    }
}

#[test]
fn a_rewrite_that_does_not_fit_is_refused() {
    for (to, expected) in [
        ("kind: RAM_ABSTRACT depth: 16", "from RAM_ABSTRACT to RAM_1RW or RAM_1R1W"),
        ("kind: RAM_1RW depth: 12", "a depth of 12 does not hold 16 words"),
        (
            "kind: RAM_1RW depth: 16 word_partition_size: 4",
            "`word_partition_size` must be the same",
        ),
    ] {
        let message = rewrite(&Sandbox::new(), true, to).failure(1);
        assert!(
            message.contains("cannot rewrite the RAM `ram`") && message.contains(expected),
            "{message}"
        );
    }
}
