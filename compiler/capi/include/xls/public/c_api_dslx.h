// The syntax and types of DSLX modules. c_api.h includes this, and its rules for errors apply.
//
// Ownership. The caller owns each `char*`, and each object that has a `_free` function unless a
// comment says that it is lent. Modules, nodes, types and type infos belong to the import data.
// They live until it and all its typechecked modules are freed, and each always has one address.
//
// Misuse, such as an index out of range or a member of another kind, gives null, false or zero. A
// function that gives a kind then gives -1.
//
// Text. A `_to_string` of syntax gives DSLX in one canonical layout, without comments.
//
// Threads. Any of these objects may be used by several threads at once.

#ifndef RULES_DSLX_XLS_PUBLIC_C_API_DSLX_H_
#define RULES_DSLX_XLS_PUBLIC_C_API_DSLX_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct xls_bits;
struct xls_value;

// What is checked
struct xls_dslx_import_data;         // A set of modules, and the folders in which more are found.
struct xls_dslx_typechecked_module;  // A module with its type info.
struct xls_dslx_module;
struct xls_dslx_module_member;  // A declaration at the top level.

// Syntax
struct xls_dslx_function;
struct xls_dslx_param;
struct xls_dslx_parametric_binding;  // `N: u32 = {default}`
struct xls_dslx_attribute;
struct xls_dslx_quickcheck;
struct xls_dslx_constant_def;
struct xls_dslx_struct_def;
struct xls_dslx_struct_member;
struct xls_dslx_enum_def;
struct xls_dslx_enum_member;
struct xls_dslx_sum_def;  // An enum whose variants may carry values.
struct xls_dslx_type_alias;
struct xls_dslx_import;
struct xls_dslx_expr;
struct xls_dslx_invocation;                // A call or a `spawn`.
struct xls_dslx_type_annotation;           // A type as it is written.
struct xls_dslx_array_type_annotation;     // `element[size]`
struct xls_dslx_type_ref_type_annotation;  // `name<arguments>`
struct xls_dslx_type_ref;                  // The name alone.
struct xls_dslx_type_definition;           // What that name refers to.
struct xls_dslx_colon_ref;                 // `subject::attr`

// Meaning
struct xls_dslx_type_info;       // The types and constants of a module, or of an instance in it.
struct xls_dslx_type;            // A type with all its parametrics filled in.
struct xls_dslx_type_dim;        // A width, a size or a signedness.
struct xls_dslx_interp_value;    // A value that knows its signs and enums.
struct xls_dslx_parametric_env;  // Parametrics with their values, in the order of their names.
struct xls_dslx_invocation_data;               // The caller and callee of an invocation.
struct xls_dslx_invocation_callee_data;        // An invocation, in one instance of its caller.
struct xls_dslx_invocation_callee_data_array;  // A list of those.
struct xls_dslx_call_graph;

// ---- Checking

// A null or empty `stdlib_path` selects the built-in standard library.
struct xls_dslx_import_data* xls_dslx_import_data_create(
    const char* stdlib_path, const char* search_paths[], size_t search_path_count);
void xls_dslx_import_data_free(struct xls_dslx_import_data* data);

// Adds the module to `data`, where later modules can import it. The name must be free there.
// Warnings are dropped.
bool xls_dslx_parse_and_typecheck(const char* text, const char* path, const char* module_name,
                                  struct xls_dslx_import_data* data, char** error_out,
                                  struct xls_dslx_typechecked_module** checked_out);
void xls_dslx_typechecked_module_free(struct xls_dslx_typechecked_module* checked);
struct xls_dslx_module* xls_dslx_typechecked_module_get_module(
    struct xls_dslx_typechecked_module* checked);
struct xls_dslx_type_info* xls_dslx_typechecked_module_get_type_info(
    struct xls_dslx_typechecked_module* checked);

// ---- Rewriting
//
// Each of these checks a changed copy of a module, and adds it to `data` as `install_subject`.

