"""`xls.ir_builder` on random operations, many of which break a type rule."""

import importlib
import random
import re
from collections.abc import Callable
from typing import Any

xls: Any = importlib.import_module("xls")
rng = random.Random(1)

UNARY = ["negate", "not", "clz", "ctz", "reverse", "identity", "encode"]
UNARY += [f"{it}_reduce" for it in ("and", "or", "xor")]
BINARY = ["add", "sub", "and", "nand", "or", "nor", "xor", "shll", "shrl", "shra", "eq", "ne"]
BINARY += [
    sign + it for sign in "us" for it in ("mul", "mulp", "div", "mod", "le", "lt", "ge", "gt")
]
NAMES = ["", "", "", "", "sum", "sum", "x0", "a b", "3rd", "ret"]


def number(width: int) -> Any:
    return xls.Value.make_ubits(width, rng.choice([0, rng.getrandbits(width), (1 << width) - 1]))


class Sample:
    """One function, as far as it has been built."""

    def __init__(self, package: Any, name: str) -> None:
        self.builder = xls.FunctionBuilder.create(name, package)
        self.base = self.builder.as_builder_base()
        self.widths = [rng.choice([1, 2, 4, 4, 9, 64]) for _ in range(4)]
        types = [package.get_bits_type(width) for width in self.widths]
        self.nodes = [self.builder.add_parameter(f"x{at}", ty) for at, ty in enumerate(types)]

    def type_of(self, node: Any) -> str:
        return str(self.base.get_type(node).to_string())

    def pick(self, pattern: str = r"bits\[[1-9]\d?\]") -> Any:
        """Nearly always a node whose type matches, if there is one."""
        fitting = [it for it in self.nodes if re.fullmatch(pattern, self.type_of(it))]
        return rng.choice(fitting if fitting and rng.random() < 0.98 else self.nodes[:4])

    def like(self, node: Any, count: int) -> list[Any]:
        return [self.pick(re.escape(self.type_of(node))) for _ in range(count)]

    def operation(self) -> tuple[str, list[Any]]:
        a, anything, narrow = self.pick(), self.pick(".*"), self.pick(r"bits\[[12]\]")
        width, selector = (self.base.get_type(it).get_flat_bit_count() for it in (a, narrow))
        size, flag = rng.randint(1, width), rng.random() < 0.5
        default = anything if flag else None
        cases = self.like(anything, min(1 << selector, 4) - flag)
        choices: list[Callable[[], tuple[str, list[Any]]]] = [
            *[lambda: (rng.choice(UNARY), [a])] * 4,
            *[lambda: (rng.choice(BINARY), self.like(a, 2))] * 10,
            lambda: (rng.choice(["zero_extend", "sign_extend"]), [a, width + rng.randint(0, 3)]),
            lambda: ("bit_slice", [a, rng.randint(0, width - size), size]),
            lambda: ("dynamic_bit_slice", [a, self.pick(), size]),
            lambda: ("bit_slice_update", [a, self.pick(), self.pick()]),
            lambda: ("decode", [a, size]),
            lambda: ("one_hot", [a, flag]),
            lambda: ("literal", [number(rng.randint(1, 64))]),
            lambda: ("concat", [[a, self.pick()]]),
            lambda: ("select", [narrow, cases, default]),
            lambda: ("one_hot_select", [narrow, self.like(a, selector)]),
            lambda: ("priority_select", [narrow, self.like(anything, selector), anything]),
            lambda: ("tuple", [[a, anything]]),
            lambda: ("after_all", [[]]),
            *[lambda: ("array", [self.base.get_type(a), self.like(a, rng.randint(1, 3))])] * 3,
        ]
        if self.type_of(pair := self.pick(r"\(.*\)")).endswith(")"):
            choices.append(lambda: ("tuple_index", [pair, int(flag)]))
        if found := re.fullmatch(
            r"(.*\])\[\d+\]", self.type_of(array := self.pick(r".*\]\[\d+\]"))
        ):
            element = self.pick(re.escape(found[1]))
            choices += [
                lambda: ("array_index", [array, [a], False]),
                lambda: ("array_update", [array, element, [a], False]),
                lambda: ("array_slice", [array, narrow, rng.randint(1, 4)]),
                lambda: ("array_concat", [self.like(array, 2)]),
            ]
        return rng.choice(choices)()

    def add(self) -> None:
        operation, operands = self.operation()
        print(operation, end=" ")
        getattr(self.base, f"add_{operation}")(*operands, name=rng.choice(NAMES))
        node = self.base.get_last_value()
        print(self.type_of(node))
        if operation.endswith("mulp"):
            # Only the sum of the pair is defined.
            node = self.base.add_add(*(self.base.add_tuple_index(node, at) for at in (0, 1)))
        self.nodes.append(node)


def drive(package: Any, name: str) -> None:
    sample = Sample(package, name)
    try:
        for _ in range(rng.randint(1, 14)):
            sample.add()
    except RuntimeError:
        print("refused")
        return
    function = sample.builder.build_with_return_value(sample.base.add_tuple(sample.nodes))
    # XLS prints nodes in an order of its own.
    print(*sorted(function.to_string().splitlines()), sep="\n")
    for _ in range(4):
        print(function.interpret([number(width) for width in sample.widths]).to_string())


def main() -> None:
    for at in range(300):
        drive(xls.Package.create("p"), f"f{at}")
    package = xls.Package.create("two")
    pair = package.get_tuple_type([package.get_token_type(), package.get_bits_type(3)])
    for name, ty in ("f", pair), ("g", package.get_array_type(package.get_bits_type(5), 2)):
        builder = xls.FunctionBuilder.create(name, package)
        builder.as_builder_base().add_identity(builder.add_parameter("x", ty))
        print(builder.build().to_z3_smtlib().count("lambda"))
    package.set_top("g")
    package.verify()
    print(package.to_string())


main()
