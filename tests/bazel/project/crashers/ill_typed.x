// BEGIN_CONFIG
// sample_options { input_is_dslx: true optimize_ir: true codegen: true codegen_args: "--pipeline_stages=2" }
// inputs { function_args { args: "bits[8]:0x2; bits[8]:0xff" } }
// END_CONFIG
fn main(a: u8, b: u8) -> u9 { a * b }
