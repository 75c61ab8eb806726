//! The storage of large fields, used again.
//!
//! The system takes back a large allocation when it is freed, and must find and clear every page of
//! the next. That costs as much as a cheap kernel does.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Allocators reuse anything smaller by themselves.
const FEWEST_SAMPLES: usize = 1 << 18;
/// Windows differ by their margins, so a new buffer has room for this share more, and a spare one
/// serves a field up to twice that share smaller.
const SLACK: usize = 12;

struct Shelf {
    /// The oldest first.
    buffers: VecDeque<Vec<f32>>,
    /// The sum of the limits of all the [`Spares`] that exist.
    limit_bytes: usize,
}

static SHELF: Mutex<Shelf> = Mutex::new(Shelf {
    buffers: VecDeque::new(),
    limit_bytes: 0,
});

fn shelf() -> MutexGuard<'static, Shelf> {
    SHELF.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shelf {
    fn bytes(&self) -> usize {
        self.buffers.iter().map(Vec::capacity).sum::<usize>() * size_of::<f32>()
    }

    /// Returns what it gives up, so that the caller can free that outside the lock.
    fn trim_to(&mut self, bytes: usize) -> Vec<Vec<f32>> {
        let mut surplus = Vec::new();
        while self.bytes() > bytes {
            surplus.extend(self.buffers.pop_front());
        }
        surplus
    }
}

/// While one exists, the storage of dropped fields is kept for new ones.
pub struct Spares {
    limit_bytes: usize,
}

impl Spares {
    pub fn keep(limit_bytes: usize) -> Self {
        shelf().limit_bytes += limit_bytes;
        Self { limit_bytes }
    }
}

impl Drop for Spares {
    fn drop(&mut self) {
        let mut shelf = shelf();
        shelf.limit_bytes -= self.limit_bytes;
        let limit_bytes = shelf.limit_bytes;
        shelf.trim_to(limit_bytes);
    }
}

/// Room for `count` samples, of which the caller must write every one.
pub fn buffer(count: usize) -> Vec<f32> {
    used(count).unwrap_or_else(|| zeros(count))
}

/// Room for `count` samples that still holds another field's.
pub(super) fn used(count: usize) -> Option<Vec<f32>> {
    if count < FEWEST_SAMPLES {
        return None;
    }
    let fits = |spare: &Vec<f32>| (count..=count + 2 * count / SLACK).contains(&spare.capacity());
    let mut spare = {
        let mut shelf = shelf();
        let index = shelf.buffers.iter().rposition(fits)?;
        shelf.buffers.remove(index)?
    };
    spare.resize(count, 0.0);
    Some(spare)
}

pub(super) fn zeros(count: usize) -> Vec<f32> {
    if count < FEWEST_SAMPLES {
        return vec![0.0; count];
    }

    // As much is given up as is about to be taken, so spares never raise the peak of fields' memory.
    let mut shelf = shelf();
    let slack = if shelf.limit_bytes > 0 {
        count / SLACK
    } else {
        0
    };
    let left_bytes = shelf.bytes().saturating_sub(count * size_of::<f32>());
    let surplus = shelf.trim_to(left_bytes);
    drop(shelf);
    drop(surplus);

    let mut zeros = vec![0.0; count + slack];
    zeros.truncate(count);
    zeros
}

/// A field's samples.
pub struct Storage(pub Vec<f32>);

impl Drop for Storage {
    fn drop(&mut self) {
        if self.0.len() < FEWEST_SAMPLES {
            return;
        }
        let mut shelf = shelf();
        shelf.buffers.push_back(std::mem::take(&mut self.0));
        let limit_bytes = shelf.limit_bytes;
        let surplus = shelf.trim_to(limit_bytes);
        drop(shelf);
        drop(surplus);
    }
}
