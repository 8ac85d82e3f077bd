// Bits, values, packages, running a function, and the steps from DSLX to Verilog.

#include <unistd.h>

#include "check.h"

static void test_making_bits(void) {
  struct xls_bits *made, *low = bits(4, 1), *high = bits(8, 0x23);
  OK(xls_bits_make_sbits(100, -2, &error, &made));
  int64_t number;
  uint64_t magnitude;
  OK(xls_bits_to_int64(made, &error, &number));
  CHECK(number == -2 && xls_bits_get_bit_count(made) == 100);
  CHECK(!xls_bits_get_bit(made, 0) && xls_bits_get_bit(made, 99) && !xls_bits_get_bit(made, 100));
  FAILS(xls_bits_to_uint64(made, &error, &magnitude), "64");
  xls_bits_free(made);
  FAILS(xls_bits_make_sbits(8, 128, &error, &made), "fit");
  FAILS(xls_bits_make_ubits(0, 1, &error, &made), "fit");
  FAILS(xls_bits_make_ubits(-1, 0, &error, &made), "-1");

  const uint8_t source[] = {0x01, 0xf2};
  FAILS(xls_bits_make_bits_from_bytes(17, source, 2, &error, &made), "byte");
  OK(xls_bits_make_bits_from_bytes(12, source, 2, &error, &made));
  OK(xls_bits_to_uint64(made, &error, &magnitude));
  uint8_t* bytes;
  size_t count;
  OK(xls_bits_to_bytes(made, &error, &bytes, &count));
  CHECK(magnitude == 0x201 && count == 2 && bytes[0] == 1 && bytes[1] == 2);
  xls_bytes_free(bytes);
  IS(xls_bits_to_debug_string(made), "0b001000000001");
  xls_format_preference format;
  OK(xls_format_preference_from_string("zero_padded_binary", &error, &format));
  CHECK(format == xls_format_preference_zero_padded_binary);
  OK(xls_bits_to_string(made, format, true, &error, &text));
  IS(text, "0010_0000_0001 [12 bits]");
  FAILS(xls_format_preference_from_string("roman", &error, &format), "roman");
  xls_bits_free(made);

  struct xls_bits_rope* rope = xls_create_bits_rope(12);
  xls_bits_rope_append_bits(rope, low);
  xls_bits_rope_append_bits(rope, high);
  IS(show_bits(xls_bits_rope_get_bits(rope)), "bits[12]:561");
  xls_bits_rope_free(rope);
  xls_bits_free(low);
  xls_bits_free(high);
}

static void test_arithmetic(void) {
  // Signed, these are -15, 60, -3 and 0.
  struct xls_bits *a = bits(8, 241), *b = bits(8, 60), *c = bits(4, 13), *zero = bits(4, 0);
  IS(show_bits(xls_bits_add(a, b)), "bits[8]:45");
  IS(show_bits(xls_bits_sub(b, a)), "bits[8]:75");
  IS(show_bits(xls_bits_and(a, b)), "bits[8]:48");
  IS(show_bits(xls_bits_or(a, b)), "bits[8]:253");
  IS(show_bits(xls_bits_xor(a, b)), "bits[8]:205");
  IS(show_bits(xls_bits_umul(a, c)), "bits[12]:3133");
  IS(show_bits(xls_bits_smul(a, c)), "bits[12]:45");
  IS(show_bits(xls_bits_udiv(a, c)), "bits[8]:18");
  IS(show_bits(xls_bits_sdiv(b, c)), "bits[8]:236");
  IS(show_bits(xls_bits_umod(a, c)), "bits[4]:7");
  IS(show_bits(xls_bits_smod(c, a)), "bits[8]:253");
  IS(show_bits(xls_bits_udiv(a, zero)), "bits[8]:255");
  IS(show_bits(xls_bits_sdiv(a, zero)), "bits[8]:128");
  IS(show_bits(xls_bits_smod(a, zero)), "bits[4]:0");
  IS(show_bits(xls_bits_negate(b)), "bits[8]:196");
  IS(show_bits(xls_bits_abs(a)), "bits[8]:15");
  IS(show_bits(xls_bits_not(a)), "bits[8]:14");
  IS(show_bits(xls_bits_shift_left_logical(a, 3)), "bits[8]:136");
  IS(show_bits(xls_bits_shift_right_logical(a, 3)), "bits[8]:30");
  IS(show_bits(xls_bits_shift_right_arithmetic(a, 300)), "bits[8]:255");
  IS(show_bits(xls_bits_width_slice(a, 3, 4)), "bits[4]:14");
  CHECK(xls_bits_eq(a, a) && !xls_bits_eq(c, zero) && xls_bits_ne(a, c));
  CHECK(xls_bits_ugt(a, c) && xls_bits_uge(a, a) && !xls_bits_ult(a, a) && xls_bits_ule(c, b));
  CHECK(xls_bits_slt(a, c) && xls_bits_sle(c, c) && xls_bits_sgt(b, c) && !xls_bits_sge(c, zero));
#ifndef COMMON_BEHAVIOUR_ONLY
  CHECK(!xls_bits_add(a, c) && !xls_bits_width_slice(a, 6, 4) && !xls_bits_not(NULL));
  CHECK(!xls_bits_shift_left_logical(a, -1) && !xls_create_bits_rope(INT64_MAX));
#endif
  xls_bits_free(a);
  xls_bits_free(b);
  xls_bits_free(c);
  xls_bits_free(zero);
}