// Nothing that stays may use what goes. The functions of a proc go with it, and cannot go alone.
bool xls_dslx_typechecked_module_clone_removing_functions(
    struct xls_dslx_typechecked_module* checked, struct xls_dslx_function* functions[],
    size_t function_count, const char* install_subject, struct xls_dslx_import_data* data,
    char** error_out, struct xls_dslx_typechecked_module** checked_out);
bool xls_dslx_typechecked_module_clone_removing_members(
    struct xls_dslx_typechecked_module* checked, struct xls_dslx_module_member* members[],
    size_t member_count, const char* install_subject, struct xls_dslx_import_data* data,
    char** error_out, struct xls_dslx_typechecked_module** checked_out);

struct xls_dslx_function_specialization_request {
  const char* function_name;
  const char* specialized_name;
  const struct xls_dslx_parametric_env* env;  // Every parametric, those with defaults too.
};

// After each parametric function comes a copy in which its parametrics are literals.
bool xls_dslx_typechecked_module_insert_function_specializations(
    struct xls_dslx_typechecked_module* checked,
    const struct xls_dslx_function_specialization_request* requests, size_t request_count,
    struct xls_dslx_import_data* data, const char* install_subject, char** error_out,
    struct xls_dslx_typechecked_module** checked_out);

struct xls_dslx_invocation_rewrite_rule {
  struct xls_dslx_function* from_callee;
  struct xls_dslx_function* to_callee;
  // Picks the calls that have these parametrics in some instance of their caller. Null picks all.
  const struct xls_dslx_parametric_env* match_callee_env;
  // The explicit parametrics of the new call. Null keeps those that are written.
  const struct xls_dslx_parametric_env* to_callee_env;
};

// Each call in one of `callers` follows the first rule that picks it. The copy keeps its name.
bool xls_dslx_replace_invocations_in_module(
    struct xls_dslx_typechecked_module* checked, struct xls_dslx_function* const callers[],
    size_t caller_count, const struct xls_dslx_invocation_rewrite_rule* rules, size_t rule_count,
    struct xls_dslx_import_data* data, const char* install_subject, char** error_out,
    struct xls_dslx_typechecked_module** checked_out);

// ---- Modules and their members

typedef int32_t xls_dslx_module_member_kind;
enum {
  // Also `P.config`, `P.init` and `P.next`, which stand before their proc `P`.
  xls_dslx_module_member_kind_function = 0,
  xls_dslx_module_member_kind_proc = 1,
  xls_dslx_module_member_kind_test_function = 2,
  xls_dslx_module_member_kind_test_proc = 3,
  xls_dslx_module_member_kind_quick_check = 4,
  xls_dslx_module_member_kind_type_alias = 5,
  xls_dslx_module_member_kind_struct_def = 6,
  xls_dslx_module_member_kind_proc_def = 7,  // A proc that is declared as a struct is.
  xls_dslx_module_member_kind_enum_def = 8,
  xls_dslx_module_member_kind_constant_def = 9,
  xls_dslx_module_member_kind_import = 10,
  xls_dslx_module_member_kind_const_assert = 11,
  xls_dslx_module_member_kind_impl = 12,
  xls_dslx_module_member_kind_trait = 13,
  xls_dslx_module_member_kind_verbatim_node = 14,  // Never given.
  xls_dslx_module_member_kind_use = 15,
  xls_dslx_module_member_kind_proc_alias = 16,
  xls_dslx_module_member_kind_fuzz_test_function = 17,
  xls_dslx_module_member_kind_sum_def = 18,
};

typedef int32_t xls_dslx_type_definition_kind;
enum {
  xls_dslx_type_definition_kind_type_alias = 0,
  xls_dslx_type_definition_kind_struct_def = 1,
  xls_dslx_type_definition_kind_enum_def = 2,
  xls_dslx_type_definition_kind_colon_ref = 3,  // Never given.
  xls_dslx_type_definition_kind_proc_def = 4,
  xls_dslx_type_definition_kind_use_tree_entry = 5,  // Never given.
  xls_dslx_type_definition_kind_sum_def = 6,
};

