// Calls each kind of C++ library that the rules generate.

#undef NDEBUG
#include <cassert>

#include "cc/mac_block.h"
#include "cc/mac_function.h"
#include "cc/mac_types.h"
#include "cc/mac_wrapper.h"
#include "cc/total_wrapper.h"

static void TypesCompareByValue() {
  chip::mac::Request request{chip::mac::Mode::kSubtract, 3, 4};
  chip::mac::Request other = request;
  other.b = 5;
  assert(request.Verify() && !(request == other));
}

static void FunctionsCompute() {
  assert(*chip::native::mac({0, 6, 7}, 50) == 92);
  auto wrapper = xls::MacWrapper::Create();
  assert(*(*wrapper)->Run({1, 6, 7}, 50) == 8);
}

static void ABlockAnswersAfterItsLatency() {
  xls::MacBlock block;
  assert(block.RunOneCycle({{0, 6, 7}, 50})->out == 0);
  assert(block.RunOneCycle({})->out == 0);
  assert(block.RunOneCycle({})->out == 92);
}

static void AProcKeepsItsState() {
  chip::Total total;
  assert(total.SendToTerms(200).ok() && total.SendToTerms(100).ok());
  assert(total.TickUntilBlocked().ok());
  assert(*total.ReceiveFromSums() == 200);
  assert(*total.ReceiveFromSums() == 300);
  assert(!total.ReceiveFromSums()->has_value());
}

int main() {
  TypesCompareByValue();
  FunctionsCompute();
  ABlockAnswersAfterItsLatency();
  AProcKeepsItsState();
}
