// Building IR, one node at a time. c_api.h has the rules for errors and ownership.
//
// Each xls_bvalue is the caller's, and goes to xls_bvalue_free. A builder, its values and its
// package can be freed in any order.
//
// Adding a node never fails at once. The builder keeps its first error, such as operands of
// different widths, and gives it from xls_function_builder_build or
// xls_builder_base_get_last_value. Every `name` of a node may be null or empty.

#ifndef RULES_DSLX_XLS_PUBLIC_C_API_IR_BUILDER_H_
#define RULES_DSLX_XLS_PUBLIC_C_API_IR_BUILDER_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct xls_builder_base;
struct xls_bvalue;
struct xls_function;
struct xls_function_builder;
struct xls_package;
struct xls_type;
struct xls_value;

// ---- Packages and types

// A character that a name in IR cannot have becomes `_`.
struct xls_package* xls_package_create(const char* name);
// These give null for a type of more than 2**28 bits.
struct xls_type* xls_package_get_bits_type(struct xls_package* package, int64_t bit_count);
struct xls_type* xls_package_get_tuple_type(struct xls_package* package, struct xls_type** members,
                                            int64_t member_count);
struct xls_type* xls_package_get_array_type(struct xls_package* package,
                                            struct xls_type* element_type, int64_t size);
struct xls_type* xls_package_get_token_type(struct xls_package* package);

// ---- Functions

// Without `should_verify`, a function that breaks a type rule can be built and printed. The error
// then comes from xls_verify_package, and from all that would run or compile the function.
struct xls_function_builder* xls_function_builder_create(
    const char* name, struct xls_package* package, bool should_verify);
// The result lives as long as the builder.
struct xls_builder_base* xls_function_builder_as_builder_base(
    struct xls_function_builder* builder);
void xls_function_builder_free(struct xls_function_builder* builder);
void xls_bvalue_free(struct xls_bvalue* bvalue);
struct xls_bvalue* xls_function_builder_add_parameter(struct xls_function_builder* builder,
                                                      const char* name, struct xls_type* type);
// Adds the function to the package, which must have no other of its name. It returns the last node.
bool xls_function_builder_build(struct xls_function_builder* builder, char** error_out,
                                struct xls_function** function_out);
bool xls_function_builder_build_with_return_value(struct xls_function_builder* builder,
                                                  struct xls_bvalue* return_value, char** error_out,
                                                  struct xls_function** function_out);
bool xls_builder_base_get_last_value(struct xls_builder_base* builder, char** error_out,
                                     struct xls_bvalue** value_out);
// Null for a value that could not be built.
struct xls_type* xls_builder_base_get_type(struct xls_builder_base* builder,
                                           struct xls_bvalue* value);

// ---- Nodes. Each is the operation of IR that has its name.

struct xls_bvalue* xls_builder_base_add_literal(struct xls_builder_base* builder,
                                                struct xls_value* value, const char* name);
struct xls_bvalue* xls_builder_base_add_identity(struct xls_builder_base* builder,
                                                 struct xls_bvalue* value, const char* name);
struct xls_bvalue* xls_builder_base_add_not(struct xls_builder_base* builder,
                                            struct xls_bvalue* value, const char* name);
struct xls_bvalue* xls_builder_base_add_negate(struct xls_builder_base* builder,
                                               struct xls_bvalue* value, const char* name);
struct xls_bvalue* xls_builder_base_add_reverse(struct xls_builder_base* builder,
                                                struct xls_bvalue* value, const char* name);
struct xls_bvalue* xls_builder_base_add_and_reduce(struct xls_builder_base* builder,
                                                   struct xls_bvalue* value, const char* name);
struct xls_bvalue* xls_builder_base_add_or_reduce(struct xls_builder_base* builder,
                                                  struct xls_bvalue* value, const char* name);
struct xls_bvalue* xls_builder_base_add_xor_reduce(struct xls_builder_base* builder,
                                                   struct xls_bvalue* value, const char* name);

