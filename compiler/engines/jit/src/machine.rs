//! Drives LLVM: optimises a module, and loads it or writes it out.

use std::sync::Once;

use dslx_ir::{Function, Package, Proc};
use inkwell::OptimizationLevel;
use inkwell::attributes::AttributeLoc;
use inkwell::context::Context;
use inkwell::execution_engine::ExecutionEngine;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{
    CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetMachine,
};
use inkwell::types::AnyTypeEnum;

use crate::Site;
use crate::emit::{Emitter, Host};
use crate::error::Result;
use crate::tuning::{MOST_COMPILED_WORDS, MOST_OPTIMISED_WORDS};

/// The IR has been optimised as words already, so the few passes that tidy memory and casts give most of the
/// gain of a whole pipeline, in a fraction of its time.
const PASSES: &str =
    "cgscc(inline),function(sroa,early-cse,instcombine<no-verify-fixpoint>,simplifycfg)";

struct Machine {
    inner: TargetMachine,
    /// Kept, since `inkwell` leaks the copy that it gives back.
    features: String,
    level: OptimizationLevel,
}

impl Machine {
    /// Code that is saved must not depend on the machine that made it, so it is for any CPU of the architecture.
    fn new(opt_level: u8, is_for_this_cpu: bool) -> Result<Machine> {
        static INITIALISE: Once = Once::new();
        INITIALISE.call_once(|| Target::initialize_x86(&InitializationConfig::default()));
        let level = if opt_level == 0 { OptimizationLevel::None } else { OptimizationLevel::Less };
        let triple = TargetMachine::get_default_triple();
        let (cpu, features) = match is_for_this_cpu {
            true => (
                TargetMachine::get_host_cpu_name().to_string(),
                TargetMachine::get_host_cpu_features().to_string(),
            ),
            false => (String::new(), String::new()),
        };
        let inner = Target::from_triple(&triple)?.create_target_machine(
            &triple,
            &cpu,
            &features,
            level,
            RelocMode::PIC,
            CodeModel::Default,
        );
        Ok(Machine {
            inner: inner.ok_or("LLVM cannot make code for this machine")?,
            features,
            level,
        })
    }

    fn prepare(&self, module: &Module) -> Result {
        module.set_triple(&self.inner.get_triple());
        module.set_data_layout(&self.inner.get_target_data().get_data_layout());
        let context = module.get_context();
        let cpu = self.inner.get_cpu().to_string();
        for function in module
            .get_functions()
            .filter(|function| function.count_basic_blocks() > 0 && !cpu.is_empty())
        {
            for (key, value) in [
                ("target-cpu", &*cpu),
                ("target-features", &self.features),
                ("prefer-vector-width", "512"),
            ] {
                function.add_attribute(
                    AttributeLoc::Function,
                    context.create_string_attribute(key, value),
                );
            }
        }
        Ok(module.verify()?)
    }

    fn optimise(&self, module: &Module) -> Result {
        if self.level != OptimizationLevel::None {
            module.run_passes(PASSES, &self.inner, PassBuilderOptions::create())?;
        }
        Ok(())
    }
}

/// How much of LLVM's time some code may take.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub opt_level: u8,
    /// Whether a large module gets a lower level, and a huge one an error.
    pub is_bounded: bool,
}

impl Effort {
    fn level_for(self, module: &Module) -> Result<u8> {
        if !self.is_bounded {
            return Ok(self.opt_level);
        }
        let blocks = module.get_functions().flat_map(|function| function.get_basic_block_iter());
        let words =
            blocks.flat_map(|block| block.get_instructions()).map(|instruction| match instruction
                .get_type()
            {
                AnyTypeEnum::IntType(ty) => u64::from(ty.get_bit_width().div_ceil(64)),
                _ => 1,
            });
        match words.sum::<u64>() {
            ..=MOST_OPTIMISED_WORDS => Ok(self.opt_level),
            words if words <= MOST_COMPILED_WORDS => Ok(0),
            _ => Err(format!("it has more than {MOST_COMPILED_WORDS} operations on words").into()),
        }
    }
}

/// Native code in this process.
pub(crate) struct Loaded {
    /// Of the function named `entry`.
    pub address: usize,
    // It borrows the context, so it is declared, and dropped, first.
    _engine: ExecutionEngine<'static>,
    _context: Box<Context>,
}

// SAFETY: the engine and its context have no other owner, and are only used again to be dropped together.
unsafe impl Send for Loaded {}
// SAFETY: a shared `Loaded` only gives its address, and the code there keeps no state of its own.
unsafe impl Sync for Loaded {}

