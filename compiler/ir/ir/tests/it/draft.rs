//! Building a function under the verifier's eye.

use dslx_bits::Type;
use dslx_ir::{Draft, Op, Package, check_type, parse, verify};

#[test]
fn nodes_are_typed_and_neither_shared_nor_folded() {
    let mut draft = Draft::default();
    let x = draft.param("x", Type::Bits(4)).unwrap();
    let twice = [(); 2].map(|()| draft.add(Op::Identity, &[x]).unwrap());
    let joined = draft.add(Op::Concat, &twice).unwrap();
    let zeros = draft.count_zeros(joined, true).unwrap();
    draft.name(zeros, "leading zeros");
    let mut package = Package::new("p");
    package.functions.push(draft.to_function("f", zeros).unwrap());
    let text = "package p

fn f(x: bits[4] id=1) -> bits[8] {
  identity.2: bits[4] = identity(x, id=2)
  identity.3: bits[4] = identity(x, id=3)
  concat.4: bits[8] = concat(identity.2, identity.3, id=4)
  reverse.5: bits[8] = reverse(concat.4, id=5)
  one_hot.6: bits[9] = one_hot(reverse.5, lsb_prio=true, id=6)
  encode.7: bits[4] = encode(one_hot.6, id=7)
  ret leading_zeros: bits[8] = zero_ext(encode.7, new_bit_count=8, id=8)
}
";
    assert_eq!(package.to_string(), text);
}

#[test]
fn what_breaks_a_rule_is_refused_and_leaves_no_node() {
    let mut draft = Draft::default();
    let x = draft.param("x", Type::Bits(4)).unwrap();
    let y = draft.param("y", Type::Bits(20)).unwrap();
    let cases = [
        (draft.add(Op::Add, &[x, y]), "`add` needs bits[4] as operand 1, but has bits[20]"),
        (draft.add(Op::UMul, &[x, y]), "`umul` needs bits[4] as operand 1, but has bits[20]"),
        (draft.add(Op::Decode, &[y]), "`decode` needs a width"),
        (draft.add(Op::ArrayConcat, &[]), "`array_concat` needs more than 0 operand(s)"),
        (draft.add(Op::TupleIndex(0), &[x]), "`tuple_index` asks for field 0 of bits[4]"),
        (draft.add(Op::OneHotSel, &[x]), "`one_hot_sel` cannot have 1 operand(s)"),
        (draft.array_slice(x, x, 1), "`array_slice` needs an array"),
        (draft.add_typed(Op::DynamicBitSlice, &[x, x], Type::Bits(5)), "cannot take 5 bits"),
        (draft.add_typed(Op::ZeroExt, &[x], Type::Bits(u32::MAX)), "a value holds at most"),
        (draft.param("x", Type::BOOL), "there is a parameter named `x` already"),
    ];
    for (result, message) in cases {
        assert!(result.as_ref().is_err_and(|error| error.contains(message)), "{result:?}");
    }
    assert_eq!(draft.graph().len(), 2);
    for name in ["", "top", "a b", "3x", ".x"] {
        assert!(draft.to_function(name, x).is_err(), "{name}");
    }
}

#[test]
fn an_unchecked_draft_leaves_a_fault_to_the_verifier() {
    let mut draft = Draft::unchecked();
    let operands = [4, 5].map(|width| draft.param("", Type::Bits(width)).unwrap());
    let sum = draft.add(Op::Add, &operands).unwrap();
    let mut package = Package::new("p");
    package.functions.push(draft.to_function("f", sum).unwrap());
    assert_eq!(verify(&package).unwrap_err().node, Some(sum));
}

#[test]
fn the_deepest_type_that_is_accepted_can_be_read_back() {
    let nested = std::iter::successors(Some(Type::BOOL), |ty| Some(Type::tuple([ty.clone()])));
    let deepest = nested.take_while(|ty| check_type(ty).is_ok()).last().unwrap();
    let mut draft = Draft::default();
    let literal = draft.add(Op::Literal(deepest.zero()), &[]).unwrap();
    draft.param("x", deepest).unwrap();
    let mut package = Package::new("p");
    package.functions.push(draft.to_function("f", literal).unwrap());
    parse(&package.to_string()).unwrap();
}
