use std::collections::BTreeMap;

use dslx_ir::Package;
use dslx_report::Report;
use dslx_schedule::{Options, schedule_function};

/// A chain of inverters, each from its own line of `lib/<b>.x`.
fn chain(length: u32) -> Package {
    let lines: String = (1..=length)
        .map(|n| format!("v{n}: bits[8] = not(v{}, pos=[(0,{},4)])\n", n - 1, n % 50 * 10))
        .collect();
    let text = format!(
        "package p\nfile_number 0 \"lib/<b>.x\"\ntop fn f(v0: bits[8]) -> bits[8] {{\n{lines}ret r: bits[8] = not(v{length})\n}}"
    );
    dslx_ir::parse(&text).unwrap()
}

fn html(package: &Package, source: Option<String>) -> String {
    let function = package.functions.values().next().unwrap();
    let schedule = schedule_function(
        package,
        function,
        &Options { pipeline_stages: Some(2), ..Options::default() },
    )
    .unwrap();
    let sources = BTreeMap::from_iter(source.map(|text| (0, text)));
    Report {
        package,
        schedules: &[(package.top.unwrap(), &schedule)],
        delay_model: "unit",
        sources: &sources,
    }
    .to_html()
}

fn numbered_lines(count: u32) -> String {
    (1..=count).map(|number| format!("line {number} </code><script>\"&\n")).collect()
}

#[test]
fn stages_show_their_delay_and_registers() {
    let page = html(&chain(3), None);
    assert_eq!(page.matches("<details").count(), 2);
    assert_eq!(page.matches("<span class=\"delay\">2 ps</span>").count(), 2);
    assert!(page.contains("<dt>register bits</dt><dd>8</dd>") && page.contains("Logic: 2 not."));
}

#[test]
fn paths_link_to_the_lines_that_the_source_has() {
    let page = html(&chain(3), Some(numbered_lines(25)));
    assert!(page.contains("<a href=\"#f0-11\">&lt;b&gt;.x:11</a>"));
    assert!(page.contains("<tr id=\"f0-11\" class=\"critical\"><td>11<td>0<td><code>line 11 "));
    assert!(page.contains("<td>&lt;b&gt;.x:31\n"), "a line past the end is not a link");
    assert!(page.contains("line 8 ") && !page.contains("line 7 "));
}

#[test]
fn source_text_and_names_stay_text() {
    let mut package = chain(3);
    package.name = "</title><script>".to_owned();
    let page = html(&package, Some(numbered_lines(40)));
    assert!(!page.contains("<script") && !page.contains("<b>.x"));
    assert!(page.contains("&lt;/code&gt;&lt;script&gt;&quot;&amp;"));
}

#[test]
fn a_long_path_shares_the_blocks_of_its_bar() {
    let page = html(&chain(3_999), Some(numbered_lines(500)));
    assert_eq!(page.matches("title=\"not and 19 more: 20 ps\"").count(), 200);
    assert!(page.contains("<dd>2,000 ps</dd>"));
}
