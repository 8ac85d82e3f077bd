//! Runs the code that `emit` writes, and serves its calls to the host.

use std::any::Any;
use std::rc::Rc;
use std::sync::Arc;

use dslx_bits::{Type, Value};
use dslx_eval::{
    BatchForm, CompiledActivation, CompiledBatch, CompiledFunction, CompiledProc, CompiledQueue,
    Compiler, Events, Failure, Ports, Step,
};
use dslx_ir::{ChannelRef, FuncId, Function, NodeId, Op, Package, ProcId, evaluate};

use crate::Site;
use crate::batch::Batch;
use crate::emit::{Connections, Emitter, Host, Plan, ProcPlan};
use crate::layout::{Layout, MemoryShape};
use crate::machine::{Effort, Loaded};
use crate::queue::{Queue, UNCONNECTED};

/// The compiler that the interpreters hand long runs to.
#[derive(Clone, Copy, Debug)]
pub struct Jit {
    /// 0 turns LLVM's optimisations off. All other levels are the same.
    pub opt_level: u8,
}

impl Default for Jit {
    fn default() -> Jit {
        Jit { opt_level: 3 }
    }
}

impl Jit {
    fn effort(self) -> Effort {
        Effort { opt_level: self.opt_level, is_bounded: false }
    }
}

impl Compiler for Jit {
    fn function(
        &self,
        package: &Package,
        function: &Function,
    ) -> Result<Box<dyn CompiledFunction>, String> {
        self.effort().function(package, function)
    }

    fn proc(&self, package: &Package, proc: ProcId) -> Result<Box<dyn CompiledProc>, String> {
        self.effort().proc(package, proc)
    }

    fn batch(
        &self,
        package: &Package,
        function: FuncId,
        form: BatchForm,
    ) -> Result<Box<dyn CompiledBatch>, String> {
        self.effort().batch(package, function, form)
    }

    fn for_background(&self) -> Box<dyn Compiler + Send> {
        self.effort().for_background()
    }
}

impl Compiler for Effort {
    fn function(
        &self,
        package: &Package,
        function: &Function,
    ) -> Result<Box<dyn CompiledFunction>, String> {
        let loaded = Loaded::new(*self, |context, module| {
            Emitter::new(context, module, package, Host::Present).function_entry(function, "entry")
        });
        let (loaded, plan) = loaded.map_err(|error| error.to_string())?;
        let arguments = Buffer::new(&Type::tuple(function.param_types().cloned()));
        Ok(Box::new(NativeFunction {
            frame: words_for(plan.frame_size),
            code: Arc::new(Code::new(loaded, plan)),
            arguments,
            result: Buffer::new(function.result_type()),
        }))
    }

    fn proc(&self, package: &Package, proc: ProcId) -> Result<Box<dyn CompiledProc>, String> {
        let loaded = Loaded::new(*self, |context, module| {
            Emitter::new(context, module, package, Host::Present)
                .proc_entry(&package.procs[proc], "entry")
        });
        let (loaded, ProcPlan { plan, state_type, changed, connections }) =
            loaded.map_err(|error| error.to_string())?;
        Ok(Box::new(NativeProc(Arc::new(ProcCode {
            frame_size: plan.frame_size,
            code: Code::new(loaded, plan),
            state: MemoryShape::of(&state_type),
            changed,
            connections,
        }))))
    }

    fn batch(
        &self,
        package: &Package,
        function: FuncId,
        form: BatchForm,
    ) -> Result<Box<dyn CompiledBatch>, String> {
        let batch = Batch::new(package, function, form, self.opt_level);
        Ok(Box::new(batch.map_err(|error| error.to_string())?))
    }

    fn for_background(&self) -> Box<dyn Compiler + Send> {
        Box::new(Effort { is_bounded: true, ..*self })
    }
}

/// Words rather than bytes, for their alignment.
pub(crate) fn words_for(bytes: usize) -> Vec<u64> {
    vec![0; bytes.div_ceil(8).max(1)]
}

