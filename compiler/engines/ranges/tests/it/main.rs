//! What the analysis must find, and that all that it finds is true.

use dslx_bits::{Bits, Value};
use dslx_ir::{EntityRef, Graph, NodeId, Op, Package, evaluate, parse};
use dslx_ir_gen::{Random, Recipe, function_package, proc_package};
use dslx_ranges::{Analysis, Level};

fn graph_of(package: &Package) -> &Graph {
    package.graph_of(package.top.unwrap())
}

/// The analysis of these nodes over `x` and `y`, and the last of them.
fn analyse(nodes: &str, level: Level) -> (Analysis, NodeId) {
    let text = format!(
        "package p
         top fn f(x: bits[4], y: bits[4], c: bits[1]) -> bits[4] {{
           two: bits[4] = literal(value=2)
           nine: bits[4] = literal(value=9)
           {nodes}
           ret x: bits[4] = param(name=x)
         }}"
    );
    let package = parse(&text).unwrap();
    let graph = graph_of(&package);
    (Analysis::new(&package, graph, level).unwrap(), graph.ids().next_back().unwrap())
}

fn intervals(nodes: &str, level: Level) -> Vec<(u64, u64)> {
    let (analysis, node) = analyse(nodes, level);
    let number = |bits: &Bits| bits.to_u64().unwrap();
    analysis.intervals(node).runs().iter().map(|run| (number(&run.0), number(&run.1))).collect()
}

#[test]
fn intervals_follow_from_operands_and_known_bits() {
    let cases: [(&str, &[(u64, u64)]); 10] = [
        ("r: bits[5] = one_hot(x, lsb_prio=true)", &[(1, 2), (4, 4), (8, 8), (16, 16)]),
        ("s: bits[4] = sel(c, cases=[two, nine])  r: bits[4] = add(s, nine)", &[(2, 2), (11, 11)]),
        ("r: bits[4] = and(x, nine)", &[(0, 1), (8, 9)]),
        ("r: bits[8] = sign_ext(x, new_bit_count=8)", &[(0, 7), (248, 255)]),
        ("r: bits[4] = umod(x, nine)", &[(0, 8)]),
        ("r: bits[4] = udiv(x, two)", &[(0, 7)]),
        ("r: bits[4] = shll(two, y)", &[(0, 0), (2, 2), (4, 4), (8, 8)]),
        ("r: bits[8] = smul(x, y)", &[(0, 64), (200, 255)]),
        ("s: bits[4] = add(x, y)  t: bits[4] = sub(s, y)  r: bits[4] = xor(t, x)", &[(0, 0)]),
        ("t: (bits[4], bits[4]) = tuple(two, x)  r: bits[4] = tuple_index(t, index=0)", &[(2, 2)]),
    ];
    for (nodes, expected) in cases {
        assert_eq!(intervals(nodes, Level::Fast), expected, "{nodes}");
    }
}

#[test]
fn context_bounds_a_select_by_its_condition() {
    let clamp = "p: bits[1] = sgt(x, two)  r: bits[4] = sel(p, cases=[two, x])";
    assert_eq!(intervals(clamp, Level::Fast), [(0, 7)]);
    assert_eq!(intervals(clamp, Level::WithContext), [(2, 7)]);
}

#[test]
fn relations_between_bits_are_proved() {
    let conditions =
        "a: bits[1] = eq(x, two)  b: bits[1] = ult(x, nine)  n: bits[1] = uge(x, nine)";
    let (analysis, node) =
        analyse(&format!("{conditions} r: bits[3] = concat(n, b, a)"), Level::Fast);
    let [a, b, n] = [0, 1, 2].map(|at| (node, at));
    assert!(analysis.implies(a, b) && !analysis.implies(b, a));
    assert!(analysis.always_differ(b, n) && !analysis.always_differ(a, n));
    assert!(analysis.has_a_bit_set(node) && !analysis.has_at_most_one_bit_set(node));
    let (analysis, node) = analyse(&format!("{conditions} r: bits[2] = concat(n, a)"), Level::Fast);
    assert!(!analysis.has_a_bit_set(node) && analysis.has_at_most_one_bit_set(node));
}

fn run(graph: &Graph, random: &mut Random) -> Vec<Value> {
    let mut values: Vec<Value> = Vec::new();
    for (_, node) in graph.iter() {
        let operands: Vec<&Value> = node.operands.iter().map(|id| &values[id.index()]).collect();
        let is_free = !node.op.is_pure() || matches!(node.op, Op::UMulp | Op::SMulp);
        let value =
            if is_free { random.value(&node.ty) } else { evaluate(&node.op, &operands, &node.ty) };
        values.push(value);
    }
    values
}

#[test]
fn every_fact_holds_in_random_runs_of_random_functions_and_procs() {
    let mut narrowed = 0;
    for seed in 0..150 {
        let max_width = [3, 6, 10, 70][seed as usize % 4];
        let make = if seed % 5 == 0 { proc_package } else { function_package };
        let package = make(seed, Recipe { max_width, steps: 16, calls: true, checks: true });
        let level = if max_width < 10 { Level::WithContext } else { Level::Fast };
        let (graph, mut random) = (graph_of(&package), Random::new(seed));
        let analysis = Analysis::new(&package, graph, level).unwrap();
        let runs: Vec<Vec<Value>> = (0..40).map(|_| run(graph, &mut random)).collect();
        let mut last_bit = None;
        for id in graph.ids().filter(|&id| graph.ty(id).is_bits()) {
            let (known, intervals) = (analysis.known_bits(id), analysis.intervals(id));
            let (at_most_one, some) =
                (analysis.has_at_most_one_bit_set(id), analysis.has_a_bit_set(id));
            let bit = (graph.width(id) > 0).then(|| (id, random.between(0, graph.width(id) - 1)));
            let pair = bit.zip(std::mem::replace(&mut last_bit, bit));
            let relations =
                pair.map(|(a, b)| (a, b, analysis.implies(a, b), analysis.always_differ(a, b)));
            narrowed += usize::from(intervals.runs().len() > 1);
            for values in &runs {
                let value = values[id.index()].bits();
                let mut holds = value.and(&known.mask) == known.value
                    && intervals.runs().iter().any(|run| run.0.ule(value) && value.ule(&run.1))
                    && (!at_most_one || value.count_ones() <= 1)
                    && (!some || !value.is_zero());
                if let Some((a, b, implies, differ)) = relations {
                    let [a, b] = [a, b].map(|(id, at)| values[id.index()].bits().bit(at));
                    holds &= (!implies || !a || b) && (!differ || a != b);
                }
                assert!(holds, "seed {seed}: {id} is {value}: {known:?} {intervals:?}\n{package}");
            }
        }
    }
    assert!(narrowed > 100, "only {narrowed} nodes had a gap");
}
