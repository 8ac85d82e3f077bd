// What is known about the nodes of a package's top. c_api.h has the rules for errors and ownership.
//
// A node is named by its `id=`, in the text that was parsed or that xls_package_to_string gives. Its
// type must be bits. Every answer holds for all inputs, and `false` means only "not proved".

#ifndef RULES_DSLX_XLS_PUBLIC_C_API_IR_ANALYSIS_H_
#define RULES_DSLX_XLS_PUBLIC_C_API_IR_ANALYSIS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct xls_bits;
struct xls_interval_set;
struct xls_ir_analysis;
struct xls_package;

typedef int32_t xls_ir_analysis_level;
enum {
  xls_ir_analysis_level_fast = 0,
  xls_ir_analysis_level_range_with_context = 1,
};

struct xls_ir_analysis_options {
  // With context, a node's bounds also heed how its operands depend on each other.
  xls_ir_analysis_level level;
};

// The analysis may outlive the package. The level is the fast one unless there are options.
bool xls_ir_analysis_create_from_package(struct xls_package* package, char** error_out,
                                         struct xls_ir_analysis** result_out);
bool xls_ir_analysis_create_from_package_with_options(
    struct xls_package* package, const struct xls_ir_analysis_options* options, char** error_out,
    struct xls_ir_analysis** result_out);
void xls_ir_analysis_free(struct xls_ir_analysis* analysis);

// The mask is set for each bit that is known, and the value is zero elsewhere.
bool xls_ir_analysis_get_known_bits_for_node_id(
    const struct xls_ir_analysis* analysis, int64_t node_id, char** error_out,
    struct xls_bits** known_mask_out, struct xls_bits** known_value_out);
bool xls_ir_analysis_get_intervals_for_node_id(const struct xls_ir_analysis* analysis,
                                               int64_t node_id, char** error_out,
                                               struct xls_interval_set** intervals_out);

bool xls_ir_analysis_at_most_one_bit_true(const struct xls_ir_analysis* analysis, int64_t node_id,
                                          char** error_out, bool* result_out);
bool xls_ir_analysis_at_least_one_bit_true(const struct xls_ir_analysis* analysis, int64_t node_id,
                                           char** error_out, bool* result_out);
bool xls_ir_analysis_exactly_one_bit_true(const struct xls_ir_analysis* analysis, int64_t node_id,
                                          char** error_out, bool* result_out);
// These relate two single bits. Bit 0 is the least significant.
bool xls_ir_analysis_known_not_equals(const struct xls_ir_analysis* analysis, int64_t lhs_node_id,
                                      int64_t lhs_bit_index, int64_t rhs_node_id,
                                      int64_t rhs_bit_index, char** error_out, bool* result_out);
bool xls_ir_analysis_implies(const struct xls_ir_analysis* analysis, int64_t lhs_node_id,
                             int64_t lhs_bit_index, int64_t rhs_node_id, int64_t rhs_bit_index,
                             char** error_out, bool* result_out);

// A set has from 1 to 16 intervals of unsigned numbers, in order, each with both ends included.
int64_t xls_interval_set_get_interval_count(const struct xls_interval_set* intervals);
bool xls_interval_set_get_interval_bounds(const struct xls_interval_set* intervals, int64_t index,
                                          char** error_out, struct xls_bits** lo_out,
                                          struct xls_bits** hi_out);
void xls_interval_set_free(struct xls_interval_set* intervals);

#ifdef __cplusplus
}
#endif

#endif
