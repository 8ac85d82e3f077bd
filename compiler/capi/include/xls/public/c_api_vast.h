// Building a file of Verilog, which prints as XLS's VAST does. c_api.h has the rules for errors.
//
// A file owns all of its nodes, which live as long as it does and cannot be used in another. The
// caller owns only the file, strings, and arrays of ports. `make` gives a node that stands nowhere
// yet, and `add` puts one at the end of its parent. Names and texts are printed as they are given.
//
// A function without `error_out` gives null when it is misused. If it would have changed the file,
// xls_vast_verilog_file_emit from then on gives only an `error line that says what went wrong, so
// that no tool takes Verilog with a part missing.

#ifndef RULES_DSLX_XLS_PUBLIC_C_API_VAST_H_
#define RULES_DSLX_XLS_PUBLIC_C_API_VAST_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "xls/public/c_api_format_preference.h"

#ifdef __cplusplus
extern "C" {
#endif

struct xls_bits;
struct xls_vast_always_base;
struct xls_vast_blank_line;
struct xls_vast_case_statement;
struct xls_vast_comment;
struct xls_vast_concat;
struct xls_vast_conditional;
struct xls_vast_continuous_assignment;
struct xls_vast_data_type;
struct xls_vast_def;
struct xls_vast_expression;
struct xls_vast_generate_loop;
struct xls_vast_index;
struct xls_vast_indexable_expression;
struct xls_vast_inline_verilog_statement;
struct xls_vast_instantiation;
struct xls_vast_literal;
struct xls_vast_localparam_ref;
struct xls_vast_logic_ref;
struct xls_vast_macro_ref;
struct xls_vast_macro_statement;
struct xls_vast_module_port;
struct xls_vast_parameter_ref;
struct xls_vast_slice;
struct xls_vast_statement;
struct xls_vast_statement_block;
struct xls_vast_verilog_file;
struct xls_vast_verilog_module;

// ---- Files

// The two differ only in how an unpacked array is declared.
typedef int32_t xls_vast_file_type;
enum {
  xls_vast_file_type_verilog = 0,
  xls_vast_file_type_system_verilog = 1,
};

struct xls_vast_verilog_file* xls_vast_make_verilog_file(xls_vast_file_type file_type);
void xls_vast_verilog_file_free(struct xls_vast_verilog_file* file);
char* xls_vast_verilog_file_emit(const struct xls_vast_verilog_file* file);
void xls_vast_verilog_file_add_include(struct xls_vast_verilog_file* file, const char* path);
void xls_vast_verilog_file_add_comment(struct xls_vast_verilog_file* file, const char* comment);
void xls_vast_verilog_file_add_blank_line(struct xls_vast_verilog_file* file);
struct xls_vast_verilog_module* xls_vast_verilog_file_add_module(
    struct xls_vast_verilog_file* file, const char* name);

// ---- Types and declarations

struct xls_vast_data_type* xls_vast_verilog_file_make_scalar_type(
    struct xls_vast_verilog_file* file);
// One bit makes a scalar.
struct xls_vast_data_type* xls_vast_verilog_file_make_bit_vector_type(
    struct xls_vast_verilog_file* file, int64_t bit_count, bool is_signed);
struct xls_vast_data_type* xls_vast_verilog_file_make_bit_vector_type_with_expression(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* width, bool is_signed);
// The keyword `integer` or `int` comes from a declaration's kind, and not from these.
struct xls_vast_data_type* xls_vast_verilog_file_make_integer_type(
    struct xls_vast_verilog_file* file, bool is_signed);
struct xls_vast_data_type* xls_vast_verilog_file_make_int_type(struct xls_vast_verilog_file* file,
                                                               bool is_signed);
// `name`, and `package::name`.
struct xls_vast_data_type* xls_vast_verilog_file_make_extern_type(
    struct xls_vast_verilog_file* file, const char* entity_name);
struct xls_vast_data_type* xls_vast_verilog_file_make_extern_package_type(
    struct xls_vast_verilog_file* file, const char* package_name, const char* type_name);
// There is at least one dimension, and the element is not an unpacked array.
struct xls_vast_data_type* xls_vast_verilog_file_make_packed_array_type(
    struct xls_vast_verilog_file* file, struct xls_vast_data_type* element_type,
    const int64_t* dims, size_t dim_count);
struct xls_vast_data_type* xls_vast_verilog_file_make_unpacked_array_type(
    struct xls_vast_verilog_file* file, struct xls_vast_data_type* element_type,
    const int64_t* dims, size_t dim_count);

// The width is that of the innermost element. These fail unless it is a literal.
bool xls_vast_data_type_width_as_int64(struct xls_vast_data_type* type, int64_t* width_out,
                                       char** error_out);
bool xls_vast_data_type_flat_bit_count_as_int64(struct xls_vast_data_type* type,
                                                int64_t* flat_bit_count_out, char** error_out);
// Null unless the innermost element is a vector.
struct xls_vast_expression* xls_vast_data_type_width(struct xls_vast_data_type* type);
bool xls_vast_data_type_is_signed(struct xls_vast_data_type* type);

// The keyword of a declaration. A user's type and an enumeration have none.
typedef int32_t xls_vast_data_kind;
enum {
  xls_vast_data_kind_reg = 0,
  xls_vast_data_kind_wire = 1,
  xls_vast_data_kind_logic = 2,
  xls_vast_data_kind_integer = 3,
  xls_vast_data_kind_int = 4,
  xls_vast_data_kind_user = 5,
  xls_vast_data_kind_untyped_enum = 6,
  xls_vast_data_kind_genvar = 7,
};

struct xls_vast_def* xls_vast_verilog_file_make_def(struct xls_vast_verilog_file* file,
                                                    const char* name, xls_vast_data_kind kind,
                                                    struct xls_vast_data_type* type);
struct xls_vast_def* xls_vast_verilog_file_make_integer_def(struct xls_vast_verilog_file* file,
                                                            const char* name, bool is_signed);
struct xls_vast_def* xls_vast_verilog_file_make_int_def(struct xls_vast_verilog_file* file,
                                                        const char* name, bool is_signed);
char* xls_vast_def_get_name(struct xls_vast_def* def);
struct xls_vast_data_type* xls_vast_def_get_data_type(struct xls_vast_def* def);

// ---- Expressions

// The signed and zero-padded formats are refused. The default format shows no width and takes at
// most 32 bits. Without `emit_bit_count`, there must be exactly 32.
bool xls_vast_verilog_file_make_literal(
    struct xls_vast_verilog_file* file, const struct xls_bits* bits,
    xls_format_preference format_preference, bool emit_bit_count, char** error_out,
    struct xls_vast_literal** literal_out);
// A negative number is written as its 32 bits, without a sign.
struct xls_vast_literal* xls_vast_verilog_file_make_plain_literal(
    struct xls_vast_verilog_file* file, int32_t value);
// `'0`, `'1` and `'X`.
struct xls_vast_expression* xls_vast_verilog_file_make_unsized_zero_literal(
    struct xls_vast_verilog_file* file);
struct xls_vast_expression* xls_vast_verilog_file_make_unsized_one_literal(
    struct xls_vast_verilog_file* file);
struct xls_vast_expression* xls_vast_verilog_file_make_unsized_x_literal(
    struct xls_vast_verilog_file* file);

// The first six are unary. The last two are `!==` and `===`.
typedef int32_t xls_vast_operator_kind;
enum {
  xls_vast_operator_kind_negate = 0,
  xls_vast_operator_kind_bitwise_not = 1,
  xls_vast_operator_kind_logical_not = 2,
  xls_vast_operator_kind_and_reduce = 3,
  xls_vast_operator_kind_or_reduce = 4,
  xls_vast_operator_kind_xor_reduce = 5,
  xls_vast_operator_kind_add = 6,
  xls_vast_operator_kind_logical_and = 7,
  xls_vast_operator_kind_bitwise_and = 8,
  xls_vast_operator_kind_ne = 9,
  xls_vast_operator_kind_case_ne = 10,
  xls_vast_operator_kind_eq = 11,
  xls_vast_operator_kind_case_eq = 12,
  xls_vast_operator_kind_ge = 13,
  xls_vast_operator_kind_gt = 14,
  xls_vast_operator_kind_le = 15,
  xls_vast_operator_kind_lt = 16,
  xls_vast_operator_kind_div = 17,
  xls_vast_operator_kind_mod = 18,
  xls_vast_operator_kind_mul = 19,
  xls_vast_operator_kind_power = 20,
  xls_vast_operator_kind_bitwise_or = 21,
  xls_vast_operator_kind_logical_or = 22,
  xls_vast_operator_kind_bitwise_xor = 23,
  xls_vast_operator_kind_shll = 24,
  xls_vast_operator_kind_shra = 25,
  xls_vast_operator_kind_shrl = 26,
  xls_vast_operator_kind_sub = 27,
  xls_vast_operator_kind_ne_x = 28,
  xls_vast_operator_kind_eq_x = 29,
};

struct xls_vast_expression* xls_vast_verilog_file_make_unary(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* arg, xls_vast_operator_kind op);
struct xls_vast_expression* xls_vast_verilog_file_make_binary(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* lhs,
    struct xls_vast_expression* rhs, xls_vast_operator_kind op);
struct xls_vast_expression* xls_vast_verilog_file_make_ternary(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* condition,
    struct xls_vast_expression* on_true, struct xls_vast_expression* on_false);
struct xls_vast_concat* xls_vast_verilog_file_make_concat(struct xls_vast_verilog_file* file,
                                                          struct xls_vast_expression** expressions,
                                                          size_t expression_count);
struct xls_vast_concat* xls_vast_verilog_file_make_replicated_concat(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* replication,
    struct xls_vast_expression** elements, size_t element_count);
struct xls_vast_concat* xls_vast_verilog_file_make_replicated_concat_i64(
    struct xls_vast_verilog_file* file, int64_t replication_count,
    struct xls_vast_expression** elements, size_t element_count);
// `'{a, b}`
struct xls_vast_expression* xls_vast_verilog_file_make_array_assignment_pattern(
    struct xls_vast_verilog_file* file, struct xls_vast_expression** elements,
    size_t element_count);
// A scalar has only bit 0, which prints as the scalar itself.
struct xls_vast_index* xls_vast_verilog_file_make_index(
    struct xls_vast_verilog_file* file, struct xls_vast_indexable_expression* subject,
    struct xls_vast_expression* index);
struct xls_vast_index* xls_vast_verilog_file_make_index_i64(
    struct xls_vast_verilog_file* file, struct xls_vast_indexable_expression* subject,
    int64_t index);
struct xls_vast_slice* xls_vast_verilog_file_make_slice(
    struct xls_vast_verilog_file* file, struct xls_vast_indexable_expression* subject,
    struct xls_vast_expression* hi, struct xls_vast_expression* lo);
struct xls_vast_slice* xls_vast_verilog_file_make_slice_i64(
    struct xls_vast_verilog_file* file, struct xls_vast_indexable_expression* subject, int64_t hi,
    int64_t lo);
struct xls_vast_expression* xls_vast_verilog_file_make_width_cast(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* width,
    struct xls_vast_expression* value);
struct xls_vast_expression* xls_vast_verilog_file_make_type_cast(
    struct xls_vast_verilog_file* file, struct xls_vast_data_type* type,
    struct xls_vast_expression* value);
struct xls_vast_expression* xls_vast_verilog_file_make_pos_edge(struct xls_vast_verilog_file* file,
                                                                struct xls_vast_expression* signal);
struct xls_vast_macro_ref* xls_vast_verilog_file_make_macro_ref(struct xls_vast_verilog_file* file,
                                                                const char* name);
struct xls_vast_macro_ref* xls_vast_verilog_file_make_macro_ref_with_args(
    struct xls_vast_verilog_file* file, const char* name, struct xls_vast_expression** args,
    size_t arg_count);

struct xls_vast_expression* xls_vast_literal_as_expression(struct xls_vast_literal* node);
struct xls_vast_expression* xls_vast_concat_as_expression(struct xls_vast_concat* node);
struct xls_vast_expression* xls_vast_logic_ref_as_expression(struct xls_vast_logic_ref* node);
struct xls_vast_expression* xls_vast_parameter_ref_as_expression(
    struct xls_vast_parameter_ref* node);
struct xls_vast_expression* xls_vast_localparam_ref_as_expression(
    struct xls_vast_localparam_ref* node);
struct xls_vast_expression* xls_vast_macro_ref_as_expression(struct xls_vast_macro_ref* node);
struct xls_vast_expression* xls_vast_index_as_expression(struct xls_vast_index* node);
struct xls_vast_expression* xls_vast_slice_as_expression(struct xls_vast_slice* node);
struct xls_vast_expression* xls_vast_indexable_expression_as_expression(
    struct xls_vast_indexable_expression* node);
struct xls_vast_indexable_expression* xls_vast_logic_ref_as_indexable_expression(
    struct xls_vast_logic_ref* node);
struct xls_vast_indexable_expression* xls_vast_parameter_ref_as_indexable_expression(
    struct xls_vast_parameter_ref* node);
struct xls_vast_indexable_expression* xls_vast_index_as_indexable_expression(
    struct xls_vast_index* node);

char* xls_vast_expression_emit(struct xls_vast_expression* expression);
char* xls_vast_logic_ref_get_name(struct xls_vast_logic_ref* node);

// ---- Statements that are made first and added later

struct xls_vast_continuous_assignment* xls_vast_verilog_file_make_continuous_assignment(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* lhs,
    struct xls_vast_expression* rhs);
struct xls_vast_statement* xls_vast_verilog_file_make_blocking_assignment(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* lhs,
    struct xls_vast_expression* rhs);
struct xls_vast_statement* xls_vast_verilog_file_make_nonblocking_assignment(
    struct xls_vast_verilog_file* file, struct xls_vast_expression* lhs,
    struct xls_vast_expression* rhs);
// It may have several lines.
struct xls_vast_comment* xls_vast_verilog_file_make_comment(struct xls_vast_verilog_file* file,
                                                            const char* text);
struct xls_vast_blank_line* xls_vast_verilog_file_make_blank_line(
    struct xls_vast_verilog_file* file);
struct xls_vast_inline_verilog_statement* xls_vast_verilog_file_make_inline_verilog_statement(
    struct xls_vast_verilog_file* file, const char* text);
struct xls_vast_macro_statement* xls_vast_verilog_file_make_macro_statement(
    struct xls_vast_verilog_file* file, struct xls_vast_macro_ref* macro, bool emit_semicolon);
// A null expression leaves its port open.
struct xls_vast_instantiation* xls_vast_verilog_file_make_instantiation(
    struct xls_vast_verilog_file* file, const char* module_name, const char* instance_name,
    const char* const* parameter_port_names,
    struct xls_vast_expression* const* parameter_expressions, size_t parameter_count,
    const char* const* connection_port_names,
    struct xls_vast_expression* const* connection_expressions, size_t connection_count);

// ---- Modules

char* xls_vast_verilog_module_get_name(struct xls_vast_verilog_module* module);

// No two ports, wires, registers or variables of a module may have one name. These ports are wires.
struct xls_vast_logic_ref* xls_vast_verilog_module_add_input(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_data_type* type);
struct xls_vast_logic_ref* xls_vast_verilog_module_add_output(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_data_type* type);
struct xls_vast_logic_ref* xls_vast_verilog_module_add_inout(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_data_type* type);
struct xls_vast_logic_ref* xls_vast_verilog_module_add_logic_input(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_data_type* type);
struct xls_vast_logic_ref* xls_vast_verilog_module_add_logic_output(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_data_type* type);
struct xls_vast_logic_ref* xls_vast_verilog_module_add_wire(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_data_type* type);
bool xls_vast_verilog_module_add_reg(struct xls_vast_verilog_module* module, const char* name,
                                     struct xls_vast_data_type* type,
                                     struct xls_vast_logic_ref** reg_ref_out, char** error_out);
bool xls_vast_verilog_module_add_logic(struct xls_vast_verilog_module* module, const char* name,
                                       struct xls_vast_data_type* type,
                                       struct xls_vast_logic_ref** logic_ref_out, char** error_out);

// These two go in the module's header, and the next four in its body.
struct xls_vast_expression* xls_vast_verilog_module_add_parameter_port(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_expression* rhs);
struct xls_vast_expression* xls_vast_verilog_module_add_typed_parameter_port(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_data_type* type,
    struct xls_vast_expression* rhs);
struct xls_vast_parameter_ref* xls_vast_verilog_module_add_parameter(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_expression* rhs);
struct xls_vast_parameter_ref* xls_vast_verilog_module_add_parameter_with_def(
    struct xls_vast_verilog_module* module, struct xls_vast_def* def,
    struct xls_vast_expression* rhs);
struct xls_vast_localparam_ref* xls_vast_verilog_module_add_localparam(
    struct xls_vast_verilog_module* module, const char* name, struct xls_vast_expression* rhs);
struct xls_vast_localparam_ref* xls_vast_verilog_module_add_localparam_with_def(
    struct xls_vast_verilog_module* module, struct xls_vast_def* def,
    struct xls_vast_expression* rhs);

void xls_vast_verilog_module_add_member_continuous_assignment(
    struct xls_vast_verilog_module* module, struct xls_vast_continuous_assignment* assignment);
void xls_vast_verilog_module_add_member_instantiation(struct xls_vast_verilog_module* module,
                                                      struct xls_vast_instantiation* instantiation);
void xls_vast_verilog_module_add_member_comment(struct xls_vast_verilog_module* module,
                                                struct xls_vast_comment* comment);
void xls_vast_verilog_module_add_member_blank_line(struct xls_vast_verilog_module* module,
                                                   struct xls_vast_blank_line* blank);
void xls_vast_verilog_module_add_member_inline_statement(
    struct xls_vast_verilog_module* module, struct xls_vast_inline_verilog_statement* statement);
void xls_vast_verilog_module_add_member_macro_statement(struct xls_vast_verilog_module* module,
                                                        struct xls_vast_macro_statement* statement);

bool xls_vast_verilog_module_add_always_comb(struct xls_vast_verilog_module* module,
                                             struct xls_vast_always_base** always_comb_out,
                                             char** error_out);
// Each event is a signal or an edge.
bool xls_vast_verilog_module_add_always_ff(
    struct xls_vast_verilog_module* module, struct xls_vast_expression** events, size_t count,
    struct xls_vast_always_base** always_ff_out, char** error_out);
// A list of one null event is `*`.
bool xls_vast_verilog_module_add_always_at(
    struct xls_vast_verilog_module* module, struct xls_vast_expression** events, size_t count,
    struct xls_vast_always_base** always_at_out, char** error_out);
struct xls_vast_conditional* xls_vast_verilog_module_add_conditional(
    struct xls_vast_verilog_module* module, struct xls_vast_expression* condition);
// The variable counts up by one, to just below `limit`. The label may be null.
struct xls_vast_generate_loop* xls_vast_verilog_module_add_generate_loop(
    struct xls_vast_verilog_module* module, const char* genvar_name,
    struct xls_vast_expression* init, struct xls_vast_expression* limit, const char* label);

typedef int32_t xls_vast_module_port_direction;
enum {
  xls_vast_module_port_direction_input = 0,
  xls_vast_module_port_direction_output = 1,
  xls_vast_module_port_direction_inout = 2,
};

// Null if there are none.
struct xls_vast_module_port** xls_vast_verilog_module_get_ports(
    struct xls_vast_verilog_module* module, size_t* count_out);
// Frees only the array.
void xls_vast_verilog_module_free_ports(struct xls_vast_module_port** ports, size_t count);
xls_vast_module_port_direction xls_vast_verilog_module_port_get_direction(
    struct xls_vast_module_port* port);
struct xls_vast_def* xls_vast_verilog_module_port_get_def(struct xls_vast_module_port* port);

// ---- Generate loops. Each function does what that of a module does.

struct xls_vast_logic_ref* xls_vast_generate_loop_get_genvar(struct xls_vast_generate_loop* loop);
struct xls_vast_localparam_ref* xls_vast_generate_loop_add_localparam(
    struct xls_vast_generate_loop* loop, const char* name, struct xls_vast_expression* rhs);
struct xls_vast_localparam_ref* xls_vast_generate_loop_add_localparam_with_def(
    struct xls_vast_generate_loop* loop, struct xls_vast_def* def, struct xls_vast_expression* rhs);
struct xls_vast_statement* xls_vast_generate_loop_add_continuous_assignment(
    struct xls_vast_generate_loop* loop, struct xls_vast_expression* lhs,
    struct xls_vast_expression* rhs);
void xls_vast_generate_loop_add_instantiation(struct xls_vast_generate_loop* loop,
                                              struct xls_vast_instantiation* instantiation);
void xls_vast_generate_loop_add_comment(struct xls_vast_generate_loop* loop,
                                        struct xls_vast_comment* comment);
void xls_vast_generate_loop_add_blank_line(struct xls_vast_generate_loop* loop);
void xls_vast_generate_loop_add_inline_verilog_statement(
    struct xls_vast_generate_loop* loop, struct xls_vast_inline_verilog_statement* statement);
struct xls_vast_macro_statement* xls_vast_generate_loop_add_macro_statement(
    struct xls_vast_generate_loop* loop, struct xls_vast_macro_statement* macro_statement);
bool xls_vast_generate_loop_add_always_comb(struct xls_vast_generate_loop* loop,
                                            struct xls_vast_always_base** always_comb_out,
                                            char** error_out);
bool xls_vast_generate_loop_add_always_ff(
    struct xls_vast_generate_loop* loop, struct xls_vast_expression** events, size_t count,
    struct xls_vast_always_base** always_ff_out, char** error_out);
struct xls_vast_conditional* xls_vast_generate_loop_add_conditional(
    struct xls_vast_generate_loop* loop, struct xls_vast_expression* condition);
struct xls_vast_generate_loop* xls_vast_generate_loop_add_generate_loop(
    struct xls_vast_generate_loop* loop, const char* genvar_name, struct xls_vast_expression* init,
    struct xls_vast_expression* limit, const char* label);

// ---- Blocks of statements

struct xls_vast_statement_block* xls_vast_always_base_get_statement_block(
    struct xls_vast_always_base* always_base);
struct xls_vast_statement* xls_vast_statement_block_add_blocking_assignment(
    struct xls_vast_statement_block* block, struct xls_vast_expression* lhs,
    struct xls_vast_expression* rhs);
struct xls_vast_statement* xls_vast_statement_block_add_nonblocking_assignment(
    struct xls_vast_statement_block* block, struct xls_vast_expression* lhs,
    struct xls_vast_expression* rhs);
struct xls_vast_statement* xls_vast_statement_block_add_continuous_assignment(
    struct xls_vast_statement_block* block, struct xls_vast_expression* lhs,
    struct xls_vast_expression* rhs);
struct xls_vast_statement* xls_vast_statement_block_add_comment_text(
    struct xls_vast_statement_block* block, const char* text);
struct xls_vast_statement* xls_vast_statement_block_add_blank_line(
    struct xls_vast_statement_block* block);
struct xls_vast_statement* xls_vast_statement_block_add_inline_text(
    struct xls_vast_statement_block* block, const char* text);
struct xls_vast_conditional* xls_vast_statement_block_add_conditional(
    struct xls_vast_statement_block* block, struct xls_vast_expression* condition);
struct xls_vast_case_statement* xls_vast_statement_block_add_case(
    struct xls_vast_statement_block* block, struct xls_vast_expression* selector);

struct xls_vast_statement_block* xls_vast_conditional_get_then_block(
    struct xls_vast_conditional* conditional);
struct xls_vast_statement_block* xls_vast_conditional_add_else_if(
    struct xls_vast_conditional* conditional, struct xls_vast_expression* condition);
// No arm may follow this one.
struct xls_vast_statement_block* xls_vast_conditional_add_else(
    struct xls_vast_conditional* conditional);
struct xls_vast_statement_block* xls_vast_case_statement_add_item(
    struct xls_vast_case_statement* statement, struct xls_vast_expression* value);
struct xls_vast_statement_block* xls_vast_case_statement_add_default(
    struct xls_vast_case_statement* statement);

#ifdef __cplusplus
}
#endif

#endif
