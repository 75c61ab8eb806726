//! The graphs that are built in.

use std::path::Path;

use super::{Document, OpenError};
use crate::node::did_you_mean;
use crate::platform::fs;

pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
    /// A JPEG.
    pub picture: &'static [u8],
}

macro_rules! examples {
    ($($name:literal),+) => {
        &[$(Example {
            name: $name,
            text: include_str!(concat!("../../graphs/", $name, ".oro")),
            picture: include_bytes!(concat!("../../assets/gallery/", $name, ".jpg")),
        }),+]
    };
}

/// The first is the default.
pub static EXAMPLES: &[Example] = examples!(
    "alpine",
    "valley",
    "kingdom",
    "canyon",
    "volcanic_island",
    "desert_dunes",
    "farmland",
    "fjords",
    "badlands",
    "glacial_valley",
    "desert_range",
    "soil_hills",
    "karst",
    "moon",
    "planet",
    "wood_and_marble",
    "classic"
);

impl Example {
    pub fn document(&self) -> Document {
        Document::parse(self.text).expect("a test opens every example")
    }

    /// The comment on its first line.
    pub fn about(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches(['#', ' '])
    }
}

/// The example that a command line means, unless there is a file of that name.
pub fn named(graph: &Path) -> Option<&'static Example> {
    EXAMPLES
        .iter()
        .find(|example| graph.as_os_str().eq_ignore_ascii_case(example.name) && !fs::is_file(graph))
}

/// Opens a file, or an example by its name.
pub fn open(graph: &Path) -> Result<Document, OpenError> {
    if let Some(example) = named(graph) {
        return Ok(example.document());
    }
    if !fs::exists(graph) && graph.extension().is_none() {
        let name = graph.to_string_lossy().into_owned();
        let hint = did_you_mean(&name, EXAMPLES.iter().map(|example| example.name));
        return Err(OpenError::NoSuchGraph { name, hint });
    }
    Document::open(graph)
}
