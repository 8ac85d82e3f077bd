//! What can be proved: each claim becomes one bit of a circuit that is set exactly when the claim is broken.

use dslx_bits::{Bits, Value};
use dslx_eval::{Failure, FunctionEvaluator};
use dslx_gates::{Circuit, TooLarge, Tree};
use dslx_ir::{FuncId, Function, NodeId, Package};

use crate::{Found, Limits, search, search_chain};

/// The function that a claim is about.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// Holds the function, and all that it calls.
    pub package: &'a Package,
    /// It may still have calls and loops.
    pub function: FuncId,
}

/// The values of a parameter that count. An enum's type has more bit patterns than names.
#[derive(Clone, Debug, Default)]
pub enum Domain {
    /// Every bit pattern.
    #[default]
    Any,
    /// Only these, for a bit vector.
    OneOf(Vec<Bits>),
    /// One for each field of a tuple.
    Fields(Vec<Domain>),
    /// For every element of an array.
    Elements(Box<Domain>),
    /// The values of any of these.
    AnyOf(Vec<Domain>),
    /// One for each of some runs of the value's bits, in which member 0 is the most significant.
    Slices(Vec<(std::ops::Range<u32>, Domain)>),
}

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The claim holds for all arguments in the domains.
    Proved,
    /// The interpreter has confirmed that these arguments break it.
    Refuted(Counterexample),
    /// With the reason. It is never a pass.
    Unknown(String),
}

/// Arguments for which a claim is false.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// One for each parameter.
    pub arguments: Vec<Value>,
    /// What happens with them.
    pub violation: Violation,
}

/// What the interpreter saw for a counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The property ran to its end, and is false.
    ReturnsFalse,
    /// This assertion failed.
    Asserts(Failure),
    /// The results of the two functions, in the order in which they were given.
    ResultsDiffer([Value; 2]),
    /// One function fails an assertion, and the other none.
    AssertionsDiffer([Option<Failure>; 2]),
}

impl<'a> Subject<'a> {
    pub(crate) fn definition(self) -> &'a Function {
        &self.package.functions[self.function]
    }

    /// A free value for each parameter.
    pub(crate) fn inputs(self, circuit: &mut Circuit, name: impl Fn(&str) -> String) -> Vec<Tree> {
        let function = self.definition();
        function
            .param_types()
            .enumerate()
            .map(|(at, ty)| circuit.input(name(function.param_name(at)), ty))
            .collect()
    }

    /// The result, and whether all assertions hold.
    pub(crate) fn call(
        self,
        circuit: &mut Circuit,
        arguments: &[Tree],
    ) -> Result<(Tree, NodeId), TooLarge> {
        let result = circuit.call(self.package, self.function, arguments)?;
        let checks: Vec<NodeId> = circuit.take_checks().iter().map(|check| check.holds).collect();
        Ok((result, circuit.all(&checks)))
    }

    /// Whether a call with these arguments returns only ones and fails no assertion.
    pub(crate) fn passes(
        self,
        circuit: &mut Circuit,
        arguments: &[Tree],
    ) -> Result<NodeId, TooLarge> {
        let (result, is_safe) = self.call(circuit, arguments)?;
        let wanted = circuit.constant(&self.definition().result_type().ones());
        let is_true = circuit.equal(&result, &wanted);
        Ok(circuit.all(&[is_true, is_safe]))
    }

    fn run(self, arguments: &[Value]) -> Result<Value, Failure> {
        FunctionEvaluator::new(self.package, self.function).run(arguments)
    }

    fn run_past_assertions(self, arguments: &[Value]) -> Option<Value> {
        let mut evaluator = FunctionEvaluator::new(self.package, self.function);
        evaluator.ignore_assertions();
        evaluator.run(arguments).ok()
    }
}

impl Domain {
    fn admits(&self, circuit: &mut Circuit, value: &Tree) -> NodeId {
        match self {
            Domain::Any => circuit.all(&[]),
            Domain::OneOf(choices) => circuit.is_one_of(value.leaf(), choices),
            Domain::Fields(domains) => admit_all(circuit, domains, value.members()),
            Domain::AnyOf(domains) => {
                let each: Vec<NodeId> =
                    domains.iter().map(|domain| domain.admits(circuit, value)).collect();
                circuit.any(&each)
            }
            Domain::Slices(slices) => {
                let word = circuit.flatten(value);
                let parts: Vec<Tree> = (slices.iter())
                    .map(|(run, _)| Tree::Leaf(circuit.slice(word, run.start, run.end - run.start)))
                    .collect();
                admit_all(circuit, slices.iter().map(|(_, domain)| domain), &parts)
            }
            Domain::Elements(domain) => {
                admit_all(circuit, std::iter::repeat(&**domain), value.members())
            }
        }
    }
}

/// Whether each value is in its domain. Those past the last domain are free.
pub(crate) fn admit_all<'a>(
    circuit: &mut Circuit,
    domains: impl IntoIterator<Item = &'a Domain>,
    values: &[Tree],
) -> NodeId {
    let each: Vec<NodeId> = domains
        .into_iter()
        .zip(values)
        .map(|(domain, value)| domain.admits(circuit, value))
        .collect();
    circuit.all(&each)
}

