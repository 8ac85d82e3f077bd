// Range analysis, and SMT-LIB.

#include "check.h"

// The ids are not those that the nodes would get by counting.
static const char IR[] =
    "package p\n"
    "fn g(a: bits[4] id=1, b: bits[4] id=2) -> bits[4] { ret s: bits[4] = add(a, b, id=3) }\n"
    "top fn f(x: bits[4] id=90) -> bits[4] {\n"
    "  two: bits[4] = literal(value=2, id=80)\n"
    "  masked: bits[4] = and(x, two, id=70)\n"
    "  is_two: bits[1] = eq(x, two, id=60)\n"
    "  is_more: bits[1] = sgt(x, two, id=50)\n"
    "  is_not: bits[1] = sle(x, two, id=45)\n"
    "  either: bits[2] = concat(is_more, is_not, id=40)\n"
    "  neither: bits[2] = concat(is_more, is_two, id=30)\n"
    "  pair: (bits[2], bits[4]) = tuple(either, x, id=20)\n"
    "  ret clamped: bits[4] = sel(is_more, cases=[two, x], id=10)\n"
    "}\n";

static void check_intervals(struct xls_ir_analysis* analysis, int64_t id, const char* expected) {
  struct xls_interval_set* set;
  char all[100] = "";
  OK(xls_ir_analysis_get_intervals_for_node_id(analysis, id, &error, &set));
  struct xls_bits* ends[2];
  int64_t count = xls_interval_set_get_interval_count(set);
  for (int64_t i = 0; i < count; ++i) {
    OK(xls_interval_set_get_interval_bounds(set, i, &error, &ends[0], &ends[1]));
    for (int end = 0; end < 2; ++end) {
      strcat(strcat(all, strchr(show_bits(ends[end]), ':') + 1), end ? ";" : "-");
      free(text);
    }
  }
  FAILS(xls_interval_set_get_interval_bounds(set, count, &error, &ends[0], &ends[1]), "");
  xls_interval_set_free(set);
  check(!strcmp(all, expected), __LINE__, all);
}

#define ANSWERS(call, expected) do { OK(call); CHECK(answer == expected); } while (0)

static void test_questions(struct xls_ir_analysis* analysis) {
  struct xls_bits *mask, *known;
  OK(xls_ir_analysis_get_known_bits_for_node_id(analysis, 70, &error, &mask, &known));
  IS(show_bits(mask), "bits[4]:13");
  IS(show_bits(known), "bits[4]:0");
  check_intervals(analysis, 70, "0-0;2-2;");
  check_intervals(analysis, 10, "0-7;");
  bool answer;
  ANSWERS(xls_ir_analysis_at_most_one_bit_true(analysis, 30, &error, &answer), true);
  ANSWERS(xls_ir_analysis_at_most_one_bit_true(analysis, 90, &error, &answer), false);
  ANSWERS(xls_ir_analysis_at_least_one_bit_true(analysis, 30, &error, &answer), false);
  ANSWERS(xls_ir_analysis_at_least_one_bit_true(analysis, 10, &error, &answer), true);
  ANSWERS(xls_ir_analysis_exactly_one_bit_true(analysis, 40, &error, &answer), true);
  ANSWERS(xls_ir_analysis_exactly_one_bit_true(analysis, 30, &error, &answer), false);
  ANSWERS(xls_ir_analysis_known_not_equals(analysis, 50, 0, 40, 0, &error, &answer), true);
  ANSWERS(xls_ir_analysis_known_not_equals(analysis, 50, 0, 60, 0, &error, &answer), false);
  ANSWERS(xls_ir_analysis_implies(analysis, 60, 0, 90, 1, &error, &answer), true);
  ANSWERS(xls_ir_analysis_implies(analysis, 90, 1, 60, 0, &error, &answer), false);
  FAILS(xls_ir_analysis_implies(analysis, 90, 4, 60, 0, &error, &answer), "4");
  FAILS(xls_ir_analysis_at_most_one_bit_true(analysis, 20, &error, &answer), "(bits[2], bits[4])");
  FAILS(xls_ir_analysis_get_known_bits_for_node_id(analysis, 3, &error, &mask, &known), "3");
}

static void run_tests(void) {
  struct xls_package* package;
  struct xls_ir_analysis *fast, *thorough;
  OK(xls_parse_ir_package(IR, NULL, &error, &package));
  CHECK(xls_package_to_string(package, &text));
  HAS(text, "masked: bits[4] = and(x, two, id=70)");
  OK(xls_ir_analysis_create_from_package(package, &error, &fast));
  test_questions(fast);
  xls_ir_analysis_free(fast);
  struct xls_ir_analysis_options options = {7};
  FAILS(xls_ir_analysis_create_from_package_with_options(package, &options, &error, &thorough), "7");
  options.level = xls_ir_analysis_level_range_with_context;
  OK(xls_ir_analysis_create_from_package_with_options(package, &options, &error, &thorough));
  check_intervals(thorough, 10, "2-7;");
  xls_ir_analysis_free(thorough);

  struct xls_function* function;
  OK(xls_package_get_function(package, "g", &error, &function));
  OK(xls_function_to_z3_smtlib(function, &error, &text));
  IS(text,
     "(declare-fun g () (Array (_ BitVec 4) (_ BitVec 4) (_ BitVec 4)))\n"
     "(assert (= g (lambda ((a (_ BitVec 4)) (b (_ BitVec 4))) (bvadd a b))))\n");
  xls_package_free(package);

  package = xls_package_create("empty");
  FAILS(xls_ir_analysis_create_from_package(package, &error, &fast), "top");
  xls_package_free(package);
}
