//! A temporary folder in which to run `dslx-native`.

pub use dslx_sandbox::Outcome;

pub const DSLX: &str = crate::PROGRAM;

pub struct ThisProgram;

impl dslx_sandbox::Program for ThisProgram {
    const PATH: &str = DSLX;
    const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
}

pub type Sandbox = dslx_sandbox::Sandbox<ThisProgram>;
