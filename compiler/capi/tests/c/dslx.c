// DSLX modules: their syntax, types, values and calls, and the rewrites of them.

#include "check.h"

typedef struct xls_dslx_typechecked_module checked_module;
typedef struct xls_dslx_module_member member;
typedef struct xls_dslx_function function;
typedef struct xls_dslx_type_info type_info;
typedef struct xls_dslx_type type;
typedef struct xls_dslx_type_annotation annotation;
typedef struct xls_dslx_interp_value interp_value;
typedef struct xls_dslx_parametric_env env;

static struct xls_dslx_import_data* data;

static const char kBus[] =
    "pub enum Mode : s3 { SLOW = -1, FAST = 1 }\n"
    "pub struct Beat<N: u32 = {u32:2}> { data: uN[N] }\n"
    "pub fn pass(x: u8) -> u8 { x }\n";

enum { IMPORT, DEPTH, WORD, COPY, PACKET, KEEP, OTHER, ONE, TWO, GUARD, TOP, SAMPLED, WHOLE, TEST };
static const char kTop[] =
    "import bus;\n"
    "const DEPTH = u32:1 + u32:2;  // Comments are dropped.\n"
    "type Word = u8[DEPTH];\n"
    "type Copy = Word;\n"
    "pub struct Packet { mode: bus::Mode, beat: bus::Beat<{DEPTH + u32:1}>, words: Word }\n"
    "fn keep<N: u32, M: u32 = {N * u32:2}>(x: uN[N]) -> uN[N] { x }\n"
    "fn other<W: u32>(x: uN[W]) -> uN[W] { !x }\n"
    "#[extern_verilog(\"one {fn} (.x({x}))\")] fn one(x: u8) -> u8 { x }\n"
    "#[cfg(test)] fn two(x: u8) -> u8 { x }\n"
    "fn guard<K: u32>(x: uN[K]) -> uN[K] { assert!(x != uN[K]:0, \"zero\"); keep(x) }\n"
    "pub fn top(x: u8) -> u8 { keep(x) + guard(x) + keep(u4:1) as u8 + one(bus::pass(x)) }\n"
    "#[quickcheck(test_count = 5)] fn sampled(x: u8) -> bool { true }\n"
    "#[quickcheck(exhaustive)] fn whole(x: u8) -> bool { true }\n"
    "#[test] fn test() {}\n";

static checked_module* checked(const char* source, const char* name) {
  checked_module* result;
  OK(xls_dslx_parse_and_typecheck(source, "/nowhere/source.x", name, data, &error, &result));
  return result;
}

static member* member_of(checked_module* module, int64_t index) {
  return xls_dslx_module_get_member(xls_dslx_typechecked_module_get_module(module), index);
}

static function* function_of(checked_module* module, int64_t index) {
  return xls_dslx_module_member_get_function(member_of(module, index));
}

static char* type_text(type* shown) {
  OK(xls_dslx_type_to_string(shown, &error, &text));
  return text;
}

// These three free their argument.
static char* value_text(interp_value* shown) {
  char* result = xls_dslx_interp_value_to_string(shown);
  xls_dslx_interp_value_free(shown);
  return result;
}

static char* module_text(checked_module* shown) {
  char* result = xls_dslx_module_to_string(xls_dslx_typechecked_module_get_module(shown));
  xls_dslx_typechecked_module_free(shown);
  return result;
}

static int64_t dimension(struct xls_dslx_type_dim* dim) {
  int64_t result;
  OK(xls_dslx_type_dim_get_as_int64(dim, &error, &result));
  xls_dslx_type_dim_free(dim);
  return result;
}

static char* constant_text(type_info* info, struct xls_dslx_expr* expr) {
  interp_value* result;
  OK(xls_dslx_type_info_get_const_expr(info, expr, &error, &result));
  return value_text(result);
}