#[derive(Clone)]
struct Buffer {
    shape: Arc<MemoryShape>,
    words: Vec<u64>,
}

impl Buffer {
    fn new(ty: &Type) -> Buffer {
        Buffer { shape: MemoryShape::of(ty).into(), words: words_for(Layout::of(ty).size) }
    }
}

struct Code {
    loaded: Loaded,
    sites: Vec<Site>,
    /// For each hosted site, the shape and size of its inputs and of its output.
    shapes: Vec<Option<[(MemoryShape, usize); 2]>>,
}

impl Code {
    fn new(loaded: Loaded, plan: Plan) -> Code {
        let shapes = plan.sites.iter().map(|site| match site {
            Site::Hosted { node, inputs, .. } => {
                Some([inputs, &node.ty].map(|ty| (MemoryShape::of(ty), Layout::of(ty).size)))
            }
            Site::Fails(_) => None,
        });
        Code { loaded, shapes: shapes.collect(), sites: plan.sites }
    }

    /// The receive that waits, if the code stopped at one.
    fn outcome(&self, status: u32) -> Result<Option<NodeId>, Failure> {
        match status.checked_sub(1).map(|site| &self.sites[site as usize]) {
            None => Ok(None),
            Some(Site::Fails(failure)) => Err(failure.clone()),
            Some(Site::Hosted { id, .. }) => Ok(Some(*id)),
        }
    }
}

#[repr(C)]
struct Hosting<'a> {
    callback: unsafe extern "C" fn(&mut Hosting, u32, *const u8, *mut u8) -> u32,
    code: &'a Code,
    ports: &'a mut dyn Ports,
}

/// # Safety
/// `inputs` and `output` must point at values of the site's types. `output` is null where the node has no value.
unsafe extern "C" fn serve(
    host: &mut Hosting,
    status: u32,
    inputs: *const u8,
    output: *mut u8,
) -> u32 {
    let site = status as usize - 1;
    let (
        Site::Hosted { id, node, .. },
        Some([(input_shape, input_size), (output_shape, output_size)]),
    ) = (&host.code.sites[site], &host.code.shapes[site])
    else {
        unreachable!("only a hosted site calls the host")
    };
    // SAFETY: the caller promises a value of the site's input type, whose size this is.
    let bytes = unsafe { std::slice::from_raw_parts(inputs, *input_size) };
    // SAFETY: a node that gives a value has an `output` of that value's size, which nothing else uses during the call.
    let output = || unsafe { std::slice::from_raw_parts_mut(output, *output_size) };
    match &node.op {
        Op::Trace(trace) => {
            host.ports.events().trace(trace, input_shape.read(bytes).elements(), node.pos)
        }
        Op::Cover { label } => {
            host.ports.events().cover(label, input_shape.read_first(bytes).is_true())
        }
        Op::Send { channel } => host.ports.send(*id, *channel, input_shape.read_first(bytes)),
        Op::Receive { channel, .. } => {
            let Some(data) = host.ports.receive(*id, *channel) else { return 0 };
            // A blocking receive has no third field, and writing stops short of it.
            output_shape.write_members(&[Value::Token, data, Value::from_bool(true)], output());
        }
        op => {
            let inputs = input_shape.read(bytes);
            output_shape
                .write(&evaluate(op, &Vec::from_iter(inputs.elements()), &node.ty), output());
        }
    }
    1
}

struct NoChannels<'a>(&'a mut Events);

impl Ports for NoChannels<'_> {
    fn send(&mut self, _: NodeId, _: ChannelRef, _: Value) {
        unreachable!("a function has no channels")
    }

    fn receive(&mut self, _: NodeId, _: ChannelRef) -> Option<Value> {
        unreachable!("a function has no channels")
    }

    fn count_transfers(&mut self, _: u64) {
        unreachable!("a function has no channels")
    }

    fn events(&mut self) -> &mut Events {
        self.0
    }
}

#[derive(Clone)]
struct NativeFunction {
    code: Arc<Code>,
    frame: Vec<u64>,
    arguments: Buffer,
    result: Buffer,
}

