/* verilator lint_off DECLFILENAME */
module two_receives(
  input wire clk,
  input wire rst,
  input wire [32:0] _commands,
  input wire _commands_vld,
  input wire [15:0] _words,
  input wire _words_vld,
  input wire _early_rdy,
  input wire _late_rdy,
  output wire _commands_rdy,
  output wire _words_rdy,
  output wire [15:0] _early,
  output wire _early_vld,
  output wire [31:0] _late,
  output wire _late_vld
);
  reg [32:0] commands_reg;
  reg commands_full;
  reg [15:0] words_reg;
  reg words_full;
  reg words_taken;
  reg [16:0] words_held;
  wire all = commands_full & ~words_taken;
  wire all_1 = all & words_full;
  wire [16:0] choice = words_taken ? words_held : {words_reg, words_full};
  wire all_2 = commands_full & (words_taken | words_full);
  wire mix = commands_reg[11] ^ commands_reg[12];
  wire p = commands_reg[32];
  wire [15:0] body = choice[16:1];
  wire [15:0] a = commands_reg[31:16];
  wire [15:0] choice_1 = p ? a : body;
  wire [17:0] concat = {1'b0, choice_1, 1'b0};
  wire [17:0] mix_1 = (({18{mix}} & {2'h0, choice_1}) | ({18{(commands_reg[12] ^ commands_reg[13])
        & ~mix}} & concat)) ^ {~commands_reg[13], {17{commands_reg[13]}}};
  wire mix_2 = commands_reg[13] ^ commands_reg[14];
  wire [17:0] mix_3 = (({18{mix_2}} & {2'h0, choice_1}) | ({18{(commands_reg[14] ^ commands_reg[15])
        & ~mix_2}} & concat)) ^ {~commands_reg[15], {17{commands_reg[15]}}};
  wire mix_4 = commands_reg[15] ^ mix_1[2];
  wire mix_5 = commands_reg[9] ^ commands_reg[10];
  wire [17:0] mix_6 = (({18{mix_5}} & {2'h0, choice_1}) | ({18{(commands_reg[10] ^ commands_reg[11])
        & ~mix_5}} & concat)) ^ {~commands_reg[11], {17{commands_reg[11]}}};
  wire mix_7 = commands_reg[5] ^ commands_reg[6];
  wire [17:0] mix_8 = (({18{mix_7}} & {2'h0, choice_1}) | ({18{(commands_reg[6] ^ commands_reg[7])
        & ~mix_7}} & concat)) ^ {~commands_reg[7], {17{commands_reg[7]}}};
  wire [5:0] mix_9 = {mix_6[5:1], commands_reg[11]} ^ mix_8[9:4];
  wire mix_10 = commands_reg[7] ^ commands_reg[8];
  wire [17:0] mix_11 = (({18{mix_10}} & {2'h0, choice_1}) | ({18{(commands_reg[8] ^ commands_reg[9])
        & ~mix_10}} & concat)) ^ {~commands_reg[9], {17{commands_reg[9]}}};
  wire [5:0] any = ({mix_6[5:1], commands_reg[11]} & mix_8[9:4]) | (mix_9 & mix_11[7:2]);
  wire mix_12 = mix_1[3] ^ mix_3[1] ^ ((commands_reg[15] & mix_1[2]) | (mix_4 & mix_3[0])) ^ any[4];
  wire mix_13 = mix_4 ^ mix_3[0];
  wire [1:0] mix_14 = {mix_13, mix_1[1]} ^ any[3:2];
  wire mix_15 = commands_reg[13] ^ mix_1[0];
  wire [5:0] mix_16 = mix_9 ^ mix_11[7:2];
  wire mix_17 = commands_reg[3] ^ commands_reg[4];
  wire [17:0] mix_18 = (({18{mix_17}} & {2'h0, choice_1}) | ({18{(commands_reg[4] ^ commands_reg[5])
        & ~mix_17}} & concat)) ^ {~commands_reg[5], {17{commands_reg[5]}}};
  wire [17:0] mix_19 = (({18{commands_reg[0]}} & {2'h0, choice_1}) | ({18{(commands_reg[0] ^ commands_reg[1])
        & ~commands_reg[0]}} & concat)) ^ {~commands_reg[1], {17{commands_reg[1]}}};
  wire [11:0] mix_20 = {mix_18[11:1], commands_reg[5]} ^ mix_19[15:4];
  wire mix_21 = commands_reg[1] ^ commands_reg[2];
  wire [17:0] mix_22 = (({18{mix_21}} & {2'h0, choice_1}) | ({18{(commands_reg[2] ^ commands_reg[3])
        & ~mix_21}} & concat)) ^ {~commands_reg[3], {17{commands_reg[3]}}};
  wire [11:0] any_1 = ({mix_18[11:1], commands_reg[5]} & mix_19[15:4]) | (mix_20 & mix_22[13:2]);
  wire mix_23 = commands_reg[9] ^ mix_8[2];
  wire [9:0] concat_1 = {mix_16[5:1], mix_6[0], mix_8[3], mix_23 ^ mix_11[0], mix_8[1:0]};
  wire [9:0] mix_24 = {any_1[10:2], commands_reg[7]} ^ concat_1;
  wire [11:0] mix_25 = mix_20 ^ mix_22[13:2];
  wire [9:0] any_2 = ({any_1[10:2], commands_reg[7]} & concat_1) | (mix_24 & mix_25[11:2]);
  wire any_3 = (commands_reg[9] & mix_8[2]) | (mix_23 & mix_11[0]);
  wire [6:0] concat_2 = {{mix_13, mix_1[1]} & any[3:2], (commands_reg[13] & mix_1[0]) | (mix_15
        & any[1]), mix_15 ^ any[1], any[0], mix_16[0], mix_11[1]};
  wire [6:0] mix_26 = concat_2 ^ {any_2[8:3], any_3};
  wire [9:0] mix_27 = mix_24 ^ mix_25[11:2];
  wire [6:0] mix_28 = mix_26 ^ mix_27[9:3];
  wire [2:0] mix_29 = {mix_12, mix_14} ^ mix_28[6:4];
  wire [6:0] any_4 = (concat_2 & {any_2[8:3], any_3}) | (mix_26 & mix_27[9:3]);
  wire [2:0] any_5 = ({mix_12, mix_14} & mix_28[6:4]) | (mix_29 & any_4[5:3]);
  wire [6:0] concat_3 = {any_4[2:0], any_2[2:0], any_1[1]};
  wire [6:0] all_3 = concat_3 & {mix_28[3:0], mix_27[2:0]};
  wire [6:0] mix_30 = concat_3 ^ {mix_28[3:0], mix_27[2:0]};
  wire [4:0] difference = {1'b0, ~mix_30[6:3]} - {1'b0, all_3[5:2]};
  wire mix_31 = mix_25[1] ^ any_1[0];
  wire mix_32 = mix_18[0] ^ mix_25[0];
  wire mix_33 = mix_19[3] ^ mix_22[1];
  wire mix_34 = commands_reg[3] ^ mix_19[2];
  wire any_6 = (commands_reg[3] & mix_19[2]) | (mix_34 & mix_22[0]);
  wire any_7 = (mix_19[3] & mix_22[1]) | (mix_33 & any_6);
  wire any_8 = (mix_18[0] & mix_25[0]) | (mix_32 & any_7);
  wire mix_35 = mix_31 ^ any_8;
  wire mix_36 = mix_32 ^ any_7;
  wire [4:0] inverse = ~{mix_30[2:0], mix_35, mix_36};
  wire any_9 = (mix_25[1] & any_1[0]) | (mix_31 & any_8);
  wire [3:0] concat_4 = {mix_33 ^ any_6, mix_34 ^ mix_22[0], mix_19[1:0]};
  wire [4:0] difference_1 = {1'b0, ~concat_4} - {4'h0, commands_reg[1]};
  wire any_10 = (inverse[4:2] < {all_3[1:0], any_9}) | (({mix_30[2:0] | {all_3[1:0], any_9},
        mix_35, mix_36} == 5'h1f) & difference_1[4]);
  wire [3:0] sum = {any_5[1:0], all_3[6], 1'b1} + {mix_29 ^ any_4[5:3], difference[4] | (((all_3[5:2]
        | mix_30[6:3]) == 4'hf) & any_10)};
  wire [4:0] sum_1 = {all_3[5:2], 1'b1} + {mix_30[6:3], any_10};
  wire [5:0] sum_2 = {all_3[1:0], any_9, 3'h1} + {mix_30[2:0], mix_35, mix_36, difference_1[4]};
  wire [3:0] sum_3 = {3'h0, commands_reg[1]} + concat_4;
  reg early_sent;
  wire early_offered = all_2 & p & ~early_sent;
  wire p0_has_inputs = all_2 & (words_taken & words_full);
  reg late_sent;
  wire late_offered = p0_has_inputs & ~p & ~late_sent;
  reg [15:0] early_reg;
  reg early_full;
  wire early_has_room = ~early_full | _early_rdy;
  wire early_push = early_offered & early_has_room;
  reg [31:0] late_reg;
  reg late_full;
  wire late_has_room = ~late_full | _late_rdy;
  wire late_push = late_offered & late_has_room;
  wire p0_done = p0_has_inputs & (~p | (early_sent | early_has_room)) & (p | (late_sent | late_has_room));
  wire commands_has_room = ~commands_full | p0_done;
  wire commands_push = _commands_vld & commands_has_room;
  wire any_11 = all | p0_done;
  wire words_has_room = ~words_full | any_11;
  wire words_push = _words_vld & words_has_room;
  always_ff @(posedge clk) begin
    if (rst) begin
      early_full <= 1'b0;
      late_full <= 1'b0;
      commands_full <= 1'b0;
      words_taken <= 1'b0;
      words_full <= 1'b0;
      early_sent <= 1'b0;
      late_sent <= 1'b0;
      words_held <= 17'h0;
      early_reg <= 16'h0;
      late_reg <= 32'h0;
      commands_reg <= 33'h0;
      words_reg <= 16'h0;
    end else begin
      early_full <= early_push | (early_full & ~_early_rdy);
      late_full <= late_push | (late_full & ~_late_rdy);
      commands_full <= commands_push | (commands_full & ~p0_done);
      words_taken <= (words_taken | all_1) & ~p0_done;
      words_full <= words_push | (words_full & ~any_11);
      early_sent <= (early_sent | early_push) & ~p0_done;
      late_sent <= (late_sent | late_push) & ~p0_done;
      if (all_1) words_held <= {words_reg, words_full};
      if (early_push) early_reg <= {sum[3:1], sum_1[4:1], sum_2[5:1], sum_3};
      if (late_push) late_reg <= {words_reg, sum[3:1], sum_1[4:1], sum_2[5:1], sum_3};
      if (commands_push) commands_reg <= _commands;
      if (words_push) words_reg <= _words;
    end
  end

  assign _commands_rdy = commands_has_room;
  assign _words_rdy = words_has_room;
  assign _early = early_reg;
  assign _early_vld = early_full;
  assign _late = late_reg;
  assign _late_vld = late_full;
  wire unused_bits = &{1'b0, choice[0], mix_1[17:4], mix_3[17:2], mix_6[17:6], mix_8[17:10],
        mix_11[17:8], any[5], mix_18[17:12], mix_19[17:16], mix_22[17:14], any_1[11], any_2[9],
        any_4[6], any_5[2], difference[3:0], inverse[1:0], difference_1[3:0], sum[0], sum_1[0],
        sum_2[0]};
endmodule
/* verilator lint_on DECLFILENAME */
