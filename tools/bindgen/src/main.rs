//! Writes the script that joins the web program to its page. `tools/release web` runs it. The usual
//! command must be installed at just the crate's version, and brings a TLS stack with it.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [program, folder] = &arguments[..] else {
        return Err("usage: bindgen-for-web PROGRAM.wasm FOLDER".into());
    };
    Bindgen::new()
        .input_path(program)
        .out_name("orograph")
        .web(true)?
        .remove_name_section(true)
        .generate(folder)?;
    Ok(())
}
