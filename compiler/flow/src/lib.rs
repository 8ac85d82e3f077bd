//! DSLX to Verilog, as a library. The commands, the C API, the fuzzer and the language server all
//! stand on it.
//!
//! [`compile`] is the whole flow in one call:
//!
//! ```
//! use dslx_flow::{Memory, Options, compile};
//!
//! let files = Memory::default()
//!     .with("step.x", "pub const STEP = u8:3;")
//!     .with("counter.x", "import step; fn advance(count: u8) -> u8 { count + step::STEP }");
//! let mut options = Options::default();
//! options.hardware.scheduling.pipeline_stages = Some(2);
//!
//! let generated = compile(&files, "counter.x", options)?;
//! assert!(generated.verilog().contains("module advance"));
//! # Ok::<(), dslx_flow::Error>(())
//! ```
//!
//! Or take the steps one at a time: [`check`] gives a [`Checked`] program, [`Checked::convert`] a
//! [`Design`] in IR, and [`Design::generate`] the [`Generated`] hardware.
//!
//! ```
//! use dslx_flow::{HardwareOptions, Memory, Part, RootFile, SourceOptions, check};
//!
//! let root = RootFile::with_text("flip.x", "fn flip(x: u4) -> u4 { !x }");
//! let checked = check(&Memory::default(), &[root], &SourceOptions::default())?;
//! let mut design = checked.convert(Part::Top("flip"), &Default::default())?;
//! design.optimise(&Default::default())?;
//! assert!(design.package.to_string().contains("top fn __flip__flip"));
//!
//! let options = HardwareOptions { is_pipeline: false, ..Default::default() };
//! assert!(design.generate(options)?.verilog().contains("module __flip__flip"));
//! # Ok::<(), dslx_flow::Error>(())
//! ```
//!
//! # Invariants
//!
//! - Nothing here prints, writes a file, starts a process or reads the environment. Files are read
//!   only through the [`Files`] that the caller gives, and warnings come back as [`Findings`].
//! - The same inputs and options give the same bytes.
//! - Each default is stated once: in the `Default` of a stage's own options, or else in [`flags`].
//! - The stages recurse as deeply as the source nests. For the deepest source that the limits
//!   allow, call them on a stack of [`STACK_BYTES`].

#![warn(missing_docs)]

mod build;
mod design;
mod error;
mod explore;
mod files;
pub mod flags;
mod forms;
mod hardware;
mod interface;
mod origin;
mod port_package;
mod review;
mod schedules;
mod source;

pub use build::{Options, compile};
pub use design::Design;
pub use error::{Error, Findings, Result};
pub use explore::{Build, Exploration, Figures, Request};
pub use files::{Disk, Files, Memory, decode_text, read_limited};
pub use forms::Form;
pub use hardware::{Fallbacks, Generated, HardwareOptions};
pub use port_package::sv_package;
pub use schedules::Schedules;
pub use source::{
    Checked, EMBEDDED_LIBRARY, FileLoader, Part, RootFile, SourceOptions, analyse, check,
};
/// The stages, whose option and result types are part of this interface.
pub use {
    dslx_codegen as codegen, dslx_diag as diag, dslx_ir as ir, dslx_lower as lower,
    dslx_opt as opt, dslx_schedule as schedule, dslx_sema as sema, dslx_timing as timing,
};

/// A stack with room for the deepest nesting that the limits allow. Only the pages that are touched
/// cost anything.
pub const STACK_BYTES: usize = 1 << 30;
