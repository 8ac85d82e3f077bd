"""What a model of the cells, and feedback from synthesis, do for a four-stage pipeline."""

from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from agreement import check_same_behaviour
from flows import compile_ours, designs, our_steps, print_heading, print_row, run, tool
from synthesis import OSU_CELLS, synthesise

DESIGNS = ["alu32", "argmax64", "divide24", "fp32_add"]
# Every stage lies between flip-flops, whose outputs are about as strong as this buffer's.
DRIVER, LOAD = "BUFX2", "DFFPOSX1"


def main(folder: Path) -> None:
    model = folder / "osu018.delays"
    cells = [f"--liberty={OSU_CELLS}", f"--driver_cell={DRIVER}", f"--load_cell={LOAD}"]
    run(tool("dslx"), "characterise", *cells, f"--output_path={model}")
    variants = [
        [],
        [f"--delay_model={model}"],
        [
            "--use_fdo",
            f"--fdo_synthesis_libraries={OSU_CELLS}",
            f"--fdo_default_driver_cell={DRIVER}",
            f"--fdo_default_load={LOAD}",
        ],
    ]
    print_heading("design", "`asap7`", "model of the cells", "`asap7` and feedback")
    plain, verilog = folder / "plain.v", folder / "variant.v"
    rows = []
    for source in designs(DESIGNS):
        compile_ours(source, plain)
        compile_ours(source, verilog)
        figures = []
        for flags in variants:
            run(*our_steps(source, verilog)[-1], *flags)
            check_same_behaviour(plain, verilog, cycles=40)
            measured = synthesise(verilog, cells)
            figures.append((measured["period_ps"], measured["flip_flops"]))
        print_row([source.stem, *(f"{ps:,.0f} ps, {flops:,.0f} flops" for ps, flops in figures)])
        rows.append([(ps / figures[0][0], flops / figures[0][1]) for ps, flops in figures])
    means = [
        ", ".join(f"{geometric_mean(ratios):.2f}" for ratios in zip(*column, strict=True))
        for column in zip(*rows, strict=True)
    ]
    print_row(["**geometric mean**, against the first", *means])


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
