"""Every kind of file that a release wrote still opens, whole, and does its job."""

import itertools
import re
import shutil
import tomllib

from record import MESSAGES, REPRODUCERS
from under_test import BIN, TOOLS, ReleaseTest, needs_whole_bundle

# The arguments of mac.x's `mac`, and the values that go into totals.x's `Totals`.
CALLS = [(0, 2, 3, 5), (1, 255, 254, 7), (0, 200, 100, 65535), (1, 0, 9, 0)]
VALUES = [2, 3, 5, 255, 1, 0, 77]

STORED_OPTIONS = (
    "--codegen_options_proto=mac.codegen_options.textproto"
    " --scheduling_options_proto=mac.scheduling_options.textproto"
)


def mac(subtract: int, a: int, b: int, total: int) -> int:
    return (total - a * b if subtract else total + a * b) % 2**16 ^ (a * b).bit_count()


RESULTS = [mac(*call) for call in CALLS]
TOTALS = [3 * it for it in list(itertools.accumulate(VALUES, initial=1000))[1:] if it % 2 == 0]


def numbers(output: str) -> list[int]:
    return [int(it, 0) for it in re.findall(r"bits\[16\]:(\w+)", output)]


def channel(name: str, values: list[str]) -> str:
    return "\n".join([f"{name} : {{", *values, "}\n"])


def fields(text_proto: str) -> set[str]:
    return {line.strip() for line in text_proto.splitlines()}


