//! From a file's bytes to text with Unix line ends.

use std::borrow::Cow;

use anyhow::{Result, ensure};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// Numbers and separators are the same in all of these, so a wrong guess only garbles the names of columns.
const CODE_PAGES: [&str; 13] = [
    "cp1252",
    "cp1251",
    "cp1250",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "windows-874",
    "gbk",
    "shift_jis",
    "euc-kr",
    "big5",
];

/// A file in a code page is read in the first that shows one of the `names` that are not ASCII.
pub fn decode(bytes: &[u8], names: &[String]) -> Result<String> {
    let is_workbook = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0");
    ensure!(!is_workbook, "this is a workbook or an archive, not a table in text; save it as CSV");
    let text = match Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) => encoding.decode(bytes).0,
        None => str::from_utf8(bytes).map_or_else(|_| in_code_page(bytes, names), Cow::Borrowed),
    };
    // DOS ends a file with Ctrl-Z, and joined files have a byte-order mark each.
    let text = text.trim_end_matches(['\x1a', '\0']).replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "");
    ensure!(8 * text.matches('\0').count() <= text.matches('\n').count() + 8, "this is not a table in text");
    Ok(text)
}

/// Digits in UTF-16 have a zero for every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let is_mostly_zero =
        |first: usize| 4 * bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count() > bytes.len();
    match (is_mostly_zero(0), is_mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

fn in_code_page<'a>(bytes: &'a [u8], names: &[String]) -> Cow<'a, str> {
    let mut texts =
        CODE_PAGES.iter().filter_map(|label| Encoding::for_label(label.as_bytes())).map(|e| e.decode(bytes).0);
    let foreign = names.iter().find(|name| !name.is_ascii()).map(|name| name.trim().to_lowercase());
    let showing = foreign.and_then(|name| texts.clone().find(|text| text.to_lowercase().contains(&name)));
    showing.or_else(|| texts.next()).unwrap_or_default()
}
