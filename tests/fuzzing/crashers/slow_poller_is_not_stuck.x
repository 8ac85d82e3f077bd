// BEGIN_CONFIG
// exception: "the block interpreter: the hardware stopped early"
// sample_options {
//   input_is_dslx: true
//   sample_type: SAMPLE_TYPE_PROC
//   ir_converter_args: "--top=main"
//   convert_to_ir: true
//   optimize_ir: true
//   use_jit: false
//   codegen: true
//   codegen_args: "--opt_level=2"
//   codegen_args: "--delay_model=unit"
//   codegen_args: "--clock_period_ps=1"
//   codegen_args: "--worst_case_throughput=0"
//   codegen_args: "--reset=rst"
//   proc_ticks: 40
//   with_valid_holdoff: true
//   answers_follow_requests: true
//   opt_level: 2
// }
// inputs {
//   channel_inputs {
//     inputs {
//       channel_name: "_lead"
//       values: "bits[8]:0x3"
//       values: "bits[8]:0x5"
//     }
//   }
// }
// END_CONFIG
// The stages before the state loop fill with activations that found nothing, and each takes the whole loop.
fn stir(start: u8, by: u8) -> u8 {
    for (_, mixed) in u32:0..u32:24 { (mixed * mixed) + by }(start)
}

proc main {
    lead: chan<u8> in;
    output: chan<u8> out;

    config(lead: chan<u8> in, output: chan<u8> out) { (lead, output) }

    init { u8:1 }

    next(total: u8) {
        let (tok, value, valid) = recv_non_blocking(join(), lead, u8:0);
        let stirred = stir(value, value);
        let new = stir(total ^ stirred, stirred);
        send_if(tok, output, valid, new);
        if valid { new } else { total }
    }
}
