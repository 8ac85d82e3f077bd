//! A module's types, written for the SystemVerilog and C++ code around a design.
//!
//! Invariants:
//! - With the default field order, a SystemVerilog type has the bits of the port that code generation
//!   gives the same DSLX type.
//! - A name that the source decides is never changed silently: a clash between two is an error. Only
//!   the names that this crate makes up give way.
//! - The output follows the order of the source, and nothing here does I/O.

#![warn(missing_docs)]

mod cpp;
mod system_verilog;

pub use cpp::cpp_header;
pub use cpp::names::field_name as cpp_field_name;
pub use system_verilog::{EnumNaming, FieldOrder, PortPackage, SvOptions, system_verilog};
