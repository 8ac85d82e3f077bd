// BEGIN_CONFIG
// exception: "no progress in 120 s"
// sample_options {
//   input_is_dslx: true
//   sample_type: SAMPLE_TYPE_FUNCTION
//   ir_converter_args: "--top=main"
//   ir_converter_args: "--lower_to_proc_scoped_channels=true"
//   convert_to_ir: true
//   optimize_ir: true
//   use_jit: false
//   codegen: true
//   codegen_args: "--use_system_verilog=false"
//   codegen_args: "--opt_level=3"
//   codegen_args: "--max_inline_depth=1"
//   codegen_args: "--delay_model=unit"
//   codegen_args: "--pipeline_stages=7"
//   codegen_args: "--flop_inputs=false"
//   codegen_args: "--flop_outputs=true"
//   codegen_args: "--manual_load_enable_signal=load_enable"
//   codegen_args: "--flop_outputs=true"
//   simulate: false
//   timeout_seconds: 120
//   with_valid_holdoff: true
//   opt_level: 2
// }
// inputs {
//   function_args {
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x0; bits[1]:0x1"
//     args: "bits[1]:0x0; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x0; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x0; bits[1]:0x1"
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x0; bits[1]:0x0"
//     args: "bits[1]:0x0; bits[1]:0x1"
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x0; bits[1]:0x1"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x0; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x0; bits[1]:0x0"
//     args: "bits[1]:0x1; bits[1]:0x1"
//     args: "bits[1]:0x1; bits[1]:0x0"
//     args: "bits[1]:0x0; bits[1]:0x0"
//     args: "bits[1]:0x0; bits[1]:0x0"
//     args: "bits[1]:0x0; bits[1]:0x0"
//     args: "bits[1]:0x0; bits[1]:0x1"
//   }
// }
// END_CONFIG
fn generic19<K: u32, S: bool, N: u32, M: u32, R: u32 = {N + M + K}>(a: xN[S][N], b: uN[M]) -> xN[S][R] {
    (a as xN[S][R]) - (b as xN[S][R])
}

fn helper25(x26: u1, x27: s8[3]) -> s8[3] {
    let x28: s8[3] = update(x27, u32:0, (x26 as s8));
    x28
}

fn helper22(x23: (), x24: s52) -> (s52, s8[3], ()) {
    let x29 = helper25((x24 as u1), [(x24 as s8), (x24 as s8), (x24 as s8)]);
    let x30 = x24 - x24;
    (x30, x29, x23)
}

fn helper5(x6: s1) -> s1 {
    let x7: s1 = x6 << ((x6 as u1) - u1:0);
    let x39: s1 = match (x7 as u4) { u4:0 => { let x10: u1 = (x6 as u1) ++ (encode(((for (x8, x9): (u5, s1) in u5:0..u5:3 { s1:0 }(x7)) as u1))); x6 }, u4:1..=u4:4 | u4:6..u4:7 => { let x13 = bit_slice_update((({ let (x11, x12) = smulp((if (x6 as u1) { s1:0 } else if (x6 as u1) { x7 } else if (x6 as u1) { s1:0 } else { x7 }), x7); (x11 + x12) as s1 }) as u1), u32:0, (x7 as u1)); let x14: uN[0] = encode(x13); s1:0 }, u4:10 => { let x15: s1 = (x7 % x7) | (x7 - x7 | x7 * s1:-1 + s1:0); x6 }, u4:3 => { let x16 = (x7 as u1) ++ (x6 as u1); let x17: u5 = (x16 as u5) - u5:19 + (x6 as u5) + (x7 as u5); x6 }, x18 => { let x37 = bit_slice_update(x18, (x7 as u2), ((match (((x18 as u3) & (x7 as u3)), ((generic19<u32:3>(x6, (x7 as u1))) as u1)) { (u3:3..u3:5, u1:1..=u1:1) | (u3:5, u1:1..=u1:1) => { x6 }, (u3:7, _) => { let x20 = (x6 as s6); let x21: uN[0] = ((x20 as u6))[5:5]; x6 }, (_, u1:0) | (_, u1:0..=u1:0) => { x7 }, (u3:2..=u3:5, u1:1..=u1:1) => { let (x31, x32, ..) = helper22((), (x6 as s52)); let x33: s52 = match u1:1 { u1:1 => { x31 }, _ => { x31 } }; x7 }, x34 => { let x36: (u3, u1) = match (x7 as u1) { u1:0..=u1:1 => { (u3:2, (x7 as u1)) }, u1:0 => { x34 }, x35 => { x34 } }; x7 } }) as u1)); let x38 = gate!((x6 as u1), x7); x6 } };
    x39
}

fn main(x1: s1, x2: s1) -> (s1[6], u2) {
    let x3 = one_hot((x1 as u1), true);
    let x4 = one_hot((x1 as u1), false);
    let x40: s1[6] = map((s1[6]:[x2, (x1 >> (x4 as u1)), ((x2 ^ x1 - x1) + 0), x1, x2, x2, ...]), helper5);
    (x40, x3)
}