// One parametric of type u32, or two if `second` is not null.
static env* parametrics(const char* first, uint64_t a, const char* second, uint64_t b) {
  interp_value* values[] = {xls_dslx_interp_value_make_ubits(32, a),
                            xls_dslx_interp_value_make_ubits(32, b)};
  struct xls_dslx_parametric_env_item items[] = {{first, values[0]}, {second, values[1]}};
  env* result;
  OK(xls_dslx_parametric_env_create(items, second ? 2 : 1, &error, &result));
  xls_dslx_interp_value_free(values[0]);
  xls_dslx_interp_value_free(values[1]);
  return result;
}

static struct xls_dslx_type_definition* definition_of(annotation* written) {
  return xls_dslx_type_ref_get_type_definition(xls_dslx_type_ref_type_annotation_get_type_ref(
      xls_dslx_type_annotation_get_type_ref_type_annotation(written)));
}

static void test_members(checked_module* top) {
  struct xls_dslx_module* module = xls_dslx_typechecked_module_get_module(top);
  type_info* info = xls_dslx_typechecked_module_get_type_info(top);
  IS(xls_dslx_module_get_name(module), "top");
  HAS(xls_dslx_module_to_string(module), "import bus;\nconst DEPTH = u32:1 + u32:2;\ntype Word");
  CHECK(xls_dslx_module_get_member_count(module) == TEST + 1);
  CHECK(xls_dslx_module_member_get_kind(member_of(top, IMPORT)) ==
        xls_dslx_module_member_kind_import);
  CHECK(xls_dslx_module_member_get_kind(member_of(top, TEST)) ==
        xls_dslx_module_member_kind_test_function);
  CHECK(!function_of(top, TEST));

  struct xls_dslx_constant_def* depth =
      xls_dslx_module_member_get_constant_def(member_of(top, DEPTH));
  CHECK(xls_dslx_module_member_from_constant_def(depth) == member_of(top, DEPTH));
  IS(xls_dslx_constant_def_get_name(depth), "DEPTH");
  IS(xls_dslx_constant_def_to_string(depth), "const DEPTH = u32:1 + u32:2;");
  IS(type_text(xls_dslx_type_info_get_type_constant_def(info, depth)), "uN[32]");
  IS(xls_dslx_expr_to_string(xls_dslx_constant_def_get_value(depth)), "u32:1 + u32:2");
  IS(constant_text(info, xls_dslx_constant_def_get_value(depth)), "u32:3");

  CHECK(xls_dslx_module_get_type_definition_count(module) == 3);
  CHECK(xls_dslx_module_get_type_definition_kind(module, 2) ==
        xls_dslx_type_definition_kind_struct_def);
  struct xls_dslx_type_alias* word = xls_dslx_module_get_type_definition_as_type_alias(module, 0);
  struct xls_dslx_type_alias* copy = xls_dslx_module_member_get_type_alias(member_of(top, COPY));
  CHECK(xls_dslx_module_member_from_type_alias(word) == member_of(top, WORD));
  IS(xls_dslx_type_alias_get_identifier(word), "Word");
  IS(xls_dslx_type_alias_to_string(word), "type Word = u8[DEPTH];");
  struct xls_dslx_type_definition* named =
      definition_of(xls_dslx_type_alias_get_type_annotation(copy));
  CHECK(xls_dslx_type_definition_get_type_alias(named) == word);
  CHECK(!xls_dslx_type_definition_get_colon_ref(named));
  CHECK(!xls_dslx_type_annotation_get_type_ref_type_annotation(
      xls_dslx_type_alias_get_type_annotation(word)));
}

