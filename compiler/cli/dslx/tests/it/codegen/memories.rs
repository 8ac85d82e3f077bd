//! Tables, state arrays and deep FIFOs as memories.

use super::channels::pair;
use super::*;

/// Each request writes a word, or reads one. The address can be out of range.
fn store(initial: &str) -> String {
    format!(
        "proc main {{
            a: chan<(bool, u8, u16)> in;
            y: chan<u16> out;
            config(a: chan<(bool, u8, u16)> in, y: chan<u16> out) {{ (a, y) }}
            init {{ {initial} }}
            next(words: u16[100]) {{
                let (tok, (is_write, address, word)) = recv(join(), a);
                send_if(tok, y, !is_write, words[address]);
                if is_write {{ update(words, address, word) }} else {{ words }}
            }}
        }}"
    )
}

/// How many cells of a kind Yosys makes for an FPGA. It stops before the slow mapping of logic.
fn cells(built: &Built, family: &str, kind: &str) -> u32 {
    built.sandbox.write("cells.v", &built.verilog);
    let script = format!("read_verilog cells.v; synth_{family} -run :map_ffram; stat");
    let log = built.sandbox.run(Path::new("yosys"), &["-p", &script], "").success();
    let count = |line: &str| line.trim().strip_prefix(kind)?.trim().parse().ok();
    log.lines().rev().find_map(count).unwrap_or(0)
}

#[test]
fn a_state_array_is_a_memory_that_reset_restores() {
    let counted =
        "for (i, words) in u32:0..u32:100 { update(words, i, i as u16) }(zero!<u16[100]>())";
    let shapes =
        ["--pipeline_stages=3", "--reset_asynchronous --nouse_system_verilog --noflop_inputs"];
    for ((initial, step), flags) in [("zero!<u16[100]>()", 0), (counted, 1)].into_iter().zip(shapes)
    {
        let built = build(&store(initial), flags);
        built.has(" [0:99];").lint();
        let (mut procs, random) = (built.procs(1), &mut seeded(1));
        procs.stall_percent = 20;
        for _ in 0..2 {
            let (mut model, mut expected) =
                (Vec::from_iter((0..100).map(|at| at * step)), Vec::new());
            for _ in 0..100 {
                let (address, word) =
                    (random.random_range(85..105), random.random_range(0..1 << 16));
                let is_write = random.random_ratio(1, 3);
                match model.get_mut(address) {
                    Some(stored) if is_write => *stored = word,
                    _ if is_write => {}
                    _ => expected.push(model[address.min(99)]),
                }
                push_all(
                    &mut procs,
                    "_a",
                    [(u64::from(is_write) << 24) | ((address as u64) << 16) | word],
                );
            }
            run_cycles(&mut procs, 250).unwrap();
            assert_eq!(pop_all(&mut procs, "_y"), expected, "{flags}");
            procs.reset().unwrap();
        }
    }
}

#[test]
fn a_state_array_fits_an_fpgas_ram() {
    let built = build(&store("zero!<u16[100]>()"), "--nouse_system_verilog");
    assert!(cells(&built, "ecp5", "DP16KD") + cells(&built, "ecp5", "TRELLIS_DPR16X4") > 0);
}

#[test]
fn a_table_is_a_rom_under_its_own_name() {
    let source = "const SQUARES = for (i, t) in u32:0..u32:1024 { update(t, i, ((i * i * u32:2654435761) >> 13) as u16) }(zero!<u16[1024]>());
        fn main(i: u10) -> u16 { SQUARES[i] }";
    let built = build(source, "--nouse_system_verilog");
    built.has("function automatic [15:0] SQUARES(").lint();
    assert_eq!(
        built.call(&[1000]),
        Ok(u64::from((1_000_000u32.wrapping_mul(2654435761) >> 13) as u16))
    );
    assert_eq!(cells(&built, "ice40", "SB_RAM40_4K"), 4);
}

#[test]
fn a_deep_fifo_is_a_memory() {
    for (depth, pop) in [(16, false), (21, true), (200, false)] {
        let attributes = format!(
            "depth={depth}, bypass={pop}, register_push_outputs=true, register_pop_outputs={pop}"
        );
        let built = build(
            &pair("u16", &attributes),
            "--nouse_system_verilog --noflop_inputs --noflop_outputs",
        );
        assert_eq!(built.has("_slots [0:").verilog.matches("always").count(), 1);
        let mut bench = built.bench();
        bench.reset().unwrap();
        let taken =
            (0..depth + 5).filter(|_| step(&mut bench, &[("_a_vld", 1)], ["_a_rdy"]) == [Some(1)]);
        assert_eq!(taken.count(), depth);
        let mut procs = built.procs(2);
        procs.stall_percent = 40;
        push_all(&mut procs, "_a", 0..250);
        run_cycles(&mut procs, 700).unwrap();
        assert_eq!(pop_all(&mut procs, "_y"), Vec::from_iter(0..250));
        if depth == 200 {
            built.lint();
            assert_eq!(cells(&built, "ice40", "SB_RAM40_4K"), 1);
        }
    }
}

