//! Memory that evaluation does not need, and is quicker with.

use crate::field::Spares;

/// More than these make nothing quicker: the world-wide steps of a large graph, the rim of one block
/// of a build, and all the fields of one block.
const MOST_AHEAD_BYTES: usize = 128 << 20;
const MOST_PIECE_BYTES: usize = 512 << 20;
const MOST_SPARE_BYTES: usize = 1 << 30;

#[derive(Clone, Copy, Debug, Default)]
pub struct Leeway {
    /// For steps that run ahead of their turn.
    pub(super) ahead_bytes: usize,
    /// For the parts of levels that neighbouring windows share.
    pub(super) piece_bytes: usize,
    /// For the storage of dropped fields.
    spare_bytes: usize,
}

impl Leeway {
    pub fn within(bytes: usize) -> Self {
        let ahead_bytes = (bytes / 4).min(MOST_AHEAD_BYTES);
        let piece_bytes = (bytes / 2).min(MOST_PIECE_BYTES);
        Self {
            ahead_bytes,
            piece_bytes,
            spare_bytes: (bytes - ahead_bytes - piece_bytes).min(MOST_SPARE_BYTES),
        }
    }

    /// For when memory is short. Pieces save by far the most time for their size.
    pub fn for_pieces_within(bytes: usize) -> Self {
        Self {
            piece_bytes: bytes.min(MOST_PIECE_BYTES),
            ..Self::default()
        }
    }

    /// Keeps fields' storage from one evaluation to the next, for as long as the result is held.
    pub fn keep_spares(self) -> Spares {
        Spares::keep(self.spare_bytes)
    }

    pub fn bytes(self) -> usize {
        self.ahead_bytes + self.piece_bytes + self.spare_bytes
    }
}