static void test_types(checked_module* top, checked_module* bus) {
  type_info* info = xls_dslx_typechecked_module_get_type_info(top);
  struct xls_dslx_struct_def* packet =
      xls_dslx_module_member_get_struct_def(member_of(top, PACKET));
  CHECK(packet == xls_dslx_module_get_type_definition_as_struct_def(
                      xls_dslx_typechecked_module_get_module(top), 2));
  CHECK(xls_dslx_module_member_from_struct_def(packet) == member_of(top, PACKET));
  IS(xls_dslx_struct_def_get_identifier(packet), "Packet");
  HAS(xls_dslx_struct_def_to_string(packet), "pub struct Packet {\n    mode: bus::Mode,\n");
  CHECK(!xls_dslx_struct_def_is_parametric(packet));
  CHECK(xls_dslx_struct_def_get_member_count(packet) == 3);

  type* whole = xls_dslx_type_info_get_type_struct_def(info, packet);
  int64_t count;
  bool flag;
  IS(type_text(whole), "Packet { mode: Mode, beat: Beat { data: uN[4] }, words: uN[8][3] }");
  OK(xls_dslx_type_get_total_bit_count(whole, &error, &count));
  CHECK(count == 31 && xls_dslx_type_is_struct(whole) && !xls_dslx_type_is_array(whole));
  CHECK(xls_dslx_type_get_struct_def(whole) == packet);
  FAILS(xls_dslx_type_is_signed_bits(whole, &error, &flag), "Packet");

  type* words =
      xls_dslx_type_info_get_type_struct_member(info, xls_dslx_struct_def_get_member(packet, 2));
  struct xls_dslx_type_dim *is_signed, *width;
  CHECK(xls_dslx_type_is_array(words) && dimension(xls_dslx_type_array_get_size(words)) == 3);
  CHECK(
      xls_dslx_type_is_bits_like(xls_dslx_type_array_get_element_type(words), &is_signed, &width));
  OK(xls_dslx_type_dim_get_as_bool(is_signed, &error, &flag));
  CHECK(!flag && !xls_dslx_type_dim_is_parametric(width) && dimension(width) == 8);
  xls_dslx_type_dim_free(is_signed);

  struct xls_dslx_struct_member* first = xls_dslx_struct_def_get_member(packet, 0);
  annotation* written = xls_dslx_struct_member_get_type(first);
  IS(xls_dslx_struct_member_get_name(first), "mode");
  struct xls_dslx_colon_ref* path = xls_dslx_type_definition_get_colon_ref(definition_of(written));
  IS(xls_dslx_colon_ref_get_attr(path), "Mode");
  CHECK(xls_dslx_import_get_subject_count(xls_dslx_colon_ref_resolve_import_subject(path)) == 1);
  IS(xls_dslx_import_get_subject(xls_dslx_colon_ref_resolve_import_subject(path), 0), "bus");

  // The way from a type to its definition leads into the other module.
  type* mode_type = xls_dslx_type_info_get_type_type_annotation(info, written);
  OK(xls_dslx_type_is_signed_bits(mode_type, &error, &flag));
  CHECK(flag && xls_dslx_type_is_enum(mode_type));
  struct xls_dslx_enum_def* mode = xls_dslx_type_get_enum_def(mode_type);
  CHECK(mode == xls_dslx_module_member_get_enum_def(member_of(bus, 0)));
  CHECK(xls_dslx_module_member_from_enum_def(mode) == member_of(bus, 0));
  IS(xls_dslx_enum_def_get_identifier(mode), "Mode");
  IS(xls_dslx_enum_def_to_string(mode), "pub enum Mode : s3 {\n    SLOW = -1,\n    FAST = 1,\n}");
  CHECK(xls_dslx_enum_def_get_member_count(mode) == 2);
  IS(xls_dslx_enum_member_get_name(xls_dslx_enum_def_get_member(mode, 1)), "FAST");
  struct xls_dslx_expr* slow =
      xls_dslx_enum_member_get_value(xls_dslx_enum_def_get_member(mode, 0));
  struct xls_dslx_module* owner = xls_dslx_expr_get_owner_module(slow);
  CHECK(mode == xls_dslx_module_get_type_definition_as_enum_def(owner, 0));
  type_info* imported = xls_dslx_type_info_get_imported_type_info(info, owner);
  CHECK(imported == xls_dslx_typechecked_module_get_type_info(bus));
  CHECK(!xls_dslx_type_info_get_imported_type_info(imported,
                                                   xls_dslx_typechecked_module_get_module(top)));
  IS(constant_text(imported, slow), "Mode:7");
  IS(type_text(xls_dslx_type_info_get_type_enum_def(imported, mode)), "Mode");
  IS(type_text(xls_dslx_type_info_get_type_type_annotation(imported,
                                                           xls_dslx_enum_def_get_underlying(mode))),
     "sN[3]");
}

