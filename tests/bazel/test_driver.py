"""`xlsynth-driver` with the real tools, as someone calls it by hand."""

import json
import re
import shutil
import subprocess
from pathlib import Path

from harness import DIST, REPO, BazelTest, run, write

# The subcommands of xlsynth's driver, at 55189383.
SUBCOMMANDS = """
    aig-equiv aig-eval aig-ir-equiv aig-stats aig-tech-map aig2ir aig2v blif2g8r block2fn
    dslx-equiv dslx-fn-eval dslx-fn-prove-assertions dslx-g8r-stats dslx-list-fns dslx-show
    dslx-specialize dslx-stitch-g8r-pipeline dslx-stitch-pipeline dslx2ir dslx2pipeline
    dslx2pipeline-eco dslx2sv-types g8r-area-table g8r-critical-path-table g8r-equiv g8r-eval
    g8r-ir-equiv g8r-optimize g8r-stitch-pipeline g8r2blif g8r2ir-block g8r2ir-fn g8r2v gv-area
    gv-dump-cone gv-eval gv-instance-csv gv-read-stats gv-sta gv-stats gv2aig gv2block gv2ir
    ir-aig-sharing ir-annotate-ranges ir-bool-cones ir-diverse-samples ir-equiv ir-equiv-blocks
    ir-fn-autocov ir-fn-cone-extract ir-fn-eval ir-fn-generate-inputs ir-fn-mffcs ir-fn-node-count
    ir-fn-node-count-corpus ir-fn-rm-asserts ir-fn-structural-hash ir-fn-to-block ir-fn-to-dslx
    ir-fn-to-json ir-ged ir-inline ir-localized-eco ir-mcmc-minimize ir-mcmc-opt ir-op-histo
    ir-op-histo-corpus ir-prep-for-gates ir-query ir-query-corpus ir-rewrite ir-round-trip
    ir-strip-pos-data ir-structural-similarity ir2combo ir2delayinfo ir2g8r ir2gates ir2opt
    ir2pipeline lib-query lib2proto liberty-proto-info prove-enum-in-bound prove-quickcheck prover
    run-verilog-pipeline version xls-ir-fn-to-z3-smtlib
"""

