// BEGIN_CONFIG
// exception: "--force_failure was given"
// sample_options {
//   input_is_dslx: true
//   sample_type: SAMPLE_TYPE_FUNCTION
//   ir_converter_args: "--top=main"
//   ir_converter_args: "--lower_to_proc_scoped_channels=true"
//   convert_to_ir: true
//   optimize_ir: true
//   use_jit: true
//   codegen: true
//   codegen_args: "--use_system_verilog=true"
//   codegen_args: "--opt_level=3"
//   codegen_args: "--delay_model=asap7"
//   codegen_args: "--clock_period_ps=3"
//   codegen_args: "--recover_after_minimizing_clock=true"
//   codegen_args: "--flop_inputs=false"
//   codegen_args: "--flop_outputs=false"
//   codegen_args: "--reset=rst"
//   codegen_args: "--reset_active_low=true"
//   codegen_args: "--reset_asynchronous=true"
//   codegen_args: "--reset_data_path=true"
//   simulate: false
//   timeout_seconds: 120
//   with_valid_holdoff: true
//   opt_level: 3
//   llvm_opt_level: 0
// }
// inputs {
//   function_args {
//     args: "bits[1]:0x0; bits[6]:0x2; bits[5]:0x0; bits[4]:0x3"
//     args: "bits[1]:0x1; bits[6]:0x8; bits[5]:0x1; bits[4]:0xc"
//   }
// }
// END_CONFIG
fn main(x1: u1, x2: u6, x3: s5, x4: s4) -> s11 {
    let x5 = zip((x2 as u1[6]), [x3, x3, x3, s5:13, x3, (x4 as s5)]);
    let x21 = (x3 as s11) + (x1 as s11);
    x21
}

