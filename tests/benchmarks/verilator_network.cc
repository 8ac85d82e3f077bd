// Gives a Verilated network the count in the first argument, and clocks it until its checksum comes.
#include <cstdio>
#include <cstdlib>

#include "Vsubject.h"

// Returns whether the count was taken.
static bool Cycle(Vsubject& top) {
  top.clk = 0;
  top.eval();
  bool is_ready = top._count_rdy;
  top.clk = 1;
  top.eval();
  return is_ready;
}

int main(int, char** arguments) {
  Vsubject top;
  top.rst = 1;
  Cycle(top);
  top.rst = 0;
  top._count = std::atol(arguments[1]);
  top._count_vld = top._checksum_rdy = 1;
  while (!top._checksum_vld) {
    if (Cycle(top)) top._count_vld = 0;
  }
  std::printf("checksum %u\n", top._checksum);
}
