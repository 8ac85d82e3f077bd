//! HIR to bytecode.
//!
//! Variables never change, so `let` costs nothing: a name stands for wherever its value already is.
//! Slots are handed out like a stack, and taken back at the end of the expression that needed them.

mod control;
mod destination;
mod expression;
mod release;
mod state;

use dslx_bits::Value;
use dslx_diag::{Diagnostic, catalogue};
use dslx_hir::{ExprId, Function, LocalId, Proc, Program, TypeId};
use rustc_hash::FxHashMap;

use crate::Options;
use crate::bytecode::{Code, Instruction, Operand, Path, Place, Slot, Target};
use destination::Destination;
use release::{Access, LargeArrays, Step};

/// Where a value is.
#[derive(Clone)]
enum Source {
    Constant(Value),
    /// Also has the type of the whole slot.
    Place(Place, TypeId),
    /// A tuple that has not been built. Only its members can be read.
    Members(Vec<Source>),
}

impl Source {
    fn slot(slot: Slot, ty: TypeId) -> Source {
        Source::Place(Place::whole(slot), ty)
    }

    fn member(&self, index: u32) -> Source {
        match self {
            Source::Constant(value) => Source::Constant(value.elements()[index as usize].clone()),
            Source::Members(members) => members[index as usize].clone(),
            Source::Place(place, ty) => {
                let path: Path = place.path.iter().copied().chain([index]).collect();
                Source::Place(Place { slot: place.slot, path }, *ty)
            }
        }
    }
}

pub(crate) struct Compiler<'a> {
    program: &'a Program,
    options: &'a Options,
    code: Code,
    steps: Vec<Step>,
    /// What the instruction that is being put together reads.
    reads: Vec<Access>,
    locals: FxHashMap<LocalId, Source>,
    next_slot: Slot,
    label_count: u32,
    large_arrays: LargeArrays,
    /// For each state element of the proc, its slot if it may be read and written there directly.
    state_slots: Vec<Option<Slot>>,
    notes_rollover: bool,
    /// The first use of a variable that is bound outside the code.
    free_variable: Option<(ExprId, LocalId)>,
}

impl<'a> Compiler<'a> {
    pub fn new(program: &'a Program, options: &'a Options) -> Self {
        Compiler {
            program,
            options,
            code: Code::default(),
            steps: Vec::new(),
            reads: Vec::new(),
            locals: FxHashMap::default(),
            next_slot: 0,
            label_count: 0,
            large_arrays: LargeArrays::default(),
            state_slots: Vec::new(),
            notes_rollover: false,
            free_variable: None,
        }
    }

    pub fn constant(mut self, expr: ExprId) -> Result<Code, Diagnostic> {
        self.notes_rollover = true;
        self.body(expr, &[])
    }

    /// The arguments are in the first slots.
    pub fn function(mut self, function: &Function) -> Result<Code, Diagnostic> {
        for (slot, ty) in self.bind_parameters(function) {
            self.steps.push(Step::arrival(slot, ty, function.body));
        }
        self.body(function.body, &[])
    }

    /// The members and then the state are in the first slots, and stay there between activations.
    pub fn activation(mut self, proc: &Proc) -> Result<Code, Diagnostic> {
        let next = &self.program[proc.next];
        let mut kept = self.bind_parameters(next);
        for (element, direct) in proc.state.iter().zip(state::direct_elements(self.program, proc)) {
            let slot = self.new_slot();
            self.state_slots.push(direct.then_some(slot));
            self.steps.push(Step::arrival(slot, element.ty, next.body));
            kept.push((slot, element.ty));
        }
        self.body(next.body, &kept)
    }

    fn bind_parameters(&mut self, function: &Function) -> Vec<(Slot, TypeId)> {
        let bind = |parameter: &dslx_hir::Parameter| {
            let (slot, ty) = (self.new_slot(), self.program[parameter.local].ty);
            self.locals.insert(parameter.local, Source::slot(slot, ty));
            (slot, ty)
        };
        function.parameters.iter().map(bind).collect()
    }

