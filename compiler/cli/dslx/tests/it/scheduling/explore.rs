//! `dslx explore`.

use super::*;

const CELLS: &str = "--liberty=/usr/share/qflow/tech/osu018/osu018_stdcells.lib";

/// Four operations in a row, none of which can be simplified.
const FOUR_STEPS: &str = "fn main(a: u8, b: u8) -> u8 { (((a + b) ^ a) - b) & a }";

/// The loop through its state is three operations long.
const ACCUMULATOR: &str = "proc main {
    numbers: chan<u8> in;
    sums: chan<u8> out;
    config(numbers: chan<u8> in, sums: chan<u8> out) { (numbers, sums) }
    init { u8:0 }
    next(sum: u8) {
        let (tok, number) = recv(join(), numbers);
        send(tok, sums, sum);
        ((sum + number) ^ number) - number
    }
}";

/// Every operation takes 100 ps and has an area of 100, and a register's bit has an area of 1.
fn flat_model() -> String {
    let families = "not and_or xor add increment compare equal multiply divide shift select one_hot_select \
                    priority_select gate decode encode one_hot array_index array_update";
    let lines = |term: fn(&str) -> &'static str| -> String {
        families.split(' ').flat_map(|family| [family, " constant=", term(family), "\n"]).collect()
    };
    // The area of a bitwise operation is that of one bit.
    let areas = lines(|family| if matches!(family, "and_or" | "xor") { "12.5" } else { "100" });
    format!(
        "delay_model flat\npaths register=100\n{}area_model register=1\n{areas}",
        lines(|_| "100")
    )
}

fn explore_in(sandbox: &Sandbox, source: &str, flags: &str) -> Outcome {
    let flags = Vec::from_iter(flags.split_whitespace());
    sandbox.write("design.x", source).write("flat.delays", flat_model());
    sandbox.dslx(&[&["explore", "design.x"], &flags[..]].concat())
}

fn explore(source: &str, flags: &str) -> Outcome {
    explore_in(&Sandbox::new(), source, flags)
}

/// The words of the row that starts with `request`, after that.
fn row<'a>(table: &'a str, request: &str) -> Vec<&'a str> {
    let row = table.lines().find_map(|line| line.strip_prefix(request));
    row.unwrap_or_else(|| panic!("no row `{request}` in:\n{table}")).split_whitespace().collect()
}

fn number(word: &str) -> u64 {
    word.replace(',', "").parse().unwrap()
}

#[test]
fn each_stage_count_gets_its_figures_and_its_rank() {
    let flags = "--delay_model=flat.delays --pipeline_stages=1..5 --period_relaxation_percent=0 --opt_level=1";
    let table = explore(FOUR_STEPS, flags).success();
    assert_eq!(
        row(&table, "request").join(" "),
        "stages period, ps area registers latency area × period"
    );
    assert_eq!(row(&table, "1 stage"), ["1", "500", "424", "24", "2", "2.17", "*"]);
    assert_eq!(row(&table, "2 stages"), ["2", "300", "448", "48", "3", "1.38", "*"]);
    // A third stage shortens nothing, and neither does a fifth.
    assert_eq!(row(&table, "3 stages"), ["3", "300", "456", "56", "4", "1.40"]);
    assert_eq!(row(&table, "4 stages"), ["4", "200", "488", "88", "5", "1.00", "**"]);
    assert_eq!(row(&table, "5 stages"), ["5", "200", "496", "96", "6", "1.02"]);
}

#[test]
fn a_clock_that_cannot_be_met_is_a_row_unless_none_can() {
    let flags = |clocks: &str| {
        format!("--delay_model=flat.delays --opt_level=1 --clock_period_ps={clocks}")
    };
    let table = explore(ACCUMULATOR, &flags("200,400,500")).success();
    assert_has(&row(&table, "200 ps").join(" "), "cannot schedule");
    assert_eq!(row(&table, "400 ps")[..2], ["1", "400"]);
    assert_eq!(row(&table, "400 ps").last(), Some(&"**"));
    assert_eq!(row(&table, "500 ps").last(), Some(&"1.00"), "an equal build is not marked twice");
    assert_has(&explore(ACCUMULATOR, &flags("200,300")).failure(1), "--clock_period_ps=400");
}

#[test]
fn a_loop_over_several_cycles_counts_against_a_short_period() {
    let flags = "--delay_model=flat.delays --opt_level=1 --clock_period_ps=300,400 --worst_case_throughput=0 \
                 --minimize_worst_case_throughput";
    let table = explore(ACCUMULATOR, flags).success();
    assert_has(&table, "cycles per result");
    assert_eq!(row(&table, "300 ps")[5], "2");
    assert_eq!(row(&table, "400 ps").last(), Some(&"**"));
}

