// Evaluates a Verilated module on as many random inputs as the first argument says.
#include <cstdint>
#include <cstdlib>

#include "Vsubject.h"

// SplitMix64, which `dslx eval` uses too.
static std::uint64_t Random() {
  static std::uint64_t state = 0;
  std::uint64_t mixed = state += 0x9e3779b97f4a7c15;
  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  return mixed ^ (mixed >> 31);
}

template <typename Word>
static void Drive(Word& port, int width) {
  port = Random() >> (64 - width);
}

template <std::size_t kWords>
static void Drive(VlWide<kWords>& port, int width) {
  for (std::size_t at = 0; at < kWords; at += 2) {
    std::uint64_t word = Random();
    port[at] = word;
    if (at + 1 < kWords) port[at + 1] = word >> 32;
  }
  port[kWords - 1] &= VL_MASK_E(width);
}

int main(int, char** arguments) {
  Vsubject top;
  for (long left = std::atol(arguments[1]); left > 0; --left) {
#include "drive_inputs.inc"
    top.eval();
  }
}
