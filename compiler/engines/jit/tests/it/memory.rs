//! Values that live in memory: wide bits, and arrays that are updated in place.

use dslx_bits::{Bits, Type, Value};
use dslx_eval::{Compiler, Events, FunctionEvaluator};
use dslx_ir::parse;
use dslx_ir_gen::Random;
use dslx_jit::Jit;

/// Compares the function `f` with the interpreter, on arguments that `adjust` may steer.
fn check(text: &str, adjust: impl Fn(&mut [Value], &mut Random)) {
    let package = parse(&format!("package p\n{text}")).unwrap();
    dslx_ir::verify(&package).unwrap();
    let id = package.function_named("f").unwrap();
    let function = &package.functions[id];
    let (mut interpreter, mut random) = (FunctionEvaluator::new(&package, id), Random::new(1));
    let mut native = Jit::default().function(&package, function).unwrap();
    for _ in 0..60 {
        let mut arguments: Vec<Value> = function.param_types().map(|ty| random.value(ty)).collect();
        adjust(&mut arguments, &mut random);
        assert_eq!(
            native.run(&arguments, &mut Events::default()),
            interpreter.run(&arguments),
            "{text}"
        );
    }
}

#[test]
fn each_operation_on_wide_bits_agrees() {
    for width in [576, 651] {
        let wide = format!("bits[{width}]");
        let mut nodes: Vec<(String, String)> = Vec::new();
        let mut add = |ty: &str, forms: &[&str]| {
            nodes.extend(forms.iter().map(|&form| (ty.to_owned(), form.to_owned())))
        };
        add(
            &wide,
            &[
                "not(x)",
                "and(x, y)",
                "nor(x, y, x)",
                "xor(x, y)",
                "nand(x, y)",
                "add(x, y)",
                "sub(x, y)",
            ],
        );
        add(
            &wide,
            &[
                "shll(x, n)",
                "shrl(x, n)",
                "shra(x, n)",
                "shll(x, far)",
                "shra(x, far)",
                "reverse(x)",
            ],
        );
        add(
            &wide,
            &[
                "bit_slice_update(x, n, n)",
                "bit_slice_update(x, n, m)",
                "bit_slice_update(x, far, y)",
            ],
        );
        add(
            "bits[1]",
            &[
                "ult(x, y)",
                "ule(x, y)",
                "ugt(x, y)",
                "uge(x, y)",
                "slt(x, y)",
                "sle(x, y)",
                "sgt(x, y)",
            ],
        );
        add(
            "bits[1]",
            &["sge(x, y)", "and_reduce(x)", "or_reduce(x)", "xor_reduce(x)", "xor_reduce(m)"],
        );
        add(
            "bits[10]",
            &[
                "dynamic_bit_slice(x, n, width=10)",
                "bit_slice(x, start=60, width=10)",
                "reverse(n)",
            ],
        );
        add("bits[10]", &["shrl(n, far)", "bit_slice_update(n, far, x)"]);
        add(
            "bits[200]",
            &["dynamic_bit_slice(x, far, width=200)", "bit_slice(x, start=370, width=200)"],
        );
        add(
            "bits[700]",
            &[
                "sign_ext(x, new_bit_count=700)",
                "sign_ext(n, new_bit_count=700)",
                "zero_ext(m, new_bit_count=700)",
            ],
        );
        add(&format!("bits[{}]", width + 220), &["concat(n, x, n, n, n, n, n, n, n, m, n)"]);
        let (types, names): (Vec<_>, Vec<_>) =
            (0..).zip(&nodes).map(|(at, (ty, _))| (ty.as_str(), format!("v{at}"))).unzip();
        let body: String = names
            .iter()
            .zip(&nodes)
            .map(|(name, (ty, form))| format!("{name}: {ty} = {form}\n"))
            .collect();
        let (types, names) = (types.join(", "), names.join(", "));
        let text = format!(
            "fn f(x: {wide}, y: {wide}, far: {wide}, n: bits[10], m: bits[130]) -> ({types}) {{
               {body} ret all: ({types}) = tuple({names})
             }}"
        );
        check(&text, |arguments, random| {
            let position = random.between(0, width + 2);
            if random.one_in(2) {
                arguments[1] = arguments[0].bits().xor(&Bits::single_bit(width, position)).into();
            }
            if !random.one_in(4) {
                arguments[2] = Value::from_u64(width, position.into());
            }
            arguments[3] =
                random.value(&Type::Bits(10)).bits().shrl_by(random.between(0, 2).into()).into();
        });
    }
}