static void test_values(void) {
  struct xls_value *numbers[2], *array, *element;
  OK(xls_value_make_ubits(4, 2, &error, &numbers[0]));
  OK(xls_value_make_sbits(4, -1, &error, &numbers[1]));
  OK(xls_value_make_array(2, numbers, &error, &array));
  struct xls_value* members[] = {xls_value_make_true(), array, xls_value_make_token(),
                                 xls_value_make_false()};
  struct xls_value* tuple = xls_value_make_tuple(4, members);
  CHECK(!xls_value_make_array(2, members, &error, &element));
  free(error);
  const xls_value_kind kinds[] = {xls_value_kind_bits, xls_value_kind_array, xls_value_kind_token,
                                  xls_value_kind_bits};
  for (size_t i = 0; i < 4; ++i) {
    xls_value_kind kind;
    OK(xls_value_get_element(tuple, i, &error, &element));
    OK(xls_value_get_kind(element, &error, &kind));
    CHECK(kind == kinds[i] && xls_value_eq(element, members[i]) && !xls_value_eq(element, tuple));
    xls_value_free(element);
    xls_value_free(members[i]);
  }
  int64_t count;
  OK(xls_value_get_element_count(tuple, &error, &count));
  CHECK(count == 4);
  IS(show_bits(xls_value_flatten_to_bits(tuple)), "bits[10]:606");
  OK(xls_value_to_string_format_preference(tuple, xls_format_preference_hex, &error, &text));
  IS(text, "(bits[1]:0x1, [bits[4]:0x2, bits[4]:0xf], token, bits[1]:0x0)");
  struct xls_bits* inside;
  FAILS(xls_value_get_bits(tuple, &error, &inside), "its");
  OK(xls_value_get_bits(numbers[1], &error, &inside));
  IS(show(xls_value_from_bits(inside)), "bits[4]:15");
  IS(show(xls_value_clone(numbers[0])), "bits[4]:2");
#ifndef COMMON_BEHAVIOUR_ONLY
  FAILS(xls_value_get_element(tuple, 4, &error, &element), "no element 4");
  FAILS(xls_parse_typed_value("bits[2]:\xff", &error, &element), "not UTF-8");
  FAILS(xls_parse_typed_value(NULL, &error, &element), "null");
  FAILS(xls_value_to_string_format_preference(tuple, 99, &error, &text), "99");
  CHECK(!xls_parse_typed_value("bits[2]:7", NULL, &element) && !element);
#endif
  xls_bits_free(inside);
  xls_value_free(numbers[0]);
  xls_value_free(numbers[1]);
  xls_value_free(tuple);
}

static const char IR[] =
    "package p\n"
    "fn invert(t: token, x: bits[8]) -> bits[8] {\n"
    "  zero: bits[8] = literal(value=0)\n"
    "  is_set: bits[1] = ne(x, zero)\n"
    "  always: bits[1] = literal(value=1)\n"
    "  traced: token = trace(t, always, format=\"x is {}\", data_operands=[x])\n"
    "  checked: token = assert(traced, is_set, message=\"x is zero\")\n"
    "  again: token = assert(checked, is_set, message=\"x is still zero\")\n"
    "  ret r: bits[8] = not(x)\n"
    "}\n"
    "fn negate(x: bits[8], y: (bits[2], bits[3][2])) -> bits[8] { ret r: bits[8] = neg(x) }\n";

