// BEGIN_CONFIG
// exception: "optimised IR in the interpreter: when answers follow requests, result miscompare\n channel: _output16, value 0\nexpected: (bits[8]:0x2a, [bits[8]:0xce, bits[8]:0xfd, bits[8]:0x19])\n  actual: nothing"
// sample_options {
//   input_is_dslx: true
//   sample_type: SAMPLE_TYPE_PROC
//   ir_converter_args: "--top=main"
//   ir_converter_args: "--lower_to_proc_scoped_channels=true"
//   convert_to_ir: true
//   optimize_ir: true
//   use_jit: false
//   codegen: true
//   codegen_args: "--use_system_verilog=true"
//   codegen_args: "--opt_level=3"
//   codegen_args: "--delay_model=unit"
//   codegen_args: "--clock_period_ps=2000"
//   codegen_args: "--recover_after_minimizing_clock=true"
//   codegen_args: "--scheduling_strategy=asap"
//   codegen_args: "--flop_inputs=true"
//   codegen_args: "--flop_outputs=true"
//   codegen_args: "--reset=rst"
//   codegen_args: "--reset_active_low=false"
//   codegen_args: "--reset_asynchronous=false"
//   codegen_args: "--reset_data_path=false"
//   codegen_args: "--fifo_module="
//   codegen_args: "--worst_case_throughput=3"
//   codegen_args: "--minimize_worst_case_throughput=true"
//   codegen_args: "--merge_on_mutual_exclusion=true"
//   codegen_args: "--add_idle_output=true"
//   codegen_args: "--flop_inputs_kind=zerolatency"
//   codegen_args: "--flop_outputs_kind=zerolatency"
//   simulate: false
//   timeout_seconds: 120
//   proc_ticks: 154
//   with_valid_holdoff: true
//   opt_level: 3
//   answers_follow_requests: true
// }
// inputs {
//   channel_inputs {
//     inputs {
//       channel_name: "_lead"
//       values: "((bits[2]:0x3, bits[8]:0x4, bits[8]:0xe8), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[8]:0xcb, bits[8]:0xd7), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[8]:0x2, bits[8]:0xa5), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[8]:0x5b, bits[8]:0x72), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[8]:0x5c, bits[8]:0x1), bits[4]:0x5)"
//       values: "((bits[2]:0x0, bits[8]:0x3b, bits[8]:0xf0), bits[4]:0x5)"
//       values: "((bits[2]:0x0, bits[8]:0x1c, bits[8]:0x19), bits[4]:0x5)"
//       values: "((bits[2]:0x0, bits[8]:0x25, bits[8]:0xc7), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[8]:0xd0, bits[8]:0xea), bits[4]:0x5)"
//       values: "((bits[2]:0x0, bits[8]:0x6f, bits[8]:0x15), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[8]:0xc5, bits[8]:0x23), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[8]:0x51, bits[8]:0x10), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[8]:0x7f, bits[8]:0xe6), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[8]:0x2a, bits[8]:0x0), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[8]:0x0, bits[8]:0x7f), bits[4]:0x5)"
//       values: "((bits[2]:0x2, bits[8]:0x34, bits[8]:0xfb), bits[4]:0x5)"
//     }
//     inputs {
//       channel_name: "_input11"
//       values: "bits[8]:0x9e"
//       values: "bits[8]:0x1"
//       values: "bits[8]:0x5"
//       values: "bits[8]:0x75"
//       values: "bits[8]:0x0"
//       values: "bits[8]:0x7e"
//       values: "bits[8]:0x77"
//       values: "bits[8]:0x9"
//       values: "bits[8]:0xce"
//       values: "bits[8]:0xb7"
//       values: "bits[8]:0x4a"
//       values: "bits[8]:0xf0"
//       values: "bits[8]:0xbb"
//       values: "bits[8]:0x28"
//       values: "bits[8]:0x0"
//       values: "bits[8]:0xcf"
//       values: "bits[8]:0x4"
//       values: "bits[8]:0x9d"
//     }
//   }
// }
// END_CONFIG
fn generic6<K: u32, S: bool, N: u32, M: u32, R: u32 = {N + M + K}>(a: xN[S][N], b: uN[M]) -> xN[S][R] {
    ((a as xN[S][R]) >> b) ^ (b as xN[S][R])
}

proc main {
    lead: chan<((u2, u8, u8), u4)> in;
    output9: chan<u8> out;
    input11: chan<u8> in;
    output16: chan<(u8, u8[3])> out;
    config(lead: chan<((u2, u8, u8), u4)> in, output9: chan<u8> out, input11: chan<u8> in, output16: chan<(u8, u8[3])> out) {
        (lead, output9, input11, output16)
    }
    init { (u8:0x71, [u8:0xce, u8:0xfd, u8:25]) }
    next(state: (u8, u8[3])) {
        let (x1, x2) = state;
        let (tok, ((x3, x4, x5), tag)) = recv(join(), lead);
        let selector = (x5 as u1);
        let x7 = x4 ++ (bit_slice_update(x3, u32:0, (generic6<u32:1>(x4, x4))));
        let x8 = (if selector { (x4 + x1) } else { x1 });
        let tok10 = send_if(tok, output9, selector, (if selector { (x5 + x8) } else { x4 }));
        let (tok12, x13) = recv(tok, input11);
        let tok14 = send(join(tok, tok10), output9, (if !selector { (x13 + (x7 as u8)) } else { x1 }));
        let x15 = (if selector { (x13 - x5) } else { x1 });
        let tok17 = send_if(join(tok14, tok), output16, selector, (x15, x2));
        ((x5 ^ x1), update(x2, (x15 as u7), (x1 + x4)))
    }
}

