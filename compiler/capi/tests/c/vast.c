// Building Verilog.

#include "check.h"

typedef struct xls_vast_expression* Expr;
typedef struct xls_vast_data_type* Type;
typedef struct xls_vast_statement_block* Block;

static struct xls_vast_verilog_file* file;
static struct xls_vast_verilog_module* module;
static Type bit, byte;
// The module's inputs: `a` is a scalar and `b` a byte.
static Expr a, b;
static struct xls_vast_indexable_expression* indexable;

#define HEAD "module m(\n  input wire a,\n  input wire [7:0] b\n);\n"
#define READS(expression, expected) IS(xls_vast_expression_emit(expression), expected)

static Expr ref(struct xls_vast_logic_ref* signal) { return xls_vast_logic_ref_as_expression(signal); }

static Expr number(int32_t n) {
  return xls_vast_literal_as_expression(xls_vast_verilog_file_make_plain_literal(file, n));
}

static void begin(void) {
  file = xls_vast_make_verilog_file(xls_vast_file_type_system_verilog);
  module = xls_vast_verilog_file_add_module(file, "m");
  bit = xls_vast_verilog_file_make_scalar_type(file);
  byte = xls_vast_verilog_file_make_bit_vector_type(file, 8, false);
  a = ref(xls_vast_verilog_module_add_input(module, "a", bit));
  struct xls_vast_logic_ref* second = xls_vast_verilog_module_add_input(module, "b", byte);
  IS(xls_vast_logic_ref_get_name(second), "b");
  b = ref(second);
  indexable = xls_vast_logic_ref_as_indexable_expression(second);
}

static char* end(void) {
  char* verilog = xls_vast_verilog_file_emit(file);
  xls_vast_verilog_file_free(file);
  return verilog;
}

static void test_expressions(void) {
  begin();
  Expr pair[] = {a, b};
  Expr sum = xls_vast_verilog_file_make_binary(file, a, b, xls_vast_operator_kind_add);
  READS(xls_vast_verilog_file_make_binary(file, sum, a, xls_vast_operator_kind_mul), "(a + b) * a");
  READS(xls_vast_verilog_file_make_unary(file, sum, xls_vast_operator_kind_xor_reduce), "^(a + b)");
  READS(xls_vast_verilog_file_make_ternary(file, a, xls_vast_verilog_file_make_unsized_one_literal(file),
                                           xls_vast_verilog_file_make_unsized_zero_literal(file)),
        "a ? '1 : '0");
  READS(xls_vast_verilog_file_make_unsized_x_literal(file), "'X");
  READS(xls_vast_concat_as_expression(xls_vast_verilog_file_make_concat(file, pair, 2)), "{a, b}");
  READS(xls_vast_concat_as_expression(xls_vast_verilog_file_make_replicated_concat(file, b, pair, 2)),
        "{b{a, b}}");
  READS(xls_vast_concat_as_expression(xls_vast_verilog_file_make_replicated_concat_i64(file, 3, pair, 1)),
        "{3{a}}");
  READS(xls_vast_verilog_file_make_array_assignment_pattern(file, pair, 2), "'{a, b}");
  struct xls_vast_indexable_expression* row =
      xls_vast_index_as_indexable_expression(xls_vast_verilog_file_make_index(file, indexable, sum));
  READS(xls_vast_indexable_expression_as_expression(row), "b[a + b]");
  READS(xls_vast_index_as_expression(xls_vast_verilog_file_make_index_i64(file, row, 2)), "b[a + b][2]");
  READS(xls_vast_slice_as_expression(xls_vast_verilog_file_make_slice(file, indexable, b, a)), "b[b:a]");
  READS(xls_vast_slice_as_expression(xls_vast_verilog_file_make_slice_i64(file, indexable, 5, 2)), "b[5:2]");
  READS(xls_vast_verilog_file_make_width_cast(file, number(4), sum), "4'(a + b)");
  READS(xls_vast_verilog_file_make_type_cast(file, xls_vast_verilog_file_make_extern_type(file, "t"), a),
        "t'(a)");
  READS(xls_vast_macro_ref_as_expression(xls_vast_verilog_file_make_macro_ref_with_args(file, "M", pair, 2)),
        "`M(a, b)");
  struct xls_bits* digits = bits(20, 0xabc);
  struct xls_vast_literal* literal;
  OK(xls_vast_verilog_file_make_literal(file, digits, xls_format_preference_hex, true, &error, &literal));
  READS(xls_vast_literal_as_expression(literal), "20'h0_0abc");
#ifndef COMMON_BEHAVIOUR_ONLY
  FAILS(xls_vast_verilog_file_make_literal(file, digits, xls_format_preference_hex, false, &error, &literal), "32");
#endif
  xls_bits_free(digits);
  IS(end(), HEAD "\nendmodule\n");
}

