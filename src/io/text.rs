//! Text files as Windows and other programs save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark; anything else is read as
/// Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let encoding = match bytes {
        _ if Encoding::for_bom(bytes).is_some() => UTF_8,
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // `decode` follows a byte-order mark whatever encoding it is called on.
    let text = encoding.decode(bytes).0;
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// A number with a decimal point or a decimal comma.
pub fn parse_number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        text.replacen(',', ".", 1)
            .replacen('−', "-", 1)
            .parse()
            .ok()
    })
}
