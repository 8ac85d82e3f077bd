"""What the rules hand to each other. Both vocabularies use these, so their targets mix."""

DslxInfo = provider(
    doc = "DSLX sources, and all that they import.",
    fields = {
        "dag": "A postorder depset with one `struct(srcs)` for each library.",
        "import_roots": "The folders that imports start from, as `struct(path, short_path)`.",
        "srcs": "The target's own source files.",
        "transitive_srcs": "A depset of those and all that they depend on.",
    },
)

IrInfo = provider(
    doc = "A design as XLS IR.",
    fields = {
        "dslx_srcs": "Optionally, a depset of the DSLX files that it came from, for reports.",
        "interface_file": "Optionally, a binary `PackageInterfaceProto`, which carries each `#[sv_type]` to code generation.",
        "ir_file": "The IR before optimisation.",
        "opt_ir_file": "The optimised IR, or `None` if the target does not optimise.",
        "source_ir_file": "Optionally, the earliest IR with the same top and ports, for proofs.",
    },
)

VerilogInfo = provider(
    doc = "A generated module.",
    fields = {
        "codegen_flags": "The flags that it was generated with, as a dictionary.",
        "codegen_inputs": "The files that those flags name, by flag.",
        "ir_file": "The IR that it was generated from.",
        "signature_file": "Its ports, channels and latency, as a `ModuleSignatureProto` in text.",
        "source_ir_file": "Optionally, that IR from before the optimiser, for proofs.",
        "verilog_file": "The Verilog or SystemVerilog.",
    },
)