static void test_declarations(void) {
  begin();
  Expr size = xls_vast_verilog_module_add_parameter_port(module, "N", number(4));
  xls_vast_verilog_module_add_typed_parameter_port(module, "SEED", byte, number(1));
  const int64_t sizes[] = {2, 3};
  Type word = xls_vast_verilog_file_make_bit_vector_type_with_expression(file, size, true);
  Type grid = xls_vast_verilog_file_make_packed_array_type(file, byte, sizes, 2);
  xls_vast_verilog_module_add_output(module, "c", word);
  xls_vast_verilog_module_add_inout(module, "d", xls_vast_verilog_file_make_extern_package_type(file, "p", "t"));
  xls_vast_verilog_module_add_logic_input(module, "e", grid);
  xls_vast_verilog_module_add_logic_output(module, "f", xls_vast_verilog_file_make_int_type(file, false));
  xls_vast_verilog_module_add_wire(module, "w", bit);
  struct xls_vast_logic_ref* signal;
  OK(xls_vast_verilog_module_add_reg(module, "r", xls_vast_verilog_file_make_unpacked_array_type(file, byte, sizes, 2),
                                     &signal, &error));
  OK(xls_vast_verilog_module_add_logic(module, "l", byte, &signal, &error));
  FAILS(xls_vast_verilog_module_add_logic(module, "w", byte, &signal, &error), "lready");
  struct xls_vast_parameter_ref* parameter = xls_vast_verilog_module_add_parameter(module, "P", size);
  READS(xls_vast_indexable_expression_as_expression(xls_vast_parameter_ref_as_indexable_expression(parameter)), "P");
  Expr local = xls_vast_localparam_ref_as_expression(
      xls_vast_verilog_module_add_localparam(module, "L", xls_vast_parameter_ref_as_expression(parameter)));
  xls_vast_verilog_module_add_parameter_with_def(module, xls_vast_verilog_file_make_int_def(file, "I", true), local);
  xls_vast_verilog_module_add_localparam_with_def(module, xls_vast_verilog_file_make_integer_def(file, "J", false), local);

  int64_t count;
  OK(xls_vast_data_type_width_as_int64(grid, &count, &error));
  CHECK(count == 8 && !xls_vast_data_type_is_signed(grid) && xls_vast_data_type_is_signed(word));
  OK(xls_vast_data_type_flat_bit_count_as_int64(grid, &count, &error));
  CHECK(count == 48 && xls_vast_data_type_width(word) == size && !xls_vast_data_type_width(bit));
  OK(xls_vast_data_type_flat_bit_count_as_int64(xls_vast_verilog_file_make_integer_type(file, true), &count, &error));
  CHECK(count == 32);
  FAILS(xls_vast_data_type_width_as_int64(word, &count, &error), "N");
  size_t port_count;
  struct xls_vast_module_port** ports = xls_vast_verilog_module_get_ports(module, &port_count);
  CHECK(port_count == 6);
  CHECK(xls_vast_verilog_module_port_get_direction(ports[2]) == xls_vast_module_port_direction_output);
  CHECK(xls_vast_verilog_module_port_get_direction(ports[3]) == xls_vast_module_port_direction_inout);
  struct xls_vast_def* def = xls_vast_verilog_module_port_get_def(ports[4]);
  xls_vast_verilog_module_free_ports(ports, port_count);
  IS(xls_vast_def_get_name(def), "e");
  CHECK(xls_vast_def_get_data_type(def) == grid);
  IS(xls_vast_verilog_module_get_name(module), "m");
  xls_vast_verilog_file_add_blank_line(file);
  xls_vast_verilog_file_add_comment(file, "more");
  xls_vast_verilog_file_add_include(file, "more.svh");
  IS(end(),
     "module m #(\n"
     "  parameter N = 4,\n"
     "  parameter logic [7:0] SEED = 1\n"
     ") (\n"
     "  input wire a,\n"
     "  input wire [7:0] b,\n"
     "  output wire signed [N - 1:0] c,\n"
     "  inout p::t d,\n"
     "  input logic [1:0][2:0][7:0] e,\n"
     "  output logic unsigned f\n"
     ");\n"
     "  wire w;\n"
     "  reg [7:0] r[2][3];\n"
     "  logic [7:0] l;\n"
     "  parameter P = N;\n"
     "  localparam L = P;\n"
     "  parameter int I = L;\n"
     "  localparam integer unsigned J = L;\n"
     "endmodule\n"
     "\n"
     "// more\n"
     "`include \"more.svh\"\n");
}