char* xls_dslx_module_get_name(const struct xls_dslx_module* module);
char* xls_dslx_module_to_string(const struct xls_dslx_module* module);
int64_t xls_dslx_module_get_member_count(const struct xls_dslx_module* module);
struct xls_dslx_module_member* xls_dslx_module_get_member(const struct xls_dslx_module* module,
                                                          int64_t index);

// The members that define types, counted apart.
int64_t xls_dslx_module_get_type_definition_count(const struct xls_dslx_module* module);
xls_dslx_type_definition_kind xls_dslx_module_get_type_definition_kind(
    const struct xls_dslx_module* module, int64_t index);
struct xls_dslx_struct_def* xls_dslx_module_get_type_definition_as_struct_def(
    const struct xls_dslx_module* module, int64_t index);
struct xls_dslx_enum_def* xls_dslx_module_get_type_definition_as_enum_def(
    const struct xls_dslx_module* module, int64_t index);
struct xls_dslx_sum_def* xls_dslx_module_get_type_definition_as_sum_def(
    const struct xls_dslx_module* module, int64_t index);
struct xls_dslx_type_alias* xls_dslx_module_get_type_definition_as_type_alias(
    const struct xls_dslx_module* module, int64_t index);

xls_dslx_module_member_kind xls_dslx_module_member_get_kind(
    const struct xls_dslx_module_member* member);
struct xls_dslx_function* xls_dslx_module_member_get_function(
    const struct xls_dslx_module_member* member);
struct xls_dslx_quickcheck* xls_dslx_module_member_get_quickcheck(
    const struct xls_dslx_module_member* member);
struct xls_dslx_constant_def* xls_dslx_module_member_get_constant_def(
    const struct xls_dslx_module_member* member);
struct xls_dslx_struct_def* xls_dslx_module_member_get_struct_def(
    const struct xls_dslx_module_member* member);
struct xls_dslx_enum_def* xls_dslx_module_member_get_enum_def(
    const struct xls_dslx_module_member* member);
struct xls_dslx_sum_def* xls_dslx_module_member_get_sum_def(
    const struct xls_dslx_module_member* member);
struct xls_dslx_type_alias* xls_dslx_module_member_get_type_alias(
    const struct xls_dslx_module_member* member);
struct xls_dslx_import* xls_dslx_module_member_get_import(
    const struct xls_dslx_module_member* member);

// The way back. Null for a method, and for the function of a test or a quickcheck.
struct xls_dslx_module_member* xls_dslx_module_member_from_function(
    const struct xls_dslx_function* function);
struct xls_dslx_module_member* xls_dslx_module_member_from_quickcheck(
    const struct xls_dslx_quickcheck* quickcheck);
struct xls_dslx_module_member* xls_dslx_module_member_from_constant_def(
    const struct xls_dslx_constant_def* constant_def);
struct xls_dslx_module_member* xls_dslx_module_member_from_struct_def(
    const struct xls_dslx_struct_def* struct_def);
struct xls_dslx_module_member* xls_dslx_module_member_from_enum_def(
    const struct xls_dslx_enum_def* enum_def);
struct xls_dslx_module_member* xls_dslx_module_member_from_sum_def(
    const struct xls_dslx_sum_def* sum_def);
struct xls_dslx_module_member* xls_dslx_module_member_from_type_alias(
    const struct xls_dslx_type_alias* type_alias);

// ---- Functions

char* xls_dslx_function_get_identifier(const struct xls_dslx_function* function);
char* xls_dslx_function_to_string(const struct xls_dslx_function* function);
bool xls_dslx_function_is_public(const struct xls_dslx_function* function);
bool xls_dslx_function_is_parametric(const struct xls_dslx_function* function);
int64_t xls_dslx_function_get_parametric_binding_count(const struct xls_dslx_function* function);
struct xls_dslx_parametric_binding* xls_dslx_function_get_parametric_binding(
    const struct xls_dslx_function* function, int64_t index);
int64_t xls_dslx_function_get_param_count(const struct xls_dslx_function* function);
struct xls_dslx_param* xls_dslx_function_get_param(const struct xls_dslx_function* function,
                                                   int64_t index);
