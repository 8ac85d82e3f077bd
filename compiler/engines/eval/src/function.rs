//! Runs functions, and the operations that procs and blocks share with them.

use std::borrow::Cow;
use std::sync::Arc;

use dslx_bits::{Bits, Value};
use dslx_ir::{Assertion, FuncId, Function, Node, Op, Package, SecondaryMap};

use crate::frame::Frame;
use crate::tiering::Warmup;
use crate::{
    CompiledFunction, Events, Failure, NativeCode, NativeFunction, Tiering, Workload,
    break_even_steps, estimate_steps,
};

/// Runs one function any number of times.
pub struct FunctionEvaluator<'p> {
    machine: Machine<'p>,
    function: Cow<'p, Function>,
    frame: Frame,
    /// With the steps that one run is expected to take.
    warmup: Option<(Warmup<'p>, u64)>,
    code: Option<Box<dyn CompiledFunction>>,
}

impl<'p> FunctionEvaluator<'p> {
    /// It interprets, until it is given a compiler.
    pub fn new(package: &'p Package, function: FuncId) -> FunctionEvaluator<'p> {
        FunctionEvaluator::of(package, Cow::Borrowed(&package.functions[function]))
    }

    pub(crate) fn of(package: &'p Package, function: Cow<'p, Function>) -> FunctionEvaluator<'p> {
        let frame = Frame::new(&function.graph, Some(function.result));
        FunctionEvaluator {
            machine: Machine::new(package),
            function,
            frame,
            warmup: None,
            code: None,
        }
    }

    /// Lets later runs be native code. Only eager tiering can fail.
    pub fn use_compiler(&mut self, tiering: Tiering<'p>) -> Result<(), String> {
        let (package, function) = (self.machine.package, &*self.function);
        if tiering.is_eager {
            self.code = Some(tiering.compiler.function(package, function)?);
        } else {
            let steps_left = break_even_steps(package, &function.graph);
            let warmup = Warmup { compiler: tiering.compiler, steps_left };
            self.warmup = Some((warmup, estimate_steps(package, &function.graph)));
        }
        Ok(())
    }

    /// Moves to this code for the same function as soon as it takes single calls, even in the middle of a run.
    pub fn follow(&mut self, native: NativeFunction) {
        self.machine.successor = Some(native);
    }

    /// The arguments must pass `check_arguments`.
    pub fn run(&mut self, arguments: &[Value]) -> Result<Value, Failure> {
        debug_assert_eq!(check_arguments(&self.function, arguments), Ok(()));
        self.warm_up();
        if self.code.is_none() {
            self.code = self.machine.successor_code().map(CompiledFunction::share);
        }
        if let Some(code) = &mut self.code {
            return code.run(arguments, &mut self.machine.events);
        }
        let earlier_events = self.machine.successor.is_some().then(|| self.machine.events.clone());
        let result = self.machine.run(&self.function, &mut self.frame, arguments.iter().cloned());
        // A function has no state, so a run that was given up can simply begin again.
        match earlier_events.filter(|_| std::mem::take(&mut self.machine.has_given_up)) {
            Some(events) => {
                self.machine.events = events;
                self.run(arguments)
            }
            None => result,
        }
    }

    /// Starts to compile if the runs so far, with the next, are long enough.
    fn warm_up(&mut self) {
        let steps = std::mem::take(&mut self.machine.steps);
        let is_due = |(warmup, next_run): &mut (Warmup, u64)| {
            warmup.spend(steps) || warmup.steps_left <= *next_run
        };
        if let Some((Warmup { compiler, .. }, _)) = self.warmup.take_if(is_due) {
            let mut package = Package::default();
            package.functions.clone_from(&self.machine.package.functions);
            let function = package.functions.push(self.function.as_ref().clone());
            let tiering = Tiering { compiler, is_eager: false };
            self.machine.successor =
                NativeFunction::start(tiering, Arc::new(package), function, Workload::Calls).ok();
        }
    }

    /// Makes runs go on past an assertion that fails, as hardware does.
    pub fn ignore_assertions(&mut self) {
        self.machine.ignores_assertions = true;
        (self.warmup, self.code, self.machine.successor) = (None, None, None);
    }

    /// The assertions that runs have gone past since the last call of this, in order.
    pub fn take_ignored_failures(&mut self) -> Vec<Arc<Assertion>> {
        std::mem::take(&mut self.machine.ignored_failures)
    }

    /// What has been traced and covered since the last call of this.
    pub fn take_events(&mut self) -> Events {
        std::mem::take(&mut self.machine.events)
    }
}

/// The error is a message for the user.
pub fn check_arguments(function: &Function, arguments: &[Value]) -> Result<(), String> {
    if arguments.len() != function.params.len() {
        return Err(format!(
            "`{}` takes {} argument(s), not {}",
            function.name,
            function.params.len(),
            arguments.len()
        ));
    }
    match function.param_types().zip(arguments).position(|(ty, argument)| !argument.has_type(ty)) {
        Some(at) => Err(format!(
            "`{}` is {}, not {}",
            function.param_name(at),
            function.graph.ty(function.params[at]),
            arguments[at].ty()
        )),
        None => Ok(()),
    }
}

