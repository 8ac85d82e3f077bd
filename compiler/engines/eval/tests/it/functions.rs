use dslx_bits::{FormatPreference, Value};
use dslx_eval::{FunctionEvaluator, check_arguments};
use dslx_ir::{Package, parse, parse_value};

const CALLEES: &str = "
fn sum(i: bits[8], total: bits[8], step: bits[8]) -> bits[8] {
  scaled: bits[8] = umul(i, step)
  ret next_total: bits[8] = add(total, scaled)
}
fn negate(x: bits[8]) -> bits[8] { ret y: bits[8] = neg(x) }";

fn run(package: &Package, arguments: &[Value]) -> String {
    let mut evaluator = FunctionEvaluator::new(package, package.function_named("f").unwrap());
    let result = evaluator.run(arguments).unwrap();
    assert_eq!(evaluator.run(arguments).unwrap(), result);
    result.format_untyped(FormatPreference::Default)
}

#[test]
fn each_operation_has_its_documented_value() {
    let params = "x: bits[8], y: bits[8], zero: bits[8], s: bits[2], a: bits[8][3]";
    let arguments = parse_value(
        "(bits[8]:0xf9, bits[8]:2, bits[8]:0, bits[2]:3, bits[8][3]:[10, 20, 30])",
        None,
    )
    .unwrap();
    for (ty, node, expected) in [
        ("bits[8]", "nand(x, y, y)", "255"),
        ("bits[8]", "nor(x, y)", "4"),
        ("bits[8]", "sub(y, x)", "9"),
        ("bits[12]", "umul(x, s)", "747"),
        ("bits[12]", "smul(x, s)", "7"),
        ("(bits[8], bits[8])", "smulp(x, y)", "(0, 242)"),
        ("bits[8]", "udiv(x, zero)", "255"),
        ("bits[8]", "sdiv(x, zero)", "128"),
        ("bits[8]", "sdiv(x, y)", "253"),
        ("bits[8]", "smod(x, y)", "255"),
        ("bits[8]", "umod(x, zero)", "0"),
        ("bits[1]", "slt(x, y)", "1"),
        ("bits[1]", "ule(x, y)", "0"),
        ("bits[1]", "eq(a, a)", "1"),
        ("bits[8]", "shra(x, y)", "254"),
        ("bits[8]", "shll(y, x)", "0"),
        ("bits[8]", "dynamic_bit_slice(x, s, width=8)", "31"),
        ("bits[8]", "bit_slice_update(zero, y, x)", "228"),
        ("bits[10]", "concat(s, y)", "770"),
        ("bits[3]", "encode(x)", "7"),
        ("bits[3]", "decode(s, width=3)", "0"),
        ("bits[3]", "one_hot(s, lsb_prio=false)", "2"),
        ("bits[8]", "sel(s, cases=[x, zero], default=y)", "2"),
        ("bits[8]", "one_hot_sel(s, cases=[x, y])", "251"),
        ("bits[8]", "priority_sel(s, cases=[y, x], default=zero)", "2"),
        ("bits[8]", "array_index(a, indices=[s])", "30"),
        ("bits[8][3]", "array_update(a, x, indices=[s])", "[10, 20, 30]"),
        ("bits[8][3]", "array_update(a, y, indices=[y])", "[10, 20, 2]"),
        ("bits[8][2]", "array_slice(a, y, width=2)", "[30, 30]"),
        ("bits[8][3]", "map(a, to_apply=negate)", "[246, 236, 226]"),
        ("bits[8]", "counted_for(y, trip_count=3, stride=5, body=sum, invariant_args=[y])", "32"),
        ("bits[8]", "dynamic_counted_for(zero, s, s, body=sum, invariant_args=[y])", "250"),
    ] {
        let package = parse(&format!(
            "package p {CALLEES} fn f({params}) -> {ty} {{ ret r: {ty} = {node} }}"
        ))
        .unwrap();
        assert_eq!(run(&package, arguments.elements()), expected, "{node}");
    }
}

#[test]
fn an_update_leaves_other_users_of_the_array_alone() {
    let text = "package p fn f(a: bits[4][2], i: bits[1], v: bits[4]) -> (bits[4][2], bits[4][2], bits[4][2]) {
        b: bits[4][2] = array_update(a, v, indices=[i])
        c: bits[4][2] = array_update(b, v, indices=[v])
        ret r: (bits[4][2], bits[4][2], bits[4][2]) = tuple(a, b, c) }";
    let arguments = parse_value("(bits[4][2]:[7, 8], bits[1]:1, bits[4]:0)", None).unwrap();
    assert_eq!(run(&parse(text).unwrap(), arguments.elements()), "([7, 8], [7, 0], [0, 0])");
}

#[test]
fn assertions_traces_and_covers_are_reported() {
    let text = r#"package p fn f(ok: bits[1], x: bits[8]) -> token {
        t: token = after_all()
        shown: token = trace(t, ok, format="{{x}} is {:#x}", data_operands=[x])
        counted: () = cover(ok, label="good")
        ret checked: token = assert(shown, ok, message="not ok", label="sane") }"#;
    let package = parse(text).unwrap();
    let id = package.function_named("f").unwrap();
    let mut evaluator = FunctionEvaluator::new(&package, id);
    let mut call = |ok| {
        evaluator
            .run(&[Value::from_bool(ok), Value::from_u64(8, 42)])
            .map_err(|failure| failure.to_string())
    };
    assert_eq!(call(false), Err("assertion `sane` failed: not ok".to_owned()));
    assert_eq!(call(true), Ok(Value::Token));
    let events = evaluator.take_events();
    assert_eq!(
        events.traces.iter().map(|trace| trace.message.as_str()).collect::<Vec<_>>(),
        ["{x} is 0x2a"]
    );
    assert_eq!(events.covers["good"], 1);
    let wrong = [Value::from_bool(true), Value::from_u64(7, 0)];
    assert_eq!(
        check_arguments(&package.functions[id], &wrong).unwrap_err(),
        "`x` is bits[8], not bits[7]"
    );
}
