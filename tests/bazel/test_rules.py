"""The rules, on the targets of project/."""

import hashlib
import json
import re
import shutil
from typing import ClassVar

from harness import CELLS, BazelTest, Workspace, copy_checkout, run, write

CONFIG = "--@rules_dslx//config:"
SEARCH_PATH = f"{CONFIG}dslx_path=elsewhere:flags/lib"
NO_WARNING = f"{CONFIG}disable_warnings=empty_range_literal,unused_definition"

# Feeds one request to a module with valid signals, and prints when the answer comes.
TEST_BENCH = """
module bench;
  reg clk = 0, reset = 1, go = 0;
  wire done;
  wire [15:0] out;
  {instance}
  always #1 clk = !clk;
  initial begin
    @(negedge clk) {{reset, go}} = 2'b01;
    for (integer cycle = 1; cycle < 9; cycle++) begin
      @(negedge clk) go = 0;
      if (done !== 0) $display("%0d after %0d cycles", out, cycle);
    end
    $finish(0);
  end
endmodule
"""


class Rules(BazelTest):
    project: ClassVar[Workspace]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.project = cls.open_workspace(
            copy_checkout(cls.scratch / "checkout") / "tests/bazel/project"
        )
        shutil.copy(CELLS, cls.project.folder / "synthesis/osu018.lib")

    def simulate(self, verilog: str, instance: str) -> str:
        write(
            self.scratch / "bench.sv",
            self.project.build(verilog) + TEST_BENCH.format(instance=instance),
        )
        run("iverilog", "-g2012", "-o", "bench", "bench.sv", cwd=self.scratch)
        return run("vvp", "-n", "bench", cwd=self.scratch).strip()

    def test_everything_that_should_pass_does(self) -> None:
        self.project.succeeds("test", "//...", "--keep_going")

    def test_everything_that_should_fail_says_why(self) -> None:
        for command, target, *phrases in [
            ("test", "//failures:failing_test", "wrong_answer", "failures/wrong.x:9", "1 failed"),
            ("test", "//failures:false_property", "never_the_answer", "123456789"),
            ("test", "//failures:misspelt_property", "zero_changes"),
            ("build", "//failures:type_error", "failures/ill_typed.x:1:", "u16"),
            ("test", "//failures:uses_ill_typed_library", "failures/ill_typed.x:1:"),
            ("test", "//failures:verilog_of_another_design", "borrows", "1 failed"),
            ("build", "//failures:missing_dependency", "failures/undeclared.x:1:", "design"),
            ("build", "//failures:library_and_srcs", "either library, or srcs and deps"),
            ("build", "//failures:missing_capability", "advertises sv_enum_case_naming_policy"),
            ("test", "//failures:unformatted", "+const X = u8:1;"),
            ("test", "//failures:not_equivalent", "FAIL"),
            ("test", "//failures:unexpectedly_equivalent", "FAIL"),
            ("test", "//equivalence:nothing_to_compare", "give the `ir` or the `reference`"),
            ("test", "//procs:too_shallow", "`Shallow.Burst` is blocked", "waveforms/burst"),
            ("test", "//procs:too_many", "few_enough", "#[test_proc]"),
            ("test", "//procs:hardware_of_nothing", "deadlock_free, which is not given"),
            ("test", "//crashers:regression_tests", "conversion to IR", "1 test passes"),
            ("test", "//xls_style:not_validated_test", "too_large"),
        ]:
            with self.subTest(target):
                self.assert_says(self.project.fails(command, target), *phrases)

    def test_a_pipeline_has_the_ports_and_latency_asked_for(self) -> None:
        inputs = ".request({1'b1, 8'd6, 8'd7}), .sum(16'd50)"
        mac = f"mac dut(.clk, .rst(reset), .go, {inputs}, .done, .out);"
        self.assertEqual(self.simulate("design/mac_at_once.sv", mac), "8 after 2 cycles")
        self.assertEqual(self.simulate("design/mac_eco.sv", mac), f"{50 ^ 42} after 2 cycles")
        self.assertRegex(self.project.build("design/mac_eco.edits.txt"), r"\n\+.*\^")

    def test_stitched_stages_run_one_a_cycle(self) -> None:
        scale = "scale dut(.clk, .rst_n(!reset), .go, .x(8'd100), .y(8'd7), .done, .out);"
        self.assertEqual(self.simulate("design/scale.sv", scale), "307 after 3 cycles")

    def test_a_changed_checksum_blocks_downstream_until_it_is_updated(self) -> None:
        verilog = self.project.build("failures/verilog.sv")
        actual = hashlib.sha256(verilog.encode()).hexdigest()
        blocked = self.project.fails("build", "//failures:downstream")
        self.assert_says(blocked, f"actual:   {actual}", "bazel run //failures:frozen.update")
        self.assertFalse(self.project.output("failures/downstream.sv").exists())

        self.project.succeeds("run", "//failures:frozen.update")
        self.assertEqual(self.project.build("failures/downstream.sv"), verilog)
        self.assert_says(self.project.fails("test", "//failures:checksum_test"), actual)
        self.project.succeeds("run", "//failures:checksum_test.update")
        self.project.succeeds("test", "//failures:checksum_test")

    def test_a_changed_checksum_comes_with_a_proof_or_an_input(self) -> None:
        blocked = self.project.fails("build", "//equivalence:frozen")
        self.assert_says(blocked, "bazel test //equivalence:frozen.equiv")
        refuted = self.project.fails("test", "//equivalence:frozen.equiv")
        self.assert_says(refuted, "results differ for input: bits[6]", "equivalence/earlier.v: ")

        copy = self.project.folder / "equivalence/earlier.v"
        shutil.copy(copy.with_name("by_hand.v"), copy)
        self.project.succeeds("test", "//equivalence:frozen.equiv")
        self.project.succeeds("run", "//equivalence:frozen.update")
        self.assertEqual(self.project.build("equivalence/frozen.sv"), copy.read_text())

    def test_a_proof_of_verilog_starts_before_the_optimiser(self) -> None:
        self.project.succeeds("build", "//equivalence:against_source", "//equivalence:in_steps")
        for name, source in [("against_source", "unopt.ir"), ("in_steps", "converted.ir")]:
            self.assert_says(self.project.output(f"equivalence/{name}.sh").read_text(), source)

    def test_a_golden_file_is_compared_and_updated(self) -> None:
        self.assert_says(self.project.fails("test", "//failures:golden_test"), "-// stale")
        self.project.succeeds("run", "//failures:golden_test.update")
        self.project.succeeds("test", "//failures:golden_test")

    def test_the_filter_and_the_report_are_bazels(self) -> None:
        self.project.succeeds("test", "//failures:failing_test", "--test_filter=right_answer")
        report = self.project.folder / "bazel-testlogs/failures/failing_test/test.xml"
        self.assert_says(report.read_text(), '<testcase name="right_answer"')

    def test_coverage_counts_lines(self) -> None:
        self.project.succeeds("coverage", "//design:mac_test")
        lcov = (self.project.folder / "bazel-testlogs/design/mac_test/coverage.dat").read_text()
        self.assertRegex(lcov, r"(?s)SF:design/mac\.x\n.*\nDA:11,[1-9]")

    def test_coverage_honours_the_instrumentation_filter(self) -> None:
        self.project.succeeds(
            "coverage", "//imports:top_test", "--instrumentation_filter=//imports"
        )
        lcov = (self.project.folder / "bazel-testlogs/imports/top_test/coverage.dat").read_text()
        self.assertIn("SF:imports/top.x", lcov)
        self.assertNotIn("parity.x", lcov)

    def test_coverage_names_other_modules_as_bazel_does(self) -> None:
        self.project.succeeds("coverage", "//imports:top_test", "--instrumentation_filter=parity")
        lcov = (self.project.folder / "bazel-testlogs/imports/top_test/coverage.dat").read_text()
        self.assertRegex(lcov, r"SF:external/vendor_ip.*/parity\.x\n")

    def test_the_search_path_and_warnings_are_flags(self) -> None:
        self.assert_says(self.project.fails("build", "//flags:lenient"), "bare")
        self.project.succeeds("build", "//flags:lenient", SEARCH_PATH)
        self.assert_says(self.project.fails("build", "//flags:strict", SEARCH_PATH), "unused")
        self.project.succeeds("test", "//flags:strict", "//flags:test", SEARCH_PATH, NO_WARNING)

    def test_formats_reach_the_verilog_as_they_were_written(self) -> None:
        comment = '/* "caf\u00e9" \\ $HOME */'
        verilog = self.project.build(
            "flags/verilog.sv",
            SEARCH_PATH,
            NO_WARNING,
            f"{CONFIG}assert_format=`CHECK({{condition}}) {comment}",
            f"{CONFIG}gate_format=my_gate g({{condition}}, {{input}}, {{output}})",
        )
        self.assert_says(verilog, "`CHECK(", comment, "my_gate g(")

    def test_xls_arguments_may_be_quoted_for_a_shell(self) -> None:
        for output in ("xls_style/escaped.sv", "xls_style/verbatim.sv"):
            self.assertRegex(self.project.build(output), r"""CHECK\(.*, 1'b0, "x"\);""")

    def test_the_compiler_runs_in_the_users_folder(self) -> None:
        write(self.project.folder / "untidy.x", "const   X = u8:1;")
        self.project.succeeds("run", "@xls//:dslx", "--", "fmt", "-i", "untidy.x")
        self.assertEqual((self.project.folder / "untidy.x").read_text(), "const X = u8:1;\n")

    def test_the_language_is_a_flag(self) -> None:
        target, flag = "design/mac_at_once.sv", f"{CONFIG}use_system_verilog"
        self.assertIn("always_ff", self.project.build(target, f"{flag}=true"))
        self.assertNotIn("always_ff", self.project.build(target, f"{flag}=false"))
        self.assert_says(
            self.project.fails("build", "//design:mac", f"{flag}=maybe"), "not `maybe`"
        )

    def test_the_target_is_a_flag_and_an_attribute(self) -> None:
        outputs = ["design/mac_at_once.sv", "design/scale.sv", "xls_style/divider.sv"]
        labels = ["//" + output.replace("/", ":") for output in outputs]
        self.project.succeeds("build", *labels, f"{CONFIG}target=asic")
        # Only code counts: a comment above a gate-level form quotes the operator.
        operator = r"(?m)^[^/\n]*[\w)}] [*/] [\w({]"
        for output in outputs:
            self.assertNotRegex(self.project.output(output).read_text(), operator)
        overridden = self.project.build("design/mac_enabled.sv", f"{CONFIG}target=asic")
        self.assertRegex(overridden, operator)
        self.assertRegex(overridden, r"input .* advance\b")

    def test_no_folder_of_bazels_reaches_an_output(self) -> None:
        for output in ("imports/top_verilog.unopt.ir", "imports/top_verilog.sv"):
            self.assertNotRegex(self.project.build(output), "bazel-out|external/")

    def test_sv_types_follow_their_policies_and_the_bundle(self) -> None:
        plain = self.project.build("design/plain_types.sv")
        self.assertRegex(plain, r"(?s)\bSubtract\b.* mode;.* b;")
        self.assertRegex(
            self.project.build("design/qualified_types.sv"), r"(?s)Mode_?Subtract.* b;.* mode;"
        )
        old = self.project.build("design/old_types.sv")
        self.assert_says(old, "old bundle: sv-types design/mac.x")
        self.assertNotIn("--sv_", old)

    def test_ports_have_their_sv_types(self) -> None:
        self.project.succeeds("build", "//typed:all", "//typed:eco.baseline.sv")
        for name in ("at_once", "in_steps", "eco", "eco.baseline", "xls_at_once", "xls_by_files"):
            verilog = self.project.output(f"typed/{name}.sv").read_text()
            self.assertRegex(verilog, r"input .*pair_pkg::pair_t pair\b")
            self.assertRegex(verilog, r"output .*pair_pkg::pair_t out\b")
        self.assertRegex(self.project.build("typed/relay.sv"), r"input .*pair_pkg::pair_t _pairs\b")
        self.assertNotIn("pair_pkg", self.project.build("typed/flat.sv"))

    def test_reports_describe_the_design(self) -> None:
        self.assert_says(self.project.build("design/mac_delay.txt"), "mul")
        self.assertGreater(json.loads(self.project.build("design/mac_gates.json"))["gates"], 100)
        self.project.succeeds("build", "//design:mac_in_steps", "--output_groups=pipeline_report")
        report = self.project.output("design/mac_in_steps.pipeline.html").read_text()
        self.assert_says(report, "let product = ")
        self.assertRegex(
            self.project.succeeds("run", "//xls_style:ir_benchmark"), "(?i)critical path"
        )
        self.assert_says(
            self.project.succeeds("run", "//xls_style:verilog_benchmark"), "flop_count"
        )

    def test_xls_rules_write_their_by_products(self) -> None:
        self.assert_says(self.project.build("xls_style/divider.sig.textproto"), '"divider"')
        self.assert_says(self.project.build("xls_style/divider.block.ir"), "block divider")
        self.assertNotIn("always_ff", self.project.build("xls_style/halve.v"))
        latency = re.findall(r"latency: (\d+)", self.project.build("xls_style/halve.sig.textproto"))
        self.assertEqual(latency, ["4"])

    def test_xls_rules_write_their_records_on_request(self) -> None:
        self.project.succeeds("build", "//xls_style:divide_verilog", "//xls_style:halve")
        self.assertFalse(self.project.output("xls_style/divider.codegen.log").exists())
        records = {
            "divider.metrics.textproto": "flop_count",
            "divider.codegen_options.textproto": 'module_name: "divider"',
            "divider.schedule_options.textproto": "pipeline_stages: 2",
            "verbatim.codegen_options.textproto": "GENERATOR_KIND_COMBINATIONAL",
            "no_pipeline.codegen.log": "--input_valid_signal",
            "halve.opt_options.txtbp": 'top: "__divide__halve__8"',
            "halve.opt.log": "",
        }
        self.project.succeeds("build", *(f"//xls_style:{name}" for name in records))
        for name, phrase in records.items():
            self.assert_says(self.project.output(f"xls_style/{name}").read_text(), phrase)

    def test_a_diff_test_transforms_explains_and_updates(self) -> None:
        refused = self.project.fails("test", "//failures:diff_test")
        self.assert_says(refused, "+const X = u8:N;", "It's $OUT of date")
        self.project.succeeds("run", "//failures:diff_test_update_golden")
        self.project.succeeds("test", "//failures:diff_test")

    def test_one_flag_names_ports_as_older_xls_did(self) -> None:
        flag = f"{CONFIG}lower_to_proc_scoped_channels=false"
        self.assertRegex(self.project.build("typed/relay.sv", flag), r"pair_t pair__pairs\b")

    def test_synthesis_measures_a_design(self) -> None:
        self.assert_says(self.project.succeeds("build", "//synthesis:measured"), "synthesis of")
        schedule = self.project.output("synthesis/measured.schedule.textproto").read_text()
        self.assert_says(schedule, "stage: 1")
        metrics = self.project.build("synthesis/benchmark_synthesis.textproto")
        self.assertRegex(metrics, r"area_um2: [1-9]")
        self.assert_says(metrics, "flops: 32")

    def test_a_delay_model_is_written_to_the_workspace(self) -> None:
        self.project.succeeds("run", "//synthesis:osu018", "--", "--quick_run")
        self.assert_says((self.project.folder / "osu018.delays").read_text(), "delay_model osu018")

    def test_a_rams_channels_are_rewritten(self) -> None:
        self.assert_says(self.project.build("data/reader.opt.ir"), "scratch_req", "scratch_resp")

    def test_protocol_buffers_are_encoded_and_gathered(self) -> None:
        self.assertEqual(self.project.build("data/block.protobin"), "\x12\x05block")
        metrics = self.project.build("data/metrics.textproto")
        self.assertEqual(metrics.split(), ["overall", "{", "flops:", "2", "cells:", "3", "}"])
