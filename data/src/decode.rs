//! Bytes to text: UTF-8, UTF-16 or GB18030, told by content.

use std::borrow::Cow;

use encoding_rs::{Encoding, GB18030, UTF_8, UTF_16BE, UTF_16LE};
use tiaowen_lang::{Diagnostic, text};

/// How much of a file is looked at for the zero bytes of UTF-16.
const SAMPLE: usize = 4096;

pub fn decode<'b>(bytes: &'b [u8], name: &str) -> Result<Cow<'b, str>, Diagnostic> {
    let marked = Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes).map(|encoding| (encoding, 0)));
    let (encoding, body) = match marked {
        Some((encoding, mark)) => (encoding, &bytes[mark..]),
        None => match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) => return without_zeros(text, name),
            None if is_damaged_utf8(bytes) => (UTF_8, bytes),
            None => (GB18030, bytes.strip_prefix(b"\x84\x31\x95\x33").unwrap_or(bytes)),
        },
    };
    match encoding.decode_without_bom_handling(body) {
        (text, false) => without_zeros(text, name),
        (text, true) => {
            let line = text.split('\u{fffd}').next().unwrap_or("").matches('\n').count() + 1;
            Err(not_text(name, line))
        }
    }
}

fn without_zeros<'b>(text: Cow<'b, str>, name: &str) -> Result<Cow<'b, str>, Diagnostic> {
    match memchr::memchr(0, &text.as_bytes()[..text.len().min(SAMPLE)]) {
        Some(at) => Err(not_text(name, text[..at].matches('\n').count() + 1)),
        None => Ok(text),
    }
}

fn not_text(name: &str, line: usize) -> Diagnostic {
    let message = text!(
        "{name}:{line}：不是 UTF-8、UTF-16 或 GB18030 编码的文本",
        "{name}:{line}: this is not text in UTF-8, UTF-16 or GB18030"
    );
    Diagnostic::error("encoding", message).help(text!("请另存为 UTF-8 编码", "save the file again as UTF-8"))
}

/// Digits and separators have a zero byte in UTF-16, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let ascii_on = |side: usize| pairs.clone().filter(|pair| pair[side] != 0 && pair[1 - side] == 0).count();
    let (little, big) = (ascii_on(0), ascii_on(1));
    (little.max(big) * 5 > pairs.len()).then_some(if little > big { UTF_16LE } else { UTF_16BE })
}

/// GB18030 is seldom valid UTF-8 for several Chinese characters on end.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    valid.chars().filter(|c| ('\u{4e00}'..='\u{9fff}').contains(c)).nth(3).is_some()
}
