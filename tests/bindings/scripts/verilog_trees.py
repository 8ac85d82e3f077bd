"""`xls.vast` on random trees, whose text must be the same to the byte."""

import importlib
import random
from collections.abc import Callable
from itertools import count
from types import SimpleNamespace
from typing import Any

xls: Any = importlib.import_module("xls")
wrapped: Any = importlib.import_module("xls.vast")
raw: Any = importlib.import_module("xls.raw")
vast = SimpleNamespace(
    **{name.removeprefix("xls_vast_"): it for name, it in vars(raw.vast).items()}
)
formats = raw.c_api.FormatPreference
rng = random.Random(1)

OPERATORS = list(vast.OperatorKind)
FORMATS = [it for it in formats if not it.name.startswith(("SIGNED", "ZERO_PADDED"))]
TEXTS = ["", "one", "two\nlines", "\nlate", "early\n", "a\n\n  b", " "]


def flag() -> bool:
    return rng.random() < 0.5


def one_of(*choices: Callable[[], Any]) -> Any:
    return rng.choice(choices)()


def attempt(function: Callable[[Any], object], argument: object) -> object:
    try:
        return function(argument)
    except RuntimeError:
        return "refused"


class Sample:
    """One file, as far as it has been built."""

    def __init__(self) -> None:
        self.file = vast.make_verilog_file(rng.choice(list(vast.FileType)))
        self.names = (f"n{at}" for at in count())
        self.signals: list[Any] = []
        self.constants: list[Any] = []
        self.vectors: list[Any] = []

    def make(self, what: str, *arguments: object) -> Any:
        return getattr(vast, f"verilog_file_make_{what}")(self.file, *arguments)

    def literal(self) -> Any:
        style = rng.choice(FORMATS)
        width = rng.choice([1, 5, 16, 32, 32] + [33, 64] * (style != formats.DEFAULT))
        bits = raw.c_api.xls_bits_make_ubits(width, rng.getrandbits(rng.randint(1, width)))
        sized = self.make("literal", bits, style, width != 32 or flag())
        plain = self.make("plain_literal", rng.randint(-2, 99))
        return vast.literal_as_expression(sized if flag() else plain)

    def expression(self, depth: int = 3) -> Any:
        def inner() -> Any:
            return self.expression(depth - 1)

        def some() -> list[Any]:
            return [inner() for _ in range(rng.randint(0, 3))]

        def vector() -> Any:
            return rng.choice(self.vectors)

        if depth == 0 or rng.random() < 0.3:
            return one_of(
                self.literal,
                lambda: rng.choice(self.signals),
                lambda: rng.choice(self.signals + self.constants),
                lambda: self.make(f"unsized_{rng.choice(['zero', 'one', 'x'])}_literal"),
                lambda: vast.macro_ref_as_expression(self.make("macro_ref", "M")),
            )
        concat, index, part = (
            vast.concat_as_expression,
            vast.index_as_expression,
            vast.slice_as_expression,
        )
        return one_of(
            *[lambda: self.make("unary", inner(), rng.choice(OPERATORS[:6]))] * 4,
            *[lambda: self.make("binary", inner(), inner(), rng.choice(OPERATORS[6:]))] * 10,
            *[lambda: self.make("ternary", inner(), inner(), inner())] * 2,
            lambda: self.make("width_cast", inner(), inner()),
            lambda: self.make("type_cast", self.data_type(), inner()),
            lambda: concat(self.make("concat", some())),
            lambda: concat(self.make("replicated_concat", inner(), some())),
            lambda: concat(self.make("replicated_concat_i64", rng.randrange(9), some())),
            lambda: index(self.make("index", vector(), inner())),
            lambda: index(self.make("index_i64", vector(), rng.choice([0, 7, 1 << 31]))),
            lambda: part(self.make("slice", vector(), inner(), inner())),
            lambda: part(self.make("slice_i64", vector(), rng.randrange(9), 0)),
            lambda: vast.macro_ref_as_expression(self.make("macro_ref_with_args", "M", some())),
        )

    def data_type(self) -> Any:
        def symbolic() -> Any:
            width = rng.choice(self.signals)
            operated = self.make("binary", width, self.literal(), rng.choice(OPERATORS[6:]))
            return rng.choice(
                [width, operated, self.make("unary", width, rng.choice(OPERATORS[:6]))]
            )

        sizes = [rng.randint(1, 4) for _ in range(rng.randint(1, 2))]
        return one_of(
            lambda: self.make("scalar_type"),
            lambda: self.make("bit_vector_type", rng.choice([1, 2, 32]), flag()),
            lambda: self.make("bit_vector_type_with_expression", symbolic(), flag()),
            lambda: self.make(rng.choice(["integer_type", "int_type"]), flag()),
            lambda: self.make("extern_type", "word_t"),
            lambda: self.make("extern_package_type", "bus", "word_t"),
            *[lambda: self.make("packed_array_type", self.data_type(), sizes)] * 2,
        )

    def declaration(self) -> Any:
        name = next(self.names)
        return one_of(
            lambda: self.make("def", name, rng.choice(list(vast.DataKind)), self.data_type()),
            lambda: self.make(rng.choice(["integer_def", "int_def"]), name, flag()),
        )

    def instance(self) -> Any:
        lists: list[list[Any]] = []
        for _ in "parameters", "connections":
            names = [next(self.names) for _ in range(rng.randint(0, 2))]
            lists += [names, [self.expression() for _ in names]]
        return self.make("instantiation", "child", next(self.names), *lists)

    def events(self) -> list[Any]:
        signals = rng.choices(self.signals, k=rng.randint(0, 2))
        return [self.make("pos_edge", it) if flag() else it for it in signals]

    def fill_conditional(self, conditional: Any, depth: int) -> None:
        self.fill_block(vast.conditional_get_then_block(conditional), depth)
        for _ in range(rng.randint(0, 2)):
            self.fill_block(vast.conditional_add_else_if(conditional, self.expression()), depth)
        if flag():
            self.fill_block(vast.conditional_add_else(conditional), depth)

    def fill_case(self, case: Any, depth: int) -> None:
        for _ in range(rng.randint(0, 2)):
            self.fill_block(vast.case_statement_add_item(case, self.expression()), depth)
        if flag():
            self.fill_block(vast.case_statement_add_default(case), depth)

    def fill_block(self, block: Any, depth: int) -> None:
        def add(what: str, *arguments: object) -> Any:
            return getattr(vast, f"statement_block_add_{what}")(block, *arguments)

        kinds = ["blocking", "nonblocking", "continuous"]
        for _ in range(rng.randint(0, 3) if depth else 0):
            one_of(
                lambda: add(
                    f"{rng.choice(kinds)}_assignment", self.expression(), self.expression()
                ),
                lambda: add(rng.choice(["comment_text", "inline_text"]), rng.choice(TEXTS)),
                lambda: add("blank_line"),
                lambda: self.fill_conditional(add("conditional", self.expression()), depth - 1),
                lambda: self.fill_case(add("case", self.expression()), depth - 1),
            )

    def fill_scope(self, add: Callable[..., Any], depth: int, *others: Callable[[], Any]) -> None:
        """With what a module and a generate loop can both hold, and with the others."""

        def fill_always(what: str, *arguments: object) -> None:
            self.fill_block(vast.always_base_get_statement_block(add(what, *arguments)), depth)

        def local(what: str, target: object) -> None:
            reference = add(what, target, self.expression())
            self.constants.append(vast.localparam_ref_as_expression(reference))

        def loop() -> None:
            range_and_label = self.expression(1), self.expression(1), next(self.names)
            self.fill_loop(add("generate_loop", next(self.names), *range_and_label), depth - 1)

        for _ in range(rng.randint(0, 4 * depth)):
            one_of(
                lambda: fill_always("always_comb"),
                lambda: fill_always("always_ff", self.events()),
                lambda: self.fill_conditional(add("conditional", self.expression()), depth),
                lambda: local("localparam", next(self.names)),
                lambda: local("localparam_with_def", self.declaration()),
                loop,
                *others,
            )

    def macro_statement(self) -> Any:
        return self.make("macro_statement", self.make("macro_ref", "M"), flag())

    def fill_loop(self, loop: Any, depth: int) -> None:
        def add(what: str, *arguments: object) -> Any:
            return getattr(vast, f"generate_loop_add_{what}")(loop, *arguments)

        self.signals.append(vast.logic_ref_as_expression(vast.generate_loop_get_genvar(loop)))
        self.fill_scope(
            add,
            depth,
            lambda: add("blank_line"),
            lambda: add("comment", self.make("comment", rng.choice(TEXTS))),
            lambda: add("instantiation", self.instance()),
            lambda: add(
                "inline_verilog_statement", self.make("inline_verilog_statement", rng.choice(TEXTS))
            ),
            lambda: add("continuous_assignment", self.expression(), self.expression()),
            lambda: add("macro_statement", add("macro_statement", self.macro_statement())),
        )

    def add_module(self) -> None:
        module = vast.verilog_file_add_module(self.file, next(self.names))

        def add(what: str, *arguments: object) -> Any:
            return getattr(vast, f"verilog_module_add_{what}")(module, *arguments)

        def signal(kinds: str, ty: object) -> Any:
            reference = add(rng.choice(kinds.split()), next(self.names), ty)
            self.signals.append(vast.logic_ref_as_expression(reference))
            print(vast.logic_ref_get_name(reference))
            return reference

        def parameter(what: str, target: object) -> None:
            reference = add(what, target, self.expression())
            self.constants.append(vast.parameter_ref_as_expression(reference))

        if flag() or not self.signals:
            byte = signal("input wire", self.make("bit_vector_type", 8))
            self.vectors.append(vast.logic_ref_as_indexable_expression(byte))
            self.vectors.append(
                vast.index_as_indexable_expression(self.make("index_i64", self.vectors[0], 1))
            )
        self.fill_scope(
            add,
            rng.randint(0, 3),
            *[lambda: signal("input output inout logic_input logic_output", self.data_type())] * 2,
            lambda: signal("wire reg logic", self.data_type()),
            lambda: parameter("parameter", next(self.names)),
            lambda: parameter("parameter_with_def", self.declaration()),
            lambda: self.constants.append(
                add("parameter_port", next(self.names), self.expression())
            ),
            lambda: add("typed_parameter_port", next(self.names), self.data_type(), self.literal()),
            lambda: add("always_at", self.events()),
            lambda: add("member_blank_line", self.make("blank_line")),
            lambda: add("member_comment", self.make("comment", rng.choice(TEXTS))),
            lambda: add("member_instantiation", self.instance()),
            lambda: add(
                "member_inline_statement", self.make("inline_verilog_statement", rng.choice(TEXTS))
            ),
            lambda: add("member_macro_statement", self.macro_statement()),
            lambda: add(
                "member_continuous_assignment",
                self.make("continuous_assignment", self.expression(), self.expression()),
            ),
        )
        print(vast.verilog_module_get_name(module), vast.expression_emit(self.expression(4)))
        for port in vast.verilog_module_get_ports(module):
            describe(port)

    def add_item(self) -> None:
        one_of(
            *[self.add_module] * 4,
            lambda: vast.verilog_file_add_include(self.file, "a.svh"),
            lambda: vast.verilog_file_add_blank_line(self.file),
            lambda: vast.verilog_file_add_comment(self.file, rng.choice(TEXTS)),
        )


def describe(port: Any) -> None:
    declaration = vast.verilog_module_port_get_def(port)
    ty = vast.def_get_data_type(declaration)
    width = vast.data_type_width(ty)
    print(
        vast.verilog_module_port_get_direction(port),
        vast.def_get_name(declaration),
        attempt(vast.data_type_width_as_int64, ty),
        attempt(vast.data_type_flat_bit_count_as_int64, ty),
        width and vast.expression_emit(width),
        vast.data_type_is_signed(ty),
    )


def drive_wrappers() -> None:
    file = wrapped.VerilogFile.create()
    module, byte = file.add_module("counter"), file.make_bit_vector_type(8)
    clock = module.add_input("clk", file.make_scalar_type()).as_expression()
    total = module.add_reg("total", byte).as_expression()
    block = module.add_always_ff([file.make_pos_edge(clock)]).get_statement_block()
    block.add_nonblocking_assignment(total, file.make_ternary(clock, total, clock))
    print(file.emit(), byte.flat_bit_count_as_int64())


def main() -> None:
    for _ in range(200):
        sample = Sample()
        for _ in range(rng.randint(0, 4)):
            sample.add_item()
        print(vast.verilog_file_emit(sample.file))
    drive_wrappers()


main()
