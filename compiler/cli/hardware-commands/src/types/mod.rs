//! The commands that write a module's types for other languages.

pub mod cpp;
pub mod system_verilog;
