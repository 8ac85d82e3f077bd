package pair_pkg;
  typedef struct packed {
    logic [7:0] first;
    logic [7:0] second;
  } pair_t;
endpackage
