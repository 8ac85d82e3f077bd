// BEGIN_CONFIG
// exception: "no progress in 120 s, in the scheduler: one operand came into a node by two arcs"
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
//   codegen_args: "--delay_model=asap7"
//   codegen_args: "--pipeline_stages=7"
//   codegen_args: "--flop_inputs=false"
//   codegen_args: "--flop_outputs=false"
//   codegen_args: "--reset=rst"
//   codegen_args: "--reset_active_low=true"
//   codegen_args: "--reset_asynchronous=false"
//   codegen_args: "--reset_data_path=true"
//   simulate: false
//   timeout_seconds: 120
//   with_valid_holdoff: true
//   opt_level: 3
// }
// inputs {
//   function_args {
//     args: "bits[4]:0xd; (bits[1]:0x1, bits[5]:0x7, bits[0]:0x0); bits[88]:0x21_ff37_46c2_78b9_38f6_a41e; [bits[82]:0x7c3c_09ab_87cb_d00c_3772, bits[82]:0xdd71_be2d_9138_b863_3c6a]; [bits[1]:0x0]"
//     args: "bits[4]:0xd; (bits[1]:0x0, bits[5]:0xd, bits[0]:0x0); bits[88]:0x76_94a0_a64e_4ddc_baba_b151; [bits[82]:0x10, bits[82]:0x1_6e3d_f0cf_f469_3c91_a697]; [bits[1]:0x1]"
//     args: "bits[4]:0xd; (bits[1]:0x1, bits[5]:0x8, bits[0]:0x0); bits[88]:0x7_ffff_f000_0000; [bits[82]:0x3_61b5_a6fb_45e3_63d4_aab3, bits[82]:0x2]; [bits[1]:0x1]"
//     args: "bits[4]:0xb; (bits[1]:0x0, bits[5]:0x1d, bits[0]:0x0); bits[88]:0x34_b870_28b0_817f_4dbc_72c0; [bits[82]:0xc672_c7c7_9a87_2de9_73bb, bits[82]:0x5204_763b_a8c3_7717_01b6]; [bits[1]:0x0]"
//     args: "bits[4]:0x7; (bits[1]:0x0, bits[5]:0x5, bits[0]:0x0); bits[88]:0x5; [bits[82]:0x1e8b_8d90_f75c_7f13_7183, bits[82]:0x3_2559_6672_a8b3_7391_a2fd]; [bits[1]:0x0]"
//     args: "bits[4]:0x4; (bits[1]:0x0, bits[5]:0xf, bits[0]:0x0); bits[88]:0x6c_3b14_8776_ef33_00fe_9757; [bits[82]:0x138f_a37f_1dfa_0811_1dbe, bits[82]:0x3_bdc5_cbd3_67bb_1e47_9ced]; [bits[1]:0x1]"
//     args: "bits[4]:0xa; (bits[1]:0x1, bits[5]:0x1f, bits[0]:0x0); bits[88]:0xe4_c2e2_6a62_6d9d_fd4c_09b4; [bits[82]:0x1_ffff_ffff_ffff_ffff_ffff, bits[82]:0x1_ac6b_78cd_44b8_77f6_2169]; [bits[1]:0x0]"
//     args: "bits[4]:0x5; (bits[1]:0x1, bits[5]:0x1f, bits[0]:0x0); bits[88]:0x5b_cd7e_2354_74fa_319c_88d6; [bits[82]:0x3_05fd_61a9_fa76_4641_9d43, bits[82]:0x327e_ba3f_2c14_f9af_090c]; [bits[1]:0x1]"
//     args: "bits[4]:0x4; (bits[1]:0x1, bits[5]:0x12, bits[0]:0x0); bits[88]:0xe4_685b_0089_606b_4704_7f52; [bits[82]:0x2_1169_f8f5_7605_b9c3_239a, bits[82]:0x1_ffff_ffff_ffff_ffff_ffff]; [bits[1]:0x0]"
//     args: "bits[4]:0x7; (bits[1]:0x1, bits[5]:0xf, bits[0]:0x0); bits[88]:0xeb_f3c2_1e2c_6aff_2810_3b41; [bits[82]:0x2_5909_1103_a6b0_426e_d2ec, bits[82]:0x2_0000_0000_0000_0000]; [bits[1]:0x1]"
//     args: "bits[4]:0xf; (bits[1]:0x1, bits[5]:0x1f, bits[0]:0x0); bits[88]:0x7f_ffff_ffff_ffff_ffff_ffff; [bits[82]:0x2_cc93_19ba_00d7_cbb5_acc8, bits[82]:0x3_ffff_ffff_ffff_ffff_fffe]; [bits[1]:0x0]"
//     args: "bits[4]:0x2; (bits[1]:0x1, bits[5]:0x7, bits[0]:0x0); bits[88]:0x9; [bits[82]:0x0, bits[82]:0x1fff_ffff_ffff_fff0]; [bits[1]:0x1]"
//     args: "bits[4]:0x0; (bits[1]:0x0, bits[5]:0x3, bits[0]:0x0); bits[88]:0x52_d43a_dfab_61ec_7cc2_5ce3; [bits[82]:0x1_ffff_ffff_ffff_ffff_ffff, bits[82]:0x1_c2f0_c246_2fca_9900_84d1]; [bits[1]:0x0]"
//     args: "bits[4]:0x8; (bits[1]:0x1, bits[5]:0x16, bits[0]:0x0); bits[88]:0x3; [bits[82]:0x1_64f2_cd2b_5548_62b3_0423, bits[82]:0x0]; [bits[1]:0x1]"
//     args: "bits[4]:0x8; (bits[1]:0x0, bits[5]:0xb, bits[0]:0x0); bits[88]:0x7ff_ffff_ffff_fe00; [bits[82]:0x3_ffff_ffff_fffc_0000_0000, bits[82]:0x0]; [bits[1]:0x1]"
//     args: "bits[4]:0x4; (bits[1]:0x1, bits[5]:0x3, bits[0]:0x0); bits[88]:0xe3_c359_148e_fad5_af24_f5b3; [bits[82]:0x1_6dec_a96b_1207_a31c_af71, bits[82]:0x2_b331_36bb_4470_0b44_c4d5]; [bits[1]:0x0]"
//     args: "bits[4]:0x2; (bits[1]:0x1, bits[5]:0x0, bits[0]:0x0); bits[88]:0xea_c8a5_55cf_aebc_8167_f657; [bits[82]:0x2_2b7e_848f_fdc7_9f68_f792, bits[82]:0x19d3_2dbd_60f9_8fa1_d7d7]; [bits[1]:0x1]"
//     args: "bits[4]:0xf; (bits[1]:0x0, bits[5]:0x1b, bits[0]:0x0); bits[88]:0xf_ffff_ffff_fe00_0000; [bits[82]:0x6894_7662_415f_9526_c831, bits[82]:0x7]; [bits[1]:0x0]"
//     args: "bits[4]:0xb; (bits[1]:0x1, bits[5]:0x1e, bits[0]:0x0); bits[88]:0x8d_fa0d_0432_c567_6880_f4ee; [bits[82]:0x2_f5ab_7a97_76ac_d344_10ff, bits[82]:0x0]; [bits[1]:0x1]"
//     args: "bits[4]:0x4; (bits[1]:0x1, bits[5]:0x0, bits[0]:0x0); bits[88]:0x4_0000_0000_0000_0000; [bits[82]:0x0, bits[82]:0x3_ffff_ffff_ffff_ffff_ffff]; [bits[1]:0x1]"
//     args: "bits[4]:0xb; (bits[1]:0x1, bits[5]:0x8, bits[0]:0x0); bits[88]:0x2; [bits[82]:0x3_243d_3b2d_2452_a891_824f, bits[82]:0x8]; [bits[1]:0x0]"
//     args: "bits[4]:0x0; (bits[1]:0x1, bits[5]:0x2, bits[0]:0x0); bits[88]:0x2; [bits[82]:0x40_0000, bits[82]:0x3_647b_1801_6bb8_48ef_4c2d]; [bits[1]:0x0]"
//     args: "bits[4]:0x5; (bits[1]:0x1, bits[5]:0x8, bits[0]:0x0); bits[88]:0x40_0000_0000_0000; [bits[82]:0x2_3615_283f_9641_674d_7e58, bits[82]:0x2_ef6b_83a9_4770_9f57_7046]; [bits[1]:0x0]"
//     args: "bits[4]:0x4; (bits[1]:0x1, bits[5]:0x10, bits[0]:0x0); bits[88]:0x9; [bits[82]:0x1_d784_77b8_0a1f_f23f_7f08, bits[82]:0x3ff_ffff_fffc]; [bits[1]:0x1]"
//     args: "bits[4]:0x5; (bits[1]:0x1, bits[5]:0xf, bits[0]:0x0); bits[88]:0x80_0000_0000; [bits[82]:0x1_d5d2_444c_e6e7_ca77_e277, bits[82]:0x2_0000_0000_0000_0000_0000]; [bits[1]:0x1]"
//     args: "bits[4]:0xf; (bits[1]:0x0, bits[5]:0x4, bits[0]:0x0); bits[88]:0xff_ffff_ffff_ffff_ffff_fffe; [bits[82]:0x2_ac3a_f3ab_1559_5c5e_fc19, bits[82]:0x3_b8fc_4b48_93e7_5a1c_5836]; [bits[1]:0x0]"
//     args: "bits[4]:0x9; (bits[1]:0x1, bits[5]:0x10, bits[0]:0x0); bits[88]:0xffff_ffff_ffff_ffff_fffe; [bits[82]:0x3_ffff_ffff_fff0_0000_0000, bits[82]:0x1ff_8000_0000]; [bits[1]:0x1]"
//     args: "bits[4]:0x8; (bits[1]:0x1, bits[5]:0x8, bits[0]:0x0); bits[88]:0x5a_61b9_b335_d161_5e7f_f656; [bits[82]:0x1_ffff_ffff_ffff_ffff_ffff, bits[82]:0x40]; [bits[1]:0x0]"
//     args: "bits[4]:0xe; (bits[1]:0x0, bits[5]:0x1f, bits[0]:0x0); bits[88]:0x0; [bits[82]:0x0, bits[82]:0x9]; [bits[1]:0x1]"
//     args: "bits[4]:0xb; (bits[1]:0x0, bits[5]:0x1f, bits[0]:0x0); bits[88]:0x2; [bits[82]:0x3, bits[82]:0x577b_c7a8_1441_4ed6_fe52]; [bits[1]:0x1]"
//     args: "bits[4]:0x4; (bits[1]:0x0, bits[5]:0x10, bits[0]:0x0); bits[88]:0xba_ca2c_c242_2778_87ec_0f5a; [bits[82]:0x80, bits[82]:0x1fff_ffff]; [bits[1]:0x0]"
//     args: "bits[4]:0x3; (bits[1]:0x1, bits[5]:0x0, bits[0]:0x0); bits[88]:0x2a_a61f_4d3c_faeb_1b53_22c3; [bits[82]:0x3_cb0d_0e46_f27d_ce71_27cf, bits[82]:0x1_dafc_b1fa_3ce6_1209_11b6]; [bits[1]:0x1]"
//   }
// }
// END_CONFIG
struct Record1 { f0: u1, f1: s5, f2: sN[0] }

