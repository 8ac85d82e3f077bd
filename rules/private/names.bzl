"""The names that DSLX functions have in IR."""

visibility(["//rules/..."])

def get_mangled_ir_symbol(module_name, function_name, parametric_values = None, is_implicit_token = False, is_proc_next = False, scope = ""):
    """Returns the name that a function or proc has in IR.

    Args:
      module_name: The module that defines it.
      function_name: Its name in DSLX.
      parametric_values: The values of its parametrics, if it has any.
      is_implicit_token: Whether it takes a token, as a function with `assert!` or `fail!` does.
      is_proc_next: Whether it is a proc. This excludes the two before.
      scope: The struct that the function is a method of, if any.

    Returns:
      The mangled name.
    """
    if is_proc_next and (parametric_values or is_implicit_token):
        fail("is_proc_next cannot be combined with parametric_values or is_implicit_token")
    prefix = "__itok" if is_implicit_token else ""
    name = "__".join([prefix, module_name.replace(".", "_")] + ([scope] if scope else []) + [function_name])
    if is_proc_next:
        return name + "_0_next"
    return name + "__" + "_".join([str(value) for value in parametric_values]) if parametric_values else name

def mangle_dslx_name(basename, top):
    """Returns the name that a plain function has in IR.

    Args:
      basename: The name of its file, with or without `.x`.
      top: Its name in DSLX.

    Returns:
      The mangled name.
    """
    return get_mangled_ir_symbol(basename.removesuffix(".x"), top)
