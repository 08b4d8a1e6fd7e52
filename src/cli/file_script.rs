//! The script that `build-fs` and `--ofs` write. It gives its files to a program that loads before or after it.

use std::fmt::Write;

const START: &str = "(function () {
  function add(name, content) {
    if (globalThis.jsoo_create_file) globalThis.jsoo_create_file(name, content);
    else (globalThis.jsoo_fs_tmp = globalThis.jsoo_fs_tmp || []).push({ name: name, content: content });
  }
";

pub fn write(files: &[(String, Vec<u8>)]) -> String {
    let mut script = START.to_owned();
    for (path, contents) in files {
        let (path, contents) = (literal(path.encode_utf16()), literal(contents.iter().map(|&byte| byte.into())));
        let _ = writeln!(script, "  add({path}, {contents});");
    }
    script + "})();\n"
}

/// In ASCII and with no `<`, so that it means the same in a page of any encoding, and inside a `<script>` element.
fn literal(units: impl Iterator<Item = u16>) -> String {
    let mut text = String::from('"');
    for unit in units {
        let _ = match u8::try_from(unit) {
            Ok(byte @ (b'"' | b'\\')) => write!(text, "\\{}", char::from(byte)),
            Ok(b'\n') => text.write_str("\\n"),
            Ok(byte @ b' '..=b'~') if byte != b'<' => text.write_char(byte.into()),
            Ok(byte) => write!(text, "\\x{byte:02x}"),
            Err(_) => write!(text, "\\u{unit:04x}"),
        };
    }
    text + "\""
}
