//! Runs `config` functions to make a [`Design`].

use dslx_bits::Value;
use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_hir::{CHANNEL_HANDLE_WIDTH, Direction, ExprKind, ProcId, Program, TypeId};
use rustc_hash::FxHashMap;

use super::{Channel, Design, Instance, InstanceId};
use crate::thread::{Stop, Thread, misplaced};
use crate::{Evaluator, Failure, Observer};

/// The most instances and channels, together, in one design.
const MOST_PARTS: usize = 1 << 18;

pub(super) struct Elaboration<'a> {
    pub evaluator: &'a mut Evaluator,
    pub program: &'a Program,
    pub observer: &'a mut dyn Observer,
    pub design: Design,
    /// Each instance with its members and initial state, after the instances that it spawns.
    pub configured: Vec<(InstanceId, Vec<Value>)>,
}

impl Elaboration<'_> {
    pub fn top(&mut self, top: ProcId) -> Result<(), Failure> {
        let mut arguments = Vec::new();
        for parameter in &self.program[self.program[top].config].parameters {
            let local = &self.program[parameter.local];
            let Some((_, direction)) = self.program.types.as_channel(local.ty) else {
                let message =
                    format!("`{}` is not a channel, so the proc cannot run on its own", local.name);
                return Err(
                    Diagnostic::new(catalogue::interp::RUNTIME_VALUE, local.span, message).into()
                );
            };
            arguments.push(self.channels(
                local.ty,
                local.name.clone(),
                0,
                local.span,
                Some(direction),
            )?);
        }
        self.spawn(
            Instance { proc: top, parent: None, name: self.program[top].name.clone() },
            arguments,
        )
    }

    fn spawn(&mut self, instance: Instance, arguments: Vec<Value>) -> Result<(), Failure> {
        let (program, id) = (self.program, self.design.instances.len());
        let mut thread = Thread::default();
        thread.slots = arguments;
        thread.start(self.evaluator.function_code(program, program[instance.proc].config)?);
        self.design.instances.push(instance);
        let mut spawned: FxHashMap<&str, u32> = FxHashMap::default();
        loop {
            let (request, operands) = match thread.resume(self.evaluator, program, self.observer)? {
                Stop::Returned(result) => {
                    self.configured.push((id, result.elements().to_vec()));
                    return Ok(());
                }
                Stop::Request(request, operands) => (request, operands),
            };
            let node = &program[request];
            self.check_size(node.span)?;
            let answer = match &node.kind {
                ExprKind::NewChannel(declaration) => {
                    let ty = program.types.member(node.ty, 0).unwrap_or(TypeId::ERROR);
                    let handles =
                        self.channels(ty, declaration.name.clone(), id, node.span, None)?;
                    Value::tuple([handles.clone(), handles])
                }
                &ExprKind::Spawn { proc, .. } => {
                    let name = &program[proc].name;
                    let earlier = spawned.entry(name).and_modify(|count| *count += 1).or_default();
                    let name =
                        if *earlier == 0 { name.clone() } else { format!("{name}#{earlier}") };
                    self.spawn(Instance { proc, parent: Some(id), name }, operands.into_vec())?;
                    Value::unit()
                }
                _ => return Err(misplaced(program, request)),
            };
            thread.answer(self.evaluator, answer);
        }
    }

    /// Makes a channel, or an array of them, and gives the handles.
    fn channels(
        &mut self,
        ty: TypeId,
        name: String,
        owner: InstanceId,
        span: Span,
        port: Option<Direction>,
    ) -> Result<Value, Failure> {
        if let Some((element, size)) = self.program.types.as_array(ty) {
            let elements = (0..size)
                .map(|index| self.channels(element, format!("{name}[{index}]"), owner, span, port));
            return Ok(Value::Array(elements.collect::<Result<_, _>>()?));
        }
        self.check_size(span)?;
        let payload =
            self.program.types.as_channel(ty).map_or(TypeId::ERROR, |(payload, _)| payload);
        self.design.channels.push(Channel { name, payload, owner, span, port });
        Ok(Value::from_u64(CHANNEL_HANDLE_WIDTH, self.design.channels.len() as u64 - 1))
    }

    fn check_size(&self, span: Span) -> Result<(), Diagnostic> {
        if self.design.instances.len() + self.design.channels.len() < MOST_PARTS {
            return Ok(());
        }
        Err(Diagnostic::new(
            catalogue::interp::STEP_LIMIT,
            span,
            format!("the design has more than {MOST_PARTS} procs and channels"),
        ))
    }
}