static void test_functions(checked_module* top) {
  type_info* info = xls_dslx_typechecked_module_get_type_info(top);
  function* keep = function_of(top, KEEP);
  CHECK(xls_dslx_module_member_from_function(keep) == member_of(top, KEEP));
  IS(xls_dslx_function_get_identifier(keep), "keep");
  IS(xls_dslx_function_to_string(keep),
     "fn keep<N: u32, M: u32 = {N * u32:2}>(x: uN[N]) -> uN[N] {\n    x\n}");
  IS(xls_dslx_expr_to_string(xls_dslx_function_get_body(keep)), "{\n    x\n}");
  CHECK(xls_dslx_function_is_parametric(keep) && !xls_dslx_function_is_public(keep));
  CHECK(xls_dslx_function_is_public(function_of(top, TOP)));
  CHECK(xls_dslx_function_get_param_count(keep) == 1);
  IS(xls_dslx_param_get_name(xls_dslx_function_get_param(keep, 0)), "x");
  CHECK(
      !xls_dslx_type_info_get_type_type_annotation(info, xls_dslx_function_get_return_type(keep)));
  CHECK(xls_dslx_function_get_parametric_binding_count(keep) == 2);
  CHECK(!xls_dslx_parametric_binding_get_expr(xls_dslx_function_get_parametric_binding(keep, 0)));
  IS(xls_dslx_parametric_binding_get_identifier(xls_dslx_function_get_parametric_binding(keep, 1)),
     "M");

  bool needs_token;
  OK(xls_dslx_type_info_get_requires_implicit_token(info, function_of(top, TOP), &error,
                                                    &needs_token));
  CHECK(needs_token);
  OK(xls_dslx_type_info_get_requires_implicit_token(info, keep, &error, &needs_token));
  CHECK(!needs_token);
  FAILS(xls_dslx_type_info_get_requires_implicit_token(info, function_of(top, OTHER), &error,
                                                       &needs_token),
        "");

  CHECK(xls_dslx_function_get_attribute_count(keep) == 0);
  struct xls_dslx_attribute* attribute = xls_dslx_function_get_attribute(function_of(top, ONE), 0);
  CHECK(xls_dslx_attribute_get_kind(attribute) == xls_dslx_attribute_kind_extern_verilog);
  CHECK(xls_dslx_attribute_get_argument_count(attribute) == 1);
  IS(xls_dslx_attribute_get_string_literal_argument(attribute, 0), "one {fn} (.x({x}))");
  IS(xls_dslx_attribute_get_string_argument(
         xls_dslx_function_get_attribute(function_of(top, TWO), 0), 0),
     "test");

  struct xls_dslx_quickcheck* sampled =
      xls_dslx_module_member_get_quickcheck(member_of(top, SAMPLED));
  struct xls_dslx_quickcheck* whole = xls_dslx_module_member_get_quickcheck(member_of(top, WHOLE));
  int64_t count = 0;
  CHECK(xls_dslx_module_member_from_quickcheck(whole) == member_of(top, WHOLE));
  CHECK(!xls_dslx_module_member_from_function(xls_dslx_quickcheck_get_function(whole)));
  CHECK(xls_dslx_quickcheck_get_count(sampled, &count) &&
        !xls_dslx_quickcheck_is_exhaustive(sampled));
  CHECK(!xls_dslx_quickcheck_get_count(whole, &count) && xls_dslx_quickcheck_is_exhaustive(whole));
  CHECK(count == 5);
  HAS(xls_dslx_quickcheck_to_string(sampled), "#[quickcheck(test_count=5)]\nfn sampled(x: u8)");
  attribute = xls_dslx_function_get_attribute(xls_dslx_quickcheck_get_function(sampled), 0);
  IS(xls_dslx_attribute_to_string(attribute), "#[quickcheck(test_count = 5)]");
  CHECK(xls_dslx_attribute_get_argument_kind(attribute, 0) ==
        xls_dslx_attribute_argument_kind_int_key_value);
  IS(xls_dslx_attribute_get_key_value_argument_key(attribute, 0), "test_count");
  CHECK(xls_dslx_attribute_get_key_value_int_argument_value(attribute, 0) == 5);
}

