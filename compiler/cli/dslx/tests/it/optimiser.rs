//! What the optimiser must keep in procs, seen from the hardware: the designs in `tests/optimiser`.

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

fn sandbox_with(name: &str) -> Sandbox {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../tests/optimiser").join(name);
    let sandbox = Sandbox::new();
    sandbox.write("a.x", fs::read(path).unwrap());
    sandbox
}

fn shortest_period(sandbox: &Sandbox, flags: &[&str]) -> u64 {
    let usual = [
        "build",
        "a.x",
        "--pipeline_stages=18",
        "--period_relaxation_percent=0",
        "--output_schedule_path=s",
    ];
    sandbox.dslx(&[&usual, flags].concat()).success();
    let schedule = sandbox.read("s");
    let (_, rest) = schedule.split_once("min_clock_period_ps: ").unwrap();
    rest.lines().next().unwrap().parse().unwrap()
}

#[test]
fn effects_keep_their_order_in_verilog() {
    for name in ["receives_in_order.x", "request_before_response.x"] {
        let log = sandbox_with(name).dslx(&["test", "a.x", "--evaluator=verilog"]).failure(0);
        assert!(log.contains("1 test(s) ran; 0 failed"), "{name}: {log}");
    }
}

#[test]
fn an_accumulator_reaches_the_clock_of_level_2() {
    let sandbox = sandbox_with("accumulators.x");
    for top in ["--top=Sum", "--top=Parity"] {
        let plain = shortest_period(&sandbox, &[top, "--opt_level=2"]);
        assert!(shortest_period(&sandbox, &[top]) <= plain, "{top}");
    }
    sandbox.dslx(&["build", "a.x", "--top=Parity", "--clock_period_ps=100"]).success();
}

#[test]
fn sharing_leaves_a_loop_short() {
    let sandbox = sandbox_with("adder_beside_loop.x");
    sandbox.dslx(&["build", "a.x", "--clock_period_ps=1500"]).success();
    let plain = shortest_period(&sandbox, &["--opt_level=2"]);
    assert!(shortest_period(&sandbox, &[]) <= plain);
}
