use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use dslx_frame::{decode_text, write_file, write_files};

#[test]
fn every_usual_encoding_gives_the_same_text() {
    let clean = "// café\nfn f() {}\n";
    let windows = clean.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    for bytes in [
        clean.replace('\n', "\r").into_bytes(),
        marked.clone().into_bytes(),
        windows.chars().map(|c| c as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
    ] {
        assert_eq!(decode_text(bytes).unwrap(), clean);
    }
    assert!(decode_text(vec![0xff, 0xfe, b'a']).unwrap_err().to_string().contains("UTF-16"));
}

#[test]
fn writing_keeps_links_and_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("target"));
    symlink("target", &link).unwrap();
    write_file(&link, "first").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o750)).unwrap();
    write_file(&link, "second").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "second");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn a_failed_write_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let kept = folder.path().join("kept");
    fs::write(&kept, "old").unwrap();
    assert!(write_files(&[(&kept, "new"), (&folder.path().join("missing/file"), "new")]).is_err());
    assert_eq!(fs::read_to_string(&kept).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