#[test]
fn on_an_fpga_a_computed_address_gets_a_register_and_so_a_block_ram() {
    let source = "proc main {
        a: chan<(u16, u16)> in;
        y: chan<u16> out;
        config(a: chan<(u16, u16)> in, y: chan<u16> out) { (a, y) }
        init { zero!<u16[500]>() }
        next(counts: u16[500]) {
            let (tok, (base, offset)) = recv(join(), a);
            let count = counts[base + offset];
            send(tok, y, count);
            update(counts, base + offset, count + u16:1)
        }
    }";
    let block_rams = |flags: &str| {
        let built = build(source, &format!("--target=ecp5 --nouse_system_verilog {flags}"));
        // Each word is read in the cycle after it was written. The last stands in for all past it.
        let mut procs = built.procs(0);
        push_all(&mut procs, "_a", [7, 7, (3 << 16) | 4, 499, 499, 500, 1019, 8]);
        run_cycles(&mut procs, 12).unwrap();
        assert_eq!(pop_all(&mut procs, "_y"), [0, 1, 2, 0, 1, 2, 2, 0], "{flags}");
        cells(&built, "ecp5", "DP16KD")
    };
    assert_eq!(["--clock_period_ps=90000", "--pipeline_stages=1"].map(block_rams), [1, 0]);
}

#[test]
fn a_delay_line_needs_no_flag_for_each_word() {
    let source = "proc main {
        a: chan<u8> in;
        y: chan<u8> out;
        config(a: chan<u8> in, y: chan<u8> out) { (a, y) }
        init { (u8[70]:[9, ...], u32:0) }
        next(state: (u8[70], u32)) {
            let (line, at) = state;
            let (tok, word) = recv(join(), a);
            send(tok, y, line[at]);
            if word == u8:0 { state } else { (update(line, at, word), if at == u32:69 { u32:0 } else { at + u32:1 }) }
        }
    }";
    let built = build(source, "--pipeline_stages=2");
    built.has("reg line_is_filled;").lacks("is_written").lint();
    let mut procs = built.procs(3);
    procs.stall_percent = 30;
    for count in [200, 40, 100] {
        let words = Vec::from_iter((0..count).map(|at| at % 11));
        let (mut line, mut expected) = (std::collections::VecDeque::from([9; 70]), Vec::new());
        for &word in &words {
            expected.push(line[0]);
            if word != 0 {
                line.pop_front();
                line.push_back(word);
            }
        }
        push_all(&mut procs, "_a", words);
        run_cycles(&mut procs, 600).unwrap();
        assert_eq!(pop_all(&mut procs, "_y"), expected);
        procs.reset().unwrap();
    }
}

#[test]
fn a_read_after_a_write_keeps_the_memory_in_any_number_of_stages() {
    let source = "proc main {
        a: chan<(u7, u7, u16)> in;
        y: chan<u16> out;
        config(a: chan<(u7, u7, u16)> in, y: chan<u16> out) { (a, y) }
        init { zero!<u16[128]>() }
        next(words: u16[128]) {
            let (tok, (to, from, word)) = recv(join(), a);
            let words = update(words, to, word);
            send(tok, y, words[from + to]);
            words
        }
    }";
    for stages in [1, 3, 6] {
        let flags = format!("--pipeline_stages={stages} --period_relaxation_percent=0");
        let built = build(source, &flags);
        let mut procs = built.has(" [0:127];").procs(0);
        let request = |(to, from, word): (u64, u64, u64)| (to << 23) | (from << 16) | word;
        push_all(&mut procs, "_a", [(5, 0, 70), (4, 1, 80), (2, 2, 90), (1, 8, 60)].map(request));
        run_cycles(&mut procs, 20).unwrap();
        assert_eq!(pop_all(&mut procs, "_y"), [70, 70, 80, 0], "{stages}");
    }
}

#[test]
fn on_an_fpga_a_large_table_is_read_at_the_clock_edge() {
    let table = "const T = for (i, t) in u32:0..u32:512 { update(t, i, ((i * u32:2654435761) >> 13) as u16 + u16:3) }(zero!<u16[512]>());";
    let word =
        |index: u32| u64::from(((index.wrapping_mul(2654435761) >> 13) as u16).wrapping_add(3));
    let flags = "--target=ecp5 --nouse_system_verilog --pipeline_stages=2";
    let built = build(&format!("{table} fn main(i: u10) -> u16 {{ T[i[1:]] + u16:1 }}"), flags);
    built.has("<= T(i[9:1]);").lint();
    assert_eq!((built.call(&[601]), cells(&built, "ecp5", "DP16KD")), (Ok(word(300) + 1), 1));

    // The address is state, so the word after a reset must be the one at its initial value.
    let walk = "proc main {
        y: chan<u16> out;
        config(y: chan<u16> out) { (y,) }
        init { u9:500 }
        next(at: u9) { send(join(), y, T[at]); at + u9:7 }
    }";
    let built = build(&format!("{table} {walk}"), flags);
    let mut procs = built.has("<= T(").procs(4);
    procs.stall_percent = 40;
    for _ in 0..2 {
        run_cycles(&mut procs, 40).unwrap();
        assert_eq!(pop_all(&mut procs, "_y")[..4], [500, 507, 2, 9].map(word));
        procs.reset().unwrap();
    }
}
