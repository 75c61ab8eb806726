//! A document or a graph on its way to a worker that shares no memory. Both go as the text of a file,
//! so the nodes may be numbered otherwise when they arrive.

use std::path::PathBuf;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Document, Graph};
use crate::io::network::AllowedHosts;

/// With what a file does not hold.
#[derive(Serialize, Deserialize)]
struct Sent {
    text: String,
    folder: PathBuf,
    allowed_hosts: AllowedHosts,
    entered_group: Option<String>,
}

impl Serialize for Document {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let sent = Sent {
            text: self.to_text(),
            folder: self.folder.clone(),
            allowed_hosts: self.allowed_hosts.clone(),
            entered_group: self.entered_group().map(str::to_owned),
        };
        sent.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Document {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let sent = Sent::deserialize(deserializer)?;
        let mut document = Self::parse(&sent.text).map_err(D::Error::custom)?;
        document.folder = sent.folder;
        document.allowed_hosts = sent.allowed_hosts;
        Ok(document.entered(sent.entered_group.as_deref()))
    }
}

impl Serialize for Graph {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.document().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Graph {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::new(&Document::deserialize(deserializer)?))
    }
}