#[test]
fn an_update_leaves_alone_whatever_is_still_to_be_read() {
    let header = "fn f(rows: bits[8][2][4], i: bits[2], j: bits[2], row: bits[8][2], c: bits[1]) -> (bits[8][2][4], bits[8][2]) {
        own: bits[8][2][4] = array_update(rows, row, indices=[j])";
    for body in [
        // A row of the old array is read after the update, directly or through a choice.
        "old: bits[8][2] = array_index(own, indices=[i])
         new: bits[8][2][4] = array_update(own, row, indices=[i])",
        "either: bits[8][2][4] = sel(c, cases=[own, rows])
         new: bits[8][2][4] = array_update(own, row, indices=[i])
         old: bits[8][2] = array_index(either, indices=[i])",
        // The same field is taken twice, or the whole tuple is used again.
        "pair: (bits[8][2][4], bits[1]) = tuple(own, c)
         one: bits[8][2][4] = tuple_index(pair, index=0)
         new: bits[8][2][4] = array_update(one, row, indices=[i])
         same: (bits[8][2][4], bits[1]) = identity(pair)
         other: bits[8][2][4] = tuple_index(same, index=0)
         old: bits[8][2] = array_index(other, indices=[i])",
        // An update that may not happen, of an array that is read between it and its choice.
        "changed: bits[8][2][4] = array_update(own, row, indices=[i])
         old: bits[8][2] = array_index(own, indices=[i])
         new: bits[8][2][4] = sel(c, cases=[changed, own])",
        "changed: bits[8][2][4] = array_update(own, row, indices=[i])
         new: bits[8][2][4] = priority_sel(c, cases=[changed], default=own)
         old: bits[8][2] = array_index(rows, indices=[i])",
    ] {
        check(
            &format!(
                "{header}\n{body}\nret both: (bits[8][2][4], bits[8][2]) = tuple(new, old) }}"
            ),
            |_, _| {},
        );
    }
}

#[test]
fn a_loop_may_swap_its_arrays_and_read_the_one_that_it_began_with() {
    let (array, pair) = ("bits[8][4]", "(bits[8][4], bits[8][4], bits[8])");
    let body = |fields: &str| {
        format!(
            "fn body(i: bits[2], carry: {pair}, first: {pair}) -> {pair} {{
               a: {array} = tuple_index(carry, index=0)
               b: {array} = tuple_index(carry, index=1)
               n: bits[8] = tuple_index(carry, index=2)
               first_a: {array} = tuple_index(first, index=0)
               k: bits[2] = not(i)
               x: bits[8] = array_index(first_a, indices=[k])
               y: bits[8] = add(x, n)
               new: {array} = array_update(a, y, indices=[i])
               ret next: {pair} = tuple({fields}, y)
             }}"
        )
    };
    for fields in ["new, b", "b, new", "new, a", "new, new", "first_a, new"] {
        let text = format!(
            "{}
             fn f(a: {array}, b: {array}, n: bits[8]) -> {pair} {{
               first: {pair} = tuple(a, b, n)
               once: {pair} = counted_for(first, trip_count=4, stride=1, body=body, invariant_args=[first])
               other: {pair} = tuple(b, a, n)
               ret twice: {pair} = counted_for(once, trip_count=3, stride=1, body=body, invariant_args=[other])
             }}",
            body(fields)
        );
        check(&text, |_, _| {});
    }
}

#[test]
fn nested_arrays_are_cast_only_where_every_element_is_in_its_place() {
    // With `swap`, two elements trade places, so that no loop may stand for the whole.
    for swap in [false, true] {
        let place = |row: u32, column: u32| {
            if swap && row == 2 && column < 2 { 1 - column } else { column }
        };
        let list = |count: u32, name: &dyn Fn(u32) -> String| {
            (0..count).map(name).collect::<Vec<_>>().join(", ")
        };
        let mut body: String =
            (0..8).map(|at| format!("i{at}: bits[3] = literal(value={at})\n")).collect();
        for row in 0..5 {
            body += &format!(
                "part{row}: bits[24] = bit_slice(x, start={}, width=24)\n",
                3 + (4 - row) * 24
            );
            body += &format!("row{row}: bits[3][8] = array_index(grid, indices=[i{row}])\n");
            for column in 0..8 {
                let at = place(row, column);
                body += &format!(
                    "s{row}{column}: bits[3] = bit_slice(part{row}, start={}, width=3)\n",
                    (7 - at) * 3
                );
                body +=
                    &format!("e{row}{column}: bits[3] = array_index(row{row}, indices=[i{at}])\n");
            }
            body += &format!(
                "a{row}: bits[3][8] = array({})\n",
                list(8, &|column| format!("s{row}{column}"))
            );
            body += &format!(
                "c{row}: bits[24] = concat({})\n",
                list(8, &|column| format!("e{row}{column}"))
            );
        }
        let (arrays, words) =
            (list(5, &|row| format!("a{row}")), list(5, &|row| format!("c{row}")));
        let text = format!(
            "fn f(x: bits[130], grid: bits[3][8][5]) -> (bits[3][8][5], bits[120]) {{
               {body}
               unpacked: bits[3][8][5] = array({arrays})
               packed: bits[120] = concat({words})
               ret both: (bits[3][8][5], bits[120]) = tuple(unpacked, packed)
             }}"
        );
        check(&text, |_, _| {});
    }
}
