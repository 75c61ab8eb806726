//! What the nodes that refine their work level by level share.

use crate::field::{Grid, Window};

/// The level on which a cascade serves a window: one as fine as the window, and never coarser than
/// the survey.
pub fn cascade_level(window: Window, survey: Grid) -> Grid {
    let level = window.grid.matching_level();
    if level.cells() > survey.cells() {
        level
    } else {
        survey
    }
}
