//! Each fact and each method against the truth for every input.

use dslx_bits::Type;
use rand::Rng;

use super::*;
use crate::algebra::is_quotient;
use crate::operations::{Number, Owners};
use crate::samples::{INPUT_VALUES, Sample, Truth};
use crate::{Solver, blast};

#[test]
fn narrowed_words_keep_their_values_and_recorded_operations_are_true() {
    for seed in 0..400 {
        let Sample { circuit, words, .. } = Sample::new(seed, 10);
        let plain = blast(&circuit, &words, Adders::Ripple).unwrap();
        let mut blaster = Blaster::new(&circuit, Adders::Ripple, Some(Ranges::default())).unwrap();
        let narrowed = blaster.add(&words).unwrap();
        let (expected, truth) = (Truth::of(&plain.aig), Truth::of(&blaster.aig));
        for (&left, &right) in plain.outputs.iter().flatten().zip(narrowed.iter().flatten()) {
            assert_eq!(expected.table(left), truth.table(right), "seed {seed}");
        }
        for (operations, truth) in [(&plain.operations, &expected), (&blaster.operations, &truth)] {
            for operation in operations {
                let holds = (0..INPUT_VALUES).all(|input| is_true(operation, truth, input));
                assert!(holds, "seed {seed}: {operation:?}");
            }
        }
    }
}

fn is_true(Operation { result, kind }: &Operation, truth: &Truth, input: usize) -> bool {
    let unsigned = |word: &Word| truth.number(word, false, input);
    let number = |number: &Number| truth.number(&number.bits, number.signed, input);
    match kind {
        Kind::Sum { terms, exact } => {
            let products =
                terms.iter().map(|term| (term.negative, term.factors.iter().map(number).product()));
            let sum: i64 = products
                .map(|(negative, product): (bool, i64)| if negative { -product } else { product })
                .sum();
            match *exact {
                Some(signed) => truth.number(result, signed, input) == sum,
                None => unsigned(result) == sum.rem_euclid(1 << result.len()),
            }
        }
        Kind::Quotient { dividend, divisor, remainder } => {
            let [dividend, divisor, remainder] = [dividend, divisor, remainder].map(unsigned);
            unsigned(result) * divisor + remainder == dividend
                && (divisor == 0 || remainder < divisor)
        }
        Kind::Choice { condition, arms } => {
            unsigned(result) == unsigned(&arms[usize::from(!truth.bit(*condition, input))])
        }
        Kind::Less([left, right]) => truth.bit(result[0], input) == (number(left) < number(right)),
        Kind::Equal([left, right]) => {
            truth.bit(result[0], input) == (unsigned(left) == unsigned(right))
        }
        Kind::Joined | Kind::CarryOut => true,
    }
}

fn has_no_solution(Abstraction { aig, clauses, covers }: &Abstraction) -> bool {
    let mut solver = Solver::default();
    clauses.iter().for_each(|clause| solver.add_clause(aig, clause));
    covers.iter().for_each(|cover| solver.add_clause(aig, cover));
    solver.check(aig, &[], 2000) == Some(false)
}

/// A few comparisons at once have no solution about as often as they have one.
#[test]
fn no_method_hides_a_solution_or_makes_one_up() {
    let mut proofs = [0; 4];
    for seed in 0..250 {
        let mut sample = Sample::new(seed, 8);
        let width = sample.random.random_range(3..9);
        let tests = [(); 4].map(|()| sample.test(width));
        let goal = sample.circuit.all(&tests);
        let first = &sample.words[..(seed % 3 * 4) as usize];
        let mut problem = Problem::new(&sample.circuit, goal, first).unwrap();
        let truth = Truth::of(&problem.aig);
        let is_solvable = truth.table(problem.goal).iter().any(|&lanes| lanes != 0);
        // With one conflict for each pair, most of the work falls to algebra.
        let effort =
            Effort { conflicts_per_pair: [1, 100][(seed % 2) as usize], total_work: 1 << 20 };
        let generous = Effort { conflicts_per_pair: 100, ..effort };
        let is_open = problem.goal != Lit::FALSE;
        let as_answer = |abstraction: Option<Abstraction>| match abstraction
            .is_some_and(|each| has_no_solution(&each))
        {
            true => Satisfiable::No,
            false => Satisfiable::Unknown,
        };
        for _before_and_after_sweeping in 0..2 {
            let answers = [
                as_answer(problem.by_laws_of_order(generous)),
                as_answer(problem.by_definition_of_division()),
                problem.split(&mut Splits::default(), effort, &|| false),
                problem.sweep(effort, &|| false),
            ];
            for (method, answer) in answers.into_iter().enumerate() {
                match answer {
                    Satisfiable::Yes(inputs) => {
                        assert!(problem.aig.evaluate(problem.goal, &inputs), "seed {seed}")
                    }
                    Satisfiable::No if is_solvable => panic!("seed {seed}, method {method}"),
                    Satisfiable::No => proofs[method] += u32::from(is_open),
                    Satisfiable::Unknown => {}
                }
            }
        }
        for (node, &earliest) in problem.earliest.iter().enumerate() {
            assert_eq!(truth.table(Lit::of(node)), truth.table(earliest), "seed {seed}");
        }
    }
    assert!(proofs.iter().all(|&count| count > 5), "{proofs:?}");
}

