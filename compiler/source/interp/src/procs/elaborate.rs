//! Runs `config` functions to make a [`Hierarchy`].

use dslx_bits::Value;
use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_hir::{CHANNEL_HANDLE_WIDTH, ExprKind, ProcId, Program, TypeId};
use rustc_hash::FxHashMap;

use super::{Channel, Hierarchy, Instance, InstanceId};
use crate::thread::{Owner, Stop, Thread, misplaced};
use crate::{Evaluator, Failure, Observer};

/// The most instances and channels, together, in one design.
const MOST_PARTS: usize = 1 << 21;

/// Makes the instances and channels under `top`, whose `config` must take only channels.
pub fn elaborate(
    evaluator: &mut Evaluator,
    program: &Program,
    top: ProcId,
    observer: &mut dyn Observer,
) -> Result<Hierarchy, Failure> {
    evaluator.begin(program, Evaluator::DEFAULT_STEP_LIMIT);
    let mut elaboration =
        Elaboration { evaluator, program, observer, design: Hierarchy::default() };
    let arguments = elaboration.ports(top)?;
    elaboration.spawn(top, None, program[top].name.clone(), arguments)?;
    Ok(elaboration.design)
}

struct Elaboration<'a> {
    evaluator: &'a mut Evaluator,
    program: &'a Program,
    observer: &'a mut dyn Observer,
    design: Hierarchy,
}

impl Elaboration<'_> {
    fn ports(&mut self, top: ProcId) -> Result<Vec<Value>, Diagnostic> {
        let program = self.program;
        let port = |parameter: &dslx_hir::Parameter| {
            let local = &program[parameter.local];
            let Some((payload, direction)) = program.types.as_channel(local.ty) else {
                let message =
                    format!("`{}` is not a channel, so this proc cannot be the top", local.name);
                return Err(Diagnostic::new(catalogue::interp::RUNTIME_VALUE, local.span, message)
                    .help("spawn it from a proc whose `config` takes only channels"));
            };
            let channel = Channel {
                name: local.name.clone(),
                payload,
                owner: 0,
                span: local.span,
                declaration: None,
                indices: Vec::new(),
                port: Some(direction),
                single_value: false,
            };
            self.channels(local.ty, channel)
        };
        program[program[top].config].parameters.iter().map(port).collect()
    }

    fn spawn(
        &mut self,
        proc: ProcId,
        origin: Option<(InstanceId, Span)>,
        name: String,
        arguments: Vec<Value>,
    ) -> Result<(), Failure> {
        let (program, id) = (self.program, self.design.instances.len());
        let mut thread = Thread::default();
        thread.slots.clone_from(&arguments);
        thread.start(self.evaluator.function_code(program, program[proc].config)?);
        self.design.instances.push(Instance {
            proc,
            parent: origin.map(|(parent, _)| parent),
            spawn: origin.map(|(_, span)| span),
            name,
            arguments,
            members: Vec::new(),
            initial_state: Vec::new(),
        });
        let result = self.configure(id, thread)?;
        let (members, state) = result.elements().split_at(program[proc].members.len());
        for (member, handles) in program[proc].members.iter().zip(members) {
            if member.attributes.channel.single_value
                && program.types.as_channel(member.ty).is_some()
            {
                for handle in handles.leaves() {
                    self.design.channels[handle.to_u64_saturating() as usize].single_value = true;
                }
            }
        }
        let instance = &mut self.design.instances[id];
        (instance.members, instance.initial_state) = (members.to_vec(), state.to_vec());
        self.design.run_order.push(id);
        Ok(())
    }

    /// Runs an instance's `config` to its end.
    fn configure(&mut self, id: InstanceId, mut thread: Thread) -> Result<Value, Failure> {
        let program = self.program;
        let mut spawned: FxHashMap<&str, u32> = FxHashMap::default();
        loop {
            let (request, operands) =
                match thread.resume(self.evaluator, program, Owner::Caller(self.observer))? {
                    Stop::Returned(result) => return Ok(result),
                    Stop::Request(request, operands) => (request, operands),
                    Stop::Waits => unreachable!("a `config` has no channels"),
                };
            let node = &program[request];
            self.check_size(node.span)?;
            let answer = match &node.kind {
                ExprKind::NewChannel(declaration) => {
                    let channel = Channel {
                        name: declaration.name.clone(),
                        payload: declaration.payload,
                        owner: id,
                        span: node.span,
                        declaration: Some(request),
                        indices: Vec::new(),
                        port: None,
                        single_value: declaration.attributes.single_value,
                    };
                    let handles = self.channels(
                        program.types.member(node.ty, 0).unwrap_or(TypeId::UNIT),
                        channel,
                    )?;
                    Value::tuple([handles.clone(), handles])
                }
                &ExprKind::Spawn { proc, .. } => {
                    let name = &program[proc].name;
                    let earlier = spawned.entry(name).and_modify(|count| *count += 1).or_default();
                    let name =
                        if *earlier == 0 { name.clone() } else { format!("{name}#{earlier}") };
                    self.spawn(proc, Some((id, node.span)), name, operands.into_vec())?;
                    Value::unit()
                }
                _ => return Err(misplaced(program, request)),
            };
            thread.answer(self.evaluator, answer);
        }
    }

    /// Adds the channel, or an array of its like if `ty` is an array, and gives the handles.
    fn channels(&mut self, ty: TypeId, channel: Channel) -> Result<Value, Diagnostic> {
        if let Some((element, size)) = self.program.types.as_array(ty) {
            let elements = (0..size).map(|index| {
                let mut channel = channel.clone();
                channel.indices.push(index);
                self.channels(element, channel)
            });
            return Ok(Value::Array(elements.collect::<Result<_, _>>()?));
        }
        self.check_size(channel.span)?;
        self.design.channels.push(channel);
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