# Its flags, with a value for each. A group is named by a command line that it can be added to.
SOURCE = "--dslx_input_file m.x --dslx_top"
READING = "--dslx_path one;two --warnings_as_errors false"
CODEGEN = """
    --module_name m --input_valid_signal go --output_valid_signal done --flop_inputs false
    --flop_outputs true --add_idle_output false --add_invariant_assertions true
    --array_index_bounds_checking true --separate_lines false --use_system_verilog true --reset rst
    --reset_asynchronous false --reset_active_low true --reset_data_path false
    --output_verilog_line_map_path lines --output_block_ir_path block
    --output_residual_data_path residual --delay_model unit --keep_temps false
"""
PIPELINE = f"{CODEGEN} --pipeline_stages 2 --clock_period_ps 99 --output_schedule_path schedule"
FROM_IR = "m.ir --top __m__add --opt true --aug-opt true --allow_extern_verilog false"
FROM_DSLX = f"{SOURCE} add {READING} --output_unopt_ir a --output_opt_ir b --type_inference_v2 true"
PROVER = "--solver bitwuzla --output_json verdict.json"
EQUIVALENCE = f"""
    {PROVER} --flatten_aggregates false --parallelism-strategy output-bits
    --assertion-semantics same --lhs_fixed_implicit_activation false
    --rhs_fixed_implicit_activation false
"""
GATES = """
    --top __m__add --quiet false --output_json gates.json --fold true --hash false --fraig true
    --track-pir-node-ids false --enable-rewrite-carry-out true --enable-rewrite-prio-encode true
    --enable-rewrite-nary-add true --enable-rewrite-mask-low true --reassociation true
    --enable-rewrite-normalize-left true --enable-formal-array-alias-analysis false
    --unsafe-gatify-gate-operation true --adder-mapping brent-kung --max-fraig-sim-samples 64
    --gate-formal-backend z3 --cadical-terminate-limit 0 --cut-db-rewrite true
    --cut-db-enable-large-cone-rewrite false --cut-db-rewrite-mode area --toggle-seed 1
    --graph-logical-effort-beta1 1.0 --graph-logical-effort-beta2 0.0
"""
ACCEPTED = [
    f"dslx2ir {SOURCE} add {READING} --opt true --aug-opt true --type_inference_v2 true",
    "dslx2ir --dslx_input_file m.x --dslx_path one;two --convert_tests true",
    f"dslx2pipeline {FROM_DSLX} {PIPELINE} --allow_extern_verilog false",
    f"dslx2pipeline-eco {FROM_DSLX} {PIPELINE} --baseline_unopt_ir m.ir --edits_debug_out edits"
    " --output_baseline_verilog_path baseline",
    f"dslx2sv-types --dslx_input_file m.x {READING} --sv_enum_case_naming_policy unqualified"
    " --sv_struct_field_ordering reversed",
    f"dslx-stitch-pipeline --dslx_input_file m.x {READING} --stages add,step --reset rst"
    " --output_module_name both --use_system_verilog false --input_valid_signal go"
    " --output_valid_signal done --reset_active_low true --flop_inputs false --flop_outputs false"
    " --array_index_bounds_checking true",
    "ir2opt m.ir --top __m__add --aug-opt false",
    f"ir2pipeline {FROM_IR} {PIPELINE}",
    f"ir2combo {FROM_IR} {CODEGEN}",
    "ir2delayinfo --delay_model asap7 m.ir __m__add",
    f"ir2gates m.ir {GATES}",
    f"ir-equiv m.ir m.ir --top __m__add {EQUIVALENCE}",
    f"dslx-equiv m.x m.x --dslx_top add --dslx_path one;two {EQUIVALENCE}"
    " --assume-enum-in-bound true --type_inference_v2 true",
    f"prove-quickcheck --dslx_input_file m.x {READING} {PROVER} --test_filter commutes"
    " --assertion-semantics never",
]
REFUSED = {
    "ir2gates m.ir": """--mul-adder-mapping=ripple-carry --prepared-ir-out=a --toggle-sample-count=9
        --compute-graph-logical-effort=true --emit-independent-op-stats=true""",
    "dslx-equiv m.x m.x --dslx_top=add --dslx_path=one;two": """--flatten_aggregates=true
        --drop_params=a --assertion-semantics=implies --assert-label-filter=a --lhs_uf=a:b
        --rhs_uf=a:b --lhs_fixed_implicit_activation=true --rhs_fixed_implicit_activation=true
        --tactic_json=a --tactic_jsonl=a""",
    "prove-quickcheck --dslx_input_file=m.x": "--uf=a:b --assertion-semantics=assume",
    f"dslx-fn-eval {SOURCE} add --input_ir_path=a": "--pir_dump_node_values",
}

DESIGN = """
import limits;
pub fn add(a: u8, b: u8) -> u8 { a + b }
pub fn add_again(a: u8, b: u8) -> u8 { b - -a }
pub fn subtract(a: u8, b: u8) -> u8 { a - b }
pub fn step(a: u8) -> u8 { a + limits::STEP }
pub fn wide() -> (uN[70], u2[2]) { (all_ones!<uN[70]>(), [u2:1, u2:3]) }
#[extern_verilog("cell {fn}(.a({a}), .y({return}));")]
fn cell(a: u8) -> u8 { a }
pub fn foreign(a: u8) -> u8 { cell(a) }
#[quickcheck]
fn commutes(a: u8, b: u8) -> bool { add(a, b) == add(b, a) }
#[quickcheck]
fn never_seven(a: u8) -> bool { step(a) != u8:7 }
"""
PATH = "--dslx_path=one;two"


