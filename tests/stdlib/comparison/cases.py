"""The calls that are compared: every public function, at several widths."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product


@dataclass(frozen=True)
class Case:
    """A function with no parametrics, whose parameters are `a`, `b`, `c` and `d`."""

    call: str
    parameters: tuple[str, ...]
    result: str

    def label(self) -> str:
        return f"{self.call} [{', '.join(self.parameters)}]"

    def source(self, name: str) -> str:
        parameters = ", ".join(f"{n}: {t}" for n, t in zip("abcd", self.parameters, strict=False))
        return f"pub fn {name}({parameters}) -> {self.result} {{ {self.call} }}"


Cases = Iterator[Case]


def calls(module: str, functions: str, parameters: list[str], result: str) -> Cases:
    arguments = ", ".join("abcd"[: len(parameters)])
    for function in functions.split():
        yield Case(f"{module}::{function}({arguments})", tuple(parameters), result)


def u(width: int) -> str:
    return f"uN[{width}]"


def s(width: int) -> str:
    return f"sN[{width}]"


def given(function: str, *parametrics: int) -> str:
    return f"{function}<{','.join(f'u32:{value}' for value in parametrics)}>"


def std_of_one_width(n: int) -> Cases:
    def std(functions: str, parameters: list[str], result: str) -> Cases:
        return calls("std", functions, parameters, result)

    for x in (u(n), s(n)):
        yield from std("sizeof", [x], "u32")
        yield from std("max min", [x, x], x)
        yield from std("lsb msb is_even", [x], "u1")
        yield from std("compare", [x, x], "std::Ordering")
        yield from std("pow", [x, u(n)], x)
        yield from std("distinct", [f"{x}[3]", "bool[3]"], "bool")
    for limit in ("max_value", "min_value"):
        yield from std(given(f"signed_{limit}", n), [], s(n))
        yield from std(given(f"unsigned_{limit}", n), [], u(n))
    yield from std(given("mask_bits", n), [], u(n))
    yield from std("usub_or_zero ceil_div mod_pow2 div_pow2 upow rotr rotl", [u(n)] * 2, u(n))
    yield from std("round_up_to_nearest_pow2_unsigned", [u(n)] * 2, u(n))
    yield from std("round_up_to_nearest_pow2_signed spow", [s(n), u(n)], s(n))
    yield from std("bounded_minus_1 flog2 clog2 popcount", [u(n)], u(n))
    yield from std("is_pow2 is_unsigned_msb_set", [u(n)], "bool")
    yield from std("sge sgt sle slt", [u(n)] * 2, "bool")
    yield from std("abs", [s(n)], s(n))
    yield from std("to_signed", [u(n)], s(n))
    yield from std("to_unsigned", [s(n)], u(n))
    yield from std("sizeof_signed", [s(n)], "u32")
    yield from std("sizeof_unsigned", [u(n)], "u32")
    yield from std("convert_to_bits_msb0", [f"bool[{n}]"], u(n))
    yield from std("convert_to_bools_lsb0", [u(n)], f"bool[{n}]")
    yield from std("find_index", [f"u2[{n}]", "u2"], "(bool, u32)")
    yield from std("clzt", [u(n)], u(n.bit_length()))
    if n.bit_count() == 1:
        yield from std("clzt_pow2", [u(n)], u(n.bit_length()))


def std_of_two_widths(n: int, m: int) -> Cases:
    def std(functions: str, parameters: list[str], result: str) -> Cases:
        return calls("std", functions, parameters, result)

    for kind, x in (("u", u), ("s", s)):
        yield from std(f"{kind}add", [x(n), x(m)], x(max(n, m) + 1))
        yield from std(f"{kind}mul", [x(n), x(m)], x(n + m))
        yield from std(
            f"{given('zero_pad_lsbs', m)} {given('zero_pad_msbs', m)}", [x(n)], u(max(n, m))
        )
        if m <= n:
            yield from std(f"{given('lsbs', m)} {given('msbs', m)}", [x(n)], u(m))
    yield from std("iterative_div_mod", [u(n), u(m)], f"({u(n)}, {u(m)})")
    yield from std("iterative_div keep_lsbs keep_msbs clear_lsbs clear_msbs", [u(n), u(m)], u(n))
    yield from std("or_reduce_lsb", [u(n), u(m)], "bool")
    yield from std("concat3", [u(n), u(m), "u2"], u(n + m + 2))
    # For one bit of a wide product, XLS writes IR that is not valid.
    for v in sorted(
        {1 if n < 32 else m, min(n, m), max(n, m), max(n, m) + 1, n + m - 1, n + m + 1}
    ):
        functions = f"{given('uadd_with_overflow', v)} {given('umul_with_overflow', v)}"
        yield from std(functions, [u(n), u(m)], f"(bool, {u(v)})")
    for start, end, shift in ((0, m, 0), (1, m + 2, 2), (m, n, 3), (m, n + m, 1)):
        yield from std(given("extract_bits", start, end, shift), [u(n)], u(max(0, end - start)))
    if m <= n:
        yield from std(given("split_lsbs", m), [u(n)], f"({u(n - m)}, {u(m)})")
        yield from std(given("split_msbs", m), [u(n)], f"({u(m)}, {u(n - m)})")
        yield from std(given("vslice", n - 1, m - 1), [u(n)], u(n - m + 1))


def std_of_fixed_widths() -> Cases:
    yield from calls("std", "round_up_to_nearest", ["u32", "u32"], "u32")
    yield from calls("std", "next_pow2", ["u32"], "u32")
    yield from calls("std", "enumerate", ["s3[4]"], "(u32, s3)[4]")
    yield from calls("std", "is_even", [u(0)], "bool")
    yield from calls("std", "clog2 flog2 popcount", [u(0)], u(0))


def apfloat(e: int, f: int) -> str:
    return f"apfloat::APFloat<u32:{e}, u32:{f}>"


def float_operations(module: str, e: int, f: int) -> Cases:
    """What `apfloat` and the modules of the named formats have in common."""
    x, is_generic = apfloat(e, f), module == "apfloat"

    def sized(functions: str, *sizes: int) -> str:
        return " ".join(given(name, *sizes) if is_generic else name for name in functions.split())

    yield from calls(module, "tag", [x], "apfloat::APFloatTag")
    yield from calls(module, sized("qnan", e, f), [], x)
    yield from calls(module, sized("inf zero one max_normal", e, f), ["u1"], x)
    yield from calls(module, sized("max_normal_exp min_normal_exp", e), [], s(e))
    yield from calls(module, "is_nan is_inf is_pos_inf is_neg_inf is_zero_or_subnormal", [x], "u1")
    yield from calls(module, "has_fractional_part has_negative_exponent", [x], "bool")
    yield from calls(module, "negate subnormals_to_zero trunc round ceil_daz floor_daz", [x], x)
    yield from calls(module, "ceil_with_denorms floor_with_denorms", [x], x)
    sizes = f"u32:{e},u32:{f}," if is_generic else ""
    yield from calls(module, f"round<{sizes}{{apfloat::RoundStyle::TIES_TO_AWAY}}>", [x], x)
    yield from calls(module, "unbiased_exponent", [x], s(e))
    yield from calls(module, "bias", [s(e)], u(e))
    yield from calls(module, "flatten", [x], u(1 + e + f))
    yield from calls(module, sized("unflatten", e, f), [u(1 + e + f)], x)
    yield from calls(module, sized("normalize", e, f), ["u1", u(e), u(f + 1)], x)
    yield from calls(module, "ldexp", [x, "s32"], x)
    yield from calls(module, "eq_2 gt_2 gte_2 lt_2 lte_2", [x, x], "bool")
    yield from calls(module, "add sub mul", [x, x], x)
    yield from calls(module, "fma", [x, x, x], x)
    for n in sorted({2, f + 1, f + 5, 32}):
        casts = sized("cast_from_fixed_using_rne cast_from_fixed_using_rz", e, f)
        yield from calls(module, casts, [s(n)], x)
        to_int = given("to_int", e, f, n) if is_generic else given("to_int", n)
        yield from calls(module, f"{given('cast_to_fixed', n)} {to_int}", [x], s(n))
        if module != "float64":
            yield from calls(module, given("to_uint", n), [x], u(n))


def generic_float(e: int, f: int) -> Cases:
    x = apfloat(e, f)
    yield from float_operations("apfloat", e, f)
    yield from calls("apfloat", "abs", [x], x)
    yield from calls("apfloat", "exponent_bias", [x], s(e))
    for other in (f, f + 2):
        y = apfloat(e, other)
        yield from calls("apfloat", "full_precision_mul", [x, y], apfloat(e, f + other + 1))
        fields = "let p = apfloat::raw_mul(a, b); (p.sign, p.bexp, p.fraction)"
        yield Case(fields, (x, y), f"(u1, {s(e + 2)}, {u(f + other + 2)})")
    for more_e, more_f in ((0, 0), (0, 2), (1, 0), (1, 1), (3, 4)):
        to_e, to_f = e + more_e, f + more_f
        wide = apfloat(to_e, to_f)
        for upcast in ("upcast_with_denorms", "upcast_daz"):
            yield from calls("apfloat", given(upcast, to_e, to_f), [x], wide)
        if more_e or more_f:
            yield from calls("apfloat", given("downcast", f, e), [wide, "apfloat::RoundStyle"], x)
            yield from calls("apfloat", given("downcast_rne", f, e), [wide], x)


def named_float(module: str, e: int, f: int) -> Cases:
    x, n = apfloat(e, f), 1 + e + f
    yield from float_operations(module, e, f)
    yield from calls(module, f"to_int{n}", [x], s(n))
    if module != "float64":
        yield from calls(module, f"to_uint{n}", [x], u(n))
    if n == 16:
        yield from calls(module, "from_float32", [apfloat(8, 23)], x)
    if module == "bfloat16":
        yield from calls(module, "increment_fraction", [x], x)
        yield from calls(module, "full_precision_mul", [x, x], apfloat(8, 15))
        yield from calls(module, "from_int8", ["s8"], x)
        yield from calls(module, "from_uint8", ["u8"], x)
    if module == "float32":
        yield from calls(module, "fixed_fraction", [x], "u23")
        yield from calls(module, "from_int32", ["s32"], x)
        yield from calls(module, "from_uint32", ["u32"], x)
        refined = [given("fast_rsqrt_config_refinements", steps) for steps in (0, 2)]
        yield from calls(module, " ".join(["fast_rsqrt", *refined]), [x], x)


def rounding(n: int) -> Cases:
    mode, sign, count = "round::RoundingMode", "round::Sign", u(n.bit_length())
    for kind, x, signs in (("u", u, []), ("s", s, []), ("sm", u, [sign])):
        yield from calls("round", f"round_{kind}", [mode, count, *signs, x(n)], f"(u1, {x(n)})")
        for k in sorted({0, 1, n // 2, n - 1, n}):
            function = given(f"round_trunc_{kind}", k)
            yield from calls("round", function, [mode, *signs, x(n)], f"(u1, {x(n - k)})")
        for k in sorted({0, n // 2, n + 1}):
            function = given(f"round_trunc_to_{kind}", k)
            yield from calls("round", function, [mode, *signs, x(n)], f"(u1, {x(min(n, k))})")
    for x in (u, s):
        yield from calls("round", "round", [mode, count, sign, x(n)], f"(u1, {x(n)})")


def small_modules() -> Cases:
    for n in (1, 2, 5, 32):
        difference = f"abs_diff::AbsDiffResult<u32:{n}>"
        yield from calls("abs_diff", "abs_diff", [u(n), u(n)], difference)
        yield from calls("abs_diff", "is_x_larger is_zero", [difference], "bool")
        yield from calls("abs_diff", "to_corrected", [difference], u(n))
    yield from calls("acm_random", "rng_deterministic_seed", [], "u32")
    start = "acm_random::rng_new(a)"
    yield Case(f"{start}.seed", ("u32",), "u32")
    for function, number in (("rng_next", "u32"), ("rng_next64", "u64")):
        step = f"let s = {start}; let (s, n) = acm_random::{function}(s); (s.seed, n)"
        yield Case(step, ("u32",), f"(u32, {number})")


def fixed(bits: int, exponent: int) -> str:
    return f"fixed_point::FixedPoint<u32:{bits}, s32:{exponent}>"


def fixed_point_unary(n: int, e: int) -> Cases:
    def call(functions: str, result: str) -> Cases:
        return calls("fixed_point", functions, [fixed(n, e)], result)

    yield from calls("fixed_point", f"make_fixed_point<s32:{e}>", [s(n)], fixed(n, e))
    with_zeros = given("make_fixed_point_with_zeros", n, int(e < 0), abs(e))
    yield from calls("fixed_point", with_zeros, [s(n)], fixed(n, e))
    yield from calls("fixed_point", "from_integer", [s(n)], fixed(n, 0))
    yield from call("to_ubits", u(n))
    # XLS cannot compile `fractional_bits_raw` or `integer_bits_raw`, or round to one bit.
    for k in sorted({0, 1, n - 2}):
        for function in (
            given("truncate", n - k),
            given("round_ne_bits_discarded", k),
            given("round_ne_target_width", n - k),
            f"round_ne_target_exponent<s32:{e + k}>",
        ):
            yield from call(function, fixed(n - k, e + k))
        yield from call(given("narrow_by", k), fixed(n - k, e))
    for wider, lower in ((0, 0), (3, 2), (2, 2), (1, 2)):
        yield from call(
            f"to_common_type<u32:{n + wider},s32:{e - lower}>", fixed(n + wider, e - lower)
        )
    flush = "{fixed_point::SubnormalOutputs::FlushToZero}"
    for exponent, fraction in ((3, 2), (4, 7), (8, 23)):
        function = (
            f"convert_to_float_using_round_ties_to_even<{flush},u32:{exponent},u32:{fraction}>"
        )
        yield from call(function, apfloat(exponent, fraction))


def fixed_point_binary() -> Cases:
    yield from calls("fixed_point", "binary_exponent", ["u32", "u32"], "s32")
    yield from calls("fixed_point", "is_negative binary_uexponent", ["s32"], "u32")
    counts = "num_nonzero_integer_bits num_nonzero_fractional_bits"
    yield from calls("fixed_point", counts, ["u32", "s32"], "u32")
    for (n, e), (m, f) in product([(4, -2)], [(4, -2), (3, 1), (2, 2), (3, 4), (6, -8), (8, -3)]):
        operands = [fixed(n, e), fixed(m, f)]
        yield from calls("fixed_point", "mul", operands, fixed(n + m, e + f))
        overlap = min(n + e, m + f) > max(e, f)
        width = max(n + e, m + f) - min(e, f) + overlap
        yield from calls("fixed_point", "add sub", operands, fixed(width, min(e, f)))


def groups() -> dict[str, list[Case]]:
    """The cases, in groups that are each compiled as one module."""
    found = {f"std_{n}": std_of_one_width(n) for n in (1, 5, 8, 32, 67)}
    for n, m in ((1, 1), (4, 4), (5, 2), (3, 6), (32, 16)):
        found[f"std_{n}_{m}"] = std_of_two_widths(n, m)
    found["std_fixed"] = std_of_fixed_widths()
    for e, f in ((4, 3), (5, 2), (3, 4), (3, 7), (6, 5), (4, 11)):
        found[f"apfloat_{e}_{f}"] = generic_float(e, f)
    for name, e, f in (
        ("bfloat16", 8, 7),
        ("hfloat16", 5, 10),
        ("float32", 8, 23),
        ("float64", 11, 52),
    ):
        found[name] = named_float(name, e, f)
    found |= {f"round_{n}": rounding(n) for n in (1, 4, 5, 32)}
    found["small_modules"] = small_modules()
    for n, e in ((4, -2), (7, -9), (6, 1), (32, -16)):
        found[f"fixed_point_{n}_{e}".replace("-", "m")] = fixed_point_unary(n, e)
    found["fixed_point_binary"] = fixed_point_binary()
    return {name: list(dict.fromkeys(cases)) for name, cases in found.items()}