pub(crate) struct Machine<'p> {
    pub package: &'p Package,
    pub events: Events,
    ignores_assertions: bool,
    ignored_failures: Vec<Arc<Assertion>>,
    /// Counts the nodes interpreted.
    pub steps: u64,
    /// Once this has code for the whole run, loops stop with a failure that means nothing, and set `has_given_up`.
    successor: Option<NativeFunction>,
    has_given_up: bool,
    /// No function is recursive, so each needs one frame.
    frames: SecondaryMap<FuncId, Option<Box<Frame>>>,
}

impl<'p> Machine<'p> {
    pub fn new(package: &'p Package) -> Machine<'p> {
        Machine {
            package,
            events: Events::default(),
            ignores_assertions: false,
            ignored_failures: Vec::new(),
            steps: 0,
            successor: None,
            has_given_up: false,
            frames: SecondaryMap::new(),
        }
    }

    fn successor_code(&self) -> Option<&dyn CompiledFunction> {
        match self.successor.as_ref()?.quickest()? {
            NativeCode::Calls(code) => Some(code.as_ref()),
            NativeCode::Batch(_) => None,
        }
    }

    fn call(
        &mut self,
        id: FuncId,
        arguments: impl Iterator<Item = Value>,
    ) -> Result<Value, Failure> {
        let function = &self.package.functions[id];
        let mut frame = self.frames[id]
            .take()
            .unwrap_or_else(|| Box::new(Frame::new(&function.graph, Some(function.result))));
        let result = self.run(function, &mut frame, arguments);
        self.frames[id] = Some(frame);
        result
    }

    fn run(
        &mut self,
        function: &Function,
        frame: &mut Frame,
        arguments: impl Iterator<Item = Value>,
    ) -> Result<Value, Failure> {
        frame.restart();
        self.steps += function.graph.len() as u64;
        function
            .params
            .iter()
            .zip(arguments)
            .for_each(|(&param, argument)| frame.set(param, argument));
        for (id, node) in function.graph.iter().filter(|(_, node)| !matches!(node.op, Op::Param)) {
            let value = self.evaluate(frame, node)?;
            frame.release(node);
            frame.set(id, value);
        }
        Ok(frame.take(function.result))
    }

    /// Any node that may stand in a function, but for a parameter.
    pub fn evaluate(&mut self, frame: &mut Frame, node: &Node) -> Result<Value, Failure> {
        let holds = |at: usize| frame.get(node.operands[at]).is_true();
        match &node.op {
            Op::Invoke(callee) => {
                self.call(*callee, node.operands.iter().map(|&operand| frame.take(operand)))
            }
            Op::Map(callee) => {
                let elements = frame.get(node.operands[0]).elements().iter();
                elements
                    .map(|element| self.call(*callee, [element.clone()].into_iter()))
                    .collect::<Result<_, _>>()
                    .map(Value::Array)
            }
            Op::CountedFor { body, trip_count, stride } => {
                self.repeat(frame, node, *body, *trip_count, &Bits::from_i64(64, *stride), 1)
            }
            Op::DynamicCountedFor { body } => {
                let (trips, stride) = (
                    frame.get(node.operands[1]).bits().to_u64_saturating(),
                    frame.get(node.operands[2]).bits().clone(),
                );
                self.repeat(frame, node, *body, trips, &stride, 3)
            }
            Op::Assert(_) if holds(1) => Ok(Value::Token),
            Op::Assert(assertion) if self.ignores_assertions => {
                self.ignored_failures.push(assertion.clone());
                Ok(Value::Token)
            }
            Op::Assert(assertion) => Err(Failure {
                message: assertion.message.clone(),
                label: assertion.label.clone(),
                pos: node.pos,
            }),
            Op::Cover { label } => {
                self.events.cover(label, holds(0));
                Ok(Value::unit())
            }
            Op::Trace(trace) => {
                if holds(1) {
                    self.events.trace(
                        trace,
                        node.operands[2..].iter().map(|&operand| frame.get(operand)),
                        node.pos,
                    );
                }
                Ok(Value::Token)
            }
            _ => Ok(frame.evaluate_pure(node)),
        }
    }

    fn repeat(
        &mut self,
        frame: &mut Frame,
        node: &Node,
        body: FuncId,
        trips: u64,
        stride: &Bits,
        first_invariant: usize,
    ) -> Result<Value, Failure> {
        let function = &self.package.functions[body];
        let stride = stride.resize(function.graph.width(function.params[0]), true);
        let mut index = Bits::zero(stride.width());
        let mut carry = frame.take(node.operands[0]);
        for _ in 0..trips {
            if self.successor_code().is_some() {
                self.has_given_up = true;
                return Err(Failure { message: String::new(), label: None, pos: None });
            }
            let invariants =
                node.operands[first_invariant..].iter().map(|&operand| frame.get(operand).clone());
            carry =
                self.call(body, [Value::Bits(index.clone()), carry].into_iter().chain(invariants))?;
            index = index.add(&stride);
        }
        Ok(carry)
    }
}
