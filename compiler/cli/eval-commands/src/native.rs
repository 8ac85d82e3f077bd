//! What the commands need from LLVM, and when they ask for it.

use std::marker::PhantomData;

use dslx_bits::Value;
use dslx_eval::Compiler;
use dslx_frame::{Error, Result, native_is_available};
use dslx_ir::{Function, Package};

/// A program without LLVM answers [`Error::NeedsNative`].
pub trait Llvm: 'static {
    /// A JIT at one of LLVM's levels, from 0 to 3.
    fn compiler(opt_level: u8) -> Result<Box<dyn Compiler>>;

    /// Compiles a function ahead of time, with a program that checks it on `calls`.
    fn listings(
        package: &Package,
        function: &Function,
        opt_level: u8,
        calls: &[Call],
    ) -> Result<Listings>;
}

/// One run of a function, for a generated program to repeat.
pub struct Call {
    /// One for each parameter.
    pub arguments: Vec<Value>,
    /// What the interpreter gave.
    pub result: Value,
}

/// A function at each step through LLVM, as text.
pub struct Listings {
    /// As it was generated.
    pub llvm_ir: String,
    /// After LLVM's passes.
    pub optimised_llvm_ir: String,
    /// For this machine.
    pub assembly: String,
    /// LLVM IR for a program that makes the calls, and exits with 0 if all give their results.
    pub main: String,
}

/// What `dslx` has: it leaves all such work to `dslx-native`.
pub struct NoLlvm;

impl Llvm for NoLlvm {
    fn compiler(_: u8) -> Result<Box<dyn Compiler>> {
        Err(Error::NeedsNative)
    }

    fn listings(_: &Package, _: &Function, _: u8, _: &[Call]) -> Result<Listings> {
        Err(Error::NeedsNative)
    }
}

#[derive(clap::Args)]
pub(crate) struct JitFlags<L: Llvm> {
    /// Compiles at once. Otherwise a run is interpreted unless compiling pays.
    #[arg(long)]
    pub eager_jit: bool,
    /// 0 turns LLVM's optimisations off. The other levels are the same.
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(0..=3))]
    pub llvm_opt_level: u8,
    #[arg(skip)]
    llvm: PhantomData<L>,
}

impl<L: Llvm> JitFlags<L> {
    /// The JIT, if it is asked for, or if it is worth having and there is one.
    pub fn compiler(&self, is_worthwhile: bool) -> Result<Option<Box<dyn Compiler>>> {
        if !self.eager_jit && !is_worthwhile {
            return Ok(None);
        }
        match L::compiler(self.llvm_opt_level) {
            Err(Error::NeedsNative) if !self.eager_jit && !native_is_available() => Ok(None),
            result => result.map(Some),
        }
    }
}
