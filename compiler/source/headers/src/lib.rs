//! A module's types, written for the SystemVerilog and C++ code around a design.

mod cpp;
mod system_verilog;

pub use cpp::cpp_header;
pub use cpp::names::field_name as cpp_field_name;
pub use system_verilog::{EnumNaming, FieldOrder, SvOptions, system_verilog};
