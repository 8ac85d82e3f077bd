"""Drives xls.dslx: a module's text, members, types, constants, attributes and calls."""

import importlib
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

xls: Any = importlib.import_module("xls")
dslx: Any = importlib.import_module("xls.dslx")
raw: Any = xls.raw.dslx

BUS = """
pub const LANES = u32:4;
pub enum Mode : s3 { SLOW = -1, FAST = s3:1 }
pub struct Beat<N: u32> { data: uN[N] }
pub type Word = u8[LANES];
pub fn pass<N: u32>(x: uN[N]) -> uN[N] { x }
"""

# Each member has its kind before it, since XLS ends the process if one is taken for another kind.
MEMBERS = [
    ("other", "import lib.bus as b;"),
    ("other", "import std;"),
    ("constant", "pub const DEPTH = std::clog2(b::LANES) + u32:0x1_0;"),
    ("constant", r"""const MIXED = (true, s4:-2, "a\n", 'b', b::Mode::SLOW, sN[100]:-5,);"""),
    ("constant", "const STEPS: u8[3] = u8[3]:[1, ...];"),
    ("enum", '#[sv_type("pkg::state_e")] pub enum State : u2 { IDLE = 0, BUSY = u2:1 + u2:1 }'),
    ("struct", "struct Pair<N: u32, M: u32 = {N + u32:1}> { low: uN[N], high: xN[true][M] }"),
    ("struct", "pub struct Packet { mode: b::Mode, beat: b::Beat<u32:3>, rest: (u1, b::Word) }"),
    ("struct", "struct Empty {}"),
    ("other", "impl Empty { const ONE = u8:1; fn get(self) -> u8 { u8:1 } }"),
    ("alias", "type Narrow = Pair<u32:2>;"),
    ("alias", "pub type Grid = Narrow[2][3];"),
    ("alias", "type Same = Narrow;"),
    ("other", "const_assert!(DEPTH > u32:0);"),
    ("function", "fn keep<N: u32, M: u32 = {N * u32:2}>(x: uN[N]) -> uN[N] { x }"),
    ("function", 'fn guard<N: u32>(x: uN[N]) -> uN[N] { assert!(x > 0, "some"); keep(x) }'),
    ("function", "fn unused<N: u32>(x: uN[N]) -> uN[N] { keep(x) }"),
    ("function", '#[extern_verilog("cell {fn} (.a({x}))")] fn outside(x: u8) -> u8 { x }'),
    ("function", "#[cfg(test)] fn nothing() {}"),
    (
        "function",
        """pub fn top(x: u8, state: State, same: Same) -> u8 {
            let (low, ..) = (x[0:4], x[4+:u4]);  // A comment.
            let total = for (i, sum): (u32, u8) in u32:0..u32:4 { sum + i as u8 }(keep(x));
            let pair = Narrow { low: same.low, ..same };
            let picked = if total > x { guard(low) } else { clz(low) };
            match state {
                State::IDLE => b::pass(picked) as u8,
                _ => { let wide = guard(x); wide + Empty {}.get() + pair.low as u8 },
            }
        }""",
    ),
    ("other", "#[test] fn check() { let kept = keep(u3:1); assert_eq(kept, u3:1) }"),
    ("quickcheck", "#[quickcheck] fn plain(x: u8) -> bool { true }"),
    ("quickcheck", "#[quickcheck(test_count=5)] fn counted(x: u8) -> bool { true }"),
    ("quickcheck", "#[quickcheck(exhaustive)] fn whole(x: u8) -> bool { true }"),
]

PROCS = """
proc Counter<N: u32> {
    out_s: chan<uN[N]> out;
    config(out_s: chan<uN[N]> out) { (out_s,) }
    init { uN[N]:0 }
    next(count: uN[N]) { send(join(), out_s, count); count + uN[N]:1 }
}
pub proc Top {
    config(out_s: chan<u4> out) { spawn Counter<u32:4>(out_s); () }
    init { () }
    next(state: ()) {}
}
"""


def attempt(work: Callable[..., Any], *arguments: Any) -> Any:
    """The binding's enums have no members, so it tells a kind only in its own ValueError."""
    try:
        return work(*arguments)
    except ValueError as error:
        return str(error)
    except RuntimeError:
        return "error"


def each(count: int, get: Callable[[int], Any]) -> list[Any]:
    return [get(index) for index in range(count)]


