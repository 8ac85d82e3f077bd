#include "cc/mac_types.h"

int main() {
  chip::mac::Request request{chip::mac::Mode::kSubtract, 3, 4};
  chip::mac::Request other = request;
  other.b = 5;
  return request.Verify() && !(request == other) ? 0 : 1;
}