static void test_calls(checked_module* top) {
  type_info* info = xls_dslx_typechecked_module_get_type_info(top);
  function* keep = function_of(top, KEEP);
  struct xls_dslx_invocation_callee_data_array* calls =
      xls_dslx_type_info_get_unique_invocation_callee_data(info, keep);
  CHECK(xls_dslx_invocation_callee_data_array_get_count(calls) == 2);
  xls_dslx_invocation_callee_data_array_free(calls);
  calls = xls_dslx_type_info_get_all_invocation_callee_data(info, keep);
  CHECK(xls_dslx_invocation_callee_data_array_get_count(calls) == 3);
  struct xls_dslx_invocation_callee_data* call =
      xls_dslx_invocation_callee_data_clone(xls_dslx_invocation_callee_data_array_get(calls, 1));
  xls_dslx_invocation_callee_data_array_free(calls);

  IS(xls_dslx_parametric_env_to_string(xls_dslx_invocation_callee_data_get_callee_bindings(call)),
     "{M: u32:16, N: u32:8}");
  IS(xls_dslx_parametric_env_to_string(xls_dslx_invocation_callee_data_get_caller_bindings(call)),
     "{K: u32:8}");
  type_info* derived = xls_dslx_invocation_callee_data_get_derived_type_info(call);
  struct xls_dslx_invocation* invocation = xls_dslx_invocation_callee_data_get_invocation(call);
  xls_dslx_invocation_callee_data_free(call);
  struct xls_dslx_parametric_binding* doubled = xls_dslx_function_get_parametric_binding(keep, 1);
  annotation* parameter = xls_dslx_param_get_type_annotation(xls_dslx_function_get_param(keep, 0));
  IS(type_text(xls_dslx_type_info_get_type_type_annotation(derived, parameter)), "uN[8]");
  IS(type_text(xls_dslx_type_info_get_type_type_annotation(
         derived, xls_dslx_parametric_binding_get_type_annotation(doubled))),
     "uN[32]");
  IS(constant_text(derived, xls_dslx_parametric_binding_get_expr(doubled)), "u32:16");
  struct xls_dslx_invocation_data* ends =
      xls_dslx_type_info_get_root_invocation_data(info, invocation);
  CHECK(xls_dslx_invocation_data_get_invocation(ends) == invocation);
  CHECK(xls_dslx_invocation_data_get_callee(ends) == keep);
  CHECK(xls_dslx_invocation_data_get_caller(ends) == function_of(top, GUARD));

  struct xls_dslx_call_graph* graph;
  OK(xls_dslx_type_info_build_function_call_graph(info, &error, &graph));
  CHECK(xls_dslx_call_graph_get_function_count(graph) == 6);
  CHECK(xls_dslx_call_graph_get_function(graph, 0) == keep &&
        !xls_dslx_call_graph_get_function(graph, 6));
  CHECK(xls_dslx_call_graph_get_callee_count(graph, function_of(top, TOP)) == 4);
  CHECK(xls_dslx_call_graph_get_callee_count(graph, function_of(top, GUARD)) == 2);
  CHECK(xls_dslx_call_graph_get_callee_function(graph, function_of(top, GUARD), 0) == keep ||
        xls_dslx_call_graph_get_callee_function(graph, function_of(top, GUARD), 1) == keep);
  xls_dslx_call_graph_free(graph);
}

