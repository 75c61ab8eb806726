//! Why a build or a conversion stops, and its wording.

use std::io;
use std::path::PathBuf;

use super::bytes_text;
use crate::document::{Problem, WireError};
use crate::eval::NodeError;
use crate::field::Cancelled;
use crate::io::WriteError;
use crate::io::path::PathError;
use crate::io::transaction::NotMade;

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    // These are found before any work is done.
    #[error("the graph has no terrain or export node yet, so there is nothing to build")]
    NothingToBuild,
    #[error("node \"{node}\" has nothing wired to it")]
    NothingWired { node: String },
    #[error(transparent)]
    Graph(#[from] Box<Problem>),
    #[error(transparent)]
    Wire(#[from] WireError),
    #[error("{} × {} tiles is more than the limit of {limit}", tiles[0], tiles[1])]
    TooManyTiles { tiles: [u32; 2], limit: u64 },
    #[error(
        "{} × {} samples are too few for {} × {} tiles",
        samples[0], samples[1], tiles[0], tiles[1]
    )]
    TooFewSamples { samples: [u32; 2], tiles: [u32; 2] },
    #[error(
        "{width} × {height} samples is above the limit of 65,537 squared for one file; build it \
         with --tiles"
    )]
    FileTooLarge { width: usize, height: usize },
    #[error(
        "this build needs about {} of memory, and the limit is {}; raise --memory{}",
        bytes_text(*needed_bytes),
        bytes_text(*limit_bytes),
        if *has_mesh { ", or cut the mesh into tiles" } else { "" }
    )]
    TooLittleMemory {
        needed_bytes: usize,
        limit_bytes: usize,
        has_mesh: bool,
    },
    #[error(
        "a build of {columns} × {rows} samples needs more memory than this tab has. Lower the \
         resolution, or save the graph and build it in the desktop program"
    )]
    TooLargeForTab { columns: u32, rows: u32 },
    #[error(
        "Godot's vertices are at most 100 m apart, so this world needs a resolution of at least {least_columns}"
    )]
    GodotSpacing { least_columns: u32 },
    #[error(
        "Godot takes at most 32 × 32 regions of 64 to 2048 samples, 0.25 to 100 m apart, and this world cannot be cut so; change its size, its resolution or its tiles"
    )]
    GodotRegions,
    #[error("{} would replace {}, which the input needs; choose another name", path.display(), sidecar.display())]
    SharedSidecar { path: PathBuf, sidecar: PathBuf },
    #[error("cannot write {}: {cause}", path.display())]
    BadPath { path: PathBuf, cause: PathError },
    #[error(
        "{} is not a heightmap format; for a mesh, import the file in a graph and export that",
        path.display()
    )]
    NotAHeightmap { path: PathBuf },
    #[error(
        "the build would overwrite {}, which node \"{node}\" reads; choose another folder or name",
        path.display()
    )]
    OverwritesImport { path: PathBuf, node: String },
    #[error("{} leads out of the output folder through a link", path.display())]
    LeavesFolder { path: PathBuf },
    #[error("two outputs would both be written to {}; rename one", path.display())]
    SamePath { path: PathBuf },

    #[error(transparent)]
    Node(#[from] NodeError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    NotInPlace(#[from] NotMade),
    #[error("cannot write scratch files in {}: {cause}", folder.display())]
    Scratch { folder: PathBuf, cause: io::Error },
    #[error(
        "{} would be clipped: the land there passes the automatic range, which one tile of so \
         large a world cannot widen alone; build all the tiles in one run, or set a \"range\"",
        path.display()
    )]
    TileOutgrowsRange { path: PathBuf },
    #[error("{} does not read back as its manifest says: {cause}", path.display())]
    ReadBack { path: PathBuf, cause: Mismatch },
    #[error("the build was cancelled")]
    Cancelled(#[from] Cancelled),
}

/// How a file that has been written differs from the land.
#[derive(Debug, thiserror::Error)]
pub enum Mismatch {
    #[error(transparent)]
    Unreadable(#[from] io::Error),
    #[error("it is not listed")]
    Unlisted,
    #[error("its size or its place is another")]
    Extent,
    #[error("it is up to {error_m} m from the land")]
    Heights { error_m: f64 },
    #[error("row {row} holds other values")]
    Row { row: usize },
    #[error("it holds other points")]
    Points,
}
