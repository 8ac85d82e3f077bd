// Compiling ahead of time. The object is linked with `cc`, loaded and run.

#include <dlfcn.h>
#include <unistd.h>

#include "check.h"

static const char IR[] =
    "package p\n"
    "fn halve(x: bits[9]) -> bits[9] {\n"
    "  t: token = literal(value=token)\n"
    "  odd: bits[1] = bit_slice(x, start=0, width=1)\n"
    "  even: bits[1] = not(odd)\n"
    "  told: token = trace(t, odd, format=\"{} is odd\", data_operands=[x], verbosity=2)\n"
    "  checked: token = assert(told, even, message=\"a bit is \\\"lost\\\"\")\n"
    "  one: bits[1] = literal(value=1)\n"
    "  ret half: bits[9] = shrl(x, one)\n"
    "}\n"
    "fn f(t: token, xs: bits[9][3], wide: bits[100]) -> (bits[9][3], bits[40]) {\n"
    "  halves: bits[9][3] = map(xs, to_apply=halve)\n"
    "  top_bits: bits[40] = bit_slice(wide, start=60, width=40)\n"
    "  ret both: (bits[9][3], bits[40]) = tuple(halves, top_bits)\n"
    "}\n";

static void* load(const uint8_t* object, size_t size) {
  char folder[500], paths[2][600], command[1300];
  const char* scratch = getenv("TEST_TMPDIR");
  snprintf(folder, sizeof folder, "%s/c_api_XXXXXX", scratch ? scratch : "/tmp");
  CHECK(mkdtemp(folder));
  snprintf(paths[0], sizeof paths[0], "%s/f.o", folder);
  snprintf(paths[1], sizeof paths[1], "%s/f.so", folder);
  FILE* file = fopen(paths[0], "wb");
  CHECK(file && fwrite(object, 1, size, file) == size && fclose(file) == 0);
  snprintf(command, sizeof command, "cc -shared -Wl,-z,defs '%s' -o '%s'", paths[0], paths[1]);
  CHECK(system(command) == 0);
  void* library = dlopen(paths[1], RTLD_NOW);
  CHECK(library && remove(paths[0]) == 0 && remove(paths[1]) == 0 && rmdir(folder) == 0);
  return library;
}

static void test_runs(void* entry, struct xls_aot_exec_context* context) {
  uint16_t xs[] = {300, 7, 9};
  uint64_t wide[2] __attribute__((aligned(16))) = {0xa000000000000000, 0xbcdef1234};
  uint64_t scratch[64] __attribute__((aligned(16)));
  struct { uint16_t halves[3]; uint64_t top_bits; } result;
  const uint8_t* inputs[] = {NULL, (uint8_t*)xs, (uint8_t*)wide};
  uint8_t* outputs[] = {(uint8_t*)&result};
  size_t traces, failures;
  for (size_t run = 1; run <= 2; ++run) {
    CHECK(xls_aot_entrypoint_trampoline(entry, inputs, outputs, scratch, context, 0, &traces, &failures) == 0);
    CHECK(traces == 2 * run && failures == 2 * run && result.top_bits == 0xbcdef1234a);
    CHECK(result.halves[0] == 150 && result.halves[1] == 3 && result.halves[2] == 4);
  }
  struct xls_trace_message trace;
  OK(xls_aot_exec_context_get_trace_message(context, 1, &error, &trace));
  CHECK(trace.verbosity == 2);
  IS(trace.message, "9 is odd");
  OK(xls_aot_exec_context_get_assert_message(context, 3, &error, &text));
  IS(text, "a bit is \"lost\"");
  FAILS(xls_aot_exec_context_get_assert_message(context, 4, &error, &text), "4");
  xls_aot_exec_context_clear_events(context);
  xs[1] = xs[2] = 8;
  CHECK(xls_aot_entrypoint_trampoline(entry, inputs, outputs, scratch, context, 0, &traces, &failures) == 0);
  CHECK(traces == 0 && failures == 0 && result.halves[1] == 4);
#ifndef COMMON_BEHAVIOUR_ONLY
  CHECK(xls_aot_entrypoint_trampoline(NULL, inputs, outputs, scratch, context, 0, NULL, NULL) == -1);
  CHECK(xls_aot_entrypoint_trampoline(entry, inputs, outputs, scratch, NULL, 0, NULL, NULL) == -1);
  // The object needs no library: with no context, it keeps its reports to itself.
  typedef int64_t (*Entry)(const uint8_t* const*, uint8_t* const*, void*, void*, void*, void*, int64_t);
  xs[1] = 21;
  CHECK(((Entry)(uintptr_t)entry)(inputs, outputs, scratch, NULL, NULL, NULL, 0) == 0 && result.halves[1] == 10);
#endif
}

static void test_packed(void* entry, struct xls_aot_exec_context* context) {
  // Element 0 of an array has the lowest bits, and field 0 of a tuple the highest.
  uint32_t xs = 300 | 8 << 9 | 500 << 18;
  uint64_t wide[2] = {0xa000000000000000, 0xbcdef1234}, result[2] = {0, 0};
  uint64_t scratch[64] __attribute__((aligned(16)));
  const uint8_t* inputs[] = {(uint8_t*)scratch, (uint8_t*)&xs, (uint8_t*)wide};
  uint8_t* outputs[] = {(uint8_t*)result};
  size_t traces, failures;
  CHECK(xls_aot_entrypoint_trampoline(entry, inputs, outputs, scratch, context, 0, &traces, &failures) == 0);
  uint64_t halves = 150 | 4 << 9 | 250 << 18;
  CHECK(result[0] == (halves << 40 | 0xbcdef1234a) && result[1] == halves >> 24);
}

static void run_tests(void) {
  struct xls_package* package;
  struct xls_function* function;
  uint8_t *object, *proto;
  size_t object_size, proto_size;
  OK(xls_parse_ir_package(IR, NULL, &error, &package));
  OK(xls_package_get_function(package, "f", &error, &function));
  OK(xls_aot_compile_function(function, &error, &object, &object_size, &proto, &proto_size));
  xls_package_free(package);
  void* library = load(object, object_size);
  struct xls_aot_exec_context* context;
  FAILS(xls_aot_exec_context_create(proto, proto_size - 1, &error, &context), "Proto");
  OK(xls_aot_exec_context_create(proto, proto_size, &error, &context));
  xls_aot_object_code_free(object);
  xls_aot_entrypoints_proto_free(proto);
  test_runs(dlsym(library, "f"), context);
  test_packed(dlsym(library, "f_packed"), context);
  xls_aot_exec_context_free(context);
  dlclose(library);
}