static void test_values(checked_module* bus) {
  interp_value *parts[2], *made;
  struct xls_value* ir;
  struct xls_bits* one = bits(3, 1);
  parts[0] = xls_dslx_interp_value_make_sbits(100, -1);
  OK(xls_dslx_interp_value_make_enum(xls_dslx_module_member_get_enum_def(member_of(bus, 0)), true,
                                     one, &error, &parts[1]));
  xls_bits_free(one);
  OK(xls_dslx_interp_value_make_tuple(2, parts, &error, &made));
  IS(value_text(xls_dslx_interp_value_clone(made)), "(s100:-0x1, Mode:1)");
  xls_dslx_interp_value_free(made);
  OK(xls_dslx_interp_value_make_array(1, &parts[1], &error, &made));
  OK(xls_dslx_interp_value_convert_to_ir(made, &error, &ir));
  IS(show(ir), "[bits[3]:1]");
  xls_dslx_interp_value_free(made);
  xls_dslx_interp_value_free(parts[0]);
  xls_dslx_interp_value_free(parts[1]);

  OK(xls_dslx_interp_value_from_string("(std::clog2(u32:9), s2:-1)", stdlib_path, &error, &made));
  IS(xls_dslx_interp_value_to_string(made), "(u32:4, s2:-1)");
  struct xls_dslx_parametric_env_item item = {"PAIR", made};
  env* pair;
  OK(xls_dslx_parametric_env_create(&item, 1, &error, &pair));
  xls_dslx_interp_value_free(made);
  OK(xls_mangle_dslx_name_full("m", "f", xls_calling_convention_typical, NULL, 0, pair, NULL,
                               &error, &text));
  IS(text, "__m__f____24_3__");
  xls_dslx_parametric_env_free(pair);
#ifndef COMMON_BEHAVIOUR_ONLY
  OK(xls_convert_dslx_to_ir("fn f<PAIR: (u32, s2)>() {} fn g() { f<{(u32:4, s2:-1)}>() }", "m.x",
                            "m", NULL, NULL, 0, &error, &text));
  HAS(text, "fn __m__f____24_3__(");
#endif
  FAILS(xls_dslx_interp_value_from_string("u8:256", stdlib_path, &error, &made), "256");

  env *small = parametrics("N", 8, "M", 2), *large = parametrics("N", 1, "M", 3);
  env* same = xls_dslx_parametric_env_clone(small);
  CHECK(xls_dslx_parametric_env_equals(small, same) &&
        !xls_dslx_parametric_env_equals(small, large));
  CHECK(xls_dslx_parametric_env_hash(small) == xls_dslx_parametric_env_hash(same));
  CHECK(xls_dslx_parametric_env_hash(small) != xls_dslx_parametric_env_hash(large));
  CHECK(xls_dslx_parametric_env_less_than(small, large) &&
        !xls_dslx_parametric_env_less_than(small, same));
  CHECK(xls_dslx_parametric_env_get_binding_count(small) == 2);
  CHECK(!strcmp(xls_dslx_parametric_env_get_binding_identifier(small, 0), "M"));
  IS(xls_dslx_interp_value_to_string(xls_dslx_parametric_env_get_binding_value(small, 1)), "u32:8");
  const char* keys[] = {"N", "Q"};
  OK(xls_mangle_dslx_name_full("m", "f", xls_calling_convention_proc_next, keys, 1, small, "S",
                               &error, &text));
  IS(text, "__m__S__f__2_8_next");
  FAILS(xls_mangle_dslx_name_full("m", "f", xls_calling_convention_typical, keys, 2, small, NULL,
                                  &error, &text),
        "Q");
  xls_dslx_parametric_env_free(small);
  xls_dslx_parametric_env_free(large);
  xls_dslx_parametric_env_free(same);
}

static void test_rewrites(checked_module* top) {
  checked_module* result;
  function* removed[] = {function_of(top, OTHER), function_of(top, ONE)};
  OK(xls_dslx_typechecked_module_clone_removing_functions(top, removed, 1, "fewer", data, &error,
                                                          &result));
  HAS(module_text(result), "    x\n}\n#[extern_verilog");
  member* copy = member_of(top, COPY);
  OK(xls_dslx_typechecked_module_clone_removing_members(top, &copy, 1, "plainer", data, &error,
                                                        &result));
  HAS(module_text(result), "type Word = u8[DEPTH];\npub struct");

  env *narrow = parametrics("N", 4, "M", 8), *width = parametrics("W", 4, NULL, 0);
  struct xls_dslx_function_specialization_request request = {"other", "other_4", width};
  OK(xls_dslx_typechecked_module_insert_function_specializations(top, &request, 1, data, "special",
                                                                 &error, &result));
  HAS(module_text(result), "!x\n}\nfn other_4(x: uN[u32:0x4]) -> uN[u32:0x4] {\n    !x\n}\n");

  function* caller = function_of(top, TOP);
  struct xls_dslx_invocation_rewrite_rule rule = {function_of(top, KEEP), function_of(top, OTHER),
                                                  narrow, width};
  OK(xls_dslx_replace_invocations_in_module(top, &caller, 1, &rule, 1, data, "replaced", &error,
                                            &result));
  HAS(module_text(result), "keep(x) + guard(x) + other<u32:4>(u4:1) as u8");
  xls_dslx_parametric_env_free(narrow);
  xls_dslx_parametric_env_free(width);

  FAILS(xls_dslx_typechecked_module_clone_removing_functions(top, removed, 2, "broken", data,
                                                             &error, &result),
        "one");
  FAILS(xls_dslx_typechecked_module_clone_removing_members(top, &copy, 1, "fewer", data, &error,
                                                           &result),
        "fewer");
}

