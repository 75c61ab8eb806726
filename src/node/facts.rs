//! A node's private work that is not a map, whatever its type.

use std::any::{Any, type_name};
use std::sync::{Arc, OnceLock};

use serde::de::DeserializeOwned;
use serde::ser::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::field::stored::Bytes;

type Held = Arc<dyn Any + Send + Sync>;

#[derive(Clone, Debug)]
pub struct Facts {
    form: Form,
    /// The memory that they take.
    pub bytes: usize,
}

#[derive(Clone, Debug)]
enum Form {
    /// They cannot be written to disk.
    Fleeting(Held),
    Made {
        held: Held,
        type_name: &'static str,
        encode: fn(&Held) -> Option<Vec<u8>>,
    },
    Read(Arc<Read>),
}

/// Only the node that asks for them knows their type, so they are decoded then.
#[derive(Debug)]
struct Read {
    type_name: String,
    encoded: Vec<u8>,
    held: OnceLock<Held>,
}

impl Facts {
    pub fn new<T: Serialize + Any + Send + Sync>(facts: T, bytes: usize) -> Self {
        let form = Form::Made {
            held: Arc::new(facts),
            type_name: type_name::<T>(),
            encode: |held| postcard::to_stdvec(held.downcast_ref::<T>()?).ok(),
        };
        Self { form, bytes }
    }

    pub fn fleeting(facts: impl Any + Send + Sync, bytes: usize) -> Self {
        Self {
            form: Form::Fleeting(Arc::new(facts)),
            bytes,
        }
    }

    /// What [`Self::new`] was given, if it is a `T`.
    pub fn get<T: DeserializeOwned + Any + Send + Sync>(&self) -> Option<Arc<T>> {
        let held = match &self.form {
            Form::Made { held, .. } => held,
            Form::Read(read) if read.type_name == type_name::<T>() => read.held.get_or_init(|| {
                let facts = postcard::from_bytes::<T>(&read.encoded);
                Arc::new(facts.expect("this program wrote them, and their checksum holds"))
            }),
            Form::Read(_) | Form::Fleeting(_) => return None,
        };
        held.clone().downcast().ok()
    }

    /// What [`Self::fleeting`] was given, if it is a `T`.
    pub fn get_fleeting<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        match &self.form {
            Form::Fleeting(held) => held.clone().downcast().ok(),
            Form::Made { .. } | Form::Read(_) => None,
        }
    }
}

impl Serialize for Facts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let refused = || S::Error::custom("these facts cannot be written");
        match &self.form {
            Form::Fleeting(_) => Err(refused()),
            Form::Made {
                held,
                type_name,
                encode,
            } => {
                let encoded = encode(held).ok_or_else(refused)?;
                (type_name, Bytes(&encoded)).serialize(serializer)
            }
            Form::Read(read) => (&read.type_name, Bytes(&read.encoded)).serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Facts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (type_name, encoded) = <(String, &[u8])>::deserialize(deserializer)?;
        let read = Read {
            type_name,
            encoded: encoded.to_vec(),
            held: OnceLock::new(),
        };
        // They will be held both encoded and decoded.
        Ok(Self {
            form: Form::Read(Arc::new(read)),
            bytes: 2 * encoded.len(),
        })
    }
}
