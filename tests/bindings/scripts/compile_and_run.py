"""`xls.c_api` from DSLX to Verilog. Of IR and Verilog, only what is outside is compared."""

import importlib
import random
import re
import tempfile
from pathlib import Path
from typing import Any

c_api: Any = importlib.import_module("xls.c_api")
raw: Any = importlib.import_module("xls.raw").c_api
numpy: Any = importlib.import_module("numpy")
rng = random.Random(1)

SOURCE = """
import std;
import float32;

pub struct Pair { low: u4, high: s8 }

pub fn mix(a: u8, p: Pair) -> (u8, s8) {
    (std::max(a, p.low as u8) + std::popcount(a), p.high >> 2)
}

pub fn product(a: u32, b: u32) -> u32 {
    float32::flatten(float32::mul(float32::unflatten(a), float32::unflatten(b)))
}

pub fn running(xs: s16[4]) -> s16[4] {
    for (i, sums) in u32:1..u32:4 { update(sums, i, sums[i - u32:1] + sums[i]) }(xs)
}
"""


def random_value(ty: str) -> Any:
    def number(width: str) -> str:
        return f"bits[{width}]:{rng.getrandbits(int(width))}"

    def replace(found: re.Match[str]) -> str:
        width, size = found.groups()
        return f"[{', '.join(number(width) for _ in range(int(size)))}]" if size else number(width)

    return c_api.parse_typed_value(re.sub(r"bits\[(\d+)\](?:\[(\d+)\])?", replace, ty))


def ports(ir: str, **options: object) -> list[str]:
    verilog = c_api.parse_ir_package(ir).schedule_and_codegen(**options).get_verilog_text()
    header = re.findall(r"(?ms)^module .*?\);", verilog)[-1]
    return re.findall(r"\[\d+:0\]|\w+", re.sub(r"//.*|\b(wire|reg|logic)\b", "", header))


def drive(ir: str, name: str) -> None:
    top = c_api.mangle_dslx_name("m", name)
    converted = c_api.parse_ir_package(ir)
    package = c_api.Package.parse_ir(c_api.optimize_ir(ir, top))
    package.verify()
    function = package.get_function(top)
    signature, jit = function.get_type(), function.to_jit()
    indices = range(function.get_param_count())
    print(function.get_name(), signature.to_string(), signature.get_return_type().to_string())
    print([function.get_param_name(it) for it in indices], len(package.get_functions()))
    print(function.to_string() in package.to_string())
    for _ in range(20):
        values = [random_value(signature.get_param_type(it).to_string()) for it in indices]
        runs = [converted.get_function(top).interpret, function.interpret, jit.run]
        print([run(values).to_string() for run in runs])
    print(ports(package.to_string()))
    print(
        ports(
            package.to_string(),
            generator="pipeline",
            pipeline_stages=2,
            delay_model="unit",
            with_delay_model=True,
            module_name="piped",
            reset="rst",
            input_valid_signal="in_valid",
            output_valid_signal="out_valid",
        )
    )
    if name == "running":
        rows = numpy.arange(-6, 6, dtype=numpy.int64)
        print(c_api.jit_fn_predict(jit, rows, 16, 4, 4))


def main() -> None:
    ir = c_api.convert_dslx_to_ir(SOURCE, "m.x", "m")
    for name in "mix", "product", "running":
        drive(ir, name)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "limits.x").write_text("pub const MOST = u8:77;")
        path = Path(folder, "user.x")
        path.write_text("import limits; pub fn f(x: u8) -> u8 { let spare = x; limits::MOST }")
        arguments = str(path), str(c_api.DSLX_STDLIB_PATH), [folder]
        ir, warnings = raw.xls_convert_dslx_path_to_ir_with_warnings(*arguments)
        function = c_api.parse_ir_package(ir).get_function("__user__f")
        print(len(warnings), function.interpret([random_value("bits[8]")]))
    for source in "fn f() -> u8 { u9:0 }", "import absent;", "fn":
        try:
            c_api.convert_dslx_to_ir(source, "m.x", "m")
        except RuntimeError:
            print("refused", source)


main()