#ifndef COMMON_BEHAVIOUR_ONLY
// The library in xls-python is older than these functions, or ends the process on these inputs.
static void test_newer_functions(checked_module* top, checked_module* bus) {
  type_info* info = xls_dslx_typechecked_module_get_type_info(top);
  IS(xls_dslx_import_get_subject(xls_dslx_module_member_get_import(member_of(top, IMPORT)), 0),
     "bus");
  annotation* words = xls_dslx_type_alias_get_type_annotation(
      xls_dslx_module_member_get_type_alias(member_of(top, WORD)));
  annotation* byte = xls_dslx_array_type_annotation_get_element_type(
      xls_dslx_type_annotation_get_array_type_annotation(words));
  IS(type_text(xls_dslx_type_info_get_type_type_annotation(info, byte)), "uN[8]");
  CHECK(!xls_dslx_type_annotation_get_array_type_annotation(byte));

  struct xls_dslx_struct_def* packet =
      xls_dslx_module_member_get_struct_def(member_of(top, PACKET));
  struct xls_dslx_type_ref_type_annotation* written =
      xls_dslx_type_annotation_get_type_ref_type_annotation(
          xls_dslx_struct_member_get_type(xls_dslx_struct_def_get_member(packet, 1)));
  CHECK(xls_dslx_type_ref_type_annotation_get_parametric_count(written) == 1);
  IS(constant_text(info, xls_dslx_type_ref_type_annotation_get_parametric_expr(written, 0)),
     "u32:4");
  type* beat =
      xls_dslx_type_struct_get_member_type(xls_dslx_type_info_get_type_struct_def(info, packet), 1);
  CHECK(xls_dslx_type_struct_get_member_count(beat) == 1);
  IS(type_text(xls_dslx_type_struct_get_member_type(beat, 0)), "uN[4]");
  CHECK(xls_dslx_struct_def_get_parametric_binding_count(xls_dslx_type_get_struct_def(beat)) == 1);
  IS(xls_dslx_parametric_binding_get_identifier(
         xls_dslx_struct_def_get_parametric_binding(xls_dslx_type_get_struct_def(beat), 0)),
     "N");

  struct xls_dslx_call_graph* graph;
  OK(xls_dslx_type_info_build_function_call_graph_for_module(
      info, xls_dslx_typechecked_module_get_module(bus), &error, &graph));
  CHECK(xls_dslx_call_graph_get_function(graph, 0) == function_of(bus, 2));
  xls_dslx_call_graph_free(graph);

  checked_module* sums = checked("enum Maybe { None, Some(u8) }", "sums");
  struct xls_dslx_module* module = xls_dslx_typechecked_module_get_module(sums);
  struct xls_dslx_sum_def* maybe = xls_dslx_module_member_get_sum_def(member_of(sums, 0));
  CHECK(xls_dslx_module_member_get_kind(member_of(sums, 0)) == xls_dslx_module_member_kind_sum_def);
  CHECK(xls_dslx_module_get_type_definition_kind(module, 0) ==
        xls_dslx_type_definition_kind_sum_def);
  CHECK(xls_dslx_module_get_type_definition_as_sum_def(module, 0) == maybe);
  CHECK(xls_dslx_module_member_from_sum_def(maybe) == member_of(sums, 0));
  IS(xls_dslx_sum_def_get_identifier(maybe), "Maybe");
  IS(xls_dslx_sum_def_to_string(maybe), "enum Maybe {\n    None,\n    Some(u8),\n}");
  CHECK(xls_dslx_sum_def_get_variant_count(maybe) == 2 && !xls_dslx_sum_def_is_parametric(maybe));
  int64_t count;
  OK(xls_dslx_type_get_total_bit_count(
      xls_dslx_type_info_get_type_sum_def(xls_dslx_typechecked_module_get_type_info(sums), maybe),
      &error, &count));
  CHECK(count == 9);
  xls_dslx_typechecked_module_free(sums);

  checked_module* keyed = checked("#[dslx_format_disable(why = \"a table\")] fn f() {}", "keyed");
  struct xls_dslx_attribute* attribute = xls_dslx_function_get_attribute(function_of(keyed, 0), 0);
  IS(xls_dslx_attribute_get_key_value_string_argument_value(attribute, 0), "a table");
  xls_dslx_typechecked_module_free(keyed);
}