static void test_package(struct xls_package* package) {
  struct xls_function *function, **all;
  size_t count;
  OK(xls_verify_package(package, &error));
  FAILS(xls_package_get_function(package, "absent", &error, &function), "absent");
  OK(xls_package_get_function(package, "negate", &error, &function));
  OK(xls_package_get_functions(package, &error, &all, &count));
  CHECK(count == 2 && all[1] == function && !xls_package_get_top(package));
  OK(xls_function_get_name(all[0], &error, &text));
  IS(text, "invert");
  xls_function_ptr_array_free(all);
  FAILS(xls_package_set_top_by_name(package, "absent", &error), "absent");
  OK(xls_package_set_top_by_name(package, "negate", &error));
  CHECK((void*)xls_package_get_top(package) == (void*)function);
  CHECK(xls_function_to_string(function, &text) && !strncmp(text, "top fn negate(", 14));
  HAS(text, "neg(x");
  CHECK(xls_package_to_string(package, &text));
  HAS(text, "\ntop fn negate(");
  OK(xls_function_get_param_name(function, 1, &error, &text));
  IS(text, "y");

  struct xls_function_type* signature;
  struct xls_type *type, *same;
  xls_value_kind kind;
  OK(xls_function_get_type(function, &error, &signature));
  OK(xls_function_type_to_string(signature, &error, &text));
  IS(text, "(bits[8], (bits[2], bits[3][2])) -> bits[8]");
  CHECK(xls_function_type_get_param_count(signature) == 2);
  FAILS(xls_function_type_get_param_type(signature, 2, &error, &type), "2");
  OK(xls_function_type_get_param_type(signature, 1, &error, &type));
  OK(xls_type_get_kind(type, &error, &kind));
  CHECK(kind == xls_value_kind_tuple);
  CHECK(xls_type_get_flat_bit_count(type) == 8 && xls_type_get_leaf_count(type) == 3);
  struct xls_value* sample = value("(bits[2]:0, [bits[3]:0, bits[3]:0])");
  OK(xls_package_get_type_for_value(package, sample, &error, &same));
  CHECK(same == type);
  xls_value_free(sample);
  OK(xls_type_to_string(xls_function_type_get_return_type(signature), &error, &text));
  IS(text, "bits[8]");
}

static void test_running(struct xls_package* package) {
  struct xls_function* function;
  struct xls_function_jit* jit;
  OK(xls_package_get_function(package, "invert", &error, &function));
  OK(xls_make_function_jit(function, &error, &jit));
  for (int zero = 0; zero < 2; ++zero) {
    struct xls_value *token = value("token"), *x = value(zero ? "bits[8]:0" : "bits[8]:5"), *result;
    const struct xls_value* arguments[] = {token, x, x};
    FAILS(xls_interpret_function(function, 2, arguments + 1, &error, &result), "token");
    if (zero) {
      FAILS(xls_interpret_function(function, 2, arguments, &error, &result), "x is zero");
    } else {
      OK(xls_interpret_function(function, 2, arguments, &error, &result));
      IS(show(result), "bits[8]:250");
    }
    struct xls_trace_message* traces;
    char** failures;
    size_t trace_count, failure_count;
    OK(xls_function_jit_run(jit, 2, arguments, &error, &traces, &trace_count, &failures,
                            &failure_count, &result));
    IS(show(result), zero ? "bits[8]:255" : "bits[8]:250");
    CHECK(trace_count == 1 && !strcmp(traces[0].message, zero ? "x is 0" : "x is 5"));
    CHECK(failure_count == (zero ? 2 : 0));
    CHECK(!zero || (!strcmp(failures[0], "x is zero") && !strcmp(failures[1], "x is still zero")));
    xls_trace_messages_free(traces, trace_count);
    xls_c_strs_free(failures, failure_count);
    FAILS(xls_function_jit_run(jit, 1, arguments, &error, &traces, &trace_count, &failures,
                               &failure_count, &result), "1");
    xls_value_free(token);
    xls_value_free(x);
  }
  xls_function_jit_free(jit);
}

static char* verilog(struct xls_package* package, const char* flags) {
  char options[200];
  snprintf(options, sizeof options,
           "generator: GENERATOR_KIND_PIPELINE register_merge_strategy: STRATEGY_IDENTITY_ONLY %s",
           flags);
  struct xls_schedule_and_codegen_result* result;
  OK(xls_schedule_and_codegen_package(package, "pipeline_stages: 1 delay_model: \"unit\"", options,
                                      true, &error, &result));
  text = xls_schedule_and_codegen_result_get_verilog_text(result);
  xls_schedule_and_codegen_result_free(result);
  return text;
}

