"""Designs that can be written at any size, each of which stresses the compiler in its own way."""

import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from flows import HERE, STAGES


@dataclass(frozen=True)
class Shape:
    name: str
    #: The text of a module whose top is `main`, for a size.
    source: Callable[[int], str]
    #: The second makes a design about ten times as large as the first.
    sizes: tuple[int, int]
    stages: Callable[[int], int] = lambda _: STAGES
    #: For the code generator.
    flags: tuple[str, ...] = ()


def lines(template: str, numbers: Iterable[int]) -> str:
    return "".join(template.replace("#", str(number)) + "\n" for number in numbers)


def proc(state: str, init: str, body: str, name: str = "main") -> str:
    return f"""\nproc {name} {{
        input: chan<u32> in;
        output: chan<u32> out;
        config(input: chan<u32> in, output: chan<u32> out) {{ (input, output) }}
        init {{ {init} }}
        next(state: {state}) {{ {body} }}
    }}"""


def resized(design: str, size: int) -> str:
    head, _, rest = (HERE / f"designs/{design}.x").read_text().partition("const N = u32:")
    return f"{head}const N = u32:{size};{rest.partition(';')[2]}"


def sending_arms(size: int) -> str:
    arms = lines("u16:# => { send(tok, output, x + u32:#); state + u16:1 },", range(size))
    body = f"let (tok, x) = recv(join(), input); match state {{ {arms} _ => u16:0 }}"
    return proc("u16", "u16:0", body)


def receiving_arms(size: int) -> str:
    arms = lines("u16:# => { let (_, x) = recv(join(), input); x ^ u32:# },", range(size))
    body = f"let y = match state {{ {arms} _ => u32:0 }}; send(join(), output, y); y as u16"
    return proc("u16", "u16:0", body)


def rounds(size: int) -> str:
    return lines("let x = (x + u32:#) ^ (x >> 3);", range(1, size + 1))


def long_proc(size: int) -> str:
    body = f"let (tok, x) = recv(join(), input); {rounds(size)} send(tok, output, x);"
    return proc("()", "()", body)


def stateful_proc(size: int) -> str:
    body = f"let (tok, x) = recv(join(), input); let x = x + state; {rounds(size)}"
    return proc("u32", "u32:0", body + "send(tok, output, x); state + u32:1")


def long_function(size: int) -> str:
    return f"fn main(x: u32) -> u32 {{ {rounds(size)} x }}"


def layer(size: int) -> str:
    draw = random.Random(1).randint
    rows = ",\n".join(str([draw(-127, 127) for _ in range(size)]) for _ in range(size))
    return f"""
        const N = u32:{size};
        const WEIGHTS = s8[N][N]:[{rows}];
        fn main(x: s8[N]) -> s24[N] {{
            for (i, y) in u32:0..N {{
                let dot = for (k, sum) in u32:0..N {{
                    sum + x[k] as s24 * WEIGHTS[i][k] as s24
                }}(s24:0);
                update(y, i, dot)
            }}(zero!<s24[N]>())
        }}"""


def value_arms(size: int) -> str:
    arms = lines("u16:# => x + u32:#,", range(size))
    return f"fn main(op: u16, x: u32) -> u32 {{ match op {{ {arms} _ => x }} }}"


def else_ifs(size: int) -> str:
    arms = lines("if x < u32:#0 { y ^ u32:# } else", range(1, size + 1))
    return f"fn main(x: u32, y: u32) -> u32 {{ {arms} {{ y }} }}"


def table(size: int) -> str:
    draw = random.Random(1).getrandbits
    words = [draw(32) for _ in range(size)]
    return f"const ROM = u32[{size}]:{words};\nfn main(at: u32) -> u32 {{ ROM[at] }}"


def functions(size: int) -> str:
    steps = lines("fn step#(x: u32) -> u32 { (x + u32:#) ^ (x >> 3) }", range(size))
    return f"{steps} fn main(x: u32) -> u32 {{ {lines('let x = step#(x);', range(size))} x }}"


def ports(size: int) -> str:
    return f"""
        fn main({lines("x#: u8,", range(size))}) -> u8[{size}] {{
            [{lines("x# + x0,", range(size))}]
        }}"""


def wide_words(size: int) -> str:
    return f"""
        fn main(x: uN[{size}], y: uN[{size}]) -> uN[{size}] {{
            for (i, z) in u32:0..u32:{size} {{
                bit_slice_update(z, i, x[i+:u1] & y[(u32:{size - 1} - i)+:u1])
            }}(uN[{size}]:0)
        }}"""


def updates(size: int) -> str:
    return f"""
        fn main(x: u8[{size}]) -> u8[{size}] {{
            for (i, y) in u32:1..u32:{size} {{ update(y, i, y[i - u32:1] ^ (x[i] + u8:1)) }}(x)
        }}"""


def state_fields(size: int) -> str:
    fields = lines("f#: if x == u32:# { state.f# + u32:1 } else { state.f# },", range(size))
    body = f"""
        let (tok, x) = recv(join(), input);
        send(tok, output, [{lines("state.f#,", range(size))}][x]);
        State {{ {fields} }}"""
    return f"struct State {{ {lines('f#: u32,', range(size))} }}" + proc(
        "State", "zero!<State>()", body
    )


