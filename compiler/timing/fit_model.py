#!/usr/bin/env python3
"""Fits a delay model to measured delays, and prints it in the form that --delay_model loads.

    fit_model.py XLS/xls/estimators/delay_model/models/sky130.textproto > models/sky130.delays

The input is a text proto with `data_points`, each an operation's shape and its measured delay.
"""

import argparse
import itertools
import math
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

XLS_CREDIT = "Fitted to delays measured by the XLS Authors (github.com/google/xls, Apache-2.0)."


@dataclass(frozen=True)
class Point:
    op: str
    result_width: int
    operand_widths: list[int]
    element_count: int
    delay: int


@dataclass(frozen=True)
class Curve:
    name: str
    ops: str
    terms: str
    # The (width, count) of an operation, as docs/scheduling.md defines them for this curve.
    shape: Callable[[Point], tuple[int, int]]


def by_result(point: Point) -> tuple[int, int]:
    return point.result_width, 1


def by_operand(point: Point) -> tuple[int, int]:
    return point.operand_widths[0], 1


def by_inputs(point: Point) -> tuple[int, int]:
    reduces = point.op.endswith("Reduce")
    return 1, point.operand_widths[0] if reduces else len(point.operand_widths)


def by_cases(point: Point) -> tuple[int, int]:
    return point.result_width, len(point.operand_widths) - 1


def by_elements(point: Point) -> tuple[int, int]:
    return point.result_width, point.element_count


def by_rows(point: Point) -> tuple[int, int]:
    return point.result_width, min(point.operand_widths)


LOG_WIDTH = "constant log2_width"
LOG_BOTH = "constant log2_width log2_count"
CURVES = [
    Curve("not", "Not", "constant", by_result),
    Curve("and_or", "And Or Nand Nor AndReduce OrReduce", "log2_count", by_inputs),
    Curve("xor", "Xor XorReduce", "constant log2_count", by_inputs),
    Curve("add", "Add Sub", LOG_WIDTH, by_result),
    Curve("increment", "Neg", LOG_WIDTH, by_result),
    Curve("compare", "SLt SLe SGt SGe ULt ULe UGt UGe", LOG_WIDTH, by_operand),
    Curve("equal", "Eq Ne", LOG_WIDTH, by_operand),
    Curve("multiply", "UMul SMul", LOG_BOTH, by_rows),
    Curve("divide", "UDiv SDiv UMod SMod", "width width_squared", by_result),
    Curve("shift", "Shll Shrl Shra DynamicBitSlice", LOG_WIDTH, by_operand),
    Curve("select", "Sel", LOG_BOTH, by_cases),
    Curve("one_hot_select", "OneHotSel", LOG_BOTH, by_cases),
    Curve("priority_select", "PrioritySel", LOG_BOTH, by_cases),
    Curve("gate", "Gate", LOG_WIDTH, by_result),
    Curve("decode", "Decode", LOG_WIDTH + " width", by_result),
    Curve("encode", "Encode", LOG_WIDTH, by_operand),
    Curve("one_hot", "OneHot", LOG_WIDTH, by_operand),
    Curve("array_index", "ArrayIndex", LOG_BOTH, by_elements),
    Curve("array_update", "ArrayUpdate", LOG_BOTH, by_elements),
]


def numbers(field: str, text: str) -> list[int]:
    return [int(value) for value in re.findall(rf"\b{field}: (-?\d+)", text)]


def read_points(text: str) -> list[Point]:
    points = []
    for record in re.split(r"\bdata_points\s*\{", text)[1:]:
        op = re.search(r'op: "k(\w+)"', record)
        if op is None or "specialization" in record:
            continue
        result_width, *operand_widths = numbers("bit_count", record)
        delay = numbers("delay", record)[0] - sum(numbers("delay_offset", record))
        elements = max(numbers("element_count", record), default=1)
        points.append(Point(op.group(1), result_width, operand_widths, elements, delay))
    return points


def term_value(term: str, width: int, count: int) -> float:
    return {
        "constant": 1.0,
        "width": width,
        "width_squared": width * width,
        "log2_width": math.log2(width),
        "count": count,
        "log2_count": math.log2(count),
    }[term]


def least_squares(rows: list[list[float]], targets: list[float]) -> list[float] | None:
    """Solves the normal equations; None if they are singular."""
    size = len(rows[0])
    matrix = [
        [sum(row[i] * row[j] for row in rows) for j in range(size)]
        + [sum(row[i] * target for row, target in zip(rows, targets, strict=True))]
        for i in range(size)
    ]
    for i in range(size):
        pivot = matrix[i][i]
        if abs(pivot) < 1e-12:
            return None
        matrix[i] = [value / pivot for value in matrix[i]]
        for other in range(size):
            if other != i:
                factor = matrix[other][i]
                matrix[other] = [
                    a - factor * b for a, b in zip(matrix[other], matrix[i], strict=True)
                ]
    return [row[size] for row in matrix]


def fit(curve: Curve, points: list[Point]) -> tuple[float, dict[str, float]]:
    """The root-mean-square relative error and coefficients of the best curve that never falls."""
    candidates = []
    # Each row is divided by its own delay, so that small and large operations weigh the same.
    targets = [float(point.delay > 0) for point in points]
    every_term = curve.terms.split()
    for size in range(1, len(every_term) + 1):
        for terms in itertools.combinations(every_term, size):
            rows = [
                [term_value(t, *curve.shape(p)) / max(p.delay, 1) for t in terms] for p in points
            ]
            solution = least_squares(rows, targets)
            if solution is None or any(
                c < 0 and t != "constant" for t, c in zip(terms, solution, strict=True)
            ):
                continue
            errors = [
                (sum(c * x for c, x in zip(solution, row, strict=True)) - target) ** 2
                for row, target in zip(rows, targets, strict=True)
            ]
            candidates.append(
                (math.sqrt(sum(errors) / len(errors)), dict(zip(terms, solution, strict=True)))
            )
    return min(candidates, key=lambda candidate: candidate[0])


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path, help="text proto with data_points")
    parser.add_argument("--credit", default=XLS_CREDIT, help="where the measurements come from")
    args = parser.parse_args()
    points = read_points(args.data.read_text())
    lines = [f"# Written by fit_model.py. {args.credit}", f"delay_model {args.data.stem}"]
    for curve in CURVES:
        own = [point for point in points if point.op in curve.ops.split()]
        if not own:
            print(f"{args.data}: no data point for any of: {curve.ops}", file=sys.stderr)
            return 1
        error, coefficients = fit(curve, own)
        terms = " ".join(f"{term}={value:.4g}" for term, value in coefficients.items())
        lines.append(f"{curve.name:16}{terms:58}# {len(own)} points, {error:.0%} rms error")
    print("\n".join(lines))
    return 0


if __name__ == "__main__":
    sys.exit(main())
