//! How a source map speaks of a source: by URL, and with columns in UTF-16 units.

use std::fmt::Write;

/// A path as a URL reference. One that is a URL already stays as it is.
pub fn url(path: &str) -> String {
    let has_scheme = path.split_once("://").is_some_and(|(scheme, _)| scheme.len() > 1 && !scheme.contains('/'));
    if has_scheme {
        return path.to_owned();
    }
    let is_on_drive = matches!(path.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..]);
    let mut url = String::from(if is_on_drive { "file:///" } else { "" });
    for (index, byte) in path.bytes().enumerate() {
        if byte.is_ascii_alphanumeric() || b"-._~/+@,=!$&'()*;".contains(&byte) || (is_on_drive && index == 1) {
            url.push(byte.into());
        } else {
            let _ = write!(url, "%{byte:02X}");
        }
    }
    url
}

/// Converts the columns of one text from bytes.
#[derive(Default)]
pub struct Columns {
    /// For each character outside ASCII: its line, the column of its end, and how many more bytes than
    /// units the line has up to there.
    surpluses: Vec<(u32, u32, u32)>,
}

impl Columns {
    pub fn of(text: &str) -> Self {
        let mut surpluses = Vec::new();
        for (line, number) in text.split('\n').zip(0..).filter(|(line, _)| !line.is_ascii()) {
            let (mut end, mut surplus) = (0, 0);
            for letter in line.chars() {
                // This one stands for a byte that was not UTF-8, as in a Latin-1 file.
                let bytes = if letter == char::REPLACEMENT_CHARACTER { 1 } else { letter.len_utf8() as u32 };
                end += bytes;
                if bytes > 1 {
                    surplus += bytes - letter.len_utf16() as u32;
                    surpluses.push((number, end, surplus));
                }
            }
        }
        Columns { surpluses }
    }

    pub fn in_units(&self, line: u32, column: u32) -> u32 {
        let after = self.surpluses.partition_point(|&(other, end, _)| (other, end) <= (line, column));
        let last = self.surpluses[..after].last().filter(|&&(other, ..)| other == line);
        column - last.map_or(0, |&(.., surplus)| surplus)
    }
}
