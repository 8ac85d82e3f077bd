"""Arguments for the functions that are too hard to prove, drawn to reach their corner cases."""

import random
import re

FLOAT = re.compile(r"\(bits\[1\], bits\[(\d+)\], bits\[(\d+)\]\)")
BITS = re.compile(r"bits\[(\d+)\]")


def pattern(rng: random.Random, width: int) -> int:
    """Random bits, or long runs of equal bits, which make carries, ties and cancellation likely."""
    ones = (1 << width) - 1
    if rng.random() < 0.3:
        return rng.getrandbits(width)
    value = rng.choice((0, ones))
    for _ in range(rng.randrange(4)):
        value ^= ones >> rng.randrange(width + 1)
    return value


def exponent(rng: random.Random, width: int, spread: int, earlier: list[int]) -> int:
    """Often near a limit, an earlier exponent, or what puts a product near a limit or an addend."""
    bias = (1 << width - 1) - 1
    centres = [0, bias, 2 * bias, rng.getrandbits(width)]
    if len(earlier) == 1:
        centres += [earlier[0], earlier[0], bias - earlier[0], 3 * bias - earlier[0]]
    if len(earlier) == 2:
        centres += [sum(earlier) - bias] * 8 + [sum(earlier) - bias + spread] * 2
    reach = rng.choice((0, 1, 2, spread + 4, 2 * spread + 6))
    return min(max(rng.choice(centres) + rng.randint(-reach, reach), 0), 2 * bias + 1)


def arguments(rng: random.Random, types: list[str]) -> str:
    exponents: list[int] = []
    values = []
    for ir_type in types:
        if match := FLOAT.fullmatch(ir_type):
            e, f = int(match[1]), int(match[2])
            exponents.append(exponent(rng, e, f, exponents))
            fields = f"bits[{e}]:{exponents[-1]}, bits[{f}]:{pattern(rng, f)}"
            values.append(f"(bits[1]:{rng.getrandbits(1)}, {fields})")
        else:
            values.append(BITS.sub(lambda bits: f"{bits[0]}:{pattern(rng, int(bits[1]))}", ir_type))
    return "; ".join(values)


def samples(package: str, top: str, count: int) -> list[str]:
    """Lines for `dslx eval --input_file`. No parameter may be an array."""
    header = re.findall(rf"^fn {top}\((.*)\) ->", package, re.M)[0]
    parameters = re.split(r"(?:^|, )\w+: ", re.sub(r" id=\d+", "", header))[1:]
    rng = random.Random(top)
    return [arguments(rng, parameters) for _ in range(count)]
