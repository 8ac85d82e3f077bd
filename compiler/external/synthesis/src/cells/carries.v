// A Han-Carlson prefix network for the carries of every adder and comparison. Yosys's own is twice as deep as what
// a timing-driven flow would use. The odd bits form a Kogge-Stone network, and each even bit follows its neighbour.
(* techmap_celltype = "$lcu" *)
module _80_prefix_carries (P, G, CI, CO);
  parameter WIDTH = 2;
  localparam LEVELS = $clog2(WIDTH);

  input [WIDTH-1:0] P, G;
  input CI;
  output [WIDTH-1:0] CO;

  // A row of WIDTH bits for each level: whether the span that ends at a bit makes a carry, or passes one on.
  wire [(LEVELS+1)*WIDTH-1:0] makes, passes;
  assign makes[WIDTH-1:0] = G | (P[0] & CI);
  assign passes[WIDTH-1:0] = P;

  genvar level, i;
  generate
    for (level = 0; level < LEVELS; level = level + 1) begin : levels
      for (i = 0; i < WIDTH; i = i + 1) begin : bits
        localparam HERE = level * WIDTH + i;
        if (i % 2 == 1 && i >= 2 ** level) begin : joined
          assign makes[HERE+WIDTH] = makes[HERE] | (passes[HERE] & makes[HERE-2**level]);
          assign passes[HERE+WIDTH] = passes[HERE] & passes[HERE-2**level];
        end else begin : kept
          assign makes[HERE+WIDTH] = makes[HERE];
          assign passes[HERE+WIDTH] = passes[HERE];
        end
      end
    end
    for (i = 0; i < WIDTH; i = i + 1) begin : carries
      if (i % 2 == 1 || i == 0) begin : known
        assign CO[i] = makes[LEVELS*WIDTH+i];
      end else begin : following
        assign CO[i] = G[i] | (P[i] & makes[LEVELS*WIDTH+i-1]);
      end
    end
  endgenerate
endmodule
