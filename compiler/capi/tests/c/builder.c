// Building IR.

#include "check.h"

typedef struct xls_bvalue* Node;
typedef struct xls_builder_base* Base;

static struct xls_package* package;
static struct xls_function_builder* builder;
static Base base;
static Node nodes[32];
static size_t node_count;
// The parameters of each function. Signed, their arguments are -15, 60 and -2.
static Node x, y, s;

// Frees the value when the function ends.
static Node kept(Node node) { return nodes[node_count++] = node; }

static void begin(void) {
  static int count;
  char name[20];
  snprintf(name, sizeof name, "f%d", ++count);
  builder = xls_function_builder_create(name, package, true);
  base = xls_function_builder_as_builder_base(builder);
  x = kept(xls_function_builder_add_parameter(builder, "x", xls_package_get_bits_type(package, 8)));
  y = kept(xls_function_builder_add_parameter(builder, "y", xls_builder_base_get_type(base, x)));
  s = kept(xls_function_builder_add_parameter(builder, "s", xls_package_get_bits_type(package, 2)));
}

static void end(void) {
  while (node_count) xls_bvalue_free(nodes[--node_count]);
  xls_function_builder_free(builder);
}

// Builds the function that returns this node, runs it, and begins the next.
static char* run(Node node) {
  struct xls_function* function;
  OK(xls_function_builder_build_with_return_value(builder, kept(node), &error, &function));
  struct xls_value *a = value("bits[8]:241"), *b = value("bits[8]:60"), *c = value("bits[2]:2"), *result;
  const struct xls_value* arguments[] = {a, b, c};
  OK(xls_interpret_function(function, 3, arguments, &error, &result));
  xls_value_free(a);
  xls_value_free(b);
  xls_value_free(c);
  end();
  begin();
  return show(result);
}

// The sum of a pair.
static Node sum(Node pair) {
  Node first = kept(xls_builder_base_add_tuple_index(base, kept(pair), 0, NULL));
  return xls_builder_base_add_add(base, first, kept(xls_builder_base_add_tuple_index(base, pair, 1, NULL)), NULL);
}

static Node array(void) {
  Node elements[] = {x, y, x};
  return kept(xls_builder_base_add_array(base, xls_builder_base_get_type(base, x), elements, 3, NULL));
}

static void test_operations_on_bits(void) {
  IS(run(xls_builder_base_add_identity(base, x, NULL)), "bits[8]:241");
  IS(run(xls_builder_base_add_not(base, x, NULL)), "bits[8]:14");
  IS(run(xls_builder_base_add_negate(base, x, NULL)), "bits[8]:15");
  IS(run(xls_builder_base_add_reverse(base, x, NULL)), "bits[8]:143");
  IS(run(xls_builder_base_add_and_reduce(base, x, NULL)), "bits[1]:0");
  IS(run(xls_builder_base_add_or_reduce(base, x, NULL)), "bits[1]:1");
  IS(run(xls_builder_base_add_xor_reduce(base, x, NULL)), "bits[1]:1");
  IS(run(xls_builder_base_add_clz(base, s, NULL)), "bits[2]:0");
  IS(run(xls_builder_base_add_clz(base, y, NULL)), "bits[8]:2");
  IS(run(xls_builder_base_add_ctz(base, s, NULL)), "bits[2]:1");
  IS(run(xls_builder_base_add_encode(base, y, NULL)), "bits[3]:7");
  IS(run(xls_builder_base_add_and(base, x, y, NULL)), "bits[8]:48");
  IS(run(xls_builder_base_add_or(base, x, y, NULL)), "bits[8]:253");
  IS(run(xls_builder_base_add_xor(base, x, y, NULL)), "bits[8]:205");
  IS(run(xls_builder_base_add_nand(base, x, y, NULL)), "bits[8]:207");
  IS(run(xls_builder_base_add_nor(base, x, y, NULL)), "bits[8]:2");
  IS(run(xls_builder_base_add_add(base, x, y, NULL)), "bits[8]:45");
  IS(run(xls_builder_base_add_sub(base, x, y, NULL)), "bits[8]:181");
  IS(run(xls_builder_base_add_umul(base, x, y, NULL)), "bits[8]:124");
  IS(run(xls_builder_base_add_smul(base, x, y, NULL)), "bits[8]:124");
  IS(run(xls_builder_base_add_udiv(base, x, y, NULL)), "bits[8]:4");
  IS(run(xls_builder_base_add_sdiv(base, x, y, NULL)), "bits[8]:0");
  IS(run(xls_builder_base_add_umod(base, x, y, NULL)), "bits[8]:1");
  IS(run(xls_builder_base_add_smod(base, x, y, NULL)), "bits[8]:241");
  IS(run(xls_builder_base_add_eq(base, x, y, NULL)), "bits[1]:0");
  IS(run(xls_builder_base_add_ne(base, x, y, NULL)), "bits[1]:1");
  IS(run(xls_builder_base_add_ult(base, x, y, NULL)), "bits[1]:0");
  IS(run(xls_builder_base_add_ule(base, x, y, NULL)), "bits[1]:0");
  IS(run(xls_builder_base_add_ugt(base, x, y, NULL)), "bits[1]:1");
  IS(run(xls_builder_base_add_uge(base, x, y, NULL)), "bits[1]:1");
  IS(run(xls_builder_base_add_slt(base, x, y, NULL)), "bits[1]:1");
  IS(run(xls_builder_base_add_sle(base, x, y, NULL)), "bits[1]:1");
  IS(run(xls_builder_base_add_sgt(base, x, y, NULL)), "bits[1]:0");
  IS(run(xls_builder_base_add_sge(base, x, y, NULL)), "bits[1]:0");
  IS(run(xls_builder_base_add_shll(base, x, s, NULL)), "bits[8]:196");
  IS(run(xls_builder_base_add_shrl(base, x, s, NULL)), "bits[8]:60");
  IS(run(xls_builder_base_add_shra(base, x, s, NULL)), "bits[8]:252");
  IS(run(xls_builder_base_add_zero_extend(base, s, 4, NULL)), "bits[4]:2");
  IS(run(xls_builder_base_add_sign_extend(base, s, 4, NULL)), "bits[4]:14");
  IS(run(xls_builder_base_add_bit_slice(base, x, 3, 4, NULL)), "bits[4]:14");
  IS(run(xls_builder_base_add_dynamic_bit_slice(base, x, s, 4, NULL)), "bits[4]:12");
  IS(run(xls_builder_base_add_bit_slice_update(base, x, s, s, NULL)), "bits[8]:249");
  IS(run(xls_builder_base_add_decode(base, s, NULL, NULL)), "bits[4]:4");
  IS(run(xls_builder_base_add_one_hot(base, y, true, NULL)), "bits[9]:4");
  IS(run(xls_builder_base_add_one_hot(base, y, false, NULL)), "bits[9]:32");
  IS(run(sum(xls_builder_base_add_umulp(base, x, y, NULL))), "bits[8]:124");
  IS(run(sum(xls_builder_base_add_smulp(base, x, y, NULL))), "bits[8]:124");
  int64_t width = 3;
  IS(run(xls_builder_base_add_decode(base, s, &width, NULL)), "bits[3]:4");
}