// Null if none is written.
struct xls_dslx_type_annotation* xls_dslx_function_get_return_type(
    const struct xls_dslx_function* function);
// Null for a built-in.
struct xls_dslx_expr* xls_dslx_function_get_body(const struct xls_dslx_function* function);
int64_t xls_dslx_function_get_attribute_count(const struct xls_dslx_function* function);
struct xls_dslx_attribute* xls_dslx_function_get_attribute(const struct xls_dslx_function* function,
                                                           int64_t index);

char* xls_dslx_param_get_name(const struct xls_dslx_param* param);
struct xls_dslx_type_annotation* xls_dslx_param_get_type_annotation(
    const struct xls_dslx_param* param);

char* xls_dslx_parametric_binding_get_identifier(const struct xls_dslx_parametric_binding* binding);
struct xls_dslx_type_annotation* xls_dslx_parametric_binding_get_type_annotation(
    const struct xls_dslx_parametric_binding* binding);
// The default. Null if there is none, or if it is a type.
struct xls_dslx_expr* xls_dslx_parametric_binding_get_expr(
    const struct xls_dslx_parametric_binding* binding);

// An attribute with any other name has the kind -1.
typedef int32_t xls_dslx_attribute_kind;
enum {
  xls_dslx_attribute_kind_cfg = 0,
  xls_dslx_attribute_kind_dslx_format_disable = 1,
  xls_dslx_attribute_kind_extern_verilog = 2,
  xls_dslx_attribute_kind_sv_type = 3,
  xls_dslx_attribute_kind_test = 4,
  xls_dslx_attribute_kind_test_proc = 5,
  xls_dslx_attribute_kind_quickcheck = 6,
};

typedef int32_t xls_dslx_attribute_argument_kind;
enum {
  xls_dslx_attribute_argument_kind_string = 0,            // word
  xls_dslx_attribute_argument_kind_string_key_value = 1,  // key = "text"
  xls_dslx_attribute_argument_kind_int_key_value = 2,     // key = 5
  xls_dslx_attribute_argument_kind_string_literal = 3,    // "text"
};

xls_dslx_attribute_kind xls_dslx_attribute_get_kind(const struct xls_dslx_attribute* attribute);
char* xls_dslx_attribute_to_string(const struct xls_dslx_attribute* attribute);
int64_t xls_dslx_attribute_get_argument_count(const struct xls_dslx_attribute* attribute);
xls_dslx_attribute_argument_kind xls_dslx_attribute_get_argument_kind(
    const struct xls_dslx_attribute* attribute, int64_t index);
char* xls_dslx_attribute_get_string_argument(const struct xls_dslx_attribute* attribute,
                                             int64_t index);
char* xls_dslx_attribute_get_string_literal_argument(const struct xls_dslx_attribute* attribute,
                                                     int64_t index);
char* xls_dslx_attribute_get_key_value_argument_key(const struct xls_dslx_attribute* attribute,
                                                    int64_t index);
char* xls_dslx_attribute_get_key_value_string_argument_value(
    const struct xls_dslx_attribute* attribute, int64_t index);
int64_t xls_dslx_attribute_get_key_value_int_argument_value(
    const struct xls_dslx_attribute* attribute, int64_t index);

struct xls_dslx_function* xls_dslx_quickcheck_get_function(
    const struct xls_dslx_quickcheck* quickcheck);
char* xls_dslx_quickcheck_to_string(const struct xls_dslx_quickcheck* quickcheck);
bool xls_dslx_quickcheck_is_exhaustive(const struct xls_dslx_quickcheck* quickcheck);
// False if it is exhaustive, and then `*count_out` stays as it is.
bool xls_dslx_quickcheck_get_count(const struct xls_dslx_quickcheck* quickcheck,
                                   int64_t* count_out);

// ---- Other definitions

char* xls_dslx_constant_def_get_name(const struct xls_dslx_constant_def* constant_def);
char* xls_dslx_constant_def_to_string(const struct xls_dslx_constant_def* constant_def);
struct xls_dslx_expr* xls_dslx_constant_def_get_value(
    const struct xls_dslx_constant_def* constant_def);

