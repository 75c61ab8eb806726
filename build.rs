//! Tells the program which source it was built from, and gives it an icon on Windows.

#![allow(
    clippy::disallowed_methods,
    reason = "this runs on the machine that builds"
)]

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

fn main() {
    hash_source();
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() == Ok("windows") {
        embed_resources();
    }
}

/// The cache on disk must never believe another build of the same version. It also goes by the names
/// of types, which are the compiler's.
fn hash_source() {
    let mut hasher = DefaultHasher::new();
    let inputs = ["src", "Cargo.toml", "Cargo.lock"];
    for input in inputs.into_iter().filter(|input| Path::new(input).exists()) {
        println!("cargo::rerun-if-changed={input}");
        hash_files(Path::new(input), &mut hasher);
    }
    let compiler = std::process::Command::new(std::env::var_os("RUSTC").unwrap_or_default())
        .arg("-V")
        .output();
    compiler.ok().map(|output| output.stdout).hash(&mut hasher);
    println!(
        "cargo::rustc-env=OROGRAPH_SOURCE_HASH={:x}",
        hasher.finish()
    );
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) {
    std::fs::read(path).ok().hash(hasher);
    let entries = std::fs::read_dir(path).into_iter().flatten().flatten();
    let mut inside: Vec<_> = entries.map(|entry| entry.path()).collect();
    inside.sort();
    for path in inside {
        hash_files(&path, hasher);
    }
}

fn embed_resources() {
    const ICON: &str = "assets/icon.ico";
    const MANIFEST: &str = "assets/windows.manifest";

    println!("cargo::rerun-if-changed={ICON}");
    println!("cargo::rerun-if-changed={MANIFEST}");
    let compiled = winresource::WindowsResource::new()
        .set("ProductName", "Orograph")
        .set("FileDescription", "Orograph")
        .set_icon(ICON)
        .set_manifest_file(MANIFEST)
        .compile();
    // The programs work without, so a missing resource compiler must not stop a build from source.
    if let Err(cause) = compiled {
        println!("cargo::warning=the programs will have no icon: {cause}");
    }
}
