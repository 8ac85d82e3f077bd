/* verilator lint_off DECLFILENAME */
module secded_decode(
  input wire clk,
  input wire rst,
  input wire in_valid,
  input wire [38:0] word,
  output wire out_valid,
  output wire [33:0] out
);
  reg [38:0] p0_word;
  reg p0_valid;

  // Part of: syndrome = word[32:39] ^ concat(concat(word[22:23] ^ word[23:24] ^ ...
  wire syndrome_mix = p0_word[22] ^ p0_word[20];
  wire syndrome_mix_1 = p0_word[28] ^ p0_word[29] ^ (p0_word[26] ^ p0_word[27]);

  wire mix = p0_word[24] ^ p0_word[25];
  wire mix_1 = p0_word[30] ^ p0_word[31];
  wire mix_2 = p0_word[23] ^ p0_word[21];

  // Part of: syndrome = word[32:39] ^ concat(concat(word[22:23] ^ word[23:24] ^ ...
  wire syndrome_mix_2 = syndrome_mix ^ syndrome_mix_1 ^ (mix ^ p0_word[38] ^ (mix_1 ^ mix_2));
  wire syndrome_mix_3 = p0_word[10] ^ p0_word[12];
  wire syndrome_mix_4 = p0_word[16] ^ p0_word[17] ^ (p0_word[19] ^ p0_word[18]);

  wire mix_3 = p0_word[14] ^ p0_word[15];
  wire mix_4 = p0_word[11] ^ p0_word[13];

  // Part of: syndrome = word[32:39] ^ concat(concat(word[22:23] ^ word[23:24] ^ ...
  wire syndrome_mix_5 = syndrome_mix_3 ^ syndrome_mix_4 ^ (mix_3 ^ p0_word[37] ^ (mix_1 ^ mix_4));

  wire mix_5 = p0_word[5] ^ p0_word[7];

  // Part of: syndrome = word[32:39] ^ concat(concat(word[22:23] ^ word[23:24] ^ ...
  wire syndrome_mix_6 = p0_word[9] ^ p0_word[8];
  wire syndrome_mix_7 = p0_word[6] ^ p0_word[4];
  wire syndrome_mix_8 = syndrome_mix_1 ^ syndrome_mix_4 ^ (mix_5 ^ p0_word[36] ^ (syndrome_mix_6
        ^ syndrome_mix_7));
  wire syndrome_mix_9 = p0_word[3] ^ p0_word[2];
  wire syndrome_mix_10 = mix ^ p0_word[35] ^ (mix_3 ^ syndrome_mix_6) ^ (syndrome_mix_9 ^ (p0_word[23]
        ^ p0_word[29]) ^ (p0_word[19] ^ p0_word[13] ^ (p0_word[1] ^ p0_word[7])));
  wire syndrome_mix_11 = syndrome_mix_9 ^ p0_word[34] ^ (p0_word[22] ^ p0_word[25] ^ (p0_word[28]
        ^ p0_word[21])) ^ (p0_word[15] ^ p0_word[11] ^ (p0_word[12] ^ p0_word[9]) ^ (p0_word[6]
        ^ p0_word[5] ^ (p0_word[0] ^ p0_word[18])));

  wire mix_6 = p0_word[0] ^ p0_word[1];

  // Part of: syndrome = word[32:39] ^ concat(concat(word[22:23] ^ word[23:24] ^ ...
  wire syndrome_mix_12 = mix_6 ^ (p0_word[24] ^ p0_word[27]) ^ (syndrome_mix ^ syndrome_mix_3)
        ^ (syndrome_mix_7 ^ (p0_word[14] ^ p0_word[3]) ^ (p0_word[8] ^ p0_word[17] ^ (p0_word[31]
        ^ p0_word[33])));
  wire syndrome_mix_13 = mix_6 ^ mix_5 ^ (mix_4 ^ mix_2) ^ (p0_word[20] ^ p0_word[26] ^ (p0_word[10]
        ^ p0_word[4]) ^ (p0_word[2] ^ p0_word[16] ^ (p0_word[30] ^ p0_word[32])));
  wire [6:0] syndrome = {syndrome_mix_2, syndrome_mix_5, syndrome_mix_8, syndrome_mix_10, syndrome_mix_11,
        syndrome_mix_12, syndrome_mix_13};
  reg [31:0] p1_word_31_0;
  reg p1_syndrome_part;
  reg p1_syndrome_part_1;
  reg p1_syndrome_part_2;
  reg p1_syndrome_part_3;
  reg p1_syndrome_part_4;
  reg p1_syndrome_part_5;
  reg p1_syndrome_part_6;
  reg [6:0] p1_sub;
  reg p1_valid;
  wire [6:0] syndrome_1 = {p1_syndrome_part, p1_syndrome_part_1, p1_syndrome_part_2, p1_syndrome_part_3,
        p1_syndrome_part_4, p1_syndrome_part_5, p1_syndrome_part_6};

  wire [31:0] flipped = {syndrome_1 == 7'h62, syndrome_1 == 7'h61, syndrome_1 == 7'h58, syndrome_1
        == 7'h54, syndrome_1 == 7'h52, syndrome_1 == 7'h51, syndrome_1 == 7'h4c, syndrome_1
        == 7'h4a, syndrome_1 == 7'h49, syndrome_1 == 7'h46, syndrome_1 == 7'h45, syndrome_1
        == 7'h43, syndrome_1 == 7'h38, syndrome_1 == 7'h34, syndrome_1 == 7'h32, syndrome_1
        == 7'h31, syndrome_1 == 7'h2c, syndrome_1 == 7'h2a, syndrome_1 == 7'h29, syndrome_1
        == 7'h26, syndrome_1 == 7'h25, syndrome_1 == 7'h23, syndrome_1 == 7'h1c, syndrome_1
        == 7'h1a, syndrome_1 == 7'h19, syndrome_1 == 7'h16, syndrome_1 == 7'h15, syndrome_1
        == 7'h13, syndrome_1 == 7'he, syndrome_1 == 7'hd, syndrome_1 == 7'hb, syndrome_1 == 7'h7};
  wire in_check_bits = (syndrome_1 & p1_sub) == 7'h0;
  wire [1:0] status = (syndrome_1 == 7'h0) ? 2'h0 : (in_check_bits | (flipped != 32'h0)) ? 2'h1
        : 2'h2;
  reg [33:0] p2_out;
  reg p2_valid;
  always_ff @(posedge clk) begin
    if (rst) begin
      p0_valid <= 1'b0;
      p1_valid <= 1'b0;
      p2_valid <= 1'b0;
      p0_word <= 39'h0;
      p1_word_31_0 <= 32'h0;
      p1_syndrome_part <= 1'b0;
      p1_syndrome_part_1 <= 1'b0;
      p1_syndrome_part_2 <= 1'b0;
      p1_syndrome_part_3 <= 1'b0;
      p1_syndrome_part_4 <= 1'b0;
      p1_syndrome_part_5 <= 1'b0;
      p1_syndrome_part_6 <= 1'b0;
      p1_sub <= 7'h0;
      p2_out <= 34'h0;
    end else begin
      p0_valid <= in_valid;
      p1_valid <= p0_valid;
      p2_valid <= p1_valid;
      if (in_valid) p0_word <= word;
      if (p0_valid) begin
        p1_word_31_0 <= p0_word[31:0];
        p1_syndrome_part <= syndrome_mix_2;
        p1_syndrome_part_1 <= syndrome_mix_5;
        p1_syndrome_part_2 <= syndrome_mix_8;
        p1_syndrome_part_3 <= syndrome_mix_10;
        p1_syndrome_part_4 <= syndrome_mix_11;
        p1_syndrome_part_5 <= syndrome_mix_12;
        p1_syndrome_part_6 <= syndrome_mix_13;
        p1_sub <= syndrome - 7'h1;
      end
      if (p1_valid) p2_out <= {p1_word_31_0 ^ flipped, status};
    end
  end

  assign out_valid = p2_valid;
  assign out = p2_out;
endmodule
/* verilator lint_on DECLFILENAME */
