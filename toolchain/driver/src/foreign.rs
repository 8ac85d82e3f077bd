//! What xlsynth's driver has and ours does not. docs/driver.md lists the same names.

use crate::arguments::Arguments;
use crate::error::Error;
use std::fmt;

/// A flag that no tool of ours takes. A name that ends in `=` takes a value other than a boolean.
#[derive(Clone, Copy)]
pub enum Flag {
    /// It only tunes how xlsynth works inside.
    WithoutEffect(&'static str),
    /// It asks for something that we cannot do, unless it has the value `default`.
    Refused { name: &'static str, default: &'static str, reason: &'static str },
}

use Flag::WithoutEffect;

const fn refused(name: &'static str, default: &'static str, reason: &'static str) -> Flag {
    Flag::Refused { name, default, reason }
}

impl Flag {
    /// Removes the flag, and fails if it asks for what we cannot do.
    pub fn take_from(self, arguments: &mut Arguments) -> Result<(), Error> {
        let (WithoutEffect(name) | Flag::Refused { name, .. }) = self;
        let value = match name.strip_suffix('=') {
            Some(name) => arguments.take(name)?,
            None => arguments.take_boolean(name)?.map(|value| value.to_string()),
        };
        match (self, value) {
            (Flag::Refused { default, .. }, Some(value)) if value != default => {
                Err(Error::usage(self.to_string()))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Flag {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            WithoutEffect(name) => write!(formatter, "--{} has no effect", name.trim_matches('=')),
            Flag::Refused { name, reason, .. } => {
                write!(formatter, "--{} is not supported: {reason}", name.trim_matches('='))
            }
        }
    }
}

const ONLY_SIZE_AND_DEPTH: &str = "the report has only the size and the depth";
const NO_TACTICS: &str = "a proof takes no script; the prover finds equal parts by itself";
const WHOLE_FUNCTIONS: &str = "every function stands for its body";
const SAME_SIGNATURES: &str = "both sides need the same signature; wrap one in another function";

pub const OPTIMISER: &[Flag] = &[WithoutEffect("aug_opt")];

pub const GATES: &[Flag] = &[
    WithoutEffect("cadical_terminate_limit="),
    WithoutEffect("cut_db_enable_large_cone_rewrite"),
    WithoutEffect("cut_db_rewrite"),
    WithoutEffect("cut_db_rewrite_mode="),
    WithoutEffect("enable_formal_array_alias_analysis"),
    WithoutEffect("enable_rewrite_carry_out"),
    WithoutEffect("enable_rewrite_mask_low"),
    WithoutEffect("enable_rewrite_nary_add"),
    WithoutEffect("enable_rewrite_normalize_left"),
    WithoutEffect("enable_rewrite_prio_encode"),
    WithoutEffect("fold"),
    WithoutEffect("gate_formal_backend="),
    WithoutEffect("graph_logical_effort_beta1="),
    WithoutEffect("graph_logical_effort_beta2="),
    WithoutEffect("hash"),
    WithoutEffect("max_fraig_sim_samples="),
    WithoutEffect("reassociation"),
    WithoutEffect("toggle_seed="),
    WithoutEffect("track_pir_node_ids"),
    WithoutEffect("unsafe_gatify_gate_operation"),
    refused("compute_graph_logical_effort", "false", ONLY_SIZE_AND_DEPTH),
    refused("emit_independent_op_stats", "false", ONLY_SIZE_AND_DEPTH),
    refused("toggle_sample_count=", "0", ONLY_SIZE_AND_DEPTH),
    refused("mul_adder_mapping=", "", "--adder-mapping also holds for multipliers"),
    refused("prepared_ir_out=", "", "the IR goes straight to gates; see --output_aiger"),
];

pub const PROVER: &[Flag] = &[
    WithoutEffect("solver="),
    refused("assert_label_filter=", "", "all assertions count alike"),
    refused("tactic_json=", "", NO_TACTICS),
    refused("tactic_jsonl=", "", NO_TACTICS),
];

pub const EQUIVALENCE: &[Flag] = &[
    WithoutEffect("parallelism_strategy="),
    refused("drop_params=", "", SAME_SIGNATURES),
    refused("flatten_aggregates", "false", SAME_SIGNATURES),
    refused("lhs_fixed_implicit_activation", "false", SAME_SIGNATURES),
    refused("rhs_fixed_implicit_activation", "false", SAME_SIGNATURES),
    refused("lhs_uf=", "", WHOLE_FUNCTIONS),
    refused("rhs_uf=", "", WHOLE_FUNCTIONS),
];

pub const QUICKCHECK: &[Flag] = &[
    refused("assertion_semantics=", "never", "a proof always shows that no assertion fails"),
    refused("uf=", "", WHOLE_FUNCTIONS),
];

pub const EVALUATOR: &[Flag] =
    &[refused("pir_dump_node_values", "false", "use `trace_fmt!` with `dslx eval` to see values")];

/// The subcommands that we lack, after what to do instead.
const SUBCOMMANDS: &[(&str, &str)] = &[
    ("use `dslx prove --assertions_of`", "dslx-fn-prove-assertions"),
    ("use `dslx simulate`", "run-verilog-pipeline"),
    ("use `dslx smtlib`", "xls-ir-fn-to-z3-smtlib"),
    ("use `dslx eval --random_inputs`", "ir-fn-autocov ir-fn-generate-inputs"),
    ("use `dslx opt`, whose level 0 only inlines", "ir-inline ir-mcmc-minimize ir-mcmc-opt"),
    ("use `dslx2pipeline-eco`", "ir-localized-eco"),
    ("use `dslx lsp`, which shows an editor the definitions", "dslx-list-fns dslx-show"),
    ("use `dslx ir`, which instantiates what the top uses", "dslx-specialize"),
    (
        "use `ir-equiv`, `dslx-equiv` or `prove-quickcheck` for each claim about functions",
        "ir-equiv-blocks prove-enum-in-bound prover",
    ),
    (
        "`dslx cells` and `dslx netlist` read cells and run netlists; use Yosys and OpenSTA for more",
        "gv-area gv-dump-cone gv-eval gv-instance-csv gv-read-stats gv-sta gv-stats gv2aig \
         gv2block gv2ir lib-query lib2proto liberty-proto-info",
    ),
    (
        "`dslx gates --output_aiger` writes the gates, for ABC or Yosys to work on",
        "aig-equiv aig-eval aig-ir-equiv aig-stats aig-tech-map aig2ir aig2v blif2g8r \
         dslx-g8r-stats dslx-stitch-g8r-pipeline g8r-area-table g8r-critical-path-table g8r-equiv \
         g8r-eval g8r-ir-equiv g8r-optimize g8r-stitch-pipeline g8r2blif g8r2ir-block g8r2ir-fn \
         g8r2v ir-aig-sharing ir-prep-for-gates ir2g8r",
    ),
    (
        "it studies or edits IR, which no build needs; keep xlsynth's own driver for that",
        "block2fn ir-annotate-ranges ir-bool-cones ir-diverse-samples ir-fn-cone-extract \
         ir-fn-mffcs ir-fn-node-count ir-fn-node-count-corpus ir-fn-rm-asserts \
         ir-fn-structural-hash ir-fn-to-dslx ir-fn-to-json ir-ged ir-op-histo ir-op-histo-corpus \
         ir-query ir-query-corpus ir-rewrite ir-round-trip ir-strip-pos-data \
         ir-structural-similarity",
    ),
];

/// What to do instead, if `name` is a subcommand of xlsynth's driver that we lack.
pub fn why_no_subcommand(name: &str) -> Option<&'static str> {
    let has_it = |(_, names): &&(&str, &str)| names.split(' ').any(|it| it == name);
    SUBCOMMANDS.iter().find(has_it).map(|(reason, _)| *reason)
}
