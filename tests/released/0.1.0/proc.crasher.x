// BEGIN_CONFIG
// exception: "--force_failure was given"
// sample_options {
//   input_is_dslx: true
//   sample_type: SAMPLE_TYPE_PROC
//   ir_converter_args: "--top=main"
//   ir_converter_args: "--lower_to_proc_scoped_channels=true"
//   convert_to_ir: true
//   optimize_ir: true
//   use_jit: true
//   codegen: true
//   codegen_args: "--use_system_verilog=true"
//   codegen_args: "--opt_level=3"
//   codegen_args: "--delay_model=unit"
//   codegen_args: "--clock_period_ps=10"
//   codegen_args: "--recover_after_minimizing_clock=true"
//   codegen_args: "--scheduling_strategy=asap"
//   codegen_args: "--flop_inputs=true"
//   codegen_args: "--flop_outputs=true"
//   codegen_args: "--reset=rst"
//   codegen_args: "--reset_active_low=false"
//   codegen_args: "--reset_asynchronous=false"
//   codegen_args: "--reset_data_path=false"
//   codegen_args: "--fifo_module="
//   codegen_args: "--worst_case_throughput=0"
//   codegen_args: "--minimize_worst_case_throughput=false"
//   codegen_args: "--merge_on_mutual_exclusion=false"
//   codegen_args: "--add_idle_output=true"
//   codegen_args: "--flop_inputs_kind=zerolatency"
//   codegen_args: "--flop_outputs_kind=zerolatency"
//   codegen_args: "--register_merge_strategy=None"
//   simulate: false
//   timeout_seconds: 120
//   proc_ticks: 144
//   with_valid_holdoff: true
//   opt_level: 3
//   llvm_opt_level: 0
// }
// inputs {
//   channel_inputs {
//     inputs {
//       channel_name: "_lead"
//       values: "(bits[4]:0x0, bits[4]:0x5)"
//       values: "(bits[4]:0x9, bits[4]:0x5)"
//     }
//   }
// }
// END_CONFIG
proc Stage0 {
    lead: chan<(u4, u4)> in;
    output12: chan<s3[3]> out;
    config(lead: chan<(u4, u4)> in, output12: chan<s3[3]> out) {
        (lead, output12)
    }
    init { (u1:1,) }
    next(state: (u1,)) {
        let (x1,) = state;
        let (tok, (x2, tag)) = recv(join(), lead);
        let x3: u1 = x1 < u1:0;
        let x4 = x3 > x1;
        let x5: s12 = s12::ZERO;
        let x6: s3[3] = all_ones!<s3[3]>();
        let x11: s3[3] = match x2 { u4:1 | u4:15 => { let x7: u1 = x5 as u1; let x8: u1 = (x2 != x2) || x3; [s3:-3, (x8 as s3), (x7 as s3)] }, u4:0 => { x6 }, u4:5..=u4:6 => { let x9 = x5 + x5; x6 }, u4:0..=u4:14 => { x6 }, _ => { let x10 = x4 << ((x4 as u7) | u7:2); x6 } };
        let tok13 = send_if(tok, output12, x1, x11);
        (x1,)
    }
}

proc Stage1 {
    link14: chan<s3[3]> in;
    output20: chan<u2> out;
    config(link14: chan<s3[3]> in, output20: chan<u2> out) {
        (link14, output20)
    }
    init { () }
    next(state: ()) {
        let (tok, x15) = recv(join(), link14);
        let x16: u1 = u1:0 >> u32:0;
        let x17: u2 = x16 ++ (decode<u1>(x16));
        let x19: u2 = match (u2:1, (x16 as u3)) { (u2:1, u3:0..=u3:4) => { x17 }, (u2:1, _) => { let x18 = array_rev(x15); (x16 as u2) }, (u2:2, u3:7) => { (x17 * x17) }, (_, u3:1) | (u2:0..=u2:3, u3:4) => { x17 }, (u2:0..u2:3, _) => { x17 }, _ => { x17 } };
        let tok21 = send_if(join(tok, tok), output20, x16, u2:1);
        ()
    }
}

proc main {
    config(lead: chan<(u4, u4)> in, output20: chan<u2> out) {
        let (output12, link14) = #[channel(depth=3, bypass=true, register_push_outputs=false, register_pop_outputs=false)] chan<s3[3]>("link14");
        spawn Stage0(lead, output12);
        spawn Stage1(link14, output20);
        ()
    }
    init { () }
    next(state: ()) { () }
}