#define PAIR(name) Node name[] = {x, y}

static void test_operations_on_lists(void) {
  { PAIR(pair); IS(run(xls_builder_base_add_concat(base, pair, 2, NULL)), "bits[16]:61756"); }
  { PAIR(pair); IS(run(xls_builder_base_add_tuple(base, pair, 2, NULL)), "(bits[8]:241, bits[8]:60)"); }
  { PAIR(cases); IS(run(xls_builder_base_add_select(base, s, cases, 2, x, NULL)), "bits[8]:241"); }
  { PAIR(cases); IS(run(xls_builder_base_add_one_hot_select(base, s, cases, 2, NULL)), "bits[8]:60"); }
  { PAIR(cases); IS(run(xls_builder_base_add_priority_select(base, s, cases, 2, x, NULL)), "bits[8]:60"); }
  IS(run(xls_builder_base_add_after_all(base, NULL, 0, NULL)), "token");
  IS(run(xls_builder_base_add_array_index(base, array(), &s, 1, true, NULL)), "bits[8]:241");
  IS(run(xls_builder_base_add_array_update(base, array(), y, &s, 1, false, NULL)),
     "[bits[8]:241, bits[8]:60, bits[8]:60]");
  Node arrays[] = {array(), array()};
  Node joined = kept(xls_builder_base_add_array_concat(base, arrays, 2, NULL));
  IS(run(xls_builder_base_add_array_slice(base, joined, s, 3, NULL)),
     "[bits[8]:241, bits[8]:241, bits[8]:60]");
}

static void test_text(void) {
  struct xls_package* own = xls_package_create("own");
  struct xls_type* members[] = {xls_package_get_token_type(own), xls_package_get_bits_type(own, 3)};
  struct xls_type* type = xls_package_get_tuple_type(own, members, 2);
  CHECK(xls_type_get_flat_bit_count(xls_package_get_array_type(own, members[1], 5)) == 15);
  struct xls_function_builder* writer = xls_function_builder_create("f", own, true);
  Base its_base = xls_function_builder_as_builder_base(writer);
  struct xls_value* seven = value("bits[3]:7");
  Node last, param = xls_function_builder_add_parameter(writer, "t", type);
  xls_bvalue_free(xls_builder_base_add_literal(its_base, seven, "all ones"));
  OK(xls_builder_base_get_last_value(its_base, &error, &last));
  CHECK(xls_builder_base_get_type(its_base, last) == members[1]);
  struct xls_function *function, *found;
  OK(xls_function_builder_build(writer, &error, &function));
  FAILS(xls_function_builder_build(writer, &error, &found), "buil");
  OK(xls_package_get_function(own, "f", &error, &found));
  CHECK(found == function && xls_package_to_string(own, &text));
  IS(text,
     "package own\n\nfn f(t: (token, bits[3]) id=1) -> bits[3] {\n"
     "  ret all_ones: bits[3] = literal(value=7, id=2)\n}\n");
  xls_value_free(seven);
  xls_bvalue_free(last);
  xls_bvalue_free(param);
  xls_function_builder_free(writer);
  xls_package_free(own);
}

