//! The pipeline report, as headless Chromium lays it out.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::*;

/// Some thousands of nodes, with a critical path of hundreds.
const MIXER: &str = "fn mix(state: u16[4], word: u16) -> u16[4] {
    let sum = state[0] + (word ^ state[3]);
    let turned = sum[4:] ++ sum[:4];
    [state[1], state[2] ^ turned, state[3], turned]
}

fn main(words: u16[800]) -> u16[4] {
    for (word, state) in words {
        mix(state, word)
    }(u16[4]:[1, 2, 3, 4])
}
";

/// Follows the first link of the slowest stage, and writes what it finds into the title.
const PROBE: &str = "<script>
const all = selector => [...document.querySelectorAll(selector)];
const page = document.documentElement;
const links = all('a');
document.querySelector('.slowest a').click();
const target = document.querySelector(':target');
const place = target.getBoundingClientRect();
const bar = document.querySelector('.slowest .bar');
const filled = [...bar.children].reduce((sum, block) => sum + block.getBoundingClientRect().width, 0);
document.title = JSON.stringify({
  stages: all('details').length,
  open: all('details[open]').length,
  hasManyLinks: links.length > 100,
  brokenLinks: links.filter(link => !document.getElementById(link.hash.slice(1))).length,
  targetIsCritical: target.className == 'critical',
  targetIsInView: place.top >= 0 && place.bottom <= innerHeight,
  slowestBarIsFull: Math.abs(filled / bar.clientWidth - 1) < 0.02,
  fitsWidth: page.scrollWidth <= page.clientWidth,
  isShort: page.scrollHeight < 1200,
  loaded: performance.getEntriesByType('resource').length,
});
</script>";

#[test]
fn a_large_report_is_short_and_its_links_work() {
    let sandbox = Sandbox::new();
    let flags =
        ["--pipeline_stages=6", "--opt_level=1", "--output_pipeline_report_path=report.html"];
    sandbox.write("mixer.x", MIXER).dslx(&[&["build", "mixer.x"], &flags[..]].concat()).success();
    sandbox.write("probed.html", sandbox.read("report.html") + PROBE);
    let address = format!("file://{}", sandbox.path("probed.html").display());
    let profile = format!("--user-data-dir={}", sandbox.path("profile").display());
    let mut arguments = vec![
        "--headless",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-gpu",
        "--disable-quic",
        "--disable-sync",
        "--no-first-run",
        "--window-size=1400,900",
        "--dump-dom",
        &profile,
        &address,
    ];
    // Chromium refuses to start as root with its sandbox.
    if sandbox.path("mixer.x").metadata().unwrap().uid() == 0 {
        arguments.push("--no-sandbox");
    }
    let page = sandbox.run(Path::new("chromium"), &arguments, "").success();
    assert_eq!(
        page.split_once("<title>").unwrap().1.split_once("</title>").unwrap().0,
        concat!(
            r#"{"stages":6,"open":1,"hasManyLinks":true,"brokenLinks":0,"targetIsCritical":true,"#,
            r#""targetIsInView":true,"slowestBarIsFull":true,"fitsWidth":true,"isShort":true,"loaded":0}"#
        )
    );
}

fn report_of(sandbox: &Sandbox, source: &str) -> String {
    let flags =
        ["--dslx_path=lib", "--pipeline_stages=1", "--output_pipeline_report_path=report.html"];
    sandbox.write("top.x", source).dslx(&[&["build", "top.x"], &flags[..]].concat()).success();
    sandbox.read("report.html")
}

#[test]
fn imported_lines_are_shown_wherever_their_file_is() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/maths.x", "pub fn sum(a: u8, b: u8) -> u8 { a + b }\n");
    let page =
        report_of(&sandbox, "import maths;\nfn main(a: u8, b: u8) -> u8 { maths::sum(a, b) }\n");
    assert_has(&page, ">maths.x:1</a>");
    assert_has(&page, "<code>pub fn sum(a: u8, b: u8)");
}

#[test]
fn a_network_starts_with_its_slowest_proc() {
    let counter = |name: &str, width: u32, spawn: &str| {
        format!(
            "proc {name} {{
                counts: chan<u{width}> out;
                config(counts: chan<u{width}> out{}) {{ {spawn} (counts,) }}
                init {{ u{width}:0 }}
                next(count: u{width}) {{ send(join(), counts, count); count + u{width}:1 }}
            }}\n",
            if spawn.is_empty() { "" } else { ", small: chan<u2> out" }
        )
    };
    let source = counter("Small", 2, "") + &counter("Large", 60, "spawn Small(small);");
    let page = report_of(&Sandbox::new(), &source);
    let overview = page.split_once("<h2>2 procs</h2>").unwrap().1.split_once("</table>").unwrap().0;
    assert!(overview.find("Large").unwrap() < overview.find("Small").unwrap(), "{overview}");
}
