use dslx_bits::{Type, Value};
use dslx_ir::{Builder, Function, Op, Package, Pos, parse, parse_type, parse_value};

pub const CANONICAL: [&str; 3] = [
    include_str!("../canonical/functions.ir"),
    include_str!("../canonical/procs.ir"),
    include_str!("../canonical/blocks.ir"),
];

#[test]
fn canonical_text_prints_as_it_was_read() {
    for text in CANONICAL {
        assert_eq!(parse(text).unwrap().to_string(), text);
    }
}

#[test]
fn strings_are_unescaped() {
    let package = parse(CANONICAL[0]).unwrap();
    let foreign = package.functions.values().next().unwrap().attributes.foreign.clone().unwrap();
    assert_eq!(foreign.code_template, "adder {fn} (\n.a({x}), .q(\"{return}\"));");
    assert_eq!(foreign.delay_ps, Some(70));
    assert_eq!(
        package.describe_pos(Pos { file: 0, line: 3, column: 14 }),
        "a \"quoted\" path/ünï.x:4:15"
    );
}

#[test]
fn every_spelling_of_a_state_write_means_the_same() {
    let proc = |write: &str| {
        let text = format!(
            "package p\nproc counter(s: bits[4], init={{3}}) {{\n n: bits[4] = not(s)\n {write}\n}}"
        );
        parse(&text).unwrap().to_string()
    };
    let expected = proc("next_value.9: () = next_value(state_element=s, value=n)");
    assert!(expected.contains("s: bits[4] = state_read(state_element=s, id=1)"), "{expected}");
    assert_eq!(proc("next_value.9: () = next_value(param=s, value=n)"), expected);
    assert_eq!(proc("next_value.9: () = next_value(state_read=s, value=n)"), expected);
    assert_eq!(proc("next (n)"), expected);
}

#[test]
fn spacing_comments_and_several_positions_are_read() {
    let text = "package top // a keyword\nfn fn(x : bits [ 0x8 ],) -> bits[8] {\n\
                y: bits[8] = neg(x, pos = [(1, 2, 3), (4, 5, 6)], id = 2)\n ret y }";
    let function = parse(text).unwrap().functions.into_iter().next().unwrap().1;
    assert_eq!(function.graph[function.result].pos, Some(Pos { file: 1, line: 2, column: 3 }));
    assert_eq!(function.result_type(), &Type::Bits(8));
}

#[test]
fn printed_names_are_distinct_and_legal() {
    let mut builder = Builder::new();
    let params = vec![builder.param("ret", Type::Bits(4)), builder.param("x'", Type::Bits(4))];
    let mut result = params[0];
    for name in ["x_", "x_", "x___1", "9"] {
        result = builder.binary(Op::Add, result, params[1]);
        builder.suggest_name(result, name);
    }
    let mut package = Package::new("p");
    package.functions.push(Function::new("f", builder.finish(), params, result));
    let function = parse(&package.to_string()).unwrap().functions.into_iter().next().unwrap().1;
    let names: Vec<_> =
        function.graph.iter().map(|(_, node)| node.name.as_deref().unwrap()).collect();
    assert_eq!(names, ["_ret", "x_", "x___1", "x___2", "x___3", "_9"]);
}

#[test]
fn values_carry_or_are_given_their_type() {
    let ty = parse_type("(bits[8], bits[2][2])").unwrap();
    let expected = Value::tuple([
        Value::from_u64(8, 255),
        Value::array([Value::from_u64(2, 1), Value::from_u64(2, 2)]),
    ]);
    assert_eq!(parse_value("(-1, [0b01, 2])", Some(&ty)).unwrap(), expected);
    assert_eq!(parse_value("(bits[8]:0xff, [bits[2]:1, bits[2]:2])", None).unwrap(), expected);
    assert_eq!(parse_value("(1, [2, 3])", None).unwrap_err().offset, 1);
    assert_eq!(
        parse_value("[bits[2]:1, bits[3]:1]", None).unwrap_err().message,
        "expected a value of type bits[2]"
    );
    assert_eq!(parse_value("bits[2]:4", None).unwrap_err().offset, 8);
}
