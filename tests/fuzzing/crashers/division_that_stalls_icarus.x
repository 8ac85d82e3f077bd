// BEGIN_CONFIG
// exception: "no progress in 120 s, in Icarus, on a division of 200 bits"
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
//   codegen_args: "--opt_level=2"
//   codegen_args: "--source_annotation_strategy=directive"
//   codegen_args: "--delay_model=sky130"
//   codegen_args: "--pipeline_stages=3"
//   codegen_args: "--scheduling_strategy=asap"
//   codegen_args: "--flop_inputs=true"
//   codegen_args: "--flop_outputs=false"
//   simulate: true
//   simulator: "iverilog"
//   timeout_seconds: 120
//   with_valid_holdoff: true
//   opt_level: 3
// }
// inputs {
//   function_args {
//     args: "bits[200]:0x9a_2e97_8f4c_1200_1996_0c32_2962_a4fb_79e5_7867_6180_3028_8c00; bits[200]:0x9a_2e97_8f4c_1200_1996_0c32_2962_a4fb_79e5_7867_6180_3028_8c00"
//     args: "bits[200]:0xff_ffff_ffff_ffff_ffff_ffff_fff8_0000_0000_0000_0000_0000_0000; bits[200]:0x77_673e_63f6_68b4_571e_7b98_dbbc_e9e9_cca5_0079_f803_ec76_c643"
//     args: "bits[200]:0x1_2d3d_3762_b729_c463_8349_6c86_bdaf_4dd0_c749_1a55_67b0_411c; bits[200]:0x1_2d3d_3762_b729_c463_8349_6c86_bdaf_4dd0_c749_1a55_67b0_411c"
//     args: "bits[200]:0xf_ffff_ffff_ffff_fffe_0000_0000; bits[200]:0xe1_3a97_ccf8_c2b6_2e2f_f959_39e5_cf87_d71f_2d21_b70e_adb0_dafe"
//     args: "bits[200]:0x93_d487_9e24_bd23_3c14_8e10_3162_713a_ed96_1966_2a88_62f7_afaa; bits[200]:0x93_d487_9e24_bd23_3c14_8e10_3162_713a_ed96_1966_2a88_62f7_afaa"
//     args: "bits[200]:0x6_0000_0000; bits[200]:0x10"
//     args: "bits[200]:0x82_ac1b_a5c9_7109_6568_ff64_f482_5991_0b4c_d2f3_ddb4_fa29_be60; bits[200]:0xff_ffff_ffff_ffff_ffff_0000_0000_0000_0000_0000_0000"
//     args: "bits[200]:0x0; bits[200]:0x7f_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff"
//     args: "bits[200]:0x13_c8d8_b5f4_6447_b5e8_ef88_353b_8945_3375_2ed4_cadd_bf4a_acb2; bits[200]:0x1000_0000_0000_0000"
//     args: "bits[200]:0x56_0d30_5c18_64b3_39da_1e3a_9475_a202_11a1_44e5_29c9_5584_1b5c; bits[200]:0x55_e3c0_a037_8ef4_2aee_1322_9691_d385_139f_bbf8_2a72_24a7_2f90"
//     args: "bits[200]:0x80_0000_0000_0000_0000_0000; bits[200]:0x8c_5b93_6e8f_524b_5bdb_687d_7c17_0739_3dd8_9290_c335_8a4b_8b89"
//     args: "bits[200]:0xbb_9a84_1f87_65ee_e43a_5ae5_f9b5_4f00_68d6_3713_a01d_4ad8_9ed5; bits[200]:0x91_e064_c0b2_a6bd_6b1f_033b_0db1_7a3c_e574_0835_57a6_1b47_5756"
//     args: "bits[200]:0xff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_fffd; bits[200]:0x20_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000"
//     args: "bits[200]:0x66_0613_ce83_df7a_2975_5bce_9e01_6944_2012_d0af_c277_8378_cfbf; bits[200]:0x80_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000"
//     args: "bits[200]:0x7; bits[200]:0x1"
//     args: "bits[200]:0xea_3495_553f_7e3a_f3b4_ddab_0ae9_8142_dc83_4d55_ce2b_874a_bdec; bits[200]:0x4e_d82f_ca04_fc69_a2ba_20d4_55e7_ff70_125d_f731_e42e_d72d_e437"
//     args: "bits[200]:0x70_2579_71f9_d19c_ad1f_91de_a176_9139_eaf6_a1af_46a8_1258_9a45; bits[200]:0x2"
//     args: "bits[200]:0x65_6641_3fca_2598_ddc1_bcca_c2e0_64ec_f6f9_2dff_3f6f_10d0_5e8d; bits[200]:0x65_6641_3fca_2598_ddc1_bcca_c2e0_64ec_f6f9_2dff_3f6f_10d0_5e8d"
//     args: "bits[200]:0xff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff; bits[200]:0xe7_5688_b7eb_7e43_2313_9126_88da_344e_cc50_a653_2de8_2155_e352"
//     args: "bits[200]:0x1ff_ffff_ffff_ffff_ffff_f000_0000_0000_0000; bits[200]:0x80_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000"
//     args: "bits[200]:0xc_6caa_0ede_40ff_3c7f_e43d_7b4a_e66d_0243_e09d_2fe0_380d_533b; bits[200]:0x1"
//     args: "bits[200]:0x3; bits[200]:0x40_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000"
//     args: "bits[200]:0xff_ffff_ffff_ffff_ffff_ffff_ffff_fc00_0000_0000_0000_0000_0000; bits[200]:0x80_0000_0000_0000"
//     args: "bits[200]:0x0; bits[200]:0x9d_bb76_596f_2253_490e_7f42_ebb9_c908_86ca_3c32_9050_a168_9f2f"
//     args: "bits[200]:0x1a_e648_f57b_148f_e7c8_96f1_9feb_8eb9_5768_b2b5_4ea6_86d6_5dd7; bits[200]:0x1a_e648_f57b_148f_e7c8_96f1_9feb_8eb9_5768_b2b5_4ea6_86d6_5dd7"
//     args: "bits[200]:0xcc_3f7c_0b8a_fa7e_7374_ca2e_917b_3eaf_cb55_fbb9_d920_9383_f1e6; bits[200]:0xf4_9434_394f_6181_235d_5ba1_6b84_56e5_9a4b_751c_0f49_b75f_86e2"
//     args: "bits[200]:0x3; bits[200]:0xff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_fffd"
//     args: "bits[200]:0x20_39e9_15d9_c00d_ab65_1b72_7b73_9741_9c27_04c3_4e0a_c74a_ce9e; bits[200]:0x18_22f5_cbc3_cbbe_967a_3047_ce04_3860_0f44_770f_8e3d_d45a_9230"
//     args: "bits[200]:0xa8_c354_ba33_c2c7_eb7a_665f_6a32_a4bb_423d_486e_2dd4_3658_b651; bits[200]:0xd8_859b_7370_c756_c86e_677f_eabe_8ae1_6548_669a_8620_5624_2af9"
//     args: "bits[200]:0x7e_75de_91fd_153c_fdce_75a4_6138_6933_5dea_6be3_b8cb_1c47_65f2; bits[200]:0x13_0c76_76c7_48a6_7a44_bc29_c8ec_2926_5d2c_5cb6_cb31_3d1a_ee18"
//     args: "bits[200]:0xdc_ffe1_0b53_14ed_112a_9d70_a379_4957_7746_395a_3c53_607c_0a98; bits[200]:0x0"
//     args: "bits[200]:0xff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_fffd; bits[200]:0x7b_9eba_ae24_ac32_3152_3af7_b2b1_8ab0_b02e_53bb_fada_ac7b_4abc"
//   }
// }
// END_CONFIG
const CONSTANT11 = zero!<u4>();