/// The witness of a sweep would end it early, so here there is no goal.
#[test]
fn a_case_keeps_every_value_on_the_inputs_that_belong_to_it() {
    for seed in 0..120 {
        let mut sample = Sample::new(seed, 8);
        let goal = sample.test(6);
        let mut problem = Problem::new(&sample.circuit, goal, &sample.words).unwrap();
        let effort = Effort { conflicts_per_pair: 1, total_work: 1 << 20 };
        let goal = std::mem::replace(&mut problem.goal, Lit::FALSE);
        let swept = crate::sweep(&problem.aig, &problem.operations, Lit::FALSE, effort, &|| false);
        let nodes = 0..problem.aig.node_count();
        problem.earliest = nodes.map(|node| swept.origin(swept.translate(Lit::of(node)))).collect();
        problem.goal = goal;
        let (truth, count) = (Truth::of(&problem.aig), problem.aig.node_count() as u32);
        for (node, &earliest) in problem.earliest.iter().enumerate() {
            assert_eq!(truth.table(Lit::of(node)), truth.table(earliest), "seed {seed}");
        }
        let assumed = [(); 2].map(|()| {
            Lit::of(sample.random.random_range(1..count) as usize) ^ sample.random.random()
        });
        let mut inside =
            (0..INPUT_VALUES).filter(|&input| assumed.iter().all(|&lit| truth.bit(lit, input)));
        let Some(case) = problem.assuming(&assumed) else {
            assert_eq!(inside.next(), None, "seed {seed}");
            continue;
        };
        let mut classes = Classes::new(&case.aig, Lit::FALSE, 8);
        let swept = Sweeper::new(&case.aig, &case.operations, &mut classes, effort, &|| false)
            .run(&case.earliest);
        let after = Truth::of(&swept.aig);
        assert!(inside.all(|input| after.bit(swept.translate(case.goal), input) == truth.bit(goal, input)), "seed {seed}");
    }
}

/// For every small divisor, shift and multiplier near the right one, rounded up or down.
#[test]
fn only_a_true_reciprocal_is_taken_for_a_quotient() {
    let mut accepted = 0;
    for (divisor, shift) in
        (1..14u64).flat_map(|divisor| (6..13).map(move |shift| (divisor, shift)))
    {
        for (offset, adds) in (0..4).flat_map(|offset| [(offset, 0), (offset, 1)]) {
            let (mut sample, multiplier) = (Sample::new(0, 0), (1 << shift) / divisor + offset - 1);
            sample.circuit = Circuit::new();
            let dividend = sample.circuit.input("", &Type::Bits(8)).leaf();
            let [extra, factor] = [adds, multiplier].map(|value| sample.constant(22, value));
            let wide = sample.resize(dividend, 22, false);
            let sum = sample.make(Op::Add, &[wide, extra], 22);
            let product = sample.make(Op::UMul, &[sum, factor], 22);
            let roots = [
                sample.circuit.slice(product, shift, 22 - shift),
                dividend,
                sample.constant(8, divisor),
            ];
            let mut blaster =
                Blaster::new(&sample.circuit, Adders::Ripple, Some(Ranges::default())).unwrap();
            let words = blaster.add(&roots).unwrap();
            let owners = Owners::new(&blaster.operations);
            if is_quotient(
                &words[0],
                [&words[1], &words[2]],
                &blaster.operations,
                &owners,
                &|lit| lit,
            ) {
                let is_right = |x: u64| ((x + adds) * multiplier) >> shift == x / divisor;
                assert!((0..256).all(is_right), "{multiplier} >> {shift} for {divisor}");
                accepted += 1;
            }
        }
    }
    assert!(accepted > 50, "{accepted}");
}

#[test]
fn a_division_undoes_a_product_only_if_the_rest_is_less_than_the_divisor() {
    for (is_guarded, width) in [(true, 6), (false, 6), (true, 4)] {
        let mut sample = Sample::new(0, 0);
        let [a, b, rest] = [0, 1, 2].map(|at| sample.resize(sample.words[at], width, false));
        let product = sample.make(Op::UMul, &[a, b], width);
        let dividend = sample.make(Op::Add, &[product, rest], width);
        let quotient = sample.make(Op::UDiv, &[dividend, b], width);
        let mut wishes = vec![sample.make(Op::Ne, &[quotient, a], 1)];
        wishes.extend(is_guarded.then(|| sample.make(Op::ULt, &[rest, b], 1)));
        let goal = sample.circuit.all(&wishes);
        let problem = Problem::new(&sample.circuit, goal, &[]).unwrap();
        let abstraction = problem.by_definition_of_division().unwrap();
        assert_eq!(has_no_solution(&abstraction), is_guarded && width == 6);
    }
}