char* xls_dslx_expr_to_string(const struct xls_dslx_expr* expr);
struct xls_dslx_module* xls_dslx_expr_get_owner_module(const struct xls_dslx_expr* expr);

// The parts of its dotted path.
int64_t xls_dslx_import_get_subject_count(const struct xls_dslx_import* imported);
char* xls_dslx_import_get_subject(const struct xls_dslx_import* imported, int64_t index);

char* xls_dslx_type_alias_get_identifier(const struct xls_dslx_type_alias* type_alias);
char* xls_dslx_type_alias_to_string(const struct xls_dslx_type_alias* type_alias);
struct xls_dslx_type_annotation* xls_dslx_type_alias_get_type_annotation(
    const struct xls_dslx_type_alias* type_alias);

char* xls_dslx_struct_def_get_identifier(const struct xls_dslx_struct_def* struct_def);
char* xls_dslx_struct_def_to_string(const struct xls_dslx_struct_def* struct_def);
bool xls_dslx_struct_def_is_parametric(const struct xls_dslx_struct_def* struct_def);
int64_t xls_dslx_struct_def_get_parametric_binding_count(
    const struct xls_dslx_struct_def* struct_def);
struct xls_dslx_parametric_binding* xls_dslx_struct_def_get_parametric_binding(
    const struct xls_dslx_struct_def* struct_def, int64_t index);
int64_t xls_dslx_struct_def_get_member_count(const struct xls_dslx_struct_def* struct_def);
struct xls_dslx_struct_member* xls_dslx_struct_def_get_member(
    const struct xls_dslx_struct_def* struct_def, int64_t index);
char* xls_dslx_struct_member_get_name(const struct xls_dslx_struct_member* member);
struct xls_dslx_type_annotation* xls_dslx_struct_member_get_type(
    const struct xls_dslx_struct_member* member);

char* xls_dslx_enum_def_get_identifier(const struct xls_dslx_enum_def* enum_def);
char* xls_dslx_enum_def_to_string(const struct xls_dslx_enum_def* enum_def);
// Null if none is written.
struct xls_dslx_type_annotation* xls_dslx_enum_def_get_underlying(
    const struct xls_dslx_enum_def* enum_def);
int64_t xls_dslx_enum_def_get_member_count(const struct xls_dslx_enum_def* enum_def);
struct xls_dslx_enum_member* xls_dslx_enum_def_get_member(const struct xls_dslx_enum_def* enum_def,
                                                          int64_t index);
char* xls_dslx_enum_member_get_name(const struct xls_dslx_enum_member* member);
struct xls_dslx_expr* xls_dslx_enum_member_get_value(const struct xls_dslx_enum_member* member);

char* xls_dslx_sum_def_get_identifier(const struct xls_dslx_sum_def* sum_def);
char* xls_dslx_sum_def_to_string(const struct xls_dslx_sum_def* sum_def);
bool xls_dslx_sum_def_is_parametric(const struct xls_dslx_sum_def* sum_def);
int64_t xls_dslx_sum_def_get_variant_count(const struct xls_dslx_sum_def* sum_def);

// ---- Annotations
//
// A function that narrows a node to one form gives null for any other.

// `uN[8]` is not an array.
struct xls_dslx_array_type_annotation* xls_dslx_type_annotation_get_array_type_annotation(
    const struct xls_dslx_type_annotation* annotation);
struct xls_dslx_type_annotation* xls_dslx_array_type_annotation_get_element_type(
    const struct xls_dslx_array_type_annotation* annotation);

struct xls_dslx_type_ref_type_annotation* xls_dslx_type_annotation_get_type_ref_type_annotation(
    const struct xls_dslx_type_annotation* annotation);
int64_t xls_dslx_type_ref_type_annotation_get_parametric_count(
    const struct xls_dslx_type_ref_type_annotation* annotation);
// Null for an argument that can only be a type.
struct xls_dslx_expr* xls_dslx_type_ref_type_annotation_get_parametric_expr(
    const struct xls_dslx_type_ref_type_annotation* annotation, int64_t index);
