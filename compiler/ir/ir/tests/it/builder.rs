use dslx_bits::{Bits, Type, Value};
use dslx_ir::{Builder, Function, Op};

#[test]
fn equal_nodes_are_shared_and_others_are_not() {
    let mut builder = Builder::new();
    let x = builder.param("x", Type::Bits(8));
    assert_eq!(builder.slice(x, 1, 4), builder.slice(x, 1, 4));
    assert_ne!(builder.slice(x, 1, 4), builder.slice(x, 1, 5));
    assert_ne!(builder.slice(x, 1, 4), builder.slice(x, 2, 4));
    let bit = builder.slice(x, 0, 1);
    let mut cover = || builder.node(Op::Cover { label: "hit".into() }, &[bit], Type::unit());
    assert_ne!(cover(), cover());
}

#[test]
fn constants_fold() {
    let mut builder = Builder::new();
    let (left, right) = (builder.uint(8, 200), builder.uint(8, 100));
    let sum = builder.binary(Op::Add, left, right);
    assert_eq!(builder.graph().as_literal_bits(sum), Some(&Bits::from_u64(8, 44)));
    let token = builder.token();
    assert_ne!(builder.node(Op::MinDelay(1), &[token], Type::Token), token);
}

#[test]
fn constant_choices_give_the_chosen_node() {
    let mut builder = Builder::new();
    let [a, b, c] = ["a", "b", "c"].map(|name| builder.param(name, Type::Bits(8)));
    let [zero, one, two, three] = [0, 1, 2, 3].map(|value| builder.uint(2, value));
    assert_eq!([one, three].map(|selector| builder.sel(selector, &[a, b], Some(c))), [b, c]);
    assert_eq!(
        [zero, two, three].map(|selector| builder.priority_sel(selector, &[a, b], c)),
        [c, b, a]
    );
    let (array, tuple) = (builder.array(&[a, b, c]), builder.tuple(&[a, b]));
    assert_eq!([one, three].map(|index| builder.array_index(array, &[index])), [b, c]);
    assert_eq!(builder.tuple_index(tuple, 1), b);
}

#[test]
fn dead_nodes_go_but_parameters_and_effects_stay() {
    let mut builder = Builder::new();
    let (unused, x) = (builder.param("unused", Type::Bits(8)), builder.param("x", Type::Bits(8)));
    builder.unary(Op::Neg, unused);
    let bit = builder.slice(x, 0, 1);
    builder.node(Op::Cover { label: "odd".into() }, &[bit], Type::unit());
    let result = builder.not(x);
    let mut function = Function::new("f", builder.finish(), vec![unused, x], result);
    function.remove_dead_nodes(|_| false);
    let left: Vec<_> = function.graph.iter().map(|(_, node)| node.op.mnemonic()).collect();
    assert_eq!(left, ["param", "param", "bit_slice", "cover", "not"]);
    assert_eq!(function.graph[function.result].op, Op::Not);
}

#[test]
fn large_literals_are_shared_by_their_contents() {
    let table = |first: u64| {
        Value::array((first..first + 64).map(|word| Value::Bits(Bits::from_u64(32, word))))
    };
    let mut builder = Builder::new();
    let mut literal = |value: Value| builder.literal(value, Type::array(Type::Bits(32), 64));
    let kept = table(0);
    let first = literal(kept.clone());
    assert_eq!(literal(kept), first);
    // A table that is dropped leaves its address to the next.
    for other in 1..20 {
        assert_eq!(literal(table(0)), first);
        assert_ne!(literal(table(other)), first);
    }
}