    fn body(mut self, body: ExprId, kept: &[(Slot, TypeId)]) -> Result<Code, Diagnostic> {
        let result = self.new_slot();
        // Nothing reads the result of an activation, which alone keeps slots.
        let is_dropped = !kept.is_empty() && self.program[body].ty == TypeId::UNIT;
        let to = match is_dropped {
            true => Destination::Members(Vec::new()),
            false => Destination::Slot(result, self.program[body].ty),
        };
        self.deliver_counted(body, &to);
        for &(slot, ty) in kept.iter().chain([&(result, self.program[body].ty)]) {
            self.read(&Source::slot(slot, ty));
        }
        self.emit(body, Instruction::Return(result));
        if let Some((expr, local)) = self.free_variable {
            let local = &self.program[local];
            let message = format!("`{}` is not a constant", local.name);
            return Err(Diagnostic::new(
                catalogue::interp::RUNTIME_VALUE,
                self.program[expr].span,
                message,
            )
            .label("this is needed while compiling")
            .secondary(local.span, "but only has a value while the design runs"));
        }
        Ok(self.assemble())
    }

    fn assemble(mut self) -> Code {
        let releases = release::plan(&mut self.steps, self.label_count, &self.large_arrays);
        let mut releases = releases.into_iter().peekable();
        let mut addresses = vec![0; self.label_count as usize];
        let mut code = self.code;
        for (index, step) in self.steps.into_iter().enumerate() {
            if let Some(label) = step.label {
                addresses[label as usize] = code.instructions.len() as Target;
            }
            code.instructions.extend(step.instruction);
            while let Some((_, place)) = releases.next_if(|(after, _)| *after == index) {
                code.instructions.push(Instruction::Release(place));
            }
            code.origins.resize(code.instructions.len(), step.origin);
        }
        for target in code.instructions.iter_mut().filter_map(Instruction::target_mut) {
            *target = addresses[*target as usize];
        }
        code
    }

    fn new_slot(&mut self) -> Slot {
        self.next_slot += 1;
        self.code.slot_count = self.code.slot_count.max(self.next_slot);
        self.next_slot - 1
    }

    fn new_label(&mut self) -> Target {
        self.label_count += 1;
        self.label_count - 1
    }

    fn place_label(&mut self, origin: ExprId, label: Target) {
        self.steps.push(Step { label: Some(label), ..Step::empty(origin) });
    }

    /// An operand for the next instruction to be emitted.
    fn read(&mut self, source: &Source) -> Operand {
        match source {
            Source::Constant(value) => {
                // Threads that ran tests side by side would fight over a shared count of references.
                self.code.constants.push(match value {
                    Value::Tuple(members) => Value::tuple(members.iter().cloned()),
                    _ => value.clone(),
                });
                Operand::Constant(self.code.constants.len() as u32 - 1)
            }
            Source::Members(_) => {
                unreachable!("a tuple is only left unbuilt for a pattern that takes it apart")
            }
            Source::Place(place, ty) => {
                if self.large_arrays.any_in(&self.program.types, *ty) {
                    self.reads.push((place.clone(), *ty));
                }
                if place.path.is_empty() {
                    return Operand::Slot(place.slot);
                }
                self.code.members.push(place.clone());
                Operand::Member(self.code.members.len() as u32 - 1)
            }
        }
    }

    fn read_all(&mut self, sources: &[Source]) -> Box<[Operand]> {
        sources.iter().map(|source| self.read(source)).collect()
    }

    fn emit(&mut self, origin: ExprId, instruction: Instruction) {
        let reads = std::mem::take(&mut self.reads);
        self.steps.push(Step { instruction: Some(instruction), reads, ..Step::empty(origin) });
    }

    /// Emits an instruction that puts a value of type `ty` in `to`.
    fn emit_write(&mut self, origin: ExprId, to: Slot, ty: TypeId, instruction: Instruction) {
        let write = self.large_arrays.any_in(&self.program.types, ty).then_some((to, ty));
        let reads = std::mem::take(&mut self.reads);
        self.steps.push(Step {
            instruction: Some(instruction),
            reads,
            write,
            ..Step::empty(origin)
        });
    }

    fn copy(&mut self, origin: ExprId, to: Slot, ty: TypeId, from: &Source) {
        let from = self.read(from);
        self.emit_write(origin, to, ty, Instruction::Copy { to, from });
    }
}
