//! The JUnit XML report that Bazel collects.

/// The tests of one file.
#[derive(Clone, Debug)]
pub struct Suite {
    /// The module's name.
    pub name: String,
    /// The path of its source.
    pub file: String,
    /// Its tests, in source order.
    pub cases: Vec<Case>,
}

/// One test, and how it ended.
#[derive(Clone, Debug)]
pub struct Case {
    /// The name of its function or proc.
    pub name: String,
    /// Where it is defined, counting from 1.
    pub line: u32,
    /// How it ended.
    pub outcome: Outcome,
}

/// How a test ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It ran, and nothing failed.
    Passed,
    /// A filter left it out.
    Skipped,
    #[allow(missing_docs, reason = "the variant describes both")]
    /// It failed, with one line that says how and with the whole message.
    Failed { headline: String, details: String },
}

/// How many tests ended in each way. Those that failed also ran.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// Those that passed or failed.
    pub ran: usize,
    /// Those that failed.
    pub failed: usize,
    /// Those that a filter left out.
    pub skipped: usize,
}

impl Totals {
    /// Counts the tests of all the suites.
    pub fn of(suites: &[Suite]) -> Totals {
        let mut totals = Totals::default();
        for case in suites.iter().flat_map(|suite| &suite.cases) {
            totals.skipped += usize::from(case.outcome == Outcome::Skipped);
            totals.ran += usize::from(case.outcome != Outcome::Skipped);
            totals.failed += usize::from(matches!(case.outcome, Outcome::Failed { .. }));
        }
        totals
    }

    fn attributes(self) -> String {
        format!(
            r#"tests="{}" failures="{}" errors="0" skipped="{}""#,
            self.ran + self.skipped,
            self.failed,
            self.skipped
        )
    }
}

/// The report in the XML that Bazel and other test runners read.
pub fn junit_xml(suites: &[Suite]) -> String {
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n",
        Totals::of(suites).attributes()
    );
    for suite in suites {
        let (name, file) = (escaped(&suite.name), escaped(&suite.file));
        xml += &format!(
            "  <testsuite name=\"{name}\" {}>\n",
            Totals::of(std::slice::from_ref(suite)).attributes()
        );
        for case in &suite.cases {
            xml += &format!(
                r#"    <testcase name="{}" classname="{name}" file="{file}" line="{}""#,
                escaped(&case.name),
                case.line
            );
            xml += &match &case.outcome {
                Outcome::Passed => "/>\n".to_owned(),
                Outcome::Skipped => "><skipped/></testcase>\n".to_owned(),
                Outcome::Failed { headline, details } => format!(
                    "><failure message=\"{}\">{}</failure></testcase>\n",
                    escaped(headline),
                    escaped(details)
                ),
            };
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

/// XML 1.0 cannot hold most control characters, even as references.
fn escaped(text: &str) -> String {
    let mut xml = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '"' => xml.push_str("&quot;"),
            '\n' | '\t' => xml.push(character),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => xml.push(char::REPLACEMENT_CHARACTER),
            _ => xml.push(character),
        }
    }
    xml
}
