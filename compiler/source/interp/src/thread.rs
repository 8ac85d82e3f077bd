//! A stack of frames, which can stop at a request and go on later.

use dslx_bits::Value;
use dslx_diag::{Diagnostic, catalogue};
use dslx_hir::{ExprId, ExprKind, Format, FormatPiece, FunctionId, Program};
use smallvec::SmallVec;

use crate::bytecode::Instruction;
use crate::execute::{Execution, Pause};
use crate::procs::Wiring;
use crate::tuning::MOST_CALLERS;
use crate::{Evaluator, Failure, Observer};

#[derive(Debug)]
struct Frame {
    /// An index into the evaluator's codes.
    code: usize,
    first_slot: usize,
    position: usize,
    /// The function, if the observer wants to hear of its return.
    watched: Option<FunctionId>,
}

#[derive(Debug, Default)]
pub(crate) struct Thread {
    pub slots: Vec<Value>,
    frames: Vec<Frame>,
    /// Whether anything was traced since the owner last cleared this.
    pub traced: bool,
}

pub(crate) enum Stop {
    Returned(Value),
    /// The owner must [`Thread::answer`] this expression, given the values of its children.
    /// Until it does, resuming stops here again.
    Request(ExprId, SmallVec<[Value; 4]>),
    /// A channel keeps it waiting. Only a thread with [`Owner::Process`] stops so.
    Waits,
}

/// What a thread reaches outside itself.
pub(crate) enum Owner<'a, 'w> {
    /// It has no channels, so a send or a receive fails.
    Caller(&'a mut dyn Observer),
    Process(&'a mut Wiring<'w>),
}

impl Owner<'_, '_> {
    fn observer(&mut self) -> &mut dyn Observer {
        match self {
            Owner::Caller(observer) => *observer,
            Owner::Process(wiring) => wiring.observer,
        }
    }
}

impl Thread {
    /// Starts `code` on the values that are in the first slots.
    pub fn start(&mut self, code: usize) {
        self.frames.clear();
        self.frames.push(Frame { code, first_slot: 0, position: 0, watched: None });
    }

    pub fn is_running(&self) -> bool {
        !self.frames.is_empty()
    }

    pub fn resume(
        &mut self,
        evaluator: &mut Evaluator,
        program: &Program,
        owner: Owner<'_, '_>,
    ) -> Result<Stop, Failure> {
        self.advance(evaluator, program, owner).map_err(|failure| {
            failure.map(|diagnostic| self.with_callers(evaluator, program, diagnostic))
        })
    }

    fn advance(
        &mut self,
        evaluator: &mut Evaluator,
        program: &Program,
        mut owner: Owner<'_, '_>,
    ) -> Result<Stop, Failure> {
        loop {
            let frame = self.frames.last_mut().expect("the thread has started");
            let code = &evaluator.codes[frame.code];
            let end = frame.first_slot + code.slot_count as usize;
            if self.slots.len() < end {
                self.slots.resize(end, Value::Token);
            }
            let slots = &mut self.slots[frame.first_slot..end];
            let options = &evaluator.options;
            let mut execution = Execution {
                program,
                code,
                checks_ranges: options.checks_ranges,
                meters: &mut evaluator.meters,
            };
            let wiring =
                if let Owner::Process(wiring) = &mut owner { Some(&mut **wiring) } else { None };
            match execution.run(slots, &mut frame.position, wiring) {
                Ok(Pause::Instruction) => {}
                Ok(Pause::Channel) => return Ok(Stop::Waits),
                Err(fault) => {
                    return Err(fault.explain(
                        program,
                        code.origins[frame.position],
                        options.format,
                    ));
                }
            }
            let observer = owner.observer();
            match &code.instructions[frame.position] {
                &Instruction::Call { function, arguments, .. } => {
                    let given = &slots[arguments as usize..][..program[function].parameters.len()];
                    let watched = observer.call(function, given).then_some(function);
                    let first_slot = frame.first_slot + arguments as usize;
                    self.frames.push(Frame {
                        code: evaluator.function_code(program, function)?,
                        first_slot,
                        position: 0,
                        watched,
                    });
                }
                &Instruction::Return(slot) => {
                    let result = std::mem::take(&mut slots[slot as usize]);
                    if let Some(function) = frame.watched {
                        observer.returned(function, &result)?;
                    }
                    self.frames.pop();
                    if self.frames.is_empty() {
                        return Ok(Stop::Returned(result));
                    }
                    self.answer(evaluator, result);
                }
                Instruction::Request { operands, .. } => {
                    let origin = code.origins[frame.position];
                    let values = operands.iter().map(|&operand| code.read(slots, operand));
                    let ExprKind::Trace { format, verbosity } = &program[origin].kind else {
                        return Ok(Stop::Request(origin, values.cloned().collect()));
                    };
                    if options.trace_verbosity.is_some_and(|most| *verbosity <= most) {
                        observer.trace(
                            program[origin].span,
                            &trace_text(program, format, values, options.format),
                        );
                        self.traced = true;
                    }
                    self.answer(evaluator, Value::unit());
                }
                Instruction::Send { .. } | Instruction::Receive { .. } => {
                    return Err(misplaced(program, code.origins[frame.position]));
                }
                other => unreachable!("{other:?} does not stop a frame"),
            }
        }
    }

    /// Gives the waiting call or request its value.
    pub fn answer(&mut self, evaluator: &Evaluator, value: Value) {
        let frame = self.frames.last_mut().expect("the thread is waiting");
        if let Instruction::Call { to, .. } | Instruction::Request { to, .. } =
            evaluator.codes[frame.code].instructions[frame.position]
        {
            self.slots[frame.first_slot + to as usize] = value;
        }
        frame.position += 1;
    }

    fn with_callers(
        &self,
        evaluator: &Evaluator,
        program: &Program,
        diagnostic: Diagnostic,
    ) -> Diagnostic {
        let callers = self.frames.iter().rev().skip(1).take(MOST_CALLERS);
        callers.fold(diagnostic, |diagnostic, frame| {
            let call = &program[evaluator.codes[frame.code].origins[frame.position]];
            let ExprKind::Call { function, .. } = call.kind else { return diagnostic };
            let function = &program[function];
            diagnostic.note_at(
                call.span,
                format!(
                    "in this call of `{}{}`",
                    function.name,
                    program.types.display_parametrics(&function.parametrics)
                ),
            )
        })
    }
}

/// The failure for a request that cannot be served where it was made.
pub(crate) fn misplaced(program: &Program, request: ExprId) -> Failure {
    let place = match program[request].kind {
        ExprKind::NewChannel(_) | ExprKind::Spawn { .. } => "config",
        _ => "next",
    };
    Diagnostic::new(
        catalogue::interp::RUNTIME_VALUE,
        program[request].span,
        format!("this can only run in a proc's `{place}`"),
    )
    .into()
}

fn trace_text<'a>(
    program: &Program,
    format: &Format,
    mut values: impl Iterator<Item = &'a Value>,
    default: dslx_bits::FormatPreference,
) -> String {
    let mut text = String::new();
    for piece in &format.pieces {
        match piece {
            FormatPiece::Text(literal) => text.push_str(literal),
            FormatPiece::Argument { value: expr, preference } => {
                let preference =
                    if *preference == Default::default() { default } else { *preference };
                text.extend(
                    values.next().map(|value| {
                        program.types.trace_value(program[*expr].ty, value, preference)
                    }),
                );
            }
        }
    }
    text
}
