//! Machines that each need one of the methods.

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{NodeId, Op};
use dslx_prove::Domain;
use dslx_temporal::{CheckKind, Limits, Machine, PowerOn, Run, Safety, check_safety};

const ROUNDS: u32 = 7;

fn check(machine: &Machine, bad: NodeId, hints: &[NodeId]) -> Safety {
    check_safety(machine, bad, hints, &Limits::default().at_most(ROUNDS))
}

fn refute(machine: &Machine, bad: NodeId) -> Run {
    match check(machine, bad, &[]) {
        Safety::Refuted(run) => run,
        other => panic!("{other:?}"),
    }
}

fn counter(m: &mut Machine, width: u32, init: u64) -> NodeId {
    m.register("counter", &Type::Bits(width), Some(Value::from_u64(width, init)))
}

fn count(m: &mut Machine, counter: NodeId, up: NodeId, down: NodeId) {
    let width = m.builder.width(counter);
    let [up, down] = [up, down].map(|bit| m.builder.resize(bit, width, false));
    let more = m.builder.binary(Op::Add, counter, up);
    let next = m.builder.binary(Op::Sub, more, down);
    m.set_next(counter, next);
}

fn compare(m: &mut Machine, op: Op, word: NodeId, number: u64) -> NodeId {
    let number = m.builder.uint(m.builder.width(word), number);
    m.builder.binary(op, word, number)
}

/// A request is granted while fewer than `limit` credits are in use. It is bad to grant with none free.
fn credits(width: u32, total: u64, limit: u64) -> (Machine, NodeId, [NodeId; 2]) {
    let mut m = Machine::new();
    let (free, used) = (counter(&mut m, width, total), counter(&mut m, width, 0));
    let inputs @ [request, returned] = ["request", "returned"].map(|own| m.input(own, &Type::BOOL));
    let (has_room, has_any) =
        (compare(&mut m, Op::ULt, used, limit), compare(&mut m, Op::Ne, used, 0));
    let (grant, back) = (m.builder.and(request, has_room), m.builder.and(returned, has_any));
    count(&mut m, free, back, grant);
    count(&mut m, used, grant, back);
    let is_empty = compare(&mut m, Op::Eq, free, 0);
    let bad = m.builder.and(grant, is_empty);
    (m, bad, inputs)
}

#[test]
fn a_sum_of_wide_counters_is_found_to_be_constant() {
    let (machine, bad, _) = credits(32, 1_000_000, 1_000_000);
    assert_eq!(check(&machine, bad, &[]), Safety::Proved);
}

#[test]
fn a_failure_is_the_shortest_and_has_no_needless_input() {
    let (machine, bad, inputs) = credits(8, 24, 25);
    let run = refute(&machine, bad);
    assert!(run.is_shortest());
    assert_eq!(run.values(&machine, &inputs), vec![[true, false].map(Value::from_bool); 25]);
}

#[test]
fn a_failure_beyond_reach_is_unknown_with_its_bound() {
    let (machine, bad, _) = credits(40, 1 << 38, (1 << 38) + 1);
    let verdict = check_safety(&machine, bad, &[], &Limits::default().at_most(2));
    assert!(matches!(verdict, Safety::Unknown { safe_steps: 3.., .. }), "{verdict:?}");
}

#[test]
fn a_deep_failure_is_found() {
    let mut m = Machine::new();
    let (timer, yes, no) = (counter(&mut m, 16, 0), m.builder.bool(true), m.builder.bool(false));
    count(&mut m, timer, yes, no);
    let bad = compare(&mut m, Op::Eq, timer, 5000);
    let run = refute(&m, bad);
    assert_eq!((run.len(), run.is_shortest()), (5001, true));
}

#[test]
fn pointers_that_wrap_keep_their_distance() {
    let mut m = Machine::new();
    let (sent, acknowledged, no) =
        (counter(&mut m, 32, 0), counter(&mut m, 32, 0), m.builder.bool(false));
    let open = m.builder.binary(Op::Sub, sent, acknowledged);
    for (pointer, limit) in [(sent, 100), (acknowledged, 0)] {
        let (wants, may) = (m.input("wants", &Type::BOOL), compare(&mut m, Op::Ne, open, limit));
        let moves = m.builder.and(wants, may);
        count(&mut m, pointer, moves, no);
    }
    let bad = compare(&mut m, Op::Eq, open, 1 << 20);
    assert_eq!(check(&m, bad, &[]), Safety::Proved);
}