/// That a function returns true, and fails no assertion, for all arguments in its parameters' domains.
pub fn prove_property<'l>(
    subject: Subject,
    domains: &[Domain],
    limits: impl Into<Limits<'l>>,
) -> Verdict {
    let replay = |arguments: &[Value]| match subject.run(arguments) {
        Ok(result) => (!result.is_all_ones()).then_some(Violation::ReturnsFalse),
        Err(failure) => Some(Violation::Asserts(failure)),
    };
    decide(
        subject,
        domains,
        limits.into(),
        |circuit, inputs| subject.passes(circuit, inputs),
        replay,
    )
}

/// That no assertion of a function, or of what it calls, can fail.
pub fn prove_assertions<'l>(
    subject: Subject,
    domains: &[Domain],
    limits: impl Into<Limits<'l>>,
) -> Verdict {
    let holds = |circuit: &mut Circuit, inputs: &[Tree]| Ok(subject.call(circuit, inputs)?.1);
    decide(subject, domains, limits.into(), holds, |arguments| {
        subject.run(arguments).err().map(Violation::Asserts)
    })
}

/// That two functions give the same result for all arguments, and with `compares_assertions` that they fail for
/// the same ones. The error says how their signatures differ.
pub fn prove_equivalence<'l>(
    subjects: [Subject; 2],
    compares_assertions: bool,
    limits: impl Into<Limits<'l>>,
) -> Result<Verdict, String> {
    prove_chain(&subjects, compares_assertions, limits)
}

/// As [`prove_equivalence`], for the first and the last of these functions.
///
/// Those between are hints, such as the result of each pass that led from one to the other. Each is proved equal to its
/// neighbours before it is relied on, so a wrong one only costs time.
pub fn prove_chain<'l>(
    forms: &[Subject],
    compares_assertions: bool,
    limits: impl Into<Limits<'l>>,
) -> Result<Verdict, String> {
    let &[left, ref hints @ .., right] = forms else {
        return Err("it takes two functions to compare".to_owned());
    };
    let signature = |subject: Subject| {
        let params: Vec<String> =
            subject.definition().param_types().map(ToString::to_string).collect();
        format!("({}) -> {}", params.join(", "), subject.definition().result_type())
    };
    let [left_signature, right_signature] = [left, right].map(signature);
    if left_signature != right_signature {
        return Err(format!(
            "`{}` is {left_signature}, but `{}` is {right_signature}",
            left.definition().name,
            right.definition().name
        ));
    }
    let mut circuit = Circuit::new();
    let inputs = left.inputs(&mut circuit, str::to_owned);
    let mut outcome = |subject: Subject| {
        // A hint that was too large may have left some behind.
        circuit.take_checks();
        let (result, is_safe) = subject.call(&mut circuit, &inputs)?;
        let is_safe = compares_assertions.then_some(Tree::Leaf(is_safe));
        Ok::<Tree, TooLarge>([result].into_iter().chain(is_safe).collect())
    };
    // The ends go first, so that hints cannot use up the circuit's room.
    let (first, last) = match (outcome(left), outcome(right)) {
        (Ok(first), Ok(last)) => (first, last),
        (Err(limit), _) | (_, Err(limit)) => return Ok(Verdict::Unknown(limit.to_string())),
    };
    let hints = hints.iter().filter(|&&hint| signature(hint) == left_signature);
    let mut outcomes = vec![first];
    outcomes.extend(hints.filter_map(|&hint| outcome(hint).ok()));
    outcomes.push(last);
    let replay = |arguments: &[Value]| {
        let results = [left.run_past_assertions(arguments)?, right.run_past_assertions(arguments)?];
        if results[0] != results[1] {
            return Some(Violation::ResultsDiffer(results));
        }
        let failures = [left, right].map(|subject| subject.run(arguments).err());
        (compares_assertions && failures[0].is_some() != failures[1].is_some())
            .then_some(Violation::AssertionsDiffer(failures))
    };
    Ok(verdict(left, search_chain(&circuit, &outcomes, limits.into()), replay))
}

fn decide(
    subject: Subject,
    domains: &[Domain],
    limits: Limits,
    holds: impl FnOnce(&mut Circuit, &[Tree]) -> Result<NodeId, TooLarge>,
    replay: impl Fn(&[Value]) -> Option<Violation>,
) -> Verdict {
    let mut circuit = Circuit::new();
    let inputs = subject.inputs(&mut circuit, str::to_owned);
    let fails = match holds(&mut circuit, &inputs) {
        Ok(holds) => circuit.not(holds),
        Err(limit) => return Verdict::Unknown(limit.to_string()),
    };
    let is_admitted = admit_all(&mut circuit, domains, &inputs);
    let is_broken = circuit.all(&[is_admitted, fails]);
    verdict(subject, search(&circuit, is_broken, limits), replay)
}

fn verdict(
    subject: Subject,
    found: Found,
    replay: impl Fn(&[Value]) -> Option<Violation>,
) -> Verdict {
    match found {
        Found::Nothing => Verdict::Proved,
        Found::GaveUp(reason) => Verdict::Unknown(reason),
        Found::Inputs(values) => {
            // A parameter with no bits is not an input of the circuit.
            let mut values = values.into_iter();
            let mut argument = |ty: &dslx_bits::Type| {
                (ty.flat_width() > 0)
                    .then(|| values.next())
                    .flatten()
                    .map_or_else(|| ty.zero(), |bits| ty.unflatten(&bits))
            };
            let arguments: Vec<Value> =
                subject.definition().param_types().map(&mut argument).collect();
            match replay(&arguments) {
                Some(violation) => Verdict::Refuted(Counterexample { arguments, violation }),
                None => Verdict::Unknown("the interpreter does not confirm the solver's counterexample, which is a bug in dslx".into()),
            }
        }
    }
}
