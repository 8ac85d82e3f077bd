/* verilator lint_off DECLFILENAME */
module mac(
  input wire clk,
  input wire rst_n,
  input wire go,
  input wire [16:0] request,
  input wire [15:0] sum,
  output wire done,
  output wire [15:0] result
);
  wire reserved_sum_holds = ~(go & rst_n) | (sum != 16'hdead);
  wire [7:0] request_a = request[15:8];
  wire [7:0] request_b = request[7:0];
  wire [15:0] product = {8'h0, request_a} * {8'h0, request_b};
  reg p1_request_0;
  reg [15:0] p1_sum;
  reg [15:0] p1_product;
  reg p1_valid;
  always @(posedge clk) begin
    if (!rst_n) begin
      p1_valid <= 1'b0;
      p1_request_0 <= 1'b0;
      p1_sum <= 16'h0;
      p1_product <= 16'h0;
    end else begin
      p1_valid <= go;
      if (go) begin
        p1_request_0 <= request[16];
        p1_sum <= sum;
        p1_product <= product;
      end
    end
  end

  wire [16:0] sum_1 = {p1_sum, 1'b1} + {p1_product ^ {16{p1_request_0}}, p1_request_0};
  wire [2:0] sum_2 = {1'b0, {1'b0, p1_product[0]} + {1'b0, p1_product[1]} + {1'b0, p1_product[2]}}
        + {2'h0, p1_product[3]} + {2'h0, p1_product[4]} + {2'h0, p1_product[5]};
  reg [5:0] p2_product_15_10;
  reg [15:0] p2_add_16_1;
  reg [3:0] p2_add;
  reg p2_valid;
  always @(posedge clk) begin
    if (!rst_n) begin
      p2_valid <= 1'b0;
      p2_product_15_10 <= 6'h0;
      p2_add_16_1 <= 16'h0;
      p2_add <= 4'h0;
    end else begin
      p2_valid <= p1_valid;
      if (p1_valid) begin
        p2_product_15_10 <= p1_product[15:10];
        p2_add_16_1 <= sum_1[16:1];
        p2_add <= {1'b0, sum_2 + {2'h0, p1_product[6]}} + {3'h0, p1_product[7]} + {3'h0, p1_product[8]}
        + {3'h0, p1_product[9]};
      end
    end
  end

  wire [3:0] sum_3 = p2_add + {3'h0, p2_product_15_10[0]} + {3'h0, p2_product_15_10[1]} + {3'h0,
        p2_product_15_10[2]} + {3'h0, p2_product_15_10[3]} + {3'h0, p2_product_15_10[4]};
  reg [15:0] p3_result;
  reg p3_valid;
  always @(posedge clk) begin
    if (!rst_n) begin
      p3_valid <= 1'b0;
      p3_result <= 16'h0;
    end else begin
      p3_valid <= p2_valid;
      if (p2_valid) p3_result <= {p2_add_16_1[15:5], ({1'b0, sum_3} + {4'h0, p2_product_15_10[5]})
        ^ p2_add_16_1[4:0]};
    end
  end

  assign done = p3_valid;
  assign result = p3_result;
  wire unused_bits = &{1'b0, reserved_sum_holds, sum_1[0]};

  `ifdef ASSERT_ON
  always @(posedge clk) begin
    if (reserved_sum_holds === 1'b0) begin $display("ERROR: assertion reserved_sum failed: Assertion failure via assert! @ mac.x:7:5-7:47"); $finish; end
  end
  `endif
endmodule
/* verilator lint_on DECLFILENAME */
