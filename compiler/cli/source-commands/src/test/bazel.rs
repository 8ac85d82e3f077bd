//! What Bazel asks of a test runner, through the environment.

use std::path::PathBuf;

use dslx_frame::{Context, Error, Result, write_file};

pub(super) struct Environment {
    pub test_filter: Option<String>,
    pub shard: Shard,
    /// Set under `--runs_per_test`.
    pub seed: Option<u64>,
    pub xml_path: Option<PathBuf>,
    /// Bazel's merger reads the files of a folder; without a merger, Bazel reads one file.
    pub coverage_paths: Vec<PathBuf>,
    /// Where files that outlive the test go.
    pub outputs: Option<PathBuf>,
}

pub(super) struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Whether the test at this position, among those that the filter lets through, is ours to run.
    pub fn has(&self, position: u64) -> bool {
        position % self.count == self.index
    }
}

impl Environment {
    pub fn read() -> Result<Environment> {
        let shard = Shard {
            index: number("TEST_SHARD_INDEX")?.unwrap_or(0),
            count: number("TEST_TOTAL_SHARDS")?.unwrap_or(1).max(1),
        };
        if shard.index >= shard.count {
            return Err(Error::input(format!(
                "TEST_SHARD_INDEX is {}, but there are only {} shard(s)",
                shard.index, shard.count
            )));
        }
        if let Some(status) = path("TEST_SHARD_STATUS_FILE") {
            // Its presence tells Bazel that sharding is supported.
            write_file(status, "")?;
        }
        let coverage_paths = [
            path("COVERAGE_DIR").map(|folder| folder.join("dslx.dat")),
            path("COVERAGE_OUTPUT_FILE"),
        ];
        Ok(Environment {
            test_filter: text("TESTBRIDGE_TEST_ONLY"),
            shard,
            seed: number("TEST_RANDOM_SEED")?,
            xml_path: path("XML_OUTPUT_FILE"),
            coverage_paths: coverage_paths.into_iter().flatten().collect(),
            outputs: path("TEST_UNDECLARED_OUTPUTS_DIR"),
        })
    }

    /// A test finds other modules in `../`, but Bazel drops coverage that does not say `external/`.
    pub fn name_sources(&self, lcov: String) -> String {
        if self.coverage_paths.is_empty() { lcov } else { lcov.replace("SF:../", "SF:external/") }
    }
}

fn path(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn text(name: &str) -> Option<String> {
    path(name).map(|value| value.to_string_lossy().into_owned())
}

fn number(name: &str) -> Result<Option<u64>> {
    text(name).map(|value| value.parse().context(format!("{name} is `{value}`"))).transpose()
}
