//! Fields as the cache on disk holds them and a worker sends them: their very bits, in one run.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Field, Window};

/// Written in one piece, where a plain slice would go byte by byte.
pub struct Bytes<'a>(pub &'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

/// A list of plain data that is written and read likewise.
#[derive(Clone, Default)]
pub struct Run<T>(pub Vec<T>);

impl<T: bytemuck::Pod> Serialize for Run<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(bytemuck::cast_slice(&self.0))
    }
}

impl<'de, T: bytemuck::Pod> Deserialize<'de> for Run<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = <&[u8]>::deserialize(deserializer)?;
        Ok(Self(bytemuck::pod_collect_to_vec(bytes)))
    }
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.window(), Bytes(bytemuck::cast_slice(&self.to_vec()))).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Field {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (window, bytes) = <(Window, &[u8])>::deserialize(deserializer)?;
        let samples: Vec<f32> = bytemuck::pod_collect_to_vec(bytes);
        if Some(samples.len()) != window.width.checked_mul(window.height) {
            return Err(D::Error::custom("the samples do not fill their window"));
        }
        Ok(Self::new(window, samples))
    }
}
