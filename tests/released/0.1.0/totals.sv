/* verilator lint_off DECLFILENAME */
module __totals__Sum_0_next(
  input wire clk,
  input wire rst,
  input wire [7:0] _values,
  input wire _values_v,
  input wire _sums_rdy,
  output wire _values_rdy,
  output wire [15:0] _sums,
  output wire _sums_v
);
  reg [15:0] state;
  reg [7:0] values_skid_reg;
  reg values_skid_full;
  wire values_skid_has_room = ~values_skid_full;
  reg [7:0] values_reg;
  reg values_full;
  wire [15:0] sum = state + {8'h0, values_reg};
  reg sums_sent;
  wire sums_offered = values_full & ~sums_sent;
  reg [15:0] sums_reg;
  reg sums_full;
  wire sums_has_room = ~sums_full | _sums_rdy;
  wire sums_push = sums_offered & sums_has_room;
  wire p0_done = values_full & (sums_sent | sums_has_room);
  wire values_has_room = ~values_full | p0_done;
  wire values_push = (values_skid_full | _values_v) & values_has_room;
  wire values_skid_push = _values_v & values_skid_has_room & ~(values_has_room & values_skid_has_room);
  always_ff @(posedge clk) begin
    if (rst) begin
      sums_full <= 1'b0;
      values_full <= 1'b0;
      values_skid_full <= 1'b0;
      sums_sent <= 1'b0;
      sums_reg <= 16'h0;
      state <= 16'h3e8;
      values_reg <= 8'h0;
      values_skid_reg <= 8'h0;
    end else begin
      sums_full <= sums_push | (sums_full & ~_sums_rdy);
      values_full <= values_push | (values_full & ~p0_done);
      values_skid_full <= values_skid_push | (values_skid_full & ~values_has_room);
      sums_sent <= (sums_sent | sums_push) & ~p0_done;
      if (sums_push) sums_reg <= sum;
      if (p0_done) state <= sum;
      if (values_push) values_reg <= values_skid_full ? values_skid_reg : _values;
      if (values_skid_push) values_skid_reg <= _values;
    end
  end

  assign _values_rdy = values_skid_has_room;
  assign _sums = sums_reg;
  assign _sums_v = sums_full;
endmodule

module totals_fifo_2x16(
  input wire clk,
  input wire rst,
  input wire [15:0] push_data,
  input wire push_valid,
  output wire push_ready,
  output wire [15:0] pop_data,
  output wire pop_valid,
  input wire pop_ready
);
  reg [15:0] store_slot0;
  reg [15:0] store_slot1;
  reg [1:0] store_count;
  reg store_head;
  reg store_tail;
  wire store_has_value = store_count != 2'h0;
  wire store_has_room = store_count != 2'h2;
  wire store_push = push_valid & store_has_room & ~(pop_ready & ~store_has_value);
  wire store_pop = store_has_value & pop_ready;
  always_ff @(posedge clk) begin
    if (rst) begin
      store_tail <= 1'b0;
      store_head <= 1'b0;
      store_slot0 <= 16'h0;
      store_slot1 <= 16'h0;
      store_count <= 2'h0;
    end else begin
      if (store_push) store_tail <= store_tail + 1'b1;
      if (store_pop) store_head <= store_head + 1'b1;
      if (store_push & ~store_tail) store_slot0 <= push_data;
      if (store_push & store_tail) store_slot1 <= push_data;
      if (store_push ^ store_pop) store_count <= store_push ? (store_count + 2'h1) : (store_count
        - 2'h1);
    end
  end

  assign push_ready = store_has_room;
  assign pop_data = store_has_value ? (store_head ? store_slot1 : store_slot0) : push_data;
  assign pop_valid = store_has_value | push_valid;
endmodule

module totals(
  input wire clk,
  input wire rst,
  input wire [7:0] _values,
  input wire _values_v,
  input wire _totals_rdy,
  output wire _values_rdy,
  output wire [15:0] _totals,
  output wire _totals_v
);
  wire [15:0] Sum_inst_sums;
  wire Sum_inst_sums_v;
  wire sums_fifo_push_ready;
  wire [15:0] sums_fifo_pop_data;
  wire sums_fifo_pop_valid;
  reg [15:0] sums_skid_reg;
  reg sums_skid_full;
  wire sums_skid_has_room = ~sums_skid_full;
  reg [15:0] sums_reg;
  reg sums_full;
  reg totals_sent;
  wire totals_offered = sums_full & ~sums_reg[0] & ~totals_sent;
  reg [15:0] totals_reg;
  reg totals_full;
  wire totals_has_room = ~totals_full | _totals_rdy;
  wire totals_push = totals_offered & totals_has_room;
  wire p0_done = sums_full & (sums_reg[0] | (totals_sent | totals_has_room));
  wire sums_has_room = ~sums_full | p0_done;
  wire sums_push = (sums_skid_full | sums_fifo_pop_valid) & sums_has_room;
  wire sums_skid_push = sums_fifo_pop_valid & sums_skid_has_room & ~(sums_has_room & sums_skid_has_room);
  always_ff @(posedge clk) begin
    if (rst) begin
      totals_full <= 1'b0;
      totals_sent <= 1'b0;
      sums_full <= 1'b0;
      sums_skid_full <= 1'b0;
      totals_reg <= 16'h0;
      sums_reg <= 16'h0;
      sums_skid_reg <= 16'h0;
    end else begin
      totals_full <= totals_push | (totals_full & ~_totals_rdy);
      totals_sent <= (totals_sent | totals_push) & ~p0_done;
      sums_full <= sums_push | (sums_full & ~p0_done);
      sums_skid_full <= sums_skid_push | (sums_skid_full & ~sums_has_room);
      if (totals_push) totals_reg <= sums_reg * 16'h3;
      if (sums_push) sums_reg <= sums_skid_full ? sums_skid_reg : sums_fifo_pop_data;
      if (sums_skid_push) sums_skid_reg <= sums_fifo_pop_data;
    end
  end

  totals_fifo_2x16 sums_fifo (
    .clk(clk),
    .rst(rst),
    .push_data(Sum_inst_sums),
    .push_valid(Sum_inst_sums_v),
    .pop_ready(sums_skid_has_room),
    .push_ready(sums_fifo_push_ready),
    .pop_data(sums_fifo_pop_data),
    .pop_valid(sums_fifo_pop_valid)
  );
  __totals__Sum_0_next Sum_inst (
    .clk(clk),
    .rst(rst),
    ._values(_values),
    ._values_v(_values_v),
    ._sums_rdy(sums_fifo_push_ready),
    ._values_rdy(_values_rdy),
    ._sums(Sum_inst_sums),
    ._sums_v(Sum_inst_sums_v)
  );
  assign _totals = totals_reg;
  assign _totals_v = totals_full;
endmodule
/* verilator lint_on DECLFILENAME */
