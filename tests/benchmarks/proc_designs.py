"""Random procs and networks of procs, with the flags to build them, for comparing rates.

Each design's top is `main`, with one input `i` and one output `o` of 16 bits. No rate depends on
the data, which both compilers must agree on in any case.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass

Flags = dict[str, str | int | bool]


@dataclass
class Design:
    kind: str
    source: str
    flags: Flags


def expression(draw: random.Random, start: str, others: list[str], length: int) -> str:
    """A chain of operations on `start`."""
    text = start
    for _ in range(length):
        other = draw.choice(others)
        operand = draw.choice([other, f"({other} >> {draw.randint(1, 5)})"])
        text = f"({text} {draw.choice('++-^^*')} {operand})"
        if draw.random() < 0.5:
            text = f"({text} ^ u16:{draw.randint(1, 999)})"
    return text


def proc(name: str, ends: list[str], body: str, config: str = "", kept: str = "") -> str:
    """`ends` are like `i in`. `config` declares more channels, of which `next` uses `kept`."""

    def declare(end: str) -> str:
        return "{}: chan<u16> {}".format(*end.split())

    members = kept.split(", ") if kept else [] if config else ends
    has_state = body.rstrip()[-1:] not in ("", ";")
    return f"""
{"pub proc" if name == "main" else "proc"} {name} {{
    {" ".join(declare(end) + ";" for end in members)}
    config({", ".join(map(declare, ends))}) {{
        {config}
        ({", ".join(end.split()[0] for end in members)})
    }}
    init {{ {"u16:40503" if has_state else "()"} }}
    next(s: {"u16" if has_state else "()"}) {{ {body} }}
}}
"""


def channel(draw: random.Random, name: str) -> str:
    """Declares `name_s` and `name_r`."""
    depth = draw.choice([0, 1, 1, 2, 2, 3, 4])
    bypass, push, pop = (str(draw.random() < 0.5).lower() for _ in range(3))
    if depth == 0:
        bypass, push, pop = "true", "false", "false"
    shape = f"bypass={bypass}, register_push_outputs={push}, register_pop_outputs={pop}"
    return f'let ({name}_s, {name}_r) = #[channel(depth={depth}, {shape})] chan<u16>("{name}");\n'


def node(draw: random.Random, name: str, longest_loop: int = 2) -> str:
    """Sends one value for each that it receives, with or without state."""
    body = "let (t, v) = recv(join(), i);"
    if longest_loop > 2 or draw.random() < 0.4:
        body += f"let n = {expression(draw, 's', ['v', 's'], draw.randint(1, longest_loop))};"
        body += f"send(t, o, {expression(draw, 'n', ['v', 's'], draw.randint(0, 5))}); n"
    else:
        body += f"send(t, o, {expression(draw, 'v', ['v'], draw.randint(0, 5))});"
    return proc(name, ["i in", "o out"], body)


def nodes(draw: random.Random, name: str, count: int, start: str, end: str) -> tuple[str, str]:
    """Procs in a row from one channel end to another, and the `config` text that spawns them."""
    config = "".join(channel(draw, f"{name}{at}") for at in range(1, count))
    for at in range(count):
        source = start if at == 0 else f"{name}{at}_r"
        sink = end if at == count - 1 else f"{name}{at + 1}_s"
        config += f"spawn {name.upper()}{at}({source}, {sink});\n"
    return "".join(node(draw, f"{name.upper()}{at}") for at in range(count)), config


def state_loop(draw: random.Random) -> str:
    return node(draw, "main", longest_loop=6)


def state_machine(draw: random.Random) -> str:
    """Takes a value in every fourth activation, and works on it in the others."""
    step = expression(draw, "s", ["s"], draw.randint(1, 4))
    body = f"""let turn = s[0:2];
        let (t, v) = recv_if(join(), i, turn == u2:0, u16:0);
        let n = if turn == u2:0 {{ v }} else {{ {step} }};
        send_if(t, o, turn == u2:3, {expression(draw, "n", ["s"], draw.randint(0, 4))});
        n[2:16] ++ (turn + u2:1)"""
    return proc("main", ["i in", "o out"], body)


def rare_update(draw: random.Random) -> str:
    """Has a slow loop that one activation in four goes round, and that others may not even read."""
    step = expression(draw, "slow", ["slow", "v"], draw.randint(2, 6))
    rest = draw.choice(["v", "(v ^ slow)"])
    result = expression(draw, f"(if turn == u2:0 {{ slow }} else {{ {rest} }})", ["v"], 2)
    body = f"""let (turn, slow) = s;
        let (t, v) = recv(join(), i);
        send(t, o, {result});
        (turn + u2:1, if turn == u2:0 {{ {step} }} else {{ slow }})"""
    text = proc("main", ["i in", "o out"], body)
    return text.replace("s: u16", "s: (u2, u16)").replace("u16:40503", "(u2:0, u16:40503)")


def chain(draw: random.Random) -> str:
    procs, config = nodes(draw, "n", draw.randint(2, 3), "i", "o")
    return procs + proc("main", ["i in", "o out"], "", config)


def round_trip(draw: random.Random) -> str:
    """The top asks other procs, and waits for their answer in the same activation."""
    procs, config = nodes(draw, "n", draw.randint(1, 2), "q_r", "a_s")
    config = channel(draw, "q") + channel(draw, "a") + config
    has_state = draw.random() < 0.3
    before, beside, after = (draw.randint(0, 3) for _ in range(3))
    body = f"""let (t, v) = recv(join(), i);
        let t = send(t, q_s, {expression(draw, "v ^ s" if has_state else "v", ["v"], before)});
        let (t, w) = recv(t, a_r);
        let u = {expression(draw, "v", ["v"], beside)};
        send(t, o, {expression(draw, "(w ^ u)", ["w"], after)}); {"w" if has_state else ""}"""
    return procs + proc("main", ["i in", "o out"], body, config, "i in, o out, q_s out, a_r in")


def fork_and_join(draw: random.Random) -> str:
    left, left_config = nodes(draw, "l", 1, "a_r", "c_s")
    right, right_config = nodes(draw, "r", draw.randint(1, 2), "b_r", "d_s")
    second = draw.choice(["t", "_sent"])
    fork = f"let (t, v) = recv(join(), i); let _sent = send(t, a, v); send({second}, b, !v);"
    both = expression(draw, "(v + w)", ["v", "w"], draw.randint(0, 2))
    meet = f"let (t, v) = recv(join(), c); let (t, w) = recv(t, d); send(t, o, {both});"
    config = "".join(channel(draw, name) for name in "abcd") + left_config + right_config
    config += "spawn Fork(i, a_s, b_s); spawn Join(c_r, d_r, o);"
    return (
        left
        + right
        + proc("Fork", ["i in", "a out", "b out"], fork)
        + proc("Join", ["c in", "d in", "o out"], meet)
        + proc("main", ["i in", "o out"], "", config)
    )


KINDS: list[Callable[[random.Random], str]] = [
    state_loop,
    state_machine,
    rare_update,
    chain,
    round_trip,
    fork_and_join,
]
# From about one multiplier to about three, in each model.
PERIODS = {"unit": [2, 3, 5], "asap7": [500, 800, 1400], "sky130": [2600, 4000, 7000]}


def flags(draw: random.Random) -> Flags:
    model = draw.choice(sorted(PERIODS))
    chosen: Flags = {"delay_model": model, "worst_case_throughput": draw.choice([1, 2, 3, 4, 12])}
    request = draw.choice(["stages", "stages", "clock", "both"])
    if request != "clock":
        chosen["pipeline_stages"] = draw.choice([1, 2, 3, 4, 6, 12])
    if request != "stages":
        chosen["clock_period_ps"] = draw.choice(PERIODS[model])
    for side in ("inputs", "outputs"):
        kind = draw.choice(["flop", "flop", "skid", "zerolatency", ""])
        chosen |= {f"flop_{side}_kind": kind} if kind else {f"flop_{side}": False}
    return chosen


def design(seed: int) -> Design:
    draw = random.Random(seed)
    kind = KINDS[seed % len(KINDS)]
    return Design(kind.__name__, "#![feature(channel_attributes)]\n" + kind(draw), flags(draw))