struct xls_dslx_type_ref* xls_dslx_type_ref_type_annotation_get_type_ref(
    const struct xls_dslx_type_ref_type_annotation* annotation);
struct xls_dslx_type_definition* xls_dslx_type_ref_get_type_definition(
    const struct xls_dslx_type_ref* type_ref);
struct xls_dslx_type_alias* xls_dslx_type_definition_get_type_alias(
    const struct xls_dslx_type_definition* definition);
struct xls_dslx_colon_ref* xls_dslx_type_definition_get_colon_ref(
    const struct xls_dslx_type_definition* definition);
char* xls_dslx_colon_ref_get_attr(const struct xls_dslx_colon_ref* colon_ref);
struct xls_dslx_import* xls_dslx_colon_ref_resolve_import_subject(
    const struct xls_dslx_colon_ref* colon_ref);

// ---- Type info

// Null for a node of another module, and for one that depends on parametrics without values.
struct xls_dslx_type* xls_dslx_type_info_get_type_struct_def(
    const struct xls_dslx_type_info* info, const struct xls_dslx_struct_def* struct_def);
struct xls_dslx_type* xls_dslx_type_info_get_type_struct_member(
    const struct xls_dslx_type_info* info, const struct xls_dslx_struct_member* member);
struct xls_dslx_type* xls_dslx_type_info_get_type_enum_def(
    const struct xls_dslx_type_info* info, const struct xls_dslx_enum_def* enum_def);
struct xls_dslx_type* xls_dslx_type_info_get_type_sum_def(const struct xls_dslx_type_info* info,
                                                          const struct xls_dslx_sum_def* sum_def);
struct xls_dslx_type* xls_dslx_type_info_get_type_constant_def(
    const struct xls_dslx_type_info* info, const struct xls_dslx_constant_def* constant_def);
struct xls_dslx_type* xls_dslx_type_info_get_type_type_annotation(
    const struct xls_dslx_type_info* info, const struct xls_dslx_type_annotation* annotation);

// The value of a constant, an enum's member, a parametric's default or a type's argument.
bool xls_dslx_type_info_get_const_expr(const struct xls_dslx_type_info* info,
                                       const struct xls_dslx_expr* expr, char** error_out,
                                       struct xls_dslx_interp_value** value_out);
// Whether it asserts, traces or covers. It fails for a parametric function that has no instance.
bool xls_dslx_type_info_get_requires_implicit_token(const struct xls_dslx_type_info* info,
                                                    const struct xls_dslx_function* function,
                                                    char** error_out, bool* requires_out);
// Null unless `module` is that of `info`, or one that it imports directly.
struct xls_dslx_type_info* xls_dslx_type_info_get_imported_type_info(
    const struct xls_dslx_type_info* info, const struct xls_dslx_module* module);

// ---- Types

// `uN[8][4]`, or `Point { x: sN[4] }`.
bool xls_dslx_type_to_string(const struct xls_dslx_type* type, char** error_out, char** text_out);
bool xls_dslx_type_get_total_bit_count(const struct xls_dslx_type* type, char** error_out,
                                       int64_t* count_out);
// It fails for anything but bits and enums.
bool xls_dslx_type_is_signed_bits(const struct xls_dslx_type* type, char** error_out,
                                  bool* is_signed_out);
// An enum is not. If this gives false, both results are null.
bool xls_dslx_type_is_bits_like(const struct xls_dslx_type* type,
                                struct xls_dslx_type_dim** is_signed_out,
                                struct xls_dslx_type_dim** width_out);
bool xls_dslx_type_is_enum(const struct xls_dslx_type* type);
struct xls_dslx_enum_def* xls_dslx_type_get_enum_def(const struct xls_dslx_type* type);
bool xls_dslx_type_is_struct(const struct xls_dslx_type* type);
struct xls_dslx_struct_def* xls_dslx_type_get_struct_def(const struct xls_dslx_type* type);
int64_t xls_dslx_type_struct_get_member_count(const struct xls_dslx_type* type);
struct xls_dslx_type* xls_dslx_type_struct_get_member_type(const struct xls_dslx_type* type,
                                                           int64_t index);
