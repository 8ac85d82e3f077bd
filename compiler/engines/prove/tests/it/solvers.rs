use dslx_gates::{Aig, Lit, Solver};
use dslx_prove::{Limits, Sat};

/// The two solvers have the same methods, under two names for the query.
macro_rules! answers_queries_as_the_graph_grows {
    ($solver:expr, $solve:ident) => {{
        let (mut aig, mut solver) = (Aig::new(5), $solver);
        let [when, a, b, idle, unused] = std::array::from_fn(|at| aig.input(at));
        let chosen = aig.mux(when, a, b);
        assert_eq!(solver.$solve(&aig, &[chosen, !a], u64::MAX), Some(true));
        assert_eq!(
            [when, a, b, unused, !unused].map(|lit| solver.value(lit)),
            [false, false, true, false, true]
        );

        let differ = aig.xor(a, b);
        solver.add_clause(&aig, &[!differ]);
        assert_eq!(solver.$solve(&aig, &[idle, chosen, !a], u64::MAX), Some(false));
        assert_eq!([idle, chosen, !a].map(|lit| solver.failed(lit)), [false, true, true]);
        assert_eq!(solver.$solve(&aig, &[Lit::TRUE, chosen], u64::MAX), Some(true));
        assert_eq!(solver.$solve(&aig, &[Lit::FALSE], u64::MAX), Some(false));
    }};
}

#[test]
fn both_solvers_give_solutions_and_failed_assumptions() {
    answers_queries_as_the_graph_grows!(Sat::new(Limits::default()), solve);
    answers_queries_as_the_graph_grows!(Solver::default(), check);
}