enum Choice13 : u64 { M0 = 0xf22ca72a8953d4d6, M1 = 0x5424b687f745b41e, M2 = 0xac2a62a2a6a8d521, M3 = 0 }

fn generic14<K: u32, S: bool, N: u32, M: u32, R: u32 = {N + M + K}>(a: xN[S][N], b: uN[M]) -> xN[S][R] {
    (if N > M { a as xN[S][R] } else { K as xN[S][R] }) / (b as xN[S][R])
}

const CONSTANT15 = generic14<u32:2>(u1:0, uN[65]:0x9197675c054d5aaa);

fn main(x2: u4, x3: Record1, x4: uN[88], x5: uN[82][2], x6: u1[1]) -> (u7, u1[1], uN[82][2], Record1) {
    let x7: uN[88] = !x4;
    let x8 = (x2 as u7) | (x7 as u7);
    let x9: u15 = (x8 as u15) / (x2 as u15);
    let x10: uN[88] = one_hot_sel((x2 as u1), [x4]);
    let x11 = x7 ++ x2;
    let x12: u7 = x8 >> (x8 as u3);
    let x19 = if (x8 == u7:5) { let x16: uN[68] = CONSTANT15; (u7:3 & x8 - (x8 << (x11 as u3)) | (x4 as u7)) } else { let x18 = match (x12 as u2) { u2:1..=u2:2 => { ((x11 as uN[88]) & x7) }, u2:1 => { let x17: u15 = x9 + (x9 & u15:0x4c34); x4 }, _ => { x4 } }; x12 };
    (x19, x6, x5, x3)
}