static void test_misuse(checked_module* top, checked_module* bus) {
  type_info* info = xls_dslx_typechecked_module_get_type_info(top);
  struct xls_dslx_enum_def* mode = xls_dslx_module_member_get_enum_def(member_of(bus, 0));
  checked_module* result;
  interp_value* made;
  CHECK(!member_of(top, -1) && !member_of(top, TEST + 1) && !member_of(NULL, 0));
  CHECK(xls_dslx_module_member_get_kind(NULL) == -1 && !xls_dslx_function_get_identifier(NULL));
  CHECK(!xls_dslx_module_member_get_struct_def(member_of(top, IMPORT)));
  CHECK(!xls_dslx_attribute_get_string_argument(
      xls_dslx_function_get_attribute(function_of(top, ONE), 0), 0));
  CHECK(!xls_dslx_interp_value_make_ubits(8, 256) && !xls_dslx_interp_value_make_sbits(-1, 0));
  CHECK(!xls_dslx_type_info_get_type_enum_def(info, mode));
  FAILS(xls_dslx_type_info_get_const_expr(
            info, xls_dslx_enum_member_get_value(xls_dslx_enum_def_get_member(mode, 0)), &error,
            &made),
        "no constant value");
  FAILS(xls_dslx_parse_and_typecheck("", "a.x", "a", NULL, &error, &result), "null");
  function* strangers[] = {function_of(bus, 2), NULL};
  FAILS(xls_dslx_typechecked_module_clone_removing_functions(top, strangers, 1, "a", data, &error,
                                                             &result),
        "does not belong");
  FAILS(xls_dslx_typechecked_module_clone_removing_functions(top, strangers, 2, "a", data, &error,
                                                             &result),
        "null");

  // A module outlives its import data.
  struct xls_dslx_import_data* brief = xls_dslx_import_data_create(NULL, NULL, 0);
  OK(xls_dslx_parse_and_typecheck("const A = u1:0;", "a.x", "a", brief, &error, &result));
  xls_dslx_import_data_free(brief);
  IS(module_text(result), "const A = u1:0;");
}
#endif

static void test_faulty_source(void) {
  struct xls_dslx_import_data* own = xls_dslx_import_data_create(stdlib_path, NULL, 0);
  checked_module* result;
  FAILS(xls_dslx_parse_and_typecheck("fn f() -> u8 { u4:0 }", "f.x", "f", own, &error, &result),
        "f.x:1");
  xls_dslx_import_data_free(own);
}

static void run_tests(void) {
  const char* search_paths[] = {"/nowhere"};
  data = xls_dslx_import_data_create(stdlib_path, search_paths, 1);
  checked_module *bus = checked(kBus, "bus"), *top = checked(kTop, "top");
  test_members(top);
  test_types(top, bus);
  test_functions(top);
  test_calls(top);
  test_values(bus);
  test_rewrites(top);
  test_faulty_source();

#ifndef COMMON_BEHAVIOUR_ONLY
  test_newer_functions(top, bus);
  test_misuse(top, bus);
#endif
  xls_dslx_typechecked_module_free(top);
  xls_dslx_typechecked_module_free(bus);
  xls_dslx_import_data_free(data);
}
