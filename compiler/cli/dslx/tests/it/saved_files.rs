//! DSLX as people save it gives what a clean file gives.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::sandbox::Sandbox;

const LIBRARY: &str = "// Größe in µm.\npub fn twice(x: u8) -> u8 {\n    x + x\n}\n";
const DESIGN: &str = "import lib;\n\n// Voilà.\nfn main(x: u8) -> u8 {\n    lib::twice(x)\n}\n\n#[test]\nfn doubles() {\n    assert_eq(main(21), 42);\n}\n";

type Saver = fn(&str) -> Vec<u8>;

const SAVERS: [(&str, Saver); 7] = [
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("a byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("no final newline", |text| text.trim_end().into()),
    ("Latin-1", |text| text.chars().map(|c| c as u8).collect()),
    ("UTF-16 LE", |text| {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    ("UTF-16 BE", |text| {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()
    }),
];

/// The IR, the formatted text, and the message about a mistake.
fn results(save: Saver) -> [String; 3] {
    let sandbox = Sandbox::new();
    sandbox.write("lib.x", save(LIBRARY)).write("top.x", save(DESIGN));
    sandbox.write("wrong.x", save(&DESIGN.replace("twice", "twise")));
    assert!(sandbox.dslx(&["test", "top.x"]).failure(0).contains("1 test(s) ran; 0 failed"));
    [
        sandbox.dslx(&["ir", "top.x", "--top=main"]).success(),
        sandbox.dslx(&["fmt", "top.x"]).success().replace('\r', ""),
        sandbox.dslx(&["check", "wrong.x"]).failure(1),
    ]
}

#[test]
fn encodings_and_line_endings_change_nothing() {
    let clean = results(|text| text.into());
    assert!(clean[2].contains("wrong.x:5:10"), "{}", clean[2]);
    for (name, save) in SAVERS {
        assert_eq!(results(save), clean, "{name}");
    }
}

#[test]
fn tabs_are_spaces() {
    assert_eq!(
        results(|text| text.replace("    ", "\t").into())[1],
        results(|text| text.into())[1]
    );
}

#[test]
fn a_folder_may_be_read_only_and_have_any_name() {
    let sandbox = Sandbox::new();
    sandbox.write("mes pièces/lib.x", LIBRARY).write("mes pièces/top.x", DESIGN);
    sandbox.write("flags", "\u{feff}--dslx_path=mes pièces\r\n\r\n--top=main\r\n");
    let allow = |mode| {
        fs::set_permissions(sandbox.path("mes pièces"), fs::Permissions::from_mode(mode)).unwrap()
    };
    allow(0o555);
    let outcome = sandbox.dslx(&["ir", "mes pièces/top.x", "--flagfile=flags"]);
    allow(0o755);
    assert_eq!(outcome.success(), results(|text| text.into())[0]);
}
