//! Orograph as a library, with no graphics stack: `cargo run --release --no-default-features
//! --example build_a_map`.

fn main() -> Result<(), orograph::Error> {
    let mut graph = orograph::Graph::open("alpine")?;
    graph.set_world("resolution", "513")?;
    graph.set("carved", "strength", "1.5")?;

    let heights = graph.evaluate("carved")?;
    let summit_m = heights.channels()[0]
        .iter()
        .copied()
        .fold(f32::MIN, f32::max);
    println!("the summit is at {summit_m:.0} m");

    for file in graph.build("out")? {
        println!("wrote {}", file.display());
    }
    Ok(())
}