static void test_members(void) {
  begin();
  const char *parameters[] = {"N"}, *ports[] = {"x", "open"};
  Expr connections[] = {a, NULL};
  struct xls_vast_instantiation* instance =
      xls_vast_verilog_file_make_instantiation(file, "child", "c", parameters, &b, 1, ports, connections, 2);
  struct xls_vast_comment* comment = xls_vast_verilog_file_make_comment(file, "why");
  struct xls_vast_inline_verilog_statement* raw = xls_vast_verilog_file_make_inline_verilog_statement(file, "raw;");
  struct xls_vast_macro_statement* macro =
      xls_vast_verilog_file_make_macro_statement(file, xls_vast_verilog_file_make_macro_ref(file, "M"), true);
  xls_vast_verilog_module_add_member_comment(module, comment);
  xls_vast_verilog_module_add_member_continuous_assignment(
      module, xls_vast_verilog_file_make_continuous_assignment(file, a, b));
  xls_vast_verilog_module_add_member_blank_line(module, xls_vast_verilog_file_make_blank_line(file));
  xls_vast_verilog_module_add_member_inline_statement(module, raw);
  xls_vast_verilog_module_add_member_macro_statement(module, macro);
  xls_vast_verilog_module_add_member_instantiation(module, instance);
  xls_vast_verilog_module_add_conditional(module, a);

  struct xls_vast_generate_loop* outer = xls_vast_verilog_module_add_generate_loop(module, "i", number(0), b, "rows");
  Expr i = ref(xls_vast_generate_loop_get_genvar(outer));
  struct xls_vast_generate_loop* loop = xls_vast_generate_loop_add_generate_loop(outer, "j", i, b, NULL);
  struct xls_vast_always_base* always;
  xls_vast_generate_loop_add_comment(loop, comment);
  xls_vast_generate_loop_add_localparam(loop, "L", i);
  xls_vast_generate_loop_add_localparam_with_def(
      loop, xls_vast_verilog_file_make_def(file, "K", xls_vast_data_kind_logic, byte), i);
  xls_vast_generate_loop_add_blank_line(loop);
  xls_vast_generate_loop_add_continuous_assignment(loop, a, i);
  xls_vast_generate_loop_add_inline_verilog_statement(loop, raw);
  CHECK(xls_vast_generate_loop_add_macro_statement(loop, macro));
  xls_vast_generate_loop_add_conditional(loop, i);
  OK(xls_vast_generate_loop_add_always_comb(loop, &always, &error));
  OK(xls_vast_generate_loop_add_always_ff(loop, &a, 1, &always, &error));
  xls_vast_generate_loop_add_instantiation(
      outer, xls_vast_verilog_file_make_instantiation(file, "leaf", "l", NULL, NULL, 0, ports, &i, 1));
  IS(end(), HEAD
     "  // why\n"
     "  assign a = b;\n"
     "\n"
     "  raw;\n"
     "  `M;\n"
     "  child #(\n"
     "    .N(b)\n"
     "  ) c (\n"
     "    .x(a),\n"
     "    .open()\n"
     "  );\n"
     "  if (a) begin end\n"
     "  for (genvar i = 0; i < b; i = i + 1) begin : rows\n"
     "    for (genvar j = i; j < b; j = j + 1) begin\n"
     "      // why\n"
     "      localparam L = i;\n"
     "      localparam logic [7:0] K = i;\n"
     "\n"
     "      assign a = i;\n"
     "      raw;\n"
     "      `M;\n"
     "      if (i) begin end\n"
     "      always_comb begin end\n"
     "      always_ff @ (a) begin end\n"
     "    end\n"
     "    leaf l (\n"
     "      .x(i)\n"
     "    );\n"
     "  end\n"
     "endmodule\n");
}

