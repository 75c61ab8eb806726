//! A graph in the fragment of an address. That part is never sent to the host.

use std::io::{Read, Write};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use crate::document::{Document, OpenError};

const PREFIX: &str = "graph=";
/// Firefox takes no longer an address, and Chromium twice as much.
const MOST_LETTERS: usize = 1_000_000;
/// A short link could otherwise unpack into enough to hold up the page.
const MOST_TEXT_BYTES: usize = 4 << 20;

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("this graph is too large for a link; save it, and send the file")]
    TooLarge,
    #[error("the link is damaged or cut short, so its graph cannot be opened")]
    Damaged,
    #[error(transparent)]
    Open(#[from] OpenError),
}

pub fn fragment_of(document: &Document) -> Result<String, LinkError> {
    let text = document.to_text();
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::best());
    let packed = packer
        .write_all(text.as_bytes())
        .and_then(|()| packer.finish())
        .expect("memory can be written");

    let fragment = format!("{PREFIX}{}", URL_SAFE_NO_PAD.encode(packed));
    if fragment.len() > MOST_LETTERS || text.len() > MOST_TEXT_BYTES {
        return Err(LinkError::TooLarge);
    }
    Ok(fragment)
}

/// `None` if the fragment is not a graph's. Anyone may have made it, so it is read as a file is, and
/// brings no trust with it.
pub fn document_in(fragment: &str) -> Option<Result<Document, LinkError>> {
    fragment.strip_prefix(PREFIX).map(unpacked)
}

fn unpacked(letters: &str) -> Result<Document, LinkError> {
    let packed = URL_SAFE_NO_PAD
        .decode(letters)
        .map_err(|_| LinkError::Damaged)?;

    let mut text = Vec::new();
    ZlibDecoder::new(&packed[..])
        .take(MOST_TEXT_BYTES as u64 + 1)
        .read_to_end(&mut text)
        .map_err(|_| LinkError::Damaged)?;
    if text.len() > MOST_TEXT_BYTES {
        return Err(LinkError::TooLarge);
    }
    Ok(Document::from_file(Path::new("the link"), &text)?)
}