impl CompiledFunction for NativeFunction {
    fn run(&mut self, arguments: &[Value], events: &mut Events) -> Result<Value, Failure> {
        self.arguments
            .shape
            .write_members(arguments, bytemuck::cast_slice_mut(&mut self.arguments.words));
        let mut host =
            Hosting { callback: serve, code: &self.code, ports: &mut NoChannels(events) };
        // SAFETY: this is the signature that `function_entry` defines, and each buffer has the size that it planned.
        let status = unsafe {
            let entry: unsafe extern "C" fn(&mut Hosting, *mut u64, *const u64, *mut u64) -> u32 =
                std::mem::transmute(self.code.loaded.address);
            entry(
                &mut host,
                self.frame.as_mut_ptr(),
                self.arguments.words.as_ptr(),
                self.result.words.as_mut_ptr(),
            )
        };
        self.code
            .outcome(status)
            .map(|_| self.result.shape.read(bytemuck::cast_slice(&self.result.words)))
    }

    fn share(&self) -> Box<dyn CompiledFunction> {
        Box::new(self.clone())
    }
}

struct ProcCode {
    code: Code,
    frame_size: usize,
    state: MemoryShape,
    changed: usize,
    connections: Connections,
}

struct NativeProc(Arc<ProcCode>);

struct NativeActivation {
    proc: Arc<ProcCode>,
    /// It holds pointers into itself, so it is never resized.
    frame: Vec<u64>,
    resume: u32,
    /// Keeps alive the rings that the frame points to.
    queues: Vec<Rc<Queue>>,
}

impl CompiledProc for NativeProc {
    fn instantiate(&self, state: &[Value]) -> Box<dyn CompiledActivation> {
        let mut frame = words_for(self.0.frame_size);
        self.0.state.write_members(state, bytemuck::cast_slice_mut(&mut frame));
        for ring in &self.0.connections.rings {
            frame[ring.offset / 8] = UNCONNECTED.as_ptr().expose_provenance() as u64;
        }
        Box::new(NativeActivation { proc: self.0.clone(), frame, resume: 0, queues: Vec::new() })
    }
}

impl CompiledActivation for NativeActivation {
    fn advance(&mut self, ports: &mut dyn Ports) -> Result<Step, Failure> {
        let code = &self.proc.code;
        // SAFETY: this is the signature that `proc_entry` defines, and the frame has the size that it planned, with
        // a ring of the right type for each channel.
        self.resume = unsafe {
            let entry: unsafe extern "C" fn(&mut Hosting, *mut u64, u32) -> u32 =
                std::mem::transmute(code.loaded.address);
            entry(
                &mut Hosting { callback: serve, code, ports },
                self.frame.as_mut_ptr(),
                self.resume,
            )
        };
        ports.count_transfers(std::mem::take(&mut self.frame[self.proc.connections.transfers / 8]));
        let changed_state = bytemuck::cast_slice::<u64, u8>(&self.frame)[self.proc.changed] != 0;
        Ok(code.outcome(self.resume)?.map_or(Step::Ended { changed_state }, Step::Waits))
    }

    fn state(&self) -> Vec<Value> {
        self.proc.state.read(bytemuck::cast_slice(&self.frame)).elements().to_vec()
    }

    fn connect(&mut self, channel: ChannelRef, queue: &mut Option<Rc<dyn CompiledQueue>>) {
        let mut rings = self.proc.connections.rings.iter();
        let Some(ring) = rings.find(|ring| ring.channel == channel) else { return };
        let queue: Rc<dyn Any> = queue.get_or_insert_with(|| Rc::new(Queue::new(&ring.ty))).clone();
        // Any other queue is still reached through the host.
        if let Some(queue) = queue.downcast::<Queue>().ok().filter(|queue| queue.ty == ring.ty) {
            self.frame[ring.offset / 8] =
                std::ptr::from_ref(&queue.ring).expose_provenance() as u64;
            self.queues.push(queue);
        }
    }
}