#[test]
fn a_datapath_that_control_ignores_costs_nothing() {
    let (mut m, bad, _) = credits(8, 24, 24);
    // Its gates would be past every limit.
    let (product, factor) = (counter(&mut m, 1 << 16, 1), m.input("factor", &Type::Bits(1 << 16)));
    let next = m.builder.mul(Op::UMul, product, factor, 1 << 16);
    m.set_next(product, next);
    assert_eq!(check(&m, bad, &[]), Safety::Proved);
}

#[test]
fn a_true_hint_merges_multipliers_and_a_false_one_changes_nothing() {
    let mut m = Machine::new();
    let [x, y] = ["x", "y"].map(|name| m.input(name, &Type::Bits(32)));
    // Both sides square the product of the inputs, but one has a register in between.
    let [kept, kept_y, product, late, early] = [(); 5].map(|()| counter(&mut m, 32, 0));
    let mut times = |left, right| m.builder.mul(Op::UMul, left, right, 32);
    let (of_inputs, of_kept) = (times(x, y), times(kept, kept_y));
    let next = [x, y, of_inputs, times(of_kept, of_kept), times(product, product)];
    for (register, next) in [kept, kept_y, product, late, early].into_iter().zip(next) {
        m.set_next(register, next);
    }
    let bad = m.builder.binary(Op::Ne, late, early);
    let hint = m.builder.binary(Op::Eq, product, of_kept);
    assert_eq!(check(&m, bad, &[hint]), Safety::Proved);

    let (is_rare, is_usual) =
        (compare(&mut m, Op::Eq, kept, 0xdead_beef), compare(&mut m, Op::Ne, kept, 0xdead_beef));
    assert!(matches!(check(&m, is_rare, &[is_usual]), Safety::Refuted(run) if run.len() == 2));
}

#[test]
fn an_input_keeps_to_its_domain() {
    let one_of = |width, values: &[u64]| {
        Domain::OneOf(values.iter().map(|&value| Bits::from_u64(width, value)).collect())
    };
    let variants = Domain::AnyOf(vec![
        Domain::Slices(vec![(0..3, one_of(3, &[0]))]),
        Domain::Slices(vec![(2..3, one_of(1, &[1])), (0..2, one_of(2, &[1, 2]))]),
    ]);
    let ty = Type::tuple([Type::BOOL, Type::Bits(2)]);
    let is_possible = |number: &u64| {
        let mut m = Machine::new();
        let all = Domain::Elements(Box::new(variants.clone()));
        let (array, index) =
            (m.input_within("x", &Type::array(ty.clone(), 2), &all), m.builder.bool(true));
        let element = m.builder.array_index(array, &[index]);
        let wanted = m.builder.literal(ty.unflatten(&Bits::from_u64(3, *number)), ty.clone());
        let bad = m.builder.binary(Op::Eq, element, wanted);
        check(&m, bad, &[]) != Safety::Proved
    };
    assert_eq!(Vec::from_iter((0..8).filter(is_possible)), [0, 5, 6]);
}

#[test]
fn a_block_starts_just_after_its_reset() {
    let package = dslx_ir::parse(
        r#"package p
top block b(clk: clock, rst: bits[1], x: bits[4], y: bits[4]) {
  #![reset(port="rst", asynchronous=false, active_low=false)]
  reg valid(bits[1], reset_value=0)
  reg data(bits[4])
  rst: bits[1] = input_port(name=rst)
  x: bits[4] = input_port(name=x)
  one: bits[1] = literal(value=1)
  is_valid: bits[1] = register_read(register=valid)
  held: bits[4] = register_read(register=data)
  a: () = register_write(one, register=valid, reset=rst)
  b: () = register_write(x, register=data)
  any: bits[1] = or_reduce(held)
  none: bits[1] = not(any)
  fine: bits[1] = or(is_valid, none)
  tok: token = literal(value=token)
  c: token = assert(tok, fine, message="stale", label="clear")
  y: () = output_port(held, name=y)
}"#,
    )
    .unwrap();
    let verdict = |power_on| {
        let mut m = Machine::new();
        m.add_block(&package, package.block_named("b").unwrap(), "", &[], power_on).unwrap();
        let checks = m.take_checks();
        assert!(matches!(&checks[..], [only] if matches!(only.kind, CheckKind::Assert(_))));
        check(&m, checks[0].fires, &[])
    };
    assert_eq!(verdict(PowerOn::Zero), Safety::Proved);
    assert!(matches!(verdict(PowerOn::Any), Safety::Refuted(run) if run.len() == 1));
}