static void test_without_checks(void) {
  struct xls_package* own = xls_package_create("own");
  struct xls_function_builder* writer = xls_function_builder_create("f", own, false);
  Node a = xls_function_builder_add_parameter(writer, "a", xls_package_get_bits_type(own, 4));
  Node b = xls_function_builder_add_parameter(writer, "b", xls_package_get_bits_type(own, 5));
  xls_bvalue_free(xls_builder_base_add_add(xls_function_builder_as_builder_base(writer), a, b, NULL));
  struct xls_function* function;
  OK(xls_function_builder_build(writer, &error, &function));
  CHECK(xls_function_to_string(function, &text));
  HAS(text, "bits[4] = add(a, b, id=3)");
  FAILS(xls_verify_package(own, &error), "bits[5]");
#ifndef COMMON_BEHAVIOUR_ONLY
  struct xls_value* result;
  struct xls_function_jit* jit;
  struct xls_ir_analysis* analysis;
  struct xls_schedule_and_codegen_result* verilog;
  uint8_t* bytes[2];
  size_t sizes[2];
  OK(xls_package_set_top_by_name(own, "f", &error));
  FAILS(xls_interpret_function(function, 0, NULL, &error, &result), "type rule");
  FAILS(xls_make_function_jit(function, &error, &jit), "type rule");
  FAILS(xls_function_to_z3_smtlib(function, &error, &text), "type rule");
  FAILS(xls_aot_compile_function(function, &error, bytes, sizes, bytes + 1, sizes + 1), "type rule");
  FAILS(xls_ir_analysis_create_from_package(own, &error, &analysis), "type rule");
  FAILS(xls_schedule_and_codegen_package(own, "", "", true, &error, &verilog), "type rule");
#endif
  xls_bvalue_free(a);
  xls_bvalue_free(b);
  xls_function_builder_free(writer);
  xls_package_free(own);
}

// The builder's first error is what building gives.
static void refused(Node node, const char* part) {
  struct xls_function* function;
  Node last;
  kept(xls_builder_base_add_not(base, kept(node), NULL));
  FAILS(xls_builder_base_get_last_value(base, &error, &last), part);
  FAILS(xls_function_builder_build_with_return_value(builder, x, &error, &function), part);
  end();
  begin();
}

static void test_misuse(void) {
  refused(xls_builder_base_add_add(base, x, s, NULL), "bits[2]");
  refused(xls_builder_base_add_bit_slice(base, x, -1, 2, NULL), "-1");
  refused(xls_function_builder_add_parameter(builder, "x", xls_builder_base_get_type(base, s)), "already");
#ifndef COMMON_BEHAVIOUR_ONLY
  refused(xls_builder_base_add_not(base, NULL, NULL), "null");
  refused(xls_builder_base_add_concat(base, &x, -1, NULL), "-1");
  refused(xls_builder_base_add_array_concat(base, NULL, 0, NULL), "operand");
  refused(xls_builder_base_add_zero_extend(base, x, INT64_MAX, NULL), "bit count");
  struct xls_function_builder* other = xls_function_builder_create("f1", package, false);
  Node foreign = xls_function_builder_add_parameter(other, "z", xls_builder_base_get_type(base, x));
  struct xls_function* function;
  FAILS(xls_function_builder_build(other, &error, &function), "`f1` already");
  xls_function_builder_free(other);
  CHECK(!xls_builder_base_get_type(base, foreign));
  refused(xls_builder_base_add_not(base, kept(foreign), NULL), "another builder");
  CHECK(!xls_builder_base_add_not(NULL, x, NULL) && !xls_function_builder_create("g", NULL, true));
  CHECK(!xls_package_get_array_type(package, xls_builder_base_get_type(base, x), 1 << 30));
  CHECK(!xls_package_get_bits_type(package, -1) && !xls_package_get_tuple_type(package, NULL, 1));
  // The package can go first.
  xls_package_free(package);
  package = NULL;
  kept(xls_builder_base_add_not(base, x, NULL));
#endif
}

static void run_tests(void) {
  package = xls_package_create("p");
  begin();
  test_operations_on_bits();
  test_operations_on_lists();
  test_text();
  test_without_checks();
  OK(xls_verify_package(package, &error));
  test_misuse();
  end();
  xls_package_free(package);
}
