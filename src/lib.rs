//! Orograph builds terrain from a graph of nodes. As a library it loads a graph, sets parameters,
//! evaluates outputs and builds files, and with `default-features = false` it needs no graphics
//! stack.
//!
//! ```
//! let mut graph = orograph::Graph::parse("format = 1\n[nodes.hills]\ntype = \"fractal\"")?;
//! graph.set("hills", "height", "300")?;
//! graph.set_world("resolution", "65")?;
//! let map = graph.evaluate("hills")?;
//! assert_eq!((map.width(), map.height(), map.channels().len()), (65, 65, 1));
//! # Ok::<(), orograph::Error>(())
//! ```

// What only the editor uses is unused without it, and what only the command line uses in a browser.
#![cfg_attr(
    any(not(feature = "gui"), target_family = "wasm"),
    allow(dead_code, unused_imports)
)]

mod api;
#[cfg(not(target_family = "wasm"))]
mod cli;
mod document;
mod eval;
mod export;
mod field;
mod io;
mod node;
mod nodes;
mod ops;
mod platform;
#[cfg(feature = "gui")]
mod render;
#[cfg(feature = "gui")]
mod ui;

pub use api::{Error, Graph, Map};

/// The `orograph` program. It is public only so that the binary can call it.
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    cli::main()
}

/// The `orograph-editor` program, likewise.
#[cfg(feature = "gui")]
#[doc(hidden)]
pub fn run_editor() -> std::process::ExitCode {
    #[cfg(not(target_family = "wasm"))]
    return cli::editor_main();
    #[cfg(target_family = "wasm")]
    return ui::run();
}

/// For this package's own tests, benchmarks and tools. Nothing here is supported.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! expose {
        ($($layer:ident),+) => { $(pub mod $layer { pub use crate::$layer::*; })+ };
    }
    expose!(
        document, eval, export, field, io, node, nodes, ops, platform
    );
    #[cfg(feature = "gui")]
    expose!(render, ui);
}
