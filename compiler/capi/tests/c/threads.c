// Threads that each have a package and a Verilog file, and that all add to one more package.

#include <pthread.h>

#include "check.h"

enum { THREADS = 4, ROUNDS = 10 };

static struct xls_package* shared;

// Builds a function that shifts left by one, and tries it. This uses none of check.h's variables.
static void build_and_run(struct xls_package* package, const char* name, uint64_t number, bool natively) {
  struct xls_function_builder* builder = xls_function_builder_create(name, package, true);
  struct xls_bvalue* x = xls_function_builder_add_parameter(builder, "x", xls_package_get_bits_type(package, 16));
  xls_bvalue_free(xls_builder_base_add_add(xls_function_builder_as_builder_base(builder), x, x, NULL));
  xls_bvalue_free(x);
  char* problem;
  struct xls_function* function;
  struct xls_value *argument, *expected, *result;
  CHECK(xls_function_builder_build(builder, &problem, &function));
  xls_function_builder_free(builder);
  CHECK(xls_value_make_ubits(16, number, &problem, &argument));
  CHECK(xls_value_make_ubits(16, 2 * number, &problem, &expected));
  const struct xls_value* arguments[] = {argument};
  if (natively) {
    struct xls_function_jit* jit;
    struct xls_trace_message* traces;
    char** failures;
    size_t counts[2];
    CHECK(xls_make_function_jit(function, &problem, &jit));
    CHECK(xls_function_jit_run(jit, 1, arguments, &problem, &traces, counts, &failures, counts + 1, &result));
    xls_function_jit_free(jit);
  } else {
    CHECK(xls_interpret_function(function, 1, arguments, &problem, &result));
  }
  CHECK(xls_value_eq(result, expected));
  xls_value_free(argument);
  xls_value_free(expected);
  xls_value_free(result);
}

static void* work(void* thread) {
  struct xls_package* own = xls_package_create("own");
  struct xls_vast_verilog_file* file = xls_vast_make_verilog_file(xls_vast_file_type_verilog);
  char name[30];
  for (int round = 0; round < ROUNDS; ++round) {
    snprintf(name, sizeof name, "f_%d_%d", *(int*)thread, round);
    build_and_run(own, name, (uint64_t)round, round == 0);
#ifndef COMMON_BEHAVIOUR_ONLY
    build_and_run(shared, name, (uint64_t)round, round == 1);
#endif
    xls_vast_verilog_file_add_module(file, name);
    HAS(xls_vast_verilog_file_emit(file), name);
  }
  xls_vast_verilog_file_free(file);
  xls_package_free(own);
  return NULL;
}

static void run_tests(void) {
  shared = xls_package_create("shared");
  pthread_t threads[THREADS];
  int numbers[THREADS];
  for (int i = 0; i < THREADS; ++i) {
    numbers[i] = i;
    CHECK(pthread_create(&threads[i], NULL, work, &numbers[i]) == 0);
  }
  for (int i = 0; i < THREADS; ++i) CHECK(pthread_join(threads[i], NULL) == 0);
#ifndef COMMON_BEHAVIOUR_ONLY
  struct xls_function** functions;
  size_t count;
  OK(xls_package_get_functions(shared, &error, &functions, &count));
  CHECK(count == THREADS * ROUNDS);
  xls_function_ptr_array_free(functions);
  OK(xls_verify_package(shared, &error));
#endif
  xls_package_free(shared);
}
