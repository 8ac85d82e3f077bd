// What the C tests share. Each is a program that uses one family of libxls.so's functions, frees all
// that it is given, and prints `passed`, or exits with 1 at the first fault.
//
// XLS's own library passes too, with -DCOMMON_BEHAVIOUR_ONLY and its standard library in argv[1].

#ifndef CHECK_H_
#define CHECK_H_

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "xls/public/c_api.h"

static char* error;
static char* text;
static const char* stdlib_path = "";

static inline void check(bool holds, int line, const char* detail) {
  if (!holds) {
    fprintf(stderr, "c_api_test.c:%d: %s\n", line, detail ? detail : "(null)");
    exit(1);
  }
}

static inline void check_text(char* actual, const char* expected, bool whole, int line) {
  check(actual && (whole ? !strcmp(actual, expected) : !!strstr(actual, expected)), line, actual);
  xls_c_str_free(actual);
}

#define CHECK(condition) check(condition, __LINE__, #condition)
#define OK(call) do { error = NULL; bool ok = call; check(ok && !error, __LINE__, error); } while (0)
#define FAILS(call, part) do { CHECK(!call); check_text(error, part, false, __LINE__); } while (0)
// These two free the string.
#define IS(actual, expected) check_text(actual, expected, true, __LINE__)
#define HAS(actual, part) check_text(actual, part, false, __LINE__)

static inline struct xls_value* value(const char* source) {
  struct xls_value* result;
  OK(xls_parse_typed_value(source, &error, &result));
  return result;
}

static inline struct xls_bits* bits(int64_t width, uint64_t number) {
  struct xls_bits* result;
  OK(xls_bits_make_ubits(width, number, &error, &result));
  return result;
}

// These two free their argument.
static inline char* show(struct xls_value* shown) {
  CHECK(xls_value_to_string(shown, &text));
  xls_value_free(shown);
  return text;
}

static inline char* show_bits(struct xls_bits* shown) { return show(xls_value_from_bits_owned(shown)); }

static void run_tests(void);

int main(int argc, char* argv[]) {
  if (argc > 1) stdlib_path = argv[1];
  xls_init_xls("", 1, argv);
  run_tests();
  puts("passed");
  return 0;
}

#endif
