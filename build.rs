//! Gives the Windows programs their icon, version and manifest.

fn main() {
    for input in ["build.rs", "assets/icon.ico", "assets/windows.manifest"] {
        println!("cargo::rerun-if-changed={input}");
    }
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("windows") {
        return;
    }

    let compiled = winresource::WindowsResource::new()
        .set("ProductName", "Orograph")
        .set("FileDescription", "Orograph")
        .set_icon("assets/icon.ico")
        .set_manifest_file("assets/windows.manifest")
        .compile();
    // They work without, so a missing resource compiler must not stop a build from source.
    if let Err(cause) = compiled {
        println!("cargo::warning=the programs will have no icon: {cause}");
    }
}