def describe_type(ty: Any) -> Any:
    if ty is None:
        return None
    facts = [ty.to_string(), ty.get_total_bit_count(), attempt(ty.is_signed_bits)]
    if ty.is_enum():
        facts.append(ty.get_enum_def().to_string())
    if ty.is_struct():
        facts.append(ty.get_struct_def().get_identifier())
    if ty.is_array():
        size = raw.xls_dslx_type_array_get_size(ty._raw)
        element = raw.xls_dslx_type_array_get_element_type(ty._raw)
        facts += [raw.xls_dslx_type_dim_get_as_int64(size), raw.xls_dslx_type_dim_get_as_bool(size)]
        facts.append(raw.xls_dslx_type_to_string(element))
    return facts


def describe_annotation(info: Any, annotation: Any) -> Any:
    if annotation is None:
        return None
    facts = [describe_type(info.get_type_type_annotation(annotation))]
    if (reference := annotation.get_type_ref_type_annotation()) is not None:
        definition = reference.get_type_ref().get_type_definition()
        if (alias := definition.get_type_alias()) is not None:
            facts.append(alias.get_identifier())
        if (path := definition.get_colon_ref()) is not None:
            imported = path.resolve_import_subject()
            facts += [each(imported.get_subject_count(), imported.get_subject), path.get_attr()]
    return facts


def describe_value(value: Any) -> Any:
    return value.to_string(), attempt(lambda: value.convert_to_ir().to_string())


def show_attribute(attribute: Any) -> None:
    kinds = [attempt(attribute.get_argument_kind, i) for i in range(attribute.get_argument_count())]
    print("attribute", attribute.to_string(), attempt(attribute.get_kind), kinds)
    text, handle = attribute.to_string(), attribute._raw
    if "cfg" in text:
        print(raw.xls_dslx_attribute_get_string_argument(handle, 0))
    if "extern_verilog" in text:
        print(raw.xls_dslx_attribute_get_string_literal_argument(handle, 0))
    if "test_count" in text:
        print(raw.xls_dslx_attribute_get_key_value_argument_key(handle, 0))
        print(raw.xls_dslx_attribute_get_key_value_int_argument_value(handle, 0))


def show_calls(label: str, calls: Any) -> None:
    count = raw.xls_dslx_invocation_callee_data_array_get_count(calls)
    for index in range(count):
        call = raw.xls_dslx_invocation_callee_data_array_get(calls, index)
        callee = raw.xls_dslx_invocation_callee_data_get_callee_bindings(call)
        caller = raw.xls_dslx_invocation_callee_data_get_caller_bindings(call)
        invocation = raw.xls_dslx_invocation_callee_data_get_invocation(call)
        print(label, index, [type(part).__name__ for part in (callee, caller, invocation)])


def show_function(info: Any, function: Any) -> None:
    print(function.to_string(), function.get_body().to_string(), sep="\n")
    print(function.get_identifier(), function.is_public(), function.is_parametric())
    for binding in each(function.get_parametric_binding_count(), function.get_parametric_binding):
        default = binding.get_expr()
        reference = binding.get_type_annotation().get_type_ref_type_annotation()
        print("parametric", binding.get_identifier(), reference, default and default.to_string())
    for parameter in each(function.get_param_count(), function.get_param):
        print(parameter.get_name(), describe_annotation(info, parameter.get_type_annotation()))
    print("result", describe_annotation(info, function.get_return_type()))
    print("token", attempt(info.get_requires_implicit_token, function))
    for attribute in each(function.get_attribute_count(), function.get_attribute):
        show_attribute(attribute)
    handles = info._raw, function._raw
    show_calls("call", raw.xls_dslx_type_info_get_all_invocation_callee_data(*handles))
    show_calls("instance", raw.xls_dslx_type_info_get_unique_invocation_callee_data(*handles))


def show_enum(info: Any, enum: Any) -> None:
    print(enum.get_identifier(), describe_type(info.get_type_enum_def(enum)))
    print("underlying", describe_annotation(info, enum.get_underlying()))
    for variant in each(enum.get_member_count(), enum.get_member):
        value = variant.get_value()
        print(variant.get_name(), value.to_string(), describe_value(info.get_const_expr(value)))