bool xls_dslx_type_is_array(const struct xls_dslx_type* type);
struct xls_dslx_type* xls_dslx_type_array_get_element_type(const struct xls_dslx_type* type);
struct xls_dslx_type_dim* xls_dslx_type_array_get_size(const struct xls_dslx_type* type);

// Always false, as a type is only given once its parametrics have values.
bool xls_dslx_type_dim_is_parametric(const struct xls_dslx_type_dim* dim);
bool xls_dslx_type_dim_get_as_bool(const struct xls_dslx_type_dim* dim, char** error_out,
                                   bool* value_out);
bool xls_dslx_type_dim_get_as_int64(const struct xls_dslx_type_dim* dim, char** error_out,
                                    int64_t* value_out);
void xls_dslx_type_dim_free(struct xls_dslx_type_dim* dim);

// ---- Values

// Null if the number does not fit.
struct xls_dslx_interp_value* xls_dslx_interp_value_make_ubits(int64_t bit_count, uint64_t value);
struct xls_dslx_interp_value* xls_dslx_interp_value_make_sbits(int64_t bit_count, int64_t value);
bool xls_dslx_interp_value_make_enum(const struct xls_dslx_enum_def* enum_def, bool is_signed,
                                     const struct xls_bits* bits, char** error_out,
                                     struct xls_dslx_interp_value** value_out);
bool xls_dslx_interp_value_make_tuple(size_t count, struct xls_dslx_interp_value** elements,
                                      char** error_out, struct xls_dslx_interp_value** value_out);
bool xls_dslx_interp_value_make_array(size_t count, struct xls_dslx_interp_value** elements,
                                      char** error_out, struct xls_dslx_interp_value** value_out);
// Evaluates a constant expression, which may use `std`.
bool xls_dslx_interp_value_from_string(const char* text, const char* stdlib_path, char** error_out,
                                       struct xls_dslx_interp_value** value_out);
struct xls_dslx_interp_value* xls_dslx_interp_value_clone(
    const struct xls_dslx_interp_value* value);
// `u8:3`, `s100:-0x1`, `Mode:2` or `(u1:1, [u8:0])`.
char* xls_dslx_interp_value_to_string(const struct xls_dslx_interp_value* value);
// It fails for a type, and for an array that is empty or has elements of several types.
bool xls_dslx_interp_value_convert_to_ir(const struct xls_dslx_interp_value* value,
                                         char** error_out, struct xls_value** value_out);
void xls_dslx_interp_value_free(struct xls_dslx_interp_value* value);

struct xls_dslx_parametric_env_item {
  const char* identifier;
  const struct xls_dslx_interp_value* value;
};

bool xls_dslx_parametric_env_create(const struct xls_dslx_parametric_env_item* items, size_t count,
                                    char** error_out, struct xls_dslx_parametric_env** env_out);
struct xls_dslx_parametric_env* xls_dslx_parametric_env_clone(
    const struct xls_dslx_parametric_env* env);
// Numbers are equal if their bits are, whatever their signs. Equal environments have equal hashes.
bool xls_dslx_parametric_env_equals(const struct xls_dslx_parametric_env* a,
                                    const struct xls_dslx_parametric_env* b);
uint64_t xls_dslx_parametric_env_hash(const struct xls_dslx_parametric_env* env);
bool xls_dslx_parametric_env_less_than(const struct xls_dslx_parametric_env* a,
                                       const struct xls_dslx_parametric_env* b);
// `{M: u32:2, N: u8:1}`
char* xls_dslx_parametric_env_to_string(const struct xls_dslx_parametric_env* env);
int64_t xls_dslx_parametric_env_get_binding_count(const struct xls_dslx_parametric_env* env);
// These two results are lent by the environment.
const char* xls_dslx_parametric_env_get_binding_identifier(
    const struct xls_dslx_parametric_env* env, int64_t index);
struct xls_dslx_interp_value* xls_dslx_parametric_env_get_binding_value(
    const struct xls_dslx_parametric_env* env, int64_t index);
