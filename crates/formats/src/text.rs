//! Bytes to text.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Location};

/// Decodes the contents of `path`, without any byte-order mark.
pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<String, Error> {
    decode_as(path, bytes, None).map(|(text, _)| text)
}

/// The text, and whether any of it had to be taken for Windows-1252.
///
/// A byte-order mark outranks `stated`. Every Windows code page spells numbers and separators
/// alike, so the guess can only affect names.
pub(crate) fn decode_as(
    path: &Path,
    mut bytes: Vec<u8>,
    stated: Option<&'static Encoding>,
) -> Result<(String, bool), Error> {
    let (encoding, mark) = Encoding::for_bom(&bytes)
        .unwrap_or_else(|| (stated.or_else(|| unmarked_utf16(&bytes)).unwrap_or(UTF_8), 0));
    let (text, guessed) = if encoding == UTF_8 {
        bytes.drain(..mark);
        String::from_utf8(bytes).map_or_else(|e| (mend(e.as_bytes()), true), |text| (text, false))
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        let damaged = || format!("it is not valid {} text; is it cut short?", encoding.name());
        (text.ok_or_else(|| Location::new(path).invalid(damaged()))?.into_owned(), false)
    };
    let start = &text.as_bytes()[..text.len().min(1024)];
    let controls = start.iter().filter(|&&byte| byte < 9 || (14..26).contains(&byte)).count();
    if controls > 8 && controls * 16 > start.len() {
        return Err(Location::new(path).invalid("it is not text in UTF-8, UTF-16 or a code page"));
    }
    Ok((text, guessed))
}

/// UTF-16 of Latin text has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let mostly = |zero: usize| {
        2 * pairs().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count() > pairs().len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| mostly(zero)).map(|found| found.1)
}

/// Keeps what is UTF-8 and reads the rest as Windows-1252, which also serves a file that holds
/// both.
fn mend(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// `text` with every line ending in a line feed alone, or in CR LF.
pub(crate) fn with_line_feeds(text: String) -> String {
    let bytes = text.as_bytes();
    if text.match_indices('\r').any(|(at, _)| bytes.get(at + 1) != Some(&b'\n')) {
        return text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

/// `text` without the code fence that it keeps when copied from a web page. Lines keep their
/// numbers.
pub(crate) fn unfenced(text: &str) -> &str {
    let Some(fenced) = text.trim_start().strip_prefix("```") else { return text };
    let body = &fenced[fenced.find(['\n', '\r']).unwrap_or(fenced.len())..];
    body.trim_end().strip_suffix("```").unwrap_or(body)
}

/// `text` without padding, visible or not.
pub(crate) fn trim(text: &str) -> &str {
    if let [first, .., last] = text.as_bytes()
        && first.is_ascii_graphic()
        && last.is_ascii_graphic()
    {
        return text;
    }
    text.trim_matches(|c: char| {
        c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}')
    })
}

/// `text` in quotes for a message, cut to a readable length and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().filter(|c| !c.is_control()).take(60).collect();
    format!("`{shown}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}
