"""Reads the `*_args` dictionaries of XLS's vocabulary."""

visibility(["//rules/..."])

_SHELL_SYNTAX = " \t\n;&|<>()$`"

def _unquoted(value):
    """What a shell makes of one word with no expansions; any other text is left as it is."""
    word, quote, escaped = "", "", False
    for char in value.elems():
        if escaped:
            word += char if not quote or char in "$`\"\\" else "\\" + char
            escaped = False
        elif char == "\\" and quote != "'":
            escaped = True
        elif char == quote:
            quote = ""
        elif quote:
            word += char
        elif char in "'\"":
            quote = char
        elif char in _SHELL_SYNTAX:
            return value
        else:
            word += char
    return value if quote or escaped else word

def xls_arguments(arguments):
    """Returns the flags without their quotes, which XLS's rules need because they run a shell."""
    return {name: _unquoted(value) for name, value in arguments.items()}
