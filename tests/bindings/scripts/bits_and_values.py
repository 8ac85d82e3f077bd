"""The bits, values and types of `xls.c_api`, on random operands."""

import importlib
import random
from collections.abc import Callable
from typing import Any

c_api: Any = importlib.import_module("xls.c_api")
raw: Any = importlib.import_module("xls.raw").c_api
rng = random.Random(1)

SAME_WIDTH = ["add", "sub", "and", "or", "xor"]
COMPARISONS = ["eq", "ne", "ult", "ule", "ugt", "uge", "slt", "sle", "sgt", "sge"]
SHIFTS = ["shift_left_logical", "shift_right_logical", "shift_right_arithmetic"]


def attempt(function: Callable[..., object], *arguments: object) -> object:
    try:
        return function(*arguments)
    except RuntimeError:
        return "refused"


def bits(width: int) -> Any:
    number = rng.choice([0, 1, -1, 1 << width >> 1, rng.getrandbits(width), rng.getrandbits(width)])
    return c_api.Bits.from_bytes(width, (number % (1 << width)).to_bytes(width // 8 + 1, "little"))


def some_width() -> int:
    return rng.choice([1, 2, 7, 8, 31, 32, 33, 63, 64, 65, 130])


def value_maker(depth: int) -> Callable[[], Any]:
    """Each call of the result gives another value of one type."""
    width, size = some_width(), rng.randint(1, 3)
    match rng.randrange(4) if depth else 0:
        case 1:
            element = value_maker(depth - 1)
            return lambda: c_api.Value.make_array([element() for _ in range(size)])
        case 2:
            fields = [value_maker(depth - 1) for _ in range(size)]
            return lambda: c_api.Value.make_tuple([field() for field in fields])
        case _:
            return lambda: c_api.Value.from_bits(bits(width))


def show(result: Any) -> str:
    return str(raw.xls_bits_to_debug_string(result))


def drive_bits() -> None:
    width = some_width()
    a, b, other = bits(width), bits(width), bits(some_width())
    print(show(a._raw), show(b._raw), show(other._raw), a.get_bit_count(), a.to_bytes().hex())
    print(attempt(a.to_uint64), attempt(a.to_int64), a.get_bit(rng.randrange(width)))
    print([a.to_string(it, rng.random() < 0.5) for it in raw.FormatPreference])
    print([show(getattr(raw, f"xls_bits_{it}")(a._raw, b._raw)) for it in SAME_WIDTH])
    print([show(getattr(raw, f"xls_bits_{it}")(a._raw, other._raw)) for it in ["umul", "smul"]])
    print([getattr(raw, f"xls_bits_{it}")(a._raw, other._raw) for it in COMPARISONS])
    print([show(getattr(raw, f"xls_bits_{it}")(a._raw)) for it in ["negate", "abs", "not"]])
    print([show(getattr(raw, f"xls_bits_{it}")(a._raw, rng.randrange(140))) for it in SHIFTS])
    start = rng.randrange(width)
    print(show(a.width_slice(start, rng.randint(0, width - start))._raw))
    rope = raw.xls_create_bits_rope(width + other.get_bit_count())
    for part in a, other:
        raw.xls_bits_rope_append_bits(rope, part._raw)
    print(show(raw.xls_bits_rope_get_bits(rope)))
    number = rng.choice([1, -1]) * rng.getrandbits(rng.randrange(64))
    print(attempt(lambda: c_api.Value.make_sbits(width, number).to_string()))
    print(attempt(lambda: c_api.Value.make_ubits(width, abs(number)).to_string()))
    print(attempt(lambda: c_api.Bits.make_sbits(width, number).to_string()))
    print(attempt(lambda: c_api.Bits.make_ubits(width, abs(number)).to_string()))


def drive_values(package: Any) -> None:
    make = value_maker(3)
    value, other = make(), make()
    text = value.to_string()
    print(text, value.get_kind(), value == other, value.clone() == value)
    print(c_api.Value.parse(text) == value, show(value.flatten_to_bits()._raw))
    format_of = raw.xls_value_to_string_format_preference
    print([format_of(value._raw, it) for it in raw.FormatPreference])
    print(attempt(value.get_element_count), attempt(lambda: value.get_bits().to_string()))
    if value.get_kind() == raw.ValueKind.ARRAY:
        print(value.get_element(0).to_string())
    ty = package.get_type_for_value(value)
    print(
        ty.to_string(), ty.get_kind(), ty.get_flat_bit_count(), raw.xls_type_get_leaf_count(ty._raw)
    )


def main() -> None:
    package = c_api.Package.create("p")
    for _ in range(200):
        drive_bits()
        drive_values(package)
    for make in c_api.Value.make_true, c_api.Value.make_false, c_api.Value.make_token:
        print(make().to_string(), make().get_kind())
    for name in "default", "hex", "plain_hex", "zero_padded_binary", "signed_decimal", "roman":
        print(attempt(raw.xls_format_preference_from_string, name))
    print(c_api.value_to_array(c_api.value_from_array([1, -2, 3], 8)))
    print([it.to_string() for it in c_api.values_from_array([1, 2, 3, 4], 8, 2)])


main()