void xls_dslx_parametric_env_free(struct xls_dslx_parametric_env* env);

// ---- Calls

// The calls of a parametric function, or the spawns of a proc's function, in the module of `info`.
// Each is there once for each instance of its caller. The unique ones are the first for each
// instance of `callee`.
struct xls_dslx_invocation_callee_data_array* xls_dslx_type_info_get_all_invocation_callee_data(
    const struct xls_dslx_type_info* info, const struct xls_dslx_function* callee);
struct xls_dslx_invocation_callee_data_array* xls_dslx_type_info_get_unique_invocation_callee_data(
    const struct xls_dslx_type_info* info, const struct xls_dslx_function* callee);
int64_t xls_dslx_invocation_callee_data_array_get_count(
    const struct xls_dslx_invocation_callee_data_array* calls);
// The result is lent by the array.
struct xls_dslx_invocation_callee_data* xls_dslx_invocation_callee_data_array_get(
    const struct xls_dslx_invocation_callee_data_array* calls, int64_t index);
void xls_dslx_invocation_callee_data_array_free(
    struct xls_dslx_invocation_callee_data_array* calls);

struct xls_dslx_invocation_callee_data* xls_dslx_invocation_callee_data_clone(
    const struct xls_dslx_invocation_callee_data* call);
// These two results are lent.
const struct xls_dslx_parametric_env* xls_dslx_invocation_callee_data_get_callee_bindings(
    const struct xls_dslx_invocation_callee_data* call);
const struct xls_dslx_parametric_env* xls_dslx_invocation_callee_data_get_caller_bindings(
    const struct xls_dslx_invocation_callee_data* call);
// What the callee's signature means in this instance.
struct xls_dslx_type_info* xls_dslx_invocation_callee_data_get_derived_type_info(
    const struct xls_dslx_invocation_callee_data* call);
struct xls_dslx_invocation* xls_dslx_invocation_callee_data_get_invocation(
    const struct xls_dslx_invocation_callee_data* call);
void xls_dslx_invocation_callee_data_free(struct xls_dslx_invocation_callee_data* call);

// Null for an invocation in another module.
struct xls_dslx_invocation_data* xls_dslx_type_info_get_root_invocation_data(
    const struct xls_dslx_type_info* info, const struct xls_dslx_invocation* invocation);
struct xls_dslx_invocation* xls_dslx_invocation_data_get_invocation(
    const struct xls_dslx_invocation_data* data);
struct xls_dslx_function* xls_dslx_invocation_data_get_callee(
    const struct xls_dslx_invocation_data* data);
// Null for a call outside any function, as in a constant.
struct xls_dslx_function* xls_dslx_invocation_data_get_caller(
    const struct xls_dslx_invocation_data* data);

// The graph lists the members that are functions, in source order. `module` must be that of `info`,
// or one that it imports directly.
bool xls_dslx_type_info_build_function_call_graph(const struct xls_dslx_type_info* info,
                                                  char** error_out,
                                                  struct xls_dslx_call_graph** graph_out);
bool xls_dslx_type_info_build_function_call_graph_for_module(
    const struct xls_dslx_type_info* info, const struct xls_dslx_module* module, char** error_out,
    struct xls_dslx_call_graph** graph_out);
int64_t xls_dslx_call_graph_get_function_count(const struct xls_dslx_call_graph* graph);
struct xls_dslx_function* xls_dslx_call_graph_get_function(const struct xls_dslx_call_graph* graph,
                                                           int64_t index);
// What any instance of `caller` calls, each once and in source order. Built-ins, methods and the
// functions of other modules are among them.
int64_t xls_dslx_call_graph_get_callee_count(const struct xls_dslx_call_graph* graph,
                                             const struct xls_dslx_function* caller);
struct xls_dslx_function* xls_dslx_call_graph_get_callee_function(
    const struct xls_dslx_call_graph* graph, const struct xls_dslx_function* caller, int64_t index);
void xls_dslx_call_graph_free(struct xls_dslx_call_graph* graph);

#ifdef __cplusplus
}
#endif

#endif
