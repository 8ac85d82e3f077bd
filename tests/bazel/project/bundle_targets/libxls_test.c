// Converts DSLX through the bundle's libxls.so, and runs it in the JIT.

#undef NDEBUG
#include <assert.h>
#include <string.h>

#include "xls/public/c_api.h"

int main(void) {
  const char* source = "import std; pub fn ones(x: u8) -> u8 { std::popcount(x) }";
  char *error, *ir, *text, **failures;
  struct xls_package* package;
  struct xls_function* function;
  struct xls_function_jit* jit;
  struct xls_value *argument, *result;
  struct xls_trace_message* traces;
  size_t trace_count, failure_count;

  assert(xls_convert_dslx_to_ir(source, "m.x", "m", "", NULL, 0, &error, &ir));
  assert(xls_parse_ir_package(ir, "m.ir", &error, &package));
  assert(xls_package_get_function(package, "__m__ones", &error, &function));
  assert(xls_make_function_jit(function, &error, &jit));
  assert(xls_parse_typed_value("bits[8]:0xb5", &error, &argument));
  const struct xls_value* arguments[] = {argument};
  assert(xls_function_jit_run(jit, 1, arguments, &error, &traces, &trace_count, &failures,
                              &failure_count, &result));
  assert(xls_value_to_string(result, &text));
  assert(strcmp(text, "bits[8]:5") == 0);

  assert(!xls_convert_dslx_to_ir("fn f() -> u8 { y }", "m.x", "m", "", NULL, 0, &error, &ir));
  assert(strstr(error, "m.x:1:"));
  return 0;
}