class StoredFiles(ReleaseTest):
    def setUp(self) -> None:
        requests = [f"(bits[1]:{it[0]}, bits[8]:{it[1]}, bits[8]:{it[2]})" for it in CALLS]
        sums = [f"bits[16]:{it[3]}" for it in CALLS]
        self.write("calls", "".join(f"{a}; {b}\n" for a, b in zip(requests, sums, strict=True)))
        self.write("ports", channel("request", requests) + channel("sum", sums))
        for name in ("_values", "totals__values"):
            self.write(name, channel(name, [f"bits[8]:{it}" for it in VALUES]))

    def assert_is_mac(self, verilog: str, signature: str) -> None:
        output = self.dslx(f"simulate {verilog} --signature_file={signature} --args_file=calls")
        self.assertEqual(numbers(output), RESULTS)

    def assert_is_totals(self, verilog: str, signature: str, values: str = "_values") -> None:
        flags = f"--signature_file={signature} --channel_values_file={values} --stall_percent=30"
        self.assertEqual(numbers(self.dslx(f"simulate {verilog} {flags}")), TOTALS)

    def test_sources(self) -> None:
        self.dslx("build mac.x --top=mac --noemit_sv_types -o a.sv --output_signature_path=a.sig")
        self.assert_is_mac("a.sv", "a.sig")
        self.dslx("build totals.x --top=Totals -o b.sv --output_signature_path=b.sig")
        self.assert_is_totals("b.sv", "b.sig")

    def test_ir_of_a_function(self) -> None:
        self.write("reserved", "(bits[1]:0, bits[8]:1, bits[8]:1); bits[16]:0xdead")
        for ir in ("mac.ir", "mac.opt.ir", "mac.scheduled.ir"):
            self.dslx(f"verify {ir}")
            self.assertEqual(numbers(self.dslx(f"eval {ir} --input_file=calls")), RESULTS)
            self.assertIn("mac.x:7:5", self.dslx_fails(f"eval {ir} --input_file=reserved"))
            flags = "--pipeline_stages=2 --source_annotation_strategy=comment"
            self.dslx(f"codegen {ir} {flags} -o a.sv --output_signature_path=a.sig")
            self.assertIn("reserved_sum", self.read("a.sv"))
            self.assertIn("mac.x:8:", self.read("a.sv"))
            self.assert_is_mac("a.sv", "a.sig")

    def test_ir_of_procs(self) -> None:
        for ir, values in [
            ("totals.ir", "_values"),
            ("totals.opt.ir", "_values"),
            ("totals.package_channels.ir", "totals__values"),
        ]:
            self.dslx(f"verify {ir}")
            output = self.dslx(f"eval-proc {ir} --inputs_for_all_channels={values}")
            self.assertEqual(numbers(output), TOTALS)
            self.dslx(f"opt {ir} --output_path=a.ir")
            flags = "--pipeline_stages=2 --reset=rst --materialize_internal_fifos"
            self.dslx(f"codegen a.ir {flags} -o a.sv --output_signature_path=a.sig")
            self.assertRegex(self.read("a.sig"), r"\bdepth: 2\n")
            self.assert_is_totals("a.sv", "a.sig", values)

    def test_block_ir(self) -> None:
        for name, inputs, expected in [("mac", "ports", RESULTS), ("totals", "_values", TOTALS)]:
            flags = f"--block_signature_proto={name}.sig.textproto --backend=block_interpreter"
            output = self.dslx(
                f"eval-proc {name}.block.ir {flags} --inputs_for_all_channels={inputs}"
            )
            self.assertEqual(numbers(output), expected)
            self.dslx(f"codegen {name}.block.ir --materialize_internal_fifos -o again_{name}.sv")
        self.assert_is_mac("again_mac.sv", "mac.sig.textproto")
        self.assert_is_totals("again_totals.sv", "totals.sig.textproto")

    def test_signatures(self) -> None:
        for form in ("textproto", "pb"):
            self.assert_is_mac("mac.v", f"mac.sig.{form}")
            self.assert_is_totals("totals.sv", f"totals.sig.{form}")

    def test_every_field_keeps_its_number(self) -> None:
        for stem, message in MESSAGES.items():
            arguments = ["encode-proto", f"{stem}.textproto", f"--message={message}"]
            binary = self.succeeds(TOOLS / "dslx", *arguments)
            self.assertEqual(binary, (self.folder / f"{stem}.pb").read_bytes(), stem)

    def test_interface(self) -> None:
        flags = "--pipeline_stages=1 --ir_interface_proto=mac.interface.pb"
        self.assertRegex(self.dslx(f"codegen mac.opt.ir {flags}"), r"mac_pkg::request_t +request\b")

    def test_schedule(self) -> None:
        stages = self.read("mac.schedule.textproto").split("stages {")[1:]
        self.assertEqual(len(stages), 3)
        for number, stage in enumerate(stages):
            flags = f"--schedule_path=mac.schedule.textproto --stage={number} --delay_model=sky130"
            report = self.dslx(f"delay mac.scheduled.ir {flags}")
            path = set(re.findall(r"ps\): (\S+): ", report))
            self.assertTrue(path, report)
            self.assertLessEqual(path, set(re.findall(r'node: "(.*)"', stage)))

    def test_options(self) -> None:
        kinds = ("codegen", "scheduling")
        used = " ".join(f"--{kind}_options_used_textproto_file={kind}" for kind in kinds)
        self.dslx(f"codegen mac.opt.ir {STORED_OPTIONS} {used} -o a.v")
        for kind in kinds:
            stored = fields(self.read(f"mac.{kind}_options.textproto"))
            self.assertLessEqual(stored, fields(self.read(kind)))
        # The stored signature drives it, so the ports and the latency are the same.
        self.assert_is_mac("a.v", "mac.sig.textproto")

    def test_residual_data(self) -> None:
        # A wire would be called `product` anyway, so only another name shows that the file counts.
        stored = self.read("mac.residual.textproto")
        self.write("renamed", stored.replace('"product"', '"kept_from_before"'))
        for file, name in [("mac.residual.textproto", "product"), ("renamed", "kept_from_before")]:
            flags = f"{STORED_OPTIONS} --reference_residual_data_path={file}"
            self.dslx(f"codegen mac.opt.ir {flags} -o a.v")
            self.assertRegex(self.read("a.v"), rf"wire \[15:0\] {name} = .*\*")
            self.assert_is_mac("a.v", "mac.sig.textproto")

    def test_delay_model(self) -> None:
        terms = {"constant": 1, "width": 16, "log2_width": 4, "width_log2_width": 64}
        delay, area = (
            sum(terms[term] * float(factor) for term, factor in re.findall(r"(\w+)=(\S+)", line))
            for line in re.findall(r"^add .*", self.read("osu018.delays"), re.MULTILINE)
        )
        report = self.dslx("delay add.ir --delay_model=osu018.delays")
        self.assertAlmostEqual(int(re.findall(r"(\d+)ps", report)[0]), delay, delta=1)
        flags = "--pipeline_stages=1 --noflop_inputs --noflop_outputs --opt_level=2"
        report = self.dslx(f"benchmark add.ir --delay_model=osu018.delays {flags}")
        self.assertAlmostEqual(float(re.findall(r"[Aa]rea\D*([\d.]+)", report)[0]), area, delta=1)

    def test_reproducers(self) -> None:
        for name in REPRODUCERS:
            self.dslx(f"run-crasher {name}")
            # Spoiling the last option for hardware, or the last input, shows that it is read.
            for spoilt, replacement in [
                (r'(?s)(.*codegen_args: ")--', r"\1--spoilt_"),
                (r'(?s)(.*// +(?:args|values): ")', r"\1spoilt "),
            ]:
                text, count = re.subn(spoilt, replacement, self.read(name), count=1)
                self.assertEqual(count, 1)
                self.write(f"changed_{name}", text)
                self.assertIn("spoilt", self.dslx_fails(f"run-crasher changed_{name}"))

    @needs_whole_bundle
    def test_toolchain_file(self) -> None:
        settings = tomllib.loads(self.read("toolchain.toml"))["toolchain"]
        tools = self.folder / settings["tool_path"]
        tools.parent.mkdir(parents=True)
        tools.symlink_to(TOOLS)
        (self.folder / settings["dslx"]["dslx_stdlib_path"]).symlink_to(TOOLS / "xls/dslx/stdlib")
        (self.folder / "imports").mkdir()
        self.write("imports/limits.x", "pub const MOST = u8:9;")
        body = 'let unused = x; assert!(x < limits::MOST, "fits"); gate!(on, std::popcount(x))'
        self.write("a.x", f"import limits; import std; fn f(on: bool, x: u8) -> u8 {{ {body} }}")
        arguments = "--toolchain=toolchain.toml dslx2pipeline --dslx_input_file=a.x --dslx_top=f"
        arguments += " --pipeline_stages=1 --delay_model=unit"
        verilog = self.succeeds(BIN / "xlsynth-driver", *arguments.split()).decode()
        self.assertIn('`CHECK("fits", ', verilog)
        self.assertIn("my_gate g(", verilog)
        self.assertNotIn("always_ff", verilog)

    @needs_whole_bundle
    def test_bundle_manifest(self) -> None:
        for half in ("bin", "tools"):
            (self.folder / "old" / half).mkdir(parents=True)
        shutil.copy(self.folder / "bundle.json", self.folder / "old/tools")
        bundler = BIN / "dslx-bundler"
        checksum = self.succeeds(bundler, "pack", "old", "--output=old.tar.gz").decode().split()[0]
        prefixes = ["--installed_tools_root_prefix=tools", "--installed_driver_root_prefix=driver"]
        self.succeeds(bundler, "install", "old.tar.gz", f"--sha256={checksum}", *prefixes)
        self.assertEqual(
            self.read(f"tools/v{self.folder.name}/bundle.json"), self.read("bundle.json")
        )