impl Loaded {
    /// `fill` defines `entry` in the module, and what it returns is passed on.
    pub fn new<T>(
        effort: Effort,
        fill: impl for<'c> FnOnce(&'c Context, &Module<'c>) -> Result<T>,
    ) -> Result<(Loaded, T)> {
        let boxed = Box::new(Context::create());
        // SAFETY: the box never moves its contents, and outlives the module and the engine, its only borrowers.
        let context: &'static Context = unsafe { &*std::ptr::from_ref(&*boxed) };
        let module = context.create_module("jit");
        let extra = fill(context, &module)?;
        let machine = Machine::new(effort.level_for(&module)?, true)?;
        machine.prepare(&module)?;
        machine.optimise(&module)?;
        let engine = module.create_jit_execution_engine(machine.level)?;
        let address = engine.get_function_address("entry").map_err(|error| error.to_string())?;
        Ok((Loaded { address, _engine: engine, _context: boxed }, extra))
    }
}

/// What to compile ahead of time, and how C calls the result.
pub enum Entry<'a> {
    /// `uint32_t symbol(void *unused, void *frame, const void *arguments, void *result)`, with the arguments laid out
    /// as a tuple. The frame holds nothing between calls.
    Function(&'a Function),
    /// `uint32_t symbol(void *host, void *frame, uint32_t resume)`, which runs one activation or resumes one. The
    /// frame begins with the state, as a tuple.
    Proc(&'a Proc),
}

/// Its code returns 0, or 1 more than the index in `sites` of the place where it stopped.
pub struct EntryPoint {
    /// In the IR.
    pub name: String,
    /// In the object file.
    pub symbol: String,
    /// The places at which the code can stop.
    pub sites: Vec<Site>,
    /// In bytes. The frame is aligned to 8.
    pub frame_size: usize,
    /// For a proc, the byte of the frame that is set when an activation changes the state.
    pub changed: usize,
}

/// All that LLVM made of some entries.
pub struct Artefacts {
    /// As it was emitted.
    pub llvm_ir: String,
    /// After LLVM's passes.
    pub optimised_llvm_ir: String,
    /// The text of what `object` holds.
    pub assembly: Vec<u8>,
    /// An ELF file for any x86-64 CPU.
    pub object: Vec<u8>,
    /// One for each that was asked for, in that order.
    pub entries: Vec<EntryPoint>,
}

/// Defines each entry under its symbol. Traces and covers are left out, and the object needs nothing but the C library.
pub fn compile_ahead(
    package: &Package,
    entries: &[(String, Entry<'_>)],
    opt_level: u8,
) -> Result<Artefacts> {
    let (machine, context) = (Machine::new(opt_level, false)?, Context::create());
    let module = context.create_module("design");
    let define = |(symbol, entry): &(String, Entry<'_>)| {
        let emitter = Emitter::new(&context, &module, package, Host::Absent);
        let (name, plan, changed) = match entry {
            Entry::Function(function) => {
                (&function.name, emitter.function_entry(function, symbol)?, 0)
            }
            Entry::Proc(proc) => emitter
                .proc_entry(proc, symbol)
                .map(|plan| (&proc.name, plan.plan, plan.changed))?,
        };
        Ok(EntryPoint {
            name: name.clone(),
            symbol: symbol.clone(),
            sites: plan.sites,
            frame_size: plan.frame_size,
            changed,
        })
    };
    let entries = entries.iter().map(define).collect::<Result<_>>()?;
    machine.prepare(&module)?;
    let llvm_ir = module.to_string();
    machine.optimise(&module)?;
    // Writing a module changes it.
    let write = |kind| {
        Ok::<_, crate::Error>(
            machine.inner.write_to_memory_buffer(&module.clone(), kind)?.as_slice().to_vec(),
        )
    };
    let (assembly, object) = (write(FileType::Assembly)?, write(FileType::Object)?);
    Ok(Artefacts { llvm_ir, optimised_llvm_ir: module.to_string(), assembly, object, entries })
}

/// An ELF file for any x86-64 CPU, and LLVM's description of how that lays out data.
pub(crate) fn object_of(module: &Module) -> Result<(Vec<u8>, String)> {
    let machine = Machine::new(crate::Jit::default().opt_level, false)?;
    machine.prepare(module)?;
    machine.optimise(module)?;
    let object = machine.inner.write_to_memory_buffer(module, FileType::Object)?;
    let data_layout = module.get_data_layout().as_str().to_string_lossy().into_owned();
    Ok((object.as_slice().to_vec(), data_layout))
}
