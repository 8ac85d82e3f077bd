//! State loops come out no slower than at level 2, and feed-forward work stays out of them.

use dslx_ir::{Op, Package, Top};
use dslx_ir_gen::{Recipe, exchanging_proc_package, proc_package};
use dslx_opt::{Options, Pass, loop_delay_ps};
use dslx_timing::{DelayModel, Target};

use crate::behaviour::{Effort, assert_preserved, assert_preserved_under, optimised};
use crate::differential::{every_pass, for_target, seeds};

const EFFORT: Effort = Effort { exhaustive_bits: 0, samples: 30 };

fn loop_delay(package: &Package) -> u64 {
    let Some(Top::Proc(top)) = package.top else { panic!("the top is a proc") };
    loop_delay_ps(package, top, &DelayModel::built_in("asap7").unwrap())
}

/// A proc that sends its state `total`, and makes its next one from that and the words `v0` to `v15`.
fn accumulator(body: &str) -> Package {
    let words: String = (0..16)
        .map(|at| format!("v{at}: bits[32] = bit_slice(all, start={}, width=32)\n", 32 * at))
        .collect();
    let text = format!(
        "package p
         chan i(bits[512], id=0, kind=streaming, ops=receive_only, flow_control=ready_valid)
         chan o(bits[32], id=1, kind=streaming, ops=send_only, flow_control=ready_valid)
         top proc main(total: bits[32], init={{0}}) {{
           tok: token = literal(value=token)
           got: (token, bits[512]) = receive(tok, channel=i)
           all: bits[512] = tuple_index(got, index=1)
           sent: token = send(tok, total, channel=o)
           {words}{body}
           write: () = next_value(param=total, value=next)
         }}"
    );
    dslx_ir::parse(&text).unwrap()
}

/// `total op v0 op v1 …`, in which the state is as early as it can be.
fn chain(step: impl Fn(&str, &str, usize) -> String) -> Package {
    let name = |at: usize| match at {
        0 => "total".to_owned(),
        16 => "next".to_owned(),
        _ => format!("t{at}"),
    };
    accumulator(&(0..16).map(|at| step(&name(at + 1), &name(at), at)).collect::<String>())
}

/// With the model that `loop_delay` uses.
fn timed_alike(target: Target) -> Options {
    Options { delay_model: DelayModel::built_in("asap7").unwrap(), ..for_target(target) }
}

fn assert_loop_is_like(package: &Package, one_step: &str) {
    let shortest = optimised(&accumulator(one_step), Pass::standard(2));
    for target in [Target::GENERIC, Target::ASIC] {
        let result = assert_preserved_under(target.name, package, &timed_alike(target), EFFORT);
        assert!(loop_delay(&result) <= loop_delay(&shortest), "{result}");
    }
}

#[test]
fn state_joins_a_sum_last() {
    let sum = chain(|to, from, at| format!("{to}: bits[32] = add({from}, v{at})\n"));
    assert_loop_is_like(&sum, "next: bits[32] = add(total, v0)");
}

#[test]
fn a_product_stays_out_of_its_accumulator() {
    let body = "product: bits[32] = umul(v0, v1)\n next: bits[32] = add(total, product)";
    assert_loop_is_like(&accumulator(body), "next: bits[32] = add(total, v0)");
}

#[test]
fn state_joins_a_parity_last() {
    let parity = chain(|to, from, at| format!("{to}: bits[32] = xor({from}, v{at})\n"));
    assert_loop_is_like(&parity, "next: bits[32] = xor(total, v0)");
}

#[test]
fn a_running_maximum_meets_only_the_winner() {
    let step = |to: &str, from: &str, at| {
        format!(
            "less{at}: bits[1] = ult({from}, v{at})\n{to}: bits[32] = sel(less{at}, cases=[{from}, v{at}])\n"
        )
    };
    let words = assert_preserved("maximum", &chain(step), Pass::standard(3), EFFORT);
    let one_step = optimised(&accumulator(&step("next", "total", 0)), Pass::standard(2));
    assert!(loop_delay(&words) <= loop_delay(&one_step), "{words}");
}

#[test]
fn exclusive_multipliers_are_still_shared_where_that_costs_nothing() {
    let body = "p: bits[1] = bit_slice(v4, start=0, width=1)
                q: bits[1] = not(p)
                a: bits[32] = umul(v0, v1)
                b: bits[32] = umul(v2, v3)
                sent_a: token = send(tok, a, predicate=p, channel=o)
                sent_b: token = send(tok, b, predicate=q, channel=o)
                next: bits[32] = add(total, v0)";
    let result = assert_preserved("sharing", &accumulator(body), Pass::standard(3), EFFORT);
    let nodes = result.graph_of(result.top.unwrap()).iter();
    assert_eq!(nodes.filter(|(_, node)| node.op == Op::UMul).count(), 1, "{result}");
}

#[test]
fn no_random_loop_is_slower_than_at_level_2() {
    let mut with_loops = 0;
    for seed in seeds(120) {
        let generate = if seed % 3 == 0 { proc_package } else { exchanging_proc_package };
        let package = generate(seed, Recipe { max_width: 24, ..Recipe::default() });
        let plain = loop_delay(&optimised(&package, Pass::standard(2)));
        for passes in [Pass::standard(3), &every_pass(), &for_target(Target::GENERIC).passes] {
            let delay = loop_delay(&optimised(&package, passes));
            assert!(delay <= plain, "seed {seed}: {delay} ps against {plain}\n{package}");
        }
        with_loops += u32::from(plain > 0);
    }
    assert!(with_loops > 30, "only {with_loops} procs had a loop");
}

#[test]
fn an_adder_in_a_loop_gets_a_tree_of_carries() {
    for body in [
        "next: bits[32] = add(total, v0)",
        "next: bits[32] = sub(total, v0)",
        "less: bits[32] = neg(total)\n next: bits[32] = xor(less, v0)",
        "sum: bits[32] = sub(v0, total)
         high: bits[19] = bit_slice(sum, start=13, width=19)
         low: bits[13] = bit_slice(v1, start=0, width=13)
         next: bits[32] = concat(high, low)",
    ] {
        let effort = Effort { exhaustive_bits: 0, samples: 300 };
        let result =
            assert_preserved_under(body, &accumulator(body), &for_target(Target::ASIC), effort);
        let mut nodes = result.graph_of(result.top.unwrap()).iter();
        assert!(!nodes.any(|(_, node)| matches!(node.op, Op::Add | Op::Sub | Op::Neg)), "{result}");
    }
}