#[test]
fn the_page_plots_every_build_above_the_report_of_the_best() {
    let sandbox = Sandbox::new();
    sandbox.write("odd.delays", flat_model().replace("delay_model flat", "delay_model <b>"));
    let flags = "--delay_model=odd.delays --pipeline_stages=1..5 --period_relaxation_percent=0 --opt_level=1";
    explore_in(&sandbox, FOUR_STEPS, &format!("{flags} -o page.html")).success();
    let page = sandbox.read("page.html");
    let circles = ["beaten", "unbeaten", "best"]
        .map(|rank| page.matches(&format!("<circle class=\"{rank}\"")).count());
    assert_eq!(circles, [2, 2, 1]);
    assert_has(&page, "<title>4 stages: 200 ps, area 488</title>");
    assert_has(&page, "<dt>stages</dt><dd>4</dd>");
    assert_has(&page, "the &lt;b&gt; model");
}

#[test]
fn synthesis_replaces_the_estimates() {
    let source = "fn main(a: u8, b: u8, c: u8) -> u8 { (((a + b) ^ c) - b) & a }";
    let outcome = explore(source, &format!("--pipeline_stages=1,4 --synthesise {CELLS}"));
    assert_has(&outcome.stderr, "synthesised 2 of 2");
    let table = outcome.success();
    assert_has(&table, "measured by synthesis");
    // Stages, period, predicted period, area and registers.
    let [one, four] = ["1 stage", "4 stages"]
        .map(|request| Vec::from_iter(row(&table, request)[..5].iter().copied().map(number)));
    assert!(four[1] < one[1] && four[3] > one[3], "{table}");
    assert_eq!(one[4], 32);
    // A DFFPOSX1 has an area of 96.
    assert!(one[3] > 32 * 96 && one[1] != one[2], "{table}");
}

#[test]
fn faults_of_exploring_are_named() {
    for (flags, code, message) in [
        ("--pipeline_stages=0..3", 2, "`0` is not a number above 0"),
        ("--pipeline_stages=4..2", 2, "`4..2` is empty"),
        ("--pipeline_stages=1..4:0", 2, "`0` is not a number above 0"),
        ("--pipeline_stages=1..1000000", 2, "more than 100 builds"),
        ("--pipeline_stages=1,99999999999", 2, "--pipeline_stages must be from 1"),
        ("--generator=combinational", 2, "no stages to explore"),
        ("--liberty=cells.lib", 2, "no effect without --synthesise"),
        ("--synthesise", 2, "synthesis needs --liberty"),
        ("--synthesise --target=xc7", 2, "--target=xc7 cannot be measured"),
        ("--synthesise --target=ecp5 --liberty=cells.lib", 2, "--liberty has no use"),
        ("--synthesise --target=ecp5 --flop_inputs=false", 2, "needs --flop_inputs"),
        (
            "--synthesise --target=ice40 --yosys_path=./none",
            1,
            "none`; install the package `yosys`",
        ),
        ("--top=absent", 1, "absent"),
    ] {
        assert_has(&explore(FOUR_STEPS, flags).failure(code), message);
    }
}

#[test]
fn a_model_with_registers_times_the_load_enables_of_a_proc() {
    let period = |paths: &str, condition: &str| {
        let source = format!(
            "proc main {{
                a: chan<(u8, u8)> in;
                y: chan<u8> out;
                config(a: chan<(u8, u8)> in, y: chan<u8> out) {{ (a, y) }}
                init {{ }}
                next(s: ()) {{ let (tok, v) = recv(join(), a); send_if(tok, y, {condition}, v.1 + u8:1); }}
            }}"
        );
        let sandbox = Sandbox::new();
        sandbox
            .write("own.delays", flat_model().replace("register=100", paths))
            .write("m.x", source);
        let flags = ["explore", "m.x", "--delay_model=own.delays", "--pipeline_stages=1"];
        row(&sandbox.dslx(&flags).success(), "1 stage")[1].parse::<u32>().unwrap()
    };
    // Each operation takes 100 ps. Ready, like a condition, goes through a gate and then to all the enables.
    assert_eq!(period("register=100", "true"), 300);
    assert_eq!(period("register=100", "v.0 == u8:3"), 400);
    assert_eq!(period("register=100 enable_multiplexers=1", "v.0 == u8:3"), 500);
    assert_eq!(period("register=0", "v.0 == u8:3"), 100);
}
