// The C interface of libxls.so. Names and signatures are those of XLS's C API.
//
// Errors. A function with `error_out` gives false on failure, sets `*error_out` to a message and
// its result to null or zero. On success `*error_out` is null. Pass null to do without the message.
// A function without `error_out` gives null, false or zero when it is misused.
//
// Ownership. Arguments are only borrowed. The caller owns the strings, bytes, arrays, bits, values,
// packages and other objects that it is given, and releases each with the matching `_free` function,
// which accepts null. Strings may also go to free(). Functions and types belong to their package and
// live as long as it does.
//
// Threads. Any object but a rope or an xls_aot_exec_context may be used by several threads at once.

#ifndef RULES_DSLX_XLS_PUBLIC_C_API_H_
#define RULES_DSLX_XLS_PUBLIC_C_API_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "xls/public/c_api_dslx.h"
#include "xls/public/c_api_format_preference.h"
#include "xls/public/c_api_ir_analysis.h"
#include "xls/public/c_api_ir_builder.h"
#include "xls/public/c_api_vast.h"

#ifdef __cplusplus
extern "C" {
#endif

// Every object is opaque.

// Data
struct xls_value;      // Bits, a tuple, an array or a token.
struct xls_bits;       // A bit vector of any width.
struct xls_bits_rope;  // Bit vectors on their way to being joined.

// IR
struct xls_package;        // The contents of one IR file.
struct xls_function;       // One of a package's functions.
struct xls_function_base;  // A package's top: a function, a proc or a block.
struct xls_type;           // The type of a value.
struct xls_function_type;  // The types of a function's parameters and of its result.

// What the compiler makes
struct xls_function_jit;                 // A function as native code.
struct xls_schedule_and_codegen_result;  // Generated Verilog.
struct xls_aot_exec_context;             // What runs of an object file have reported.

// Calling this is optional: the library has no flags and no global state.
void xls_init_xls(const char* usage, int argc, char* argv[]);

void xls_c_str_free(char* text);
// Frees the strings and their array.
void xls_c_strs_free(char** texts, size_t count);
void xls_bytes_free(uint8_t* bytes);

// ---- DSLX to IR

// Converts every function and proc that has no parametrics. A null or empty `stdlib_path` selects
// the built-in standard library. Warnings are dropped.
bool xls_convert_dslx_to_ir(const char* dslx, const char* path, const char* module_name,
                            const char* stdlib_path, const char* search_paths[],
                            size_t search_path_count, char** error_out, char** ir_out);

// Reads the file, whose name up to the first dot is the module's.
bool xls_convert_dslx_path_to_ir(const char* path, const char* stdlib_path,
                                 const char* search_paths[], size_t search_path_count,
                                 char** error_out, char** ir_out);

// The warnings are given on failure too; free them with xls_c_strs_free. `force_implicit_token`
// converts every function as if it held an assertion.
bool xls_convert_dslx_to_ir_with_warnings(
    const char* dslx, const char* path, const char* module_name, const char* stdlib_path,
    const char* search_paths[], size_t search_path_count, const char* enable_warnings[],
    size_t enable_count, const char* disable_warnings[], size_t disable_count,
    bool warnings_as_errors, bool force_implicit_token, char*** warnings_out,
    size_t* warning_count_out, char** error_out, char** ir_out);

bool xls_convert_dslx_path_to_ir_with_warnings(
    const char* path, const char* stdlib_path, const char* search_paths[],
    size_t search_path_count, const char* enable_warnings[], size_t enable_count,
    const char* disable_warnings[], size_t disable_count, bool warnings_as_errors,
    bool force_implicit_token, char*** warnings_out, size_t* warning_count_out, char** error_out,
    char** ir_out);

// The IR name of a function: `__module__function`.
bool xls_mangle_dslx_name(const char* module_name, const char* function_name, char** error_out,
                          char** name_out);

typedef int32_t xls_calling_convention;
enum {
  xls_calling_convention_typical = 0,
  xls_calling_convention_implicit_token = 1,
  xls_calling_convention_proc_next = 2,
};

// `scope` is a method's struct, or null. The values of all `parametrics`, which may be null, go into
// the name, and each of `free_keys` must be among them.
bool xls_mangle_dslx_name_full(const char* module_name, const char* function_name,
                               xls_calling_convention convention, const char* const free_keys[],
                               size_t free_key_count,
                               const struct xls_dslx_parametric_env* parametrics,
                               const char* scope, char** error_out, char** name_out);

// ---- Optimisation and Verilog

// An empty `top` keeps the package's own.
bool xls_optimize_ir(const char* ir, const char* top, char** error_out, char** ir_out);

// Makes Verilog for the package's top, and leaves the package as it is. The options are a
// SchedulingOptionsFlagsProto and a CodegenFlagsProto as text. `with_delay_model` has no effect.
bool xls_schedule_and_codegen_package(struct xls_package* package, const char* scheduling_options,
                                      const char* codegen_options, bool with_delay_model,
                                      char** error_out,
                                      struct xls_schedule_and_codegen_result** result_out);
char* xls_schedule_and_codegen_result_get_verilog_text(
    const struct xls_schedule_and_codegen_result* result);
void xls_schedule_and_codegen_result_free(struct xls_schedule_and_codegen_result* result);

// ---- Bits

// These fail if the number does not fit.
bool xls_bits_make_ubits(int64_t bit_count, uint64_t value, char** error_out,
                         struct xls_bits** bits_out);
bool xls_bits_make_sbits(int64_t bit_count, int64_t value, char** error_out,
                         struct xls_bits** bits_out);
// Bytes run from the least significant. There must be enough; surplus bits are dropped.
bool xls_bits_make_bits_from_bytes(size_t bit_count, const uint8_t* bytes, size_t byte_count,
                                   char** error_out, struct xls_bits** bits_out);
void xls_bits_free(struct xls_bits* bits);

int64_t xls_bits_get_bit_count(const struct xls_bits* bits);
// Bit 0 is the least significant.
bool xls_bits_get_bit(const struct xls_bits* bits, int64_t index);
bool xls_bits_to_bytes(const struct xls_bits* bits, char** error_out, uint8_t** bytes_out,
                       size_t* byte_count_out);
bool xls_bits_to_uint64(const struct xls_bits* bits, char** error_out, uint64_t* value_out);
bool xls_bits_to_int64(const struct xls_bits* bits, char** error_out, int64_t* value_out);
// `0xab`, or `0xab [12 bits]`.
bool xls_bits_to_string(const struct xls_bits* bits, xls_format_preference format,
                        bool include_bit_count, char** error_out, char** text_out);
// `0b` and every bit.
char* xls_bits_to_debug_string(const struct xls_bits* bits);

// Bits of different widths are never equal.
bool xls_bits_eq(const struct xls_bits* a, const struct xls_bits* b);
bool xls_bits_ne(const struct xls_bits* a, const struct xls_bits* b);
// These compare numbers, of any two widths.
bool xls_bits_ult(const struct xls_bits* a, const struct xls_bits* b);
bool xls_bits_ule(const struct xls_bits* a, const struct xls_bits* b);
bool xls_bits_ugt(const struct xls_bits* a, const struct xls_bits* b);
bool xls_bits_uge(const struct xls_bits* a, const struct xls_bits* b);
bool xls_bits_slt(const struct xls_bits* a, const struct xls_bits* b);
bool xls_bits_sle(const struct xls_bits* a, const struct xls_bits* b);
bool xls_bits_sgt(const struct xls_bits* a, const struct xls_bits* b);
bool xls_bits_sge(const struct xls_bits* a, const struct xls_bits* b);

struct xls_bits* xls_bits_negate(const struct xls_bits* a);
struct xls_bits* xls_bits_abs(const struct xls_bits* a);
struct xls_bits* xls_bits_not(const struct xls_bits* a);
// The widths must be the same.
struct xls_bits* xls_bits_add(const struct xls_bits* a, const struct xls_bits* b);
struct xls_bits* xls_bits_sub(const struct xls_bits* a, const struct xls_bits* b);
struct xls_bits* xls_bits_and(const struct xls_bits* a, const struct xls_bits* b);
struct xls_bits* xls_bits_or(const struct xls_bits* a, const struct xls_bits* b);
struct xls_bits* xls_bits_xor(const struct xls_bits* a, const struct xls_bits* b);
// The result is as wide as both together.
struct xls_bits* xls_bits_umul(const struct xls_bits* a, const struct xls_bits* b);
struct xls_bits* xls_bits_smul(const struct xls_bits* a, const struct xls_bits* b);
// The result is as wide as `a`. Division by zero saturates.
struct xls_bits* xls_bits_udiv(const struct xls_bits* a, const struct xls_bits* b);
struct xls_bits* xls_bits_sdiv(const struct xls_bits* a, const struct xls_bits* b);
// The result is as wide as `b`, and zero if `b` is.
struct xls_bits* xls_bits_umod(const struct xls_bits* a, const struct xls_bits* b);
struct xls_bits* xls_bits_smod(const struct xls_bits* a, const struct xls_bits* b);
// The amount must not be negative.
struct xls_bits* xls_bits_shift_left_logical(const struct xls_bits* a, int64_t amount);
struct xls_bits* xls_bits_shift_right_logical(const struct xls_bits* a, int64_t amount);
struct xls_bits* xls_bits_shift_right_arithmetic(const struct xls_bits* a, int64_t amount);
// The slice must lie within `a`.
struct xls_bits* xls_bits_width_slice(const struct xls_bits* a, int64_t start, int64_t width);

// A rope joins bits, from the least significant. Read it when it holds exactly `bit_count`.
struct xls_bits_rope* xls_create_bits_rope(int64_t bit_count);
void xls_bits_rope_append_bits(struct xls_bits_rope* rope, const struct xls_bits* bits);
struct xls_bits* xls_bits_rope_get_bits(struct xls_bits_rope* rope);
void xls_bits_rope_free(struct xls_bits_rope* rope);

// ---- Values

typedef int32_t xls_value_kind;
enum {
  xls_value_kind_invalid = 0,
  xls_value_kind_bits = 1,
  xls_value_kind_array = 2,
  xls_value_kind_tuple = 3,
  xls_value_kind_token = 4,
};

// Reads text such as `(bits[8]:42, [bits[1]:0, bits[1]:1])`.
bool xls_parse_typed_value(const char* text, char** error_out, struct xls_value** value_out);
bool xls_value_make_ubits(int64_t bit_count, uint64_t value, char** error_out,
                          struct xls_value** value_out);
bool xls_value_make_sbits(int64_t bit_count, int64_t value, char** error_out,
                          struct xls_value** value_out);
// An array has at least one element, and all have the same type.
bool xls_value_make_array(size_t count, struct xls_value** elements, char** error_out,
                          struct xls_value** value_out);
struct xls_value* xls_value_make_tuple(size_t count, struct xls_value** elements);
struct xls_value* xls_value_make_token(void);
struct xls_value* xls_value_make_true(void);
struct xls_value* xls_value_make_false(void);
struct xls_value* xls_value_from_bits(const struct xls_bits* bits);
// Frees `bits`.
struct xls_value* xls_value_from_bits_owned(struct xls_bits* bits);
struct xls_value* xls_value_clone(const struct xls_value* value);
void xls_value_free(struct xls_value* value);

bool xls_value_eq(const struct xls_value* a, const struct xls_value* b);
bool xls_value_get_kind(const struct xls_value* value, char** error_out, xls_value_kind* kind_out);
bool xls_value_get_bits(const struct xls_value* value, char** error_out,
                        struct xls_bits** bits_out);
bool xls_value_get_element_count(const struct xls_value* value, char** error_out,
                                 int64_t* count_out);
// Gives a copy.
bool xls_value_get_element(const struct xls_value* value, size_t index, char** error_out,
                           struct xls_value** element_out);
// Element 0 of each tuple and array is the most significant.
struct xls_bits* xls_value_flatten_to_bits(const struct xls_value* value);
bool xls_value_to_string(const struct xls_value* value, char** text_out);
bool xls_value_to_string_format_preference(const struct xls_value* value,
                                           xls_format_preference format, char** error_out,
                                           char** text_out);
// The name is an enumerator's without its prefix, such as `plain_hex`.
bool xls_format_preference_from_string(const char* name, char** error_out,
                                       xls_format_preference* format_out);

// ---- Packages and functions

// Parses and verifies. Nodes keep their ids. `file_name` is for messages, and may be null.
bool xls_parse_ir_package(const char* ir, const char* file_name, char** error_out,
                          struct xls_package** package_out);
void xls_package_free(struct xls_package* package);
bool xls_verify_package(struct xls_package* package, char** error_out);
bool xls_package_to_string(const struct xls_package* package, char** text_out);
// Null if there is no top. If the top is a function, this is the address of its xls_function.
struct xls_function_base* xls_package_get_top(struct xls_package* package);
bool xls_package_set_top_by_name(struct xls_package* package, const char* name, char** error_out);
bool xls_package_get_function(struct xls_package* package, const char* name, char** error_out,
                              struct xls_function** function_out);
bool xls_package_get_functions(struct xls_package* package, char** error_out,
                               struct xls_function*** functions_out, size_t* count_out);
// Frees only the array.
void xls_function_ptr_array_free(struct xls_function** functions);

bool xls_function_get_name(struct xls_function* function, char** error_out, char** name_out);
bool xls_function_get_param_name(struct xls_function* function, size_t index, char** error_out,
                                 char** name_out);
bool xls_function_to_string(const struct xls_function* function, char** text_out);
// SMT-LIB in Z3's dialect. It declares the function's name as an array from the parameters to the
// result, and asserts that this is a `lambda`. Assertions and traces are left out.
bool xls_function_to_z3_smtlib(struct xls_function* function, char** error_out, char** text_out);

// ---- Types. Within a package, equal xls_types have the same address.

bool xls_package_get_type_for_value(struct xls_package* package, struct xls_value* value,
                                    char** error_out, struct xls_type** type_out);
bool xls_type_get_kind(struct xls_type* type, char** error_out, xls_value_kind* kind_out);
bool xls_type_to_string(struct xls_type* type, char** error_out, char** text_out);
int64_t xls_type_get_flat_bit_count(struct xls_type* type);
// How many bit vectors and tokens a value of the type has.
int64_t xls_type_get_leaf_count(struct xls_type* type);

bool xls_function_get_type(struct xls_function* function, char** error_out,
                           struct xls_function_type** type_out);
bool xls_function_type_to_string(struct xls_function_type* type, char** error_out,
                                 char** text_out);
int64_t xls_function_type_get_param_count(struct xls_function_type* type);
bool xls_function_type_get_param_type(struct xls_function_type* type, size_t index,
                                      char** error_out, struct xls_type** type_out);
struct xls_type* xls_function_type_get_return_type(struct xls_function_type* type);

// ---- Running a function

// A failed assertion is an error.
bool xls_interpret_function(struct xls_function* function, size_t argument_count,
                            const struct xls_value* const* arguments, char** error_out,
                            struct xls_value** result_out);

struct xls_trace_message {
  char* message;
  int64_t verbosity;
};

// Compiles the function to native code. The JIT may outlive the package.
bool xls_make_function_jit(struct xls_function* function, char** error_out,
                           struct xls_function_jit** jit_out);
void xls_function_jit_free(struct xls_function_jit* jit);

// A failed assertion is not an error: the message of each is in `failures_out`, which goes to
// xls_c_strs_free.
bool xls_function_jit_run(struct xls_function_jit* jit, size_t argument_count,
                          const struct xls_value* const* arguments, char** error_out,
                          struct xls_trace_message** traces_out, size_t* trace_count_out,
                          char*** failures_out, size_t* failure_count_out,
                          struct xls_value** result_out);
void xls_trace_messages_free(struct xls_trace_message* traces, size_t count);

// ---- Compiling ahead of time

// Gives an ELF object for any x86-64 CPU, which needs only the C library, and a binary
// AotPackageEntrypointsProto. That has the size and alignment of each buffer and the place of each
// value in it. The object's symbol is the function's name. With `_packed` after it, the symbol takes
// and gives bits with nothing between them: an array's element 0 is lowest, and a tuple's highest.
bool xls_aot_compile_function(struct xls_function* function, char** error_out,
                              uint8_t** object_code_out, size_t* object_code_count_out,
                              uint8_t** entrypoints_proto_out, size_t* entrypoints_proto_count_out);
void xls_aot_object_code_free(uint8_t* object_code);
void xls_aot_entrypoints_proto_free(uint8_t* entrypoints_proto);

// A context serves any number of runs, of any function that this library has compiled.
bool xls_aot_exec_context_create(const uint8_t* entrypoints_proto, size_t entrypoints_proto_count,
                                 char** error_out, struct xls_aot_exec_context** result_out);
void xls_aot_exec_context_clear_events(struct xls_aot_exec_context* context);
void xls_aot_exec_context_free(struct xls_aot_exec_context* context);

// Runs the symbol at `function_ptr`, with a buffer for each argument and one for the result. In an
// argument, the bits past a value's width must be zero. A failed assertion does not end the run. The
// counts are of all messages since the context was cleared. Gives 0, or -1 if the symbol, the
// temporary buffer or the context is null. `continuation_point` has no effect.
int64_t xls_aot_entrypoint_trampoline(
    void* function_ptr, const uint8_t* const* inputs, uint8_t* const* outputs, void* temp_buffer,
    struct xls_aot_exec_context* context, int64_t continuation_point,
    size_t* trace_messages_count_out, size_t* assert_messages_count_out);
// The text of each goes to xls_c_str_free.
bool xls_aot_exec_context_get_trace_message(const struct xls_aot_exec_context* context,
                                            size_t index, char** error_out,
                                            struct xls_trace_message* trace_message_out);
bool xls_aot_exec_context_get_assert_message(const struct xls_aot_exec_context* context,
                                             size_t index, char** error_out,
                                             char** assert_message_out);

#ifdef __cplusplus
}
#endif

#endif