def assertions(size: int) -> str:
    checks = lines('assert!(x != u32:#, "is_#");', range(size))
    body = f"let (tok, x) = recv(join(), input); {checks} send(tok, output, x);"
    return proc("()", "()", body)


def channel_arrays(size: int, trip: str) -> str:
    return f"""\nproc main {{
            input: chan<u32>[{size}] in;
            output: chan<u32>[{size}] out;
            config(input: chan<u32>[{size}] in, output: chan<u32>[{size}] out) {{ (input, output) }}
            init {{ () }}
            next(state: ()) {{
                unroll_for! (i, tok) in u32:0..u32:{size} {{ {trip} }}(join());
            }}
        }}"""


def lanes(size: int) -> str:
    return channel_arrays(
        size, "let (tok, x) = recv(join(), input[i]); send(tok, output[i], x + i)"
    )


def exchanges(size: int) -> str:
    """Each receive waits for the send before it, and so needs a stage of its own."""
    return channel_arrays(size, "let (tok, x) = recv(tok, input[i]); send(tok, output[i], x + i)")


def ordered_sends(size: int) -> str:
    sends = lines("let tok = send_if(tok, output, state == u16:#, x + u32:#);", range(size))
    return proc("u16", "u16:0", f"let (tok, x) = recv(join(), input); {sends} state + u16:1")


def repeated_sends(size: int) -> str:
    sends = lines("let tok = send(tok, output, x + u32:#);", range(size))
    return proc("()", "()", f"let (tok, x) = recv(join(), input); {sends}")


def guarded_sends(size: int) -> str:
    arms = lines("if x < u32:#0 { send(tok, output, x ^ u32:#); } else", range(1, size + 1))
    return proc("()", "()", f"let (tok, x) = recv(join(), input); {arms} {{ }}")


def delay_line(size: int) -> str:
    """Each stage has a state element of its own."""
    body = f"""
        let (tok, x) = recv(join(), input);
        let (x, sums) = for (i, (x, sums)) in u32:0..u32:{size} {{
            let y = (x ^ (x >> 3)) + state[i];
            (y, update(sums, i, y))
        }}((x, state));
        send(tok, output, x);
        sums"""
    return proc(f"u32[{size}]", f"u32[{size}]:[0, ...]", body)


def network(size: int) -> str:
    body = f"let (tok, x) = recv(join(), input); {rounds(8)} send(tok, output, (x ^ K) + state);"
    stage = proc("u32", "u32:0", body + "state + x", "stage<K: u32>")
    links = lines('let (to#, from#) = chan<u32, u32:1>("link#");', range(size))
    spawns = "".join(f"spawn stage<u32:{n}>(from{n - 1}, to{n});\n" for n in range(1, size))
    return f"""{stage}\nproc main {{
            config(input: chan<u32> in, output: chan<u32> out) {{
                {links}
                spawn stage<u32:0>(input, to0);
                {spawns}
                spawn stage<u32:{size}>(from{size - 1}, output);
            }}
            init {{ () }}
            next(state: ()) {{ }}
        }}"""


def matrix_product(size: int) -> str:
    return resized("matmul4", size)


def one_each(size: int) -> int:
    return size


AS_GATES = ("--target=asic", "--delay_model=sky130hd")

SHAPES = [
    Shape("argmax", lambda size: resized("argmax64", size), (640, 6400)),
    Shape("matrix_product", matrix_product, (7, 16)),
    Shape("matrix_product_as_gates", matrix_product, (7, 16), flags=AS_GATES),
    Shape("constant_layer", layer, (40, 128)),
    Shape("statements", long_function, (500, 5000)),
    Shape("functions", functions, (500, 5000)),
    Shape("value_arms", value_arms, (200, 2000)),
    Shape("else_ifs", else_ifs, (200, 2000)),
    Shape("table", table, (4000, 40_000)),
    Shape("ports", ports, (500, 5000)),
    Shape("wide_words", wide_words, (400, 4000)),
    Shape("array_updates", updates, (400, 4000)),
    Shape("function_stages", long_function, (100, 1000), one_each),
    Shape("proc_stages", long_proc, (100, 1000), one_each),
    Shape("stateful_stages", stateful_proc, (100, 1000), one_each),
    Shape("delay_line", delay_line, (100, 1000), one_each),
    Shape("exchanges", exchanges, (100, 1000), one_each),
    Shape("sending_arms", sending_arms, (200, 2000)),
    Shape("receiving_arms", receiving_arms, (200, 2000)),
    Shape("guarded_sends", guarded_sends, (100, 1000)),
    Shape("ordered_sends", ordered_sends, (200, 2000)),
    Shape("repeated_sends", repeated_sends, (200, 2000)),
    Shape("lanes", lanes, (100, 1000)),
    Shape("state_fields", state_fields, (200, 2000)),
    Shape("assertions", assertions, (200, 2000)),
    Shape("network", network, (30, 300)),
]