class Driver(BazelTest):
    def setUp(self) -> None:
        write(self.scratch / "m.x", DESIGN)
        write(self.scratch / "two/limits.x", "pub const STEP = u8:3;")
        (self.scratch / "one").mkdir(exist_ok=True)
        write(self.scratch / "m.ir", self.succeeds(f"dslx2ir {SOURCE} add {PATH}"))
        write(self.scratch / "all.ir", self.succeeds(f"dslx2ir --dslx_input_file m.x {PATH}"))

    def driver(self, line: str, *more: str) -> subprocess.CompletedProcess[str]:
        command = [str(DIST / "bin/xlsynth-driver"), *line.split(), *more]
        return subprocess.run(command, cwd=self.scratch, capture_output=True, text=True)

    def succeeds(self, line: str, *more: str) -> str:
        done = self.driver(line, *more)
        self.assertEqual(done.returncode, 0, f"{line}\n{done.stderr}")
        return done.stdout

    def fails(self, line: str, code: int = 1) -> str:
        done = self.driver(line)
        self.assertEqual(done.returncode, code, f"{line}\n{done.stderr}")
        return done.stdout + done.stderr

    def verdict(self) -> dict[str, object]:
        return dict(json.loads((self.scratch / "verdict.json").read_text()))

    def test_each_subcommand_is_there_or_refused_as_the_manual_says(self) -> None:
        manual = (REPO / "docs/driver.md").read_text()
        for name in SUBCOMMANDS.split():
            with self.subTest(name):
                (row,) = re.findall(rf"^\| (?:`[\w-]+`, )*`{name}`.*", manual, re.MULTILINE)
                done = self.driver(f"{name} --help")
                if done.returncode:
                    reason = done.stderr.strip().partition("is not supported: ")[2]
                    self.assertTrue(reason, done.stderr)
                    self.assertIn(reason.lower(), row.lower())

    def test_each_flag_is_accepted_or_refused_as_the_manual_says(self) -> None:
        manual = (REPO / "docs/driver.md").read_text().replace("-", "_")
        for line in ACCEPTED:
            with self.subTest(line.split()[0]):
                self.assertTrue(self.succeeds(line) or "sv-types" in line)
        for line, flags in REFUSED.items():
            for flag in flags.split():
                with self.subTest(flag):
                    self.assert_says(self.fails(f"{line} {flag}", 2), "is not supported: ")
                    self.assertIn(flag.partition("=")[0].replace("-", "_"), manual)

    def test_it_finds_its_tools_and_the_folders_toolchain_file(self) -> None:
        version = json.loads((DIST / "tools/bundle.json").read_text())["version"]
        self.assertEqual(self.succeeds("version"), f"{version}\n")
        alone = self.scratch / "alone"
        write(alone / "xlsynth-toolchain.toml", '[toolchain.dslx]\ndslx_path = ["../two"]\n')
        command = [shutil.copy(DIST / "bin/xlsynth-driver", alone), "dslx2ir", "../m.x", "step"]
        for path, says in [(DIST / "tools", "top fn __m__step"), (alone, "cannot find `dslx`")]:
            env = {"PATH": str(path)}
            done = subprocess.run(command, cwd=alone, env=env, capture_output=True, text=True)
            self.assert_says(done.stdout + done.stderr, says)

    def test_combinational_verilog_and_blocks_compute_the_top_that_is_named(self) -> None:
        marked = (self.scratch / "all.ir").read_text().replace("fn __m__add(", "top fn __m__add(")
        write(self.scratch / "marked.ir", marked)
        flags = "--top __m__subtract --delay_model unit --output_signature_path a.sig"
        write(self.scratch / "a.sv", self.succeeds(f"ir2combo marked.ir {flags}"))
        self.assertNotIn("clk", (self.scratch / "a.sv").read_text())
        simulate = ["simulate", "a.sv", "--signature_file=a.sig", "--args=bits[8]:9; bits[8]:2"]
        self.assertEqual(run(DIST / "tools/dslx", *simulate, cwd=self.scratch), "bits[8]:0x7\n")
        block = self.succeeds("ir-fn-to-block marked.ir --top __m__subtract")
        self.assert_says(block, "top block __m__subtract(a: bits[8], b: bits[8], out: bits[8])")

    def test_extern_verilog_can_be_forbidden(self) -> None:
        line = f"dslx2pipeline {SOURCE} foreign {PATH} --pipeline_stages 1 --delay_model unit"
        self.assert_says(self.succeeds(line), "cell ")
        self.assert_says(self.fails(f"{line} --allow_extern_verilog false"), "extern_verilog")

    def test_intermediate_files_can_be_kept(self) -> None:
        done = self.driver(
            f"dslx2pipeline {SOURCE} add {PATH} --pipeline_stages 1 --keep_temps true"
        )
        kept = Path(done.stderr.split()[-1])
        self.addCleanup(shutil.rmtree, kept)
        self.assert_says((kept / "opt.ir").read_text(), "top fn __m__add")

    def test_quiet_gates_are_json(self) -> None:
        self.assertEqual(json.loads(self.succeeds("ir2gates m.ir --quiet true"))["inputs"], 16)

    def test_equivalence_has_a_verdict_in_words_in_json_and_in_the_exit_code(self) -> None:
        for line in (
            f"dslx-equiv m.x m.x {PATH} --lhs_dslx_top add --rhs_dslx_top {{}}",
            "ir-equiv all.ir all.ir --lhs_ir_top __m__add --rhs_ir_top __m__{}",
            "ir-equiv all.ir m.ir --lhs_ir_top __m__{}",
        ):
            line += " --output_json verdict.json"
            self.assert_says(self.succeeds(line.format("add_again")), "success: Solver proved")
            self.assertEqual(self.verdict(), {"success": True, "error_str": None})
            self.assert_says(self.fails(line.format("subtract")), "NOT equivalent", "failure")
            self.assertIs(self.verdict()["success"], False)
            self.assertNotIn("/", str(self.verdict()["error_str"]))

    def test_quickchecks_have_a_verdict_each(self) -> None:
        line = f"prove-quickcheck --dslx_input_file m.x {PATH} --output_json verdict.json"
        self.assert_says(self.fails(line), "Failure: Some QuickChecks disproved")
        proved, refuted = json.loads(json.dumps(self.verdict()["tests"]))
        self.assertEqual(proved, {"name": "commutes", "success": True, "counterexample": None})
        self.assertEqual((refuted["name"], refuted["success"]), ("never_seven", False))
        self.assert_says(refuted["counterexample"], "never_seven(u8:4)")
        self.assert_says(self.succeeds(f"{line} --test_filter comm.*"), "Success: All")
        self.assertIs(self.verdict()["success"], True)

    def test_functions_run_on_tuples_and_on_named_arguments(self) -> None:
        result = self.succeeds("ir-fn-eval all.ir __m__subtract", "(bits[8]:1, bits[8]:0x2)")
        self.assertEqual(result, "bits[8]:255\n")
        wide = f"(bits[70]:{2**70 - 1}, [bits[2]:1, bits[2]:3])\n"
        self.assertEqual(self.succeeds("ir-fn-eval all.ir __m__wide ()"), wide)

        line = f"dslx-fn-eval {PATH} --input_ir_path calls {SOURCE}"
        write(self.scratch / "calls", "(bits[8]:30, bits[8]:4)\n\n{b: bits[8]:1, a: bits[8]:20}\n")
        for mode in ("interp", "jit", "pir-interp"):
            results = self.succeeds(f"{line} subtract --eval_mode {mode}")
            self.assertEqual(results, "bits[8]:26\nbits[8]:19\n")
        write(self.scratch / "calls", "()\n{}\n")
        self.assertEqual(self.succeeds(f"{line} wide"), 2 * wide)
        for record in ("bits[8]:1", "(bits[8]:1)", "{a: bits[8]:1, c: bits[8]:1}"):
            write(self.scratch / "calls", f"\n{record}\n")
            self.assert_says(self.fails(f"{line} subtract"), "calls:2: ")