static void test_procedures(void) {
  begin();
  struct xls_vast_always_base* always;
  Expr events[] = {xls_vast_verilog_file_make_pos_edge(file, a), b}, any = NULL, constant = number(1);
  OK(xls_vast_verilog_module_add_always_comb(module, &always, &error));
  OK(xls_vast_verilog_module_add_always_at(module, &any, 1, &always, &error));
  FAILS(xls_vast_verilog_module_add_always_at(module, &constant, 1, &always, &error), "sensitivity");
  OK(xls_vast_verilog_module_add_always_ff(module, events, 2, &always, &error));
  Block block = xls_vast_always_base_get_statement_block(always);
  xls_vast_statement_block_add_comment_text(block, "why");
  xls_vast_statement_block_add_blank_line(block);
  struct xls_vast_conditional* conditional = xls_vast_statement_block_add_conditional(block, a);
  xls_vast_statement_block_add_nonblocking_assignment(xls_vast_conditional_get_then_block(conditional), a, b);
  xls_vast_statement_block_add_blocking_assignment(xls_vast_conditional_add_else_if(conditional, b), b, a);
  struct xls_vast_case_statement* choice = xls_vast_statement_block_add_case(xls_vast_conditional_add_else(conditional), b);
  xls_vast_statement_block_add_continuous_assignment(xls_vast_case_statement_add_item(choice, constant), a, a);
  xls_vast_statement_block_add_inline_text(xls_vast_case_statement_add_default(choice), "raw;");
  CHECK(xls_vast_verilog_file_make_blocking_assignment(file, a, b));
  CHECK(xls_vast_verilog_file_make_nonblocking_assignment(file, a, b));
  IS(end(), HEAD
     "  always_comb begin end\n"
     "  always @ (*) begin end\n"
     "  always_ff @ (posedge a or b) begin\n"
     "    // why\n"
     "\n"
     "    if (a) begin\n"
     "      a <= b;\n"
     "    end else if (b) begin\n"
     "      b = a;\n"
     "    end else begin\n"
     "      case (b)\n"
     "        1: begin\n"
     "          assign a = a;\n"
     "        end\n"
     "        default: begin\n"
     "          raw;\n"
     "        end\n"
     "      endcase\n"
     "    end\n"
     "  end\n"
     "endmodule\n");
}

#ifndef COMMON_BEHAVIOUR_ONLY
#define SPOILS(call, problem) do { begin(); CHECK(!call); IS(end(), "`error \"" problem "\"\n"); } while (0)

static void test_misuse(void) {
  SPOILS(xls_vast_verilog_module_add_wire(module, "a", bit), "module `m` has a signal named `a` already");
  SPOILS(xls_vast_verilog_module_add_wire(module, "w", (Type)a), "an argument is not a data type");
  SPOILS(xls_vast_verilog_file_make_unary(file, a, xls_vast_operator_kind_add), "6 is not a unary operator");
  SPOILS(xls_vast_verilog_file_make_binary(file, a, NULL, xls_vast_operator_kind_add), "a required pointer is null");
  SPOILS(xls_vast_verilog_file_make_bit_vector_type(file, 0, false), "a vector cannot have 0 bits");
  begin();
  struct xls_vast_verilog_file* other = file;
  Expr foreign = a;
  SPOILS(xls_vast_verilog_file_make_pos_edge(file, foreign), "a node belongs to another file");
  xls_vast_verilog_file_free(other);
  CHECK(!xls_vast_make_verilog_file(2) && !xls_vast_verilog_file_emit(NULL) && !xls_vast_expression_emit(NULL));

  // A sum of very many terms is a very deep tree.
  begin();
  Expr sum = a;
  for (int i = 0; i < 50000; ++i) sum = xls_vast_verilog_file_make_binary(file, sum, b, xls_vast_operator_kind_add);
  text = xls_vast_expression_emit(sum);
  CHECK(strlen(text) == 200001);
  free(text);
  free(end());
}
#endif

static void run_tests(void) {
  test_expressions();
  test_declarations();
  test_members();
  test_procedures();
#ifndef COMMON_BEHAVIOUR_ONLY
  test_misuse();
#endif
}
