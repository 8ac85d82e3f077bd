use dslx_bits::Type;
use dslx_gates::{
    Adders, Aig, Effort, Lit, Satisfiable, find_by_simulation, sweep, try_every_input,
};
use dslx_ir::{Builder, Function, NodeId, Op, Package};

use crate::gates_of;

type Recipe = fn(&mut Builder, &[NodeId]) -> NodeId;

/// Whether sweeping, with too few conflicts for SAT to do any hard part, merges the results of two recipes.
fn merges(inputs: usize, width: u32, recipes: [Recipe; 2]) -> bool {
    let mut package = Package::new("p");
    let functions = recipes.map(|recipe| {
        let mut builder = Builder::new();
        let params: Vec<NodeId> =
            (0..inputs).map(|_| builder.param("x", Type::Bits(width))).collect();
        let result = recipe(&mut builder, &params);
        package.functions.push(Function::new("f", builder.finish(), params, result))
    });
    let gates = gates_of(&package, &functions, Adders::Ripple);
    let swept = sweep(
        &gates.aig,
        &gates.operations,
        Lit::FALSE,
        Effort { conflicts_per_pair: 20, total_work: u64::MAX },
        &|| false,
    );
    gates.outputs[0]
        .iter()
        .zip(&gates.outputs[1])
        .all(|(&left, &right)| swept.translate(left) == swept.translate(right))
}

fn chain<'a>(builder: &mut Builder, op: Op, terms: impl Iterator<Item = &'a NodeId>) -> NodeId {
    terms.copied().reduce(|all, next| builder.binary(op.clone(), all, next)).unwrap()
}

#[test]
fn regrouped_exclusive_ors_merge() {
    let shuffled: Recipe =
        |builder, x| chain(builder, Op::Xor, (0..x.len()).map(|at| &x[at * 37 % x.len()]));
    assert!(merges(100, 1, [|builder, x| chain(builder, Op::Xor, x.iter()), shuffled]));
    assert!(!merges(100, 1, [|builder, x| chain(builder, Op::Xor, x[1..].iter()), shuffled]));
}

#[test]
fn regrouped_sums_and_products_merge() {
    let forward: Recipe = |builder, x| chain(builder, Op::Add, x.iter());
    assert!(merges(8, 16, [forward, |builder, x| chain(builder, Op::Add, x.iter().rev())]));
    let factored: Recipe = |builder, x| {
        let sum = builder.binary(Op::Add, x[1], x[2]);
        builder.binary(Op::UMul, x[0], sum)
    };
    let expanded: Recipe = |builder, x| {
        let products = [1, 2].map(|at| builder.binary(Op::UMul, x[0], x[at]));
        builder.binary(Op::Add, products[0], products[1])
    };
    assert!(merges(3, 10, [factored, expanded]));
}

#[test]
fn sums_that_differ_for_one_input_in_billions_do_not_merge() {
    let off_by_one: Recipe = |builder, x| {
        let magic = builder.uint(32, 0x1234_5679);
        let is_magic = builder.binary(Op::Eq, x[0], magic);
        let extra = builder.resize(is_magic, 32, false);
        chain(builder, Op::Add, x.iter().rev().chain([&extra]))
    };
    assert!(!merges(3, 32, [|builder, x| chain(builder, Op::Add, x.iter()), off_by_one]));
}

#[test]
fn searches_return_an_input_that_works() {
    let mut aig = Aig::new(20);
    let wanted: Vec<bool> = (0..20).map(|at| at % 3 == 0).collect();
    let bits: Vec<Lit> = (0..20).map(|at| aig.input(at) ^ !wanted[at]).collect();
    let (rare, common) = (aig.all(&bits), aig.all(&bits[..3]));
    let never = aig.and(rare, !common);
    assert_eq!(find_by_simulation(&aig, common, 4).unwrap()[..3], wanted[..3]);
    assert_eq!(try_every_input(&aig, rare, 1 << 20), Satisfiable::Yes(wanted.clone()));
    assert_eq!(try_every_input(&aig, never, 1 << 20), Satisfiable::No);
    assert_eq!(try_every_input(&aig, never, 1 << 10), Satisfiable::Unknown);
    assert_eq!(
        sweep(&aig, &[], rare, Effort { conflicts_per_pair: 10, total_work: 10_000 }, &|| false)
            .witness,
        Some(wanted)
    );
}