def show_member(info: Any, kind: str, member: Any) -> None:
    print("----", attempt(member.get_kind))
    if kind == "function":
        node = member.get_function()
        show_function(info, node)
    elif kind == "quickcheck":
        node = member.get_quickcheck()
        print(node.is_exhaustive(), node.get_count())
        show_function(info, node.get_function())
    elif kind == "constant":
        node = member.get_constant_def()
        print(node.get_name(), describe_type(info.get_type_constant_def(node)))
        print(describe_value(info.get_const_expr(node.get_value())))
    elif kind == "struct":
        node = member.get_struct_def()
        print(node.is_parametric(), describe_type(info.get_type_struct_def(node)))
        for field in each(node.get_member_count(), node.get_member):
            print(field.get_name(), describe_type(info.get_type_struct_member(field)))
            print(describe_annotation(info, field.get_type()))
    elif kind == "enum":
        node = member.get_enum_def()
        show_enum(info, node)
    elif kind == "alias":
        node = member.get_type_alias()
        print(node.get_identifier(), describe_annotation(info, node.get_type_annotation()))
    else:
        return
    suffix = {"alias": "type_alias", "function": kind, "quickcheck": kind}.get(kind, f"{kind}_def")
    back = getattr(raw, f"xls_dslx_module_member_from_{suffix}")(node._raw)
    print(node.to_string(), attempt(raw.xls_dslx_module_member_get_kind, back))


def show_module(checked: Any, kinds: list[str]) -> None:
    module, info = checked.get_module(), checked.get_type_info()
    print(module.get_name(), module.to_string(), sep="\n")
    for kind, member in zip(kinds, each(module.get_member_count(), module.get_member), strict=True):
        show_member(info, kind, member)
    for index in range(module.get_type_definition_count()):
        print("type", attempt(module.get_type_definition_kind, index))
    graph = info.build_function_call_graph()
    for caller in each(graph.get_function_count(), graph.get_function):
        # XLS's order differs from run to run.
        indices = range(graph.get_callee_count(caller))
        callees = sorted(graph.get_callee_function(caller, i).get_identifier() for i in indices)
        print(caller.get_identifier(), "calls", callees)


def show_import(checked: Any) -> Any:
    """Follows a field's type into its own module, and gives the enum that it finds there."""
    module, info = checked.get_module(), checked.get_type_info()
    print(module.get_type_definition_as_enum_def(0).get_identifier())
    print(module.get_type_definition_as_type_alias(4).get_identifier())
    field = module.get_type_definition_as_struct_def(2).get_member(0)
    enum = info.get_type_struct_member(field).get_enum_def()
    owner = enum.get_member(0).get_value().get_owner_module()
    print(owner.get_name(), owner.to_string(), sep="\n")
    show_enum(info.get_imported_type_info(owner), enum)
    return enum


def show_values(enum: Any, stdlib: str) -> None:
    make = dslx.InterpValue
    byte, minus = make.make_ubits(8, 200), make.make_sbits(70, -3)
    member = raw.xls_dslx_interp_value_make_enum(enum._raw, True, xls.Bits.make_ubits(3, 7)._raw)
    values = [byte, minus.clone(), make(member), make.make_tuple([byte, minus])]
    values += [make.make_array([byte, byte]), make.make_array([]), make.make_tuple([])]
    values += [make.from_string(text, stdlib) for text in ["u8:1 + u8:2", "[s2:-1]", '"ab"']]
    for value in values:
        print(describe_value(value))
    print(attempt(make.from_string, "u8:256", stdlib), attempt(make.from_string, "u8:", stdlib))

    create = dslx.ParametricEnv.create
    every = [create([], []), create(["N"], [byte]), create(["N", "A"], [byte, minus])]
    every += [create(["N"], [make.make_ubits(8, 3)]), create(["T"], [values[3]])]
    # The binding frees what `get_binding_value` is only lent, and so crashes on either library.
    for env in every:
        count = env.get_binding_count()
        print(env.to_string(), each(count, env.get_binding_identifier))
        print([env.equals(other) for other in every], env.clone() == env)
        print([raw.xls_dslx_parametric_env_less_than(env._raw, other._raw) for other in every])
        hashes = [raw.xls_dslx_parametric_env_hash(one._raw) for one in (env, env.clone(), *every)]
        print(hashes.count(hashes[0]))


def main(stdlib: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "lib").mkdir()
        (Path(folder) / "lib/bus.x").write_text(BUS)
        data = dslx.ImportData.create(stdlib, [folder])
        source = "\n".join(text for _, text in MEMBERS)
        checked = dslx.parse_and_typecheck(source, "design.x", "design", data)
    show_module(checked, [kind for kind, _ in MEMBERS])
    show_values(show_import(checked), stdlib)
    procs = dslx.parse_and_typecheck(PROCS, "procs.x", "procs", data)
    show_module(procs, (["function"] * 3 + ["other"]) * 2)
    print(attempt(dslx.parse_and_typecheck, "", "design.x", "design", data))
    fresh = dslx.ImportData.create(stdlib, [])
    print(attempt(dslx.parse_and_typecheck, "fn f() -> u8 { u4:0 }", "faulty.x", "faulty", fresh))


main(sys.argv[1])