fn helper7(x8: uN[200], x9: sN[143][1]) -> (u4, sN[78], sN[143][1]) {
    let x10: sN[78] = x8[(x8 as u1)+:sN[78]];
    let x12 = CONSTANT11;
    (x12, x10, x9)
}

fn generic20<K: u32, S: bool, N: u32, M: u32, R: u32 = {N + M + K}>(a: xN[S][N], b: uN[M]) -> xN[S][R] {
    (if N > M { a as xN[S][R] } else { K as xN[S][R] }) / (b as xN[S][R])
}

fn main(x1: uN[200], x2: uN[200]) -> (u4, sN[78], sN[143][1]) {
    let x3: uN[200] = x1 >> (x2 as u9);
    let x6: uN[200] = if (x2 == uN[200]:0x6a461678b29eb28258d06caec61fc073635056278d5638f9eb) { x3 } else { let x4 = widening_cast<uN[207]>(x3); let x5 = x4 * x4; x2 };
    let (x13, x14, x15) = helper7(x3, [(x2 as sN[143])]);
    let x16: u1 = x14 >= sN[78]:7;
    let x17: u1 = (x16 < x16) && x16;
    let x22: uN[200] = bit_slice_update(x1, (x16 as u8), (match (x16 as u2) { u2:3 => { let x18: sN[143][1] = update(x15, u32:0, (x13 as sN[143])); let x19: u1 = x13[1:2]; (x19 & (x6 as u1)) }, u2:2 => { x17 }, _ => { let x21 = generic20<u32:3>(x1, x17); u1:0 } }));
    let x23: uN[200] = x22 | x3;
    let x24 = helper7(x23, [((sN[143]:0x7ffffffffffffffffffffff00000000000 * (x14 as sN[143]) + (sN[143]:0 << (x16 as u8)) & (x16 as sN[143]) + (x6 as sN[143])) >> ((x23 as u7) * u7:63))]);
    let x28: (u4, sN[78], sN[143][1]) = if (x6 >= (uN[200]:0x2b849fe43f0ceb6cecd6b7899fe718a8d79b89c95baf04d9a6 / x23)) { let x25 = x3 ^ 0x5b690ee3da4969d832247188d007168024b7c9a0402486ead5; x24 } else if x16 { let x26: u1 = x17 > x17; x24 } else { let x27 = x24.0; (u4:15, sN[78]:0x1201f8f88547a002573b, [sN[143]:0x20000000]) };
    x28
}

