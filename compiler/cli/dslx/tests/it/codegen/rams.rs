//! Channels that lead to RAMs.

use std::collections::VecDeque;

use super::*;

const ONE_PORT: &str = "--top=OnePort --ram_configurations=ram:1RW:_req:_resp:_comp";
const TWO_PORTS: &str = "--top=TwoPorts --ram_configurations=ram:1R1W:_req:_resp:_store:_comp";

/// Runs random commands against a RAM of this latency. Returns how many cycles they took.
fn exercise(built: &Built, latency: usize, stall_percent: u32) -> u64 {
    let is_one_port = built.ports().contains(&"ram_we");
    let [reads, read_address, writes, write_address] = match is_one_port {
        true => ["ram_re", "ram_addr", "ram_we", "ram_addr"],
        false => ["ram_rd_en", "ram_rd_addr", "ram_wr_en", "ram_wr_addr"],
    };
    let (mut procs, random) = (built.procs(5), &mut seeded(5));
    procs.stall_percent = stall_percent;
    let (mut model, mut expected) = ([0; 8], Vec::new());
    for turn in 0..60 {
        let (is_write, address, data) = (
            turn < 59 && random.random_ratio(1, 3),
            random.random_range(0..8),
            random.random_range(0..256),
        );
        if is_write {
            model[address] = data
        } else {
            expected.push(model[address])
        }
        push_all(
            &mut procs,
            "_commands",
            [(u64::from(is_write) << 11) | ((address as u64) << 8) | data],
        );
    }
    let (mut memory, mut answers) = ([0; 8], VecDeque::from(vec![None; latency - 1]));
    let (words, read_data) =
        (procs.find("_words", true).unwrap(), procs.bench.find("ram_rd_data").unwrap());
    while procs.waiting(words) < expected.len() && procs.bench.cycles() < 1000 {
        procs.cycle().unwrap();
        let pin = |name: &str| number(&procs.bench.get(procs.bench.find(name).unwrap()).unwrap());
        answers.push_back((pin(reads) == 1).then(|| memory[pin(read_address) as usize]));
        if pin(writes) == 1 {
            memory[pin(write_address) as usize] = pin("ram_wr_data");
        }
        match answers.pop_front().unwrap() {
            Some(word) => procs.bench.set(read_data, &Value::from_u64(8, word)),
            None => procs.bench.set_unknown(read_data),
        }
    }
    assert_eq!(pop_all(&mut procs, "_words"), expected);
    procs.bench.cycles()
}

#[test]
fn a_ram_has_ports_with_no_handshake() {
    let ram_ports = |flags: &str| {
        let built = build(&design_file("rams.x"), flags);
        built.lint();
        assert_eq!(built.signature.rams[0].name(), "ram");
        built
            .ports()
            .into_iter()
            .filter(|port| port.starts_with("ram") || port.starts_with("_re"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(ram_ports(ONE_PORT), "ram_rd_data ram_addr ram_wr_data ram_we ram_re");
    assert_eq!(
        ram_ports(TWO_PORTS),
        "ram_rd_data ram_rd_addr ram_rd_en ram_wr_addr ram_wr_data ram_wr_en"
    );
}

#[test]
fn no_answer_is_lost_and_a_command_runs_in_every_cycle() {
    for (ram, latency) in [(ONE_PORT, 1), (ONE_PORT, 3), (TWO_PORTS, 1), (TWO_PORTS, 2)] {
        let built = build(&design_file("rams.x"), &format!("{ram}:{latency}"));
        exercise(&built, latency, 60);
        assert!(exercise(&built, latency, 0) <= 60 + 4 + latency as u64, "{ram}:{latency}");
    }
}

#[test]
fn a_pipeline_shorter_than_the_ram_waits_for_it() {
    exercise(&build(&design_file("rams.x"), &format!("{ONE_PORT}:4 --pipeline_stages=2")), 4, 30);
}

#[test]
fn a_wrong_configuration_is_explained() {
    let message = |ram: &str, code| {
        refusal(&design_file("rams.x"), &format!("--top=OnePort --ram_configurations={ram}"), code)
    };
    assert!(message("ram:2RW:a:b:c", 2).contains("neither NAME:1RW"));
    assert!(message("ram:1RW:_req:_resp:_comp:0", 2).contains("latency"));
    assert!(message("ram:1RW:req:_resp:_comp", 1).contains("it has: _words, _req"));
    assert!(message("ram:1RW:_words:_resp:_comp", 1).contains("must carry `(address"));
}

/// Writes each address that it gets, and passes on completions only while it gets none.
const BURST: &str = "type Request = (u9, u8, (), (), bool, bool);
    proc Burst {
        writes: chan<u9> in;
        acks: chan<u1> out;
        req: chan<Request> out;
        resp: chan<(u8,)> in;
        comp: chan<()> in;
        config(writes: chan<u9> in, acks: chan<u1> out, req: chan<Request> out, resp: chan<(u8,)> in, comp: chan<()> in) {
            (writes, acks, req, resp, comp)
        }
        init { }
        next(state: ()) {
            let (tok, address, is_write) = recv_non_blocking(join(), writes, u9:0);
            send_if(tok, req, is_write, (address, u8:7, (), (), true, false));
            let (tok, _, is_done) = recv_if_non_blocking(join(), comp, !is_write, ());
            send_if(tok, acks, is_done, u1:1);
        }
    }";

#[test]
fn every_write_of_a_long_burst_has_one_completion() {
    let flags = "--ram_configurations=ram:1RW:_req:_resp:_comp --warnings_as_errors=false";
    let mut procs = build(BURST, flags).procs(0);
    push_all(&mut procs, "_writes", 0..300);
    run_cycles(&mut procs, 700).unwrap();
    assert_eq!(pop_all(&mut procs, "_acks").len(), 300);
}

#[test]
fn idle_stays_low_while_the_ram_is_reading() {
    // The proc itself is done with a read as soon as it has asked.
    let ends = [
        ("a", "chan<u3> in"),
        ("y", "chan<u8> out"),
        ("req", "chan<(u3, u8, bool, bool)> out"),
        ("resp", "chan<(u8,)> in"),
        ("comp", "chan<()> in"),
    ];
    let body = "let (tok, address, is_read) = recv_non_blocking(join(), a, u3:0);
        send_if(tok, req, is_read, (address, u8:0, false, true));
        let (tok, answer, has_answer) = recv_non_blocking(join(), resp, (u8:0,));
        send_if(tok, y, has_answer, answer.0);";
    let flags = "--ram_configurations=ram:1RW:_req:_resp:_comp:4 --add_idle_output --pipeline_stages=1 --warnings_as_errors=false";
    let mut bench = build(&stateless_proc(&ends, body), flags).bench();
    bench.reset().unwrap();
    let cycle =
        |at| step(&mut bench, &[("_a_vld", u64::from(at == 0)), ("_y_rdy", 1)], ["idle", "_y_vld"]);
    let cycles = Vec::from_iter((0..12).map(cycle));
    let leaves = cycles.iter().position(|cycle| cycle[1] == Some(1)).unwrap();
    assert!((0..12).all(|at| cycles[at][0] == Some(u64::from(at > leaves))), "{cycles:?}");
}
