//! Messages between two memories.
//!
//! An `Arc` that is marked `#[serde(with = "wire::shared")]` crosses only once, however many messages
//! hold it, and arrives as the same `Arc` each time. The receiver keeps it until the sender has let go.

use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::io::Write;
use std::sync::{Arc, Weak};

use serde::Serialize;
use serde::de::DeserializeOwned;

type Anything = dyn Any + Send + Sync;

/// What has been sent, by its address. The weak pointer keeps that from being used again.
#[derive(Default)]
pub struct Encoder(HashMap<usize, Weak<Anything>>);

/// What has come, by its address at the sender.
#[derive(Default)]
pub struct Decoder(HashMap<usize, Arc<Anything>>);

// serde gives a field no context, so an end of the wire lies here while it works.
thread_local! {
    static ENCODER: RefCell<Encoder> = RefCell::default();
    static DECODER: RefCell<Decoder> = RefCell::default();
}

impl Encoder {
    pub fn encode(&mut self, message: &impl Serialize, out: impl Write) -> postcard::Result<()> {
        let dropped = self.0.extract_if(|_, value| value.strong_count() == 0);
        let dropped: Vec<usize> = dropped.map(|(address, _)| address).collect();

        ENCODER.set(std::mem::take(self));
        let written = postcard::to_io(&(dropped, message), out);
        *self = ENCODER.take();
        written.map(drop)
    }
}

impl Decoder {
    /// It must be given every message of one [`Encoder`], in order.
    pub fn decode<T: DeserializeOwned>(&mut self, bytes: &[u8]) -> postcard::Result<T> {
        let (dropped, rest): (Vec<usize>, &[u8]) = postcard::take_from_bytes(bytes)?;
        for address in dropped {
            self.0.remove(&address);
        }

        DECODER.set(std::mem::take(self));
        let message = postcard::from_bytes(rest);
        *self = DECODER.take();
        message
    }
}

pub mod shared {
    use std::sync::Arc;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Anything, DECODER, ENCODER};

    pub fn serialize<T, S>(value: &Arc<T>, serializer: S) -> Result<S::Ok, S::Error>
    where
        T: Serialize + Send + Sync + 'static,
        S: Serializer,
    {
        let address = Arc::as_ptr(value).addr();
        let weak = Arc::downgrade(value);
        let is_new = ENCODER.with_borrow_mut(|sent| sent.0.insert(address, weak).is_none());
        (address, is_new.then_some(&**value)).serialize(serializer)
    }

    pub fn deserialize<'de, T, D>(deserializer: D) -> Result<Arc<T>, D::Error>
    where
        T: Deserialize<'de> + Send + Sync + 'static,
        D: Deserializer<'de>,
    {
        let (address, value) = <(usize, Option<T>)>::deserialize(deserializer)?;
        let held: Option<Arc<Anything>> = DECODER.with_borrow_mut(|received| {
            if let Some(value) = value {
                received.0.insert(address, Arc::new(value));
            }
            received.0.get(&address).cloned()
        });
        held.and_then(|held| held.downcast().ok())
            .ok_or_else(|| D::Error::custom("a shared value was never sent"))
    }
}