// Both operands have one type, which is also that of the result.
struct xls_bvalue* xls_builder_base_add_and(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_or(struct xls_builder_base* builder, struct xls_bvalue* lhs,
                                           struct xls_bvalue* rhs, const char* name);
struct xls_bvalue* xls_builder_base_add_xor(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_nand(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
struct xls_bvalue* xls_builder_base_add_nor(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_add(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_sub(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_umul(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
struct xls_bvalue* xls_builder_base_add_smul(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
struct xls_bvalue* xls_builder_base_add_udiv(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
struct xls_bvalue* xls_builder_base_add_sdiv(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
struct xls_bvalue* xls_builder_base_add_umod(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
struct xls_bvalue* xls_builder_base_add_smod(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
// These give a pair whose sum is the product.
struct xls_bvalue* xls_builder_base_add_umulp(struct xls_builder_base* builder,
                                              struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                              const char* name);
struct xls_bvalue* xls_builder_base_add_smulp(struct xls_builder_base* builder,
                                              struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                              const char* name);

// Comparisons of two operands of one type.
struct xls_bvalue* xls_builder_base_add_eq(struct xls_builder_base* builder, struct xls_bvalue* lhs,
                                           struct xls_bvalue* rhs, const char* name);
struct xls_bvalue* xls_builder_base_add_ne(struct xls_builder_base* builder, struct xls_bvalue* lhs,
                                           struct xls_bvalue* rhs, const char* name);
struct xls_bvalue* xls_builder_base_add_ult(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_ule(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_ugt(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_uge(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_slt(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_sle(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_sgt(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);
struct xls_bvalue* xls_builder_base_add_sge(struct xls_builder_base* builder,
                                            struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                            const char* name);

// `rhs` is the amount, of any width.
struct xls_bvalue* xls_builder_base_add_shll(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
struct xls_bvalue* xls_builder_base_add_shrl(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);
struct xls_bvalue* xls_builder_base_add_shra(struct xls_builder_base* builder,
                                             struct xls_bvalue* lhs, struct xls_bvalue* rhs,
                                             const char* name);

struct xls_bvalue* xls_builder_base_add_zero_extend(struct xls_builder_base* builder,
                                                    struct xls_bvalue* value, int64_t new_bit_count,
                                                    const char* name);
struct xls_bvalue* xls_builder_base_add_sign_extend(struct xls_builder_base* builder,
                                                    struct xls_bvalue* value, int64_t new_bit_count,
                                                    const char* name);
struct xls_bvalue* xls_builder_base_add_bit_slice(struct xls_builder_base* builder,
                                                  struct xls_bvalue* value, int64_t start,
                                                  int64_t width, const char* name);
struct xls_bvalue* xls_builder_base_add_dynamic_bit_slice(
    struct xls_builder_base* builder, struct xls_bvalue* value, struct xls_bvalue* start,
    int64_t width, const char* name);
struct xls_bvalue* xls_builder_base_add_bit_slice_update(
    struct xls_builder_base* builder, struct xls_bvalue* value, struct xls_bvalue* start,
    struct xls_bvalue* update, const char* name);
// The first value is the most significant.
struct xls_bvalue* xls_builder_base_add_concat(struct xls_builder_base* builder,
                                               struct xls_bvalue* const* values,
                                               int64_t value_count, const char* name);
// The number of leading or trailing zeros, at the width of the value.
struct xls_bvalue* xls_builder_base_add_clz(struct xls_builder_base* builder,
                                            struct xls_bvalue* value, const char* name);
struct xls_bvalue* xls_builder_base_add_ctz(struct xls_builder_base* builder,
                                            struct xls_bvalue* value, const char* name);
struct xls_bvalue* xls_builder_base_add_encode(struct xls_builder_base* builder,
                                               struct xls_bvalue* value, const char* name);
// A null `width` gives a bit for each value of the operand, which may then have at most 16 bits.
struct xls_bvalue* xls_builder_base_add_decode(struct xls_builder_base* builder,
                                               struct xls_bvalue* value, const int64_t* width,
                                               const char* name);
struct xls_bvalue* xls_builder_base_add_one_hot(struct xls_builder_base* builder,
                                                struct xls_bvalue* input, bool lsb_is_priority,
                                                const char* name);

// `default_value` is null exactly when there is a case for each value of the selector.
struct xls_bvalue* xls_builder_base_add_select(
    struct xls_builder_base* builder, struct xls_bvalue* selector, struct xls_bvalue* const* cases,
    int64_t case_count, struct xls_bvalue* default_value, const char* name);
// These have a case for each bit of the selector.
struct xls_bvalue* xls_builder_base_add_one_hot_select(
    struct xls_builder_base* builder, struct xls_bvalue* selector, struct xls_bvalue* const* cases,
    int64_t case_count, const char* name);
struct xls_bvalue* xls_builder_base_add_priority_select(
    struct xls_builder_base* builder, struct xls_bvalue* selector, struct xls_bvalue* const* cases,
    int64_t case_count, struct xls_bvalue* default_value, const char* name);

struct xls_bvalue* xls_builder_base_add_tuple(struct xls_builder_base* builder,
                                              struct xls_bvalue* const* operands,
                                              int64_t operand_count, const char* name);
struct xls_bvalue* xls_builder_base_add_tuple_index(
    struct xls_builder_base* builder, struct xls_bvalue* tuple, int64_t index, const char* name);
struct xls_bvalue* xls_builder_base_add_array(
    struct xls_builder_base* builder, struct xls_type* element_type,
    struct xls_bvalue* const* elements, int64_t element_count, const char* name);
// There is an index for each dimension, from the outermost.
struct xls_bvalue* xls_builder_base_add_array_index(
    struct xls_builder_base* builder, struct xls_bvalue* array, struct xls_bvalue* const* indices,
    int64_t index_count, bool assumed_in_bounds, const char* name);
struct xls_bvalue* xls_builder_base_add_array_update(
    struct xls_builder_base* builder, struct xls_bvalue* array, struct xls_bvalue* update_value,
    struct xls_bvalue* const* indices, int64_t index_count, bool assumed_in_bounds,
    const char* name);
struct xls_bvalue* xls_builder_base_add_array_slice(
    struct xls_builder_base* builder, struct xls_bvalue* array, struct xls_bvalue* start,
    int64_t width, const char* name);
struct xls_bvalue* xls_builder_base_add_array_concat(struct xls_builder_base* builder,
                                                     struct xls_bvalue* const* arrays,
                                                     int64_t array_count, const char* name);
struct xls_bvalue* xls_builder_base_add_after_all(struct xls_builder_base* builder,
                                                  struct xls_bvalue* const* dependencies,
                                                  int64_t dependency_count, const char* name);

#ifdef __cplusplus
}
#endif

#endif