static void test_from_dslx_to_verilog(void) {
  const char* source = "import std; pub fn f(a: u8, b: u8) -> u8 { std::max(a, b) + u8:1 }";
  char *ir, *name, *optimised;
  OK(xls_convert_dslx_to_ir(source, "m.x", "m", stdlib_path, NULL, 0, &error, &ir));
  OK(xls_mangle_dslx_name("m", "f", &error, &name));
  OK(xls_optimize_ir(ir, name, &error, &optimised));
  CHECK(strstr(ir, "invoke(") && !strstr(optimised, "invoke("));
  for (int flops = 0; flops < 2; ++flops) {
    struct xls_package* package;
    OK(xls_parse_ir_package(optimised, NULL, &error, &package));
    text = verilog(package, flops ? "module_name: \"top\" flop_outputs: true" : "module_name: \"top\"");
    CHECK(!!strstr(text, "posedge clk") == flops && !strstr(text, "always_ff"));
    HAS(text, "module top(");
    struct xls_schedule_and_codegen_result* result;
    CHECK(!xls_schedule_and_codegen_package(package, "stages: 1", "", true, &error, &result));
    free(error);
    xls_package_free(package);
  }
  IS(name, "__m__f");
  free(optimised);
  FAILS(xls_optimize_ir(ir, "absent", &error, &optimised), "absent");
  free(ir);
  FAILS(xls_convert_dslx_to_ir("fn f() -> u8 { u9:0 }", "m.x", "m", stdlib_path, NULL, 0, &error, &ir),
        "m.x:1:");
  OK(xls_mangle_dslx_name_full("a.b", "f", xls_calling_convention_implicit_token, NULL, 0, NULL, "S",
                               &error, &name));
  IS(name, "__itok__a_b__S__f");
}

static void test_warnings(void) {
  const char* source =
      "fn g(x: u8) -> u8 { x }\n"
      "pub fn f(x: u8) -> u8[2] { let spare = x; for (_, a) in u32:0..u32:2 { map(a, g) }([x, x]) }";
  const char* unused[] = {"unused_definition"};
  char **warnings, *ir;
  size_t count;
  FAILS(xls_convert_dslx_to_ir_with_warnings(source, "m.x", "m", stdlib_path, NULL, 0, NULL, 0, NULL, 0,
                                             true, false, &warnings, &count, &error, &ir), "warning");
  CHECK(count == 1 && strstr(warnings[0], "`spare`"));
  xls_c_strs_free(warnings, count);
  OK(xls_convert_dslx_to_ir_with_warnings(source, "m.x", "m", stdlib_path, NULL, 0, NULL, 0, unused, 1,
                                          true, false, &warnings, &count, &error, &ir));
  CHECK(count == 0 && !strstr(ir, "__itok"));
  free(ir);
#ifndef COMMON_BEHAVIOUR_ONLY
  OK(xls_convert_dslx_to_ir_with_warnings(source, "m.x", "m", NULL, NULL, 0, NULL, 0, NULL, 0, false,
                                          true, NULL, NULL, &error, &ir));
  struct xls_package* package;
  OK(xls_parse_ir_package(ir, NULL, &error, &package));
  xls_package_free(package);
  HAS(ir, "fn __itok__m__g(__token: token");
#endif
}

static void test_files(void) {
  char folder[500], paths[2][600], *ir;
  const char* scratch = getenv("TEST_TMPDIR");
  snprintf(folder, sizeof folder, "%s/c_api_XXXXXX", scratch ? scratch : "/tmp");
  CHECK(mkdtemp(folder));
  const char* sources[] = {"import m1; fn f() -> u8 { m1::N }", "pub const N = u8:77;"};
  for (int i = 0; i < 2; ++i) {
    snprintf(paths[i], sizeof paths[i], "%s/m%d.x", folder, i);
    FILE* file = fopen(paths[i], "w");
    CHECK(file && fputs(sources[i], file) >= 0 && fclose(file) == 0);
  }
  const char* search[] = {folder};
  OK(xls_convert_dslx_path_to_ir(paths[0], stdlib_path, search, 1, &error, &ir));
  HAS(ir, "value=77");
  OK(xls_convert_dslx_path_to_ir_with_warnings(paths[0], stdlib_path, search, 1, NULL, 0, NULL, 0, true,
                                               false, NULL, NULL, &error, &ir));
  HAS(ir, "fn __m0__f(");
  CHECK(remove(paths[0]) == 0 && remove(paths[1]) == 0 && rmdir(folder) == 0);
  FAILS(xls_convert_dslx_path_to_ir(paths[0], stdlib_path, NULL, 0, &error, &ir), "m0.x");
}

static void run_tests(void) {
  test_making_bits();
  test_arithmetic();
  test_values();
  struct xls_package* package;
  FAILS(xls_parse_ir_package("package p\nfn", "p.ir", &error, &package), "");
  OK(xls_parse_ir_package(IR, "p.ir", &error, &package));
  test_package(package);
  test_running(package);
  xls_package_free(package);
  test_from_dslx_to_verilog();
  test_warnings();
  test_files();
}
