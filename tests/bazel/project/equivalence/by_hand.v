module blend(input clk, rst, go, input [5:0] x, y, output done, output reg [7:0] out);
  reg [2:0] valid;
  reg [7:0] first, second;
  always @(posedge clk) begin
    valid <= rst ? 3'b0 : {valid[1:0], go};
    first <= x + x + x + y;
    second <= first;
    out <= second;
  end
  assign done = valid[2];
endmodule
