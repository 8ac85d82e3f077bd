// BEGIN_CONFIG
// exception: "optimised IR in the interpreter: result miscompare\n channel: sample__output9, value 0\nexpected: bits[5]:0xc\n  actual: bits[5]:0x15"
// sample_options {
//   input_is_dslx: true
//   sample_type: SAMPLE_TYPE_PROC
//   ir_converter_args: "--top=main"
//   ir_converter_args: "--lower_to_proc_scoped_channels=false"
//   convert_to_ir: true
//   optimize_ir: true
//   use_jit: false
//   codegen: true
//   codegen_args: "--use_system_verilog=true"
//   codegen_args: "--opt_level=2"
//   codegen_args: "--source_annotation_strategy=comment"
//   codegen_args: "--delay_model=asap7"
//   codegen_args: "--clock_period_ps=2000"
//   codegen_args: "--recover_after_minimizing_clock=true"
//   codegen_args: "--flop_inputs=true"
//   codegen_args: "--flop_outputs=false"
//   codegen_args: "--reset=rst"
//   codegen_args: "--reset_active_low=false"
//   codegen_args: "--reset_asynchronous=true"
//   codegen_args: "--reset_data_path=true"
//   codegen_args: "--fifo_module="
//   codegen_args: "--worst_case_throughput=0"
//   codegen_args: "--minimize_worst_case_throughput=true"
//   codegen_args: "--merge_on_mutual_exclusion=true"
//   codegen_args: "--add_idle_output=false"
//   codegen_args: "--flop_inputs_kind=flop"
//   codegen_args: "--flop_outputs_kind=skid"
//   codegen_args: "--streaming_channel_data_suffix=_data"
//   simulate: false
//   timeout_seconds: 120
//   proc_ticks: 154
//   with_valid_holdoff: false
//   opt_level: 3
//   answers_follow_requests: false
//   compared_throughput: 3
// }
// inputs {
//   channel_inputs {
//     inputs {
//       channel_name: "sample__lead"
//       values: "((bits[2]:0x2, bits[5]:0x15, bits[5]:0x1c), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[5]:0x10, bits[5]:0xd), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[5]:0x1, bits[5]:0x1e), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[5]:0x1, bits[5]:0x16), bits[4]:0x5)"
//       values: "((bits[2]:0x0, bits[5]:0x19, bits[5]:0x4), bits[4]:0x5)"
//       values: "((bits[2]:0x2, bits[5]:0x5, bits[5]:0x4), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[5]:0x1e, bits[5]:0x19), bits[4]:0x5)"
//       values: "((bits[2]:0x0, bits[5]:0x9, bits[5]:0x2), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[5]:0x7, bits[5]:0x1), bits[4]:0x5)"
//       values: "((bits[2]:0x0, bits[5]:0x9, bits[5]:0x18), bits[4]:0x5)"
//       values: "((bits[2]:0x2, bits[5]:0x1d, bits[5]:0x1f), bits[4]:0x5)"
//       values: "((bits[2]:0x0, bits[5]:0x10, bits[5]:0x9), bits[4]:0x5)"
//       values: "((bits[2]:0x2, bits[5]:0x1b, bits[5]:0x1f), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[5]:0x10, bits[5]:0x1e), bits[4]:0x5)"
//       values: "((bits[2]:0x1, bits[5]:0xe, bits[5]:0x6), bits[4]:0x5)"
//       values: "((bits[2]:0x3, bits[5]:0x16, bits[5]:0x5), bits[4]:0x5)"
//     }
//     inputs {
//       channel_name: "sample__input12"
//       values: "bits[5]:0x1d"
//       values: "bits[5]:0x1e"
//       values: "bits[5]:0x10"
//       values: "bits[5]:0x1"
//       values: "bits[5]:0x0"
//       values: "bits[5]:0x3"
//       values: "bits[5]:0x1b"
//       values: "bits[5]:0xd"
//       values: "bits[5]:0x0"
//       values: "bits[5]:0x2"
//       values: "bits[5]:0x6"
//       values: "bits[5]:0x2"
//       values: "bits[5]:0x6"
//       values: "bits[5]:0x1e"
//       values: "bits[5]:0xe"
//       values: "bits[5]:0x16"
//       values: "bits[5]:0x4"
//       values: "bits[5]:0x3"
//     }
//   }
// }
// END_CONFIG
proc main {
    lead: chan<((u2, u5, u5), u4)> in;
    #[channel_strictness("arbitrary_static_order")]
    output9: chan<u5> out;
    input12: chan<u5> in;
    output17: chan<u5> out;
    config(lead: chan<((u2, u5, u5), u4)> in, output9: chan<u5> out, input12: chan<u5> in, output17: chan<u5> out) {
        (lead, output9, input12, output17)
    }
    init { () }
    next(state: ()) {
        let (tok, ((x1, x2, x3), tag)) = recv(join(), lead);
        assert!(tag == u4:5, "tag_is_intact");
        let selector = (x3 as u2);
        let x4 = rev(x3);
        let x5: u2 = ((x3 << ((x3 as u4) & u4:14)))[u32:1+:u2];
        let x6 = (if (selector == u2:3) { (x4 * x4) } else { x2 });
        let x7 = if (x6 != x4) { x2 } else { x3 };
        let x8 = x2;
        let tok10 = send(tok, output9, (if (selector == u2:0) { (x3 * x7) } else { (x3 * x8) }));
        let tok11 = if (x5 as u1) { send(tok, output9, (if (selector == u2:1) { (x3 * x2) } else { x2 })) } else { send_if(tok, output9, (selector == u2:0), (if (selector == u2:3) { (x8 * x7) } else { x6 })) };
        let (tok13, x14) = recv_if(tok11, input12, (x4 as u1), u5:0);
        let tok15 = send(tok10, output9, (if (selector == u2:0) { (x14 * (x1 as u5)) } else { x14 }));
        let x16 = (if (selector == u2:1) { (x4 * x8) } else { x7 });
        let tok18 = send_if(join(tok15, tok10), output17, (selector == u2:3), x16);
        ()
    }
}

