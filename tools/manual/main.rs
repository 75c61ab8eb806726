//! Remakes the node reference, and the pictures of the gallery, the nodes and the other pages.
//! `cargo run --release --example manual` needs a GPU adapter; a software one will do.

mod reference;

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode};

use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;
use image::imageops::{self, FilterType};
use orograph::internals::document::examples::EXAMPLES;
use orograph::internals::document::{Document, Graph, Port};
use orograph::internals::eval::{Evaluator, LandPorts, Quality};
use orograph::internals::field::{Field, Progress, Window};
use orograph::internals::ops::color::Rgb;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn save(picture: &RgbImage, width: u32, path: &str) -> Outcome {
    let small = imageops::resize(
        picture,
        width,
        width * picture.height() / picture.width(),
        FilterType::CatmullRom,
    );
    std::fs::create_dir_all(Path::new(path).parent().ok_or("no folder")?)?;
    Ok(JpegEncoder::new_with_quality(std::fs::File::create(path)?, 80).encode_image(&small)?)
}

/// `orograph render` with these arguments.
fn render(arguments: &str, width: u32) -> Outcome<RgbImage> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("render.png");
    let mut command = Command::new(std::env::current_exe()?);
    let output = command
        .arg("render")
        .args(arguments.split(' '))
        .args(["--size", &format!("{width}x{}", width * 9 / 16), "--out"])
        .arg(&file)
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(image::open(file)?.into_rgb8())
}

/// What the editor's 2D view shows of a node.
fn map(evaluator: &mut Evaluator, graph: &Graph, port: Port, window: Window) -> Outcome<RgbImage> {
    let (land, _) = LandPorts::of(graph, port).evaluate(
        evaluator,
        graph,
        window,
        Quality::Final,
        &Progress::default(),
    )?;
    Ok(image_of(&land?.picture()))
}

fn image_of(planes: &[Field; 3]) -> RgbImage {
    let window = planes[0].window();
    let pixel = |x: u32, y: u32| {
        Rgb(planes
            .each_ref()
            .map(|plane| plane.at(x as usize, y as usize)))
        .bytes()
        .into()
    };
    RgbImage::from_fn(window.width as u32, window.height as u32, pixel)
}

/// Each type is pictured by the frozen node that bears its name.
fn node_pictures(evaluator: &mut Evaluator) -> Outcome {
    for file in std::fs::read_dir("tests/frozen")? {
        let Ok(document) = Document::open(&file?.path()) else {
            continue;
        };
        let graph = Graph::new(&document);
        for (node, vertex) in graph
            .vertices()
            .filter(|(_, vertex)| *vertex.name == *vertex.entry.type_id() && !vertex.can_upgrade)
        {
            let picture = map(
                evaluator,
                &graph,
                Port { node, output: 0 },
                graph.world.grid().level(320).whole(),
            )?;
            save(
                &picture,
                160,
                &format!("docs/images/nodes/{}.jpg", vertex.name),
            )?;
        }
    }
    Ok(())
}

fn erosion_pictures(evaluator: &mut Evaluator) -> Outcome {
    let plain = Document::parse(
        "format = 1\nnodes.before.type = 'fractal'\nnodes.it = { type = 'erosion', version = 2, inputs.height = 'before' }",
    )?;
    let mut picture = |document: &Document, address: &str, cells: u32, name: &str| {
        let graph = Graph::new(document);
        let window = Window {
            width: 1025,
            height: 1025,
            ..graph.world.grid().level(cells).whole()
        };
        save(
            &map(evaluator, &graph, graph.port(address)?, window)?,
            480,
            &format!("docs/images/erosion/{name}.jpg"),
        )
    };
    for (address, cells, name) in [
        ("before", 1024, "before"),
        ("it", 1024, "after"),
        ("it", 4096, "close"),
        ("it.flow", 1024, "flow"),
        ("it.wear", 1024, "wear"),
        ("it.rock", 1024, "rock"),
    ] {
        picture(&plain, address, cells, name)?;
    }

    // Each kind in a world of the size that shows it best.
    for (kind, size_m) in [
        ("alpine", 14_000),
        ("mountains", 10_000),
        ("desert", 16_000),
        ("canyon", 20_000),
        ("volcanic", 10_000),
        ("hills", 2000),
        ("lowland", 4000),
        ("badlands", 1000),
    ] {
        let sketch = format!(
            "type = 'fractal', feature_size = {}, height = {}",
            size_m / 2,
            size_m / 5
        );
        let nodes = format!(
            "sketch = {{ {sketch} }}\nit = {{ type = 'landscape', kind = '{kind}', inputs.height = 'sketch' }}"
        );
        let document = Document::parse(&format!(
            "format = 2\nworld.size = {size_m}\n[nodes]\n{nodes}"
        ))?;
        picture(&document, "it", 1024, kind)?;
    }
    Ok(())
}

/// The colour alone of each climate, on a land that suits it.
fn climate_pictures(evaluator: &mut Evaluator) -> Outcome {
    for (climate, kind, size_m) in [
        ("alpine", "alpine", 10_000),
        ("temperate", "hills", 3000),
        ("boreal", "lowland", 6000),
        ("tundra", "alpine", 10_000),
        ("mediterranean", "mountains", 8000),
        ("steppe", "desert", 8000),
        ("red_desert", "canyon", 10_000),
        ("sand_desert", "desert", 12_000),
        ("tropical", "mountains", 6000),
        ("volcanic", "volcanic", 10_000),
    ] {
        let graph = Graph::new(&Document::parse(&format!(
            "format = 2
             world.size = {size_m}
             [nodes]
             sketch.type = 'fractal'
             land = {{ type = 'landscape', kind = '{kind}', inputs.height = 'sketch' }}
             [nodes.it]
             type = 'biome'
             climate = '{climate}'
             inputs = {{ height = 'land', flow = 'land.flow', deposits = 'land.deposits', rock = 'land.rock' }}"
        ))?);
        let wants = [(
            graph.port("it.color")?,
            graph.world.grid().level(1024).whole(),
        )];
        let mut outcome =
            evaluator.evaluate(&graph, &wants, Quality::Final, &Progress::default())?;
        let color = outcome.values.remove(0)?.color().ok_or("no colour")?;
        save(
            &image_of(&color),
            640,
            &format!("docs/images/climates/{climate}.jpg"),
        )?;
    }
    Ok(())
}

/// Rivers on a coastal plain, and a world that wraps shown four times.
fn water_pictures(evaluator: &mut Evaluator) -> Outcome {
    let mut picture = |text: &str| {
        let graph = Graph::new(&Document::parse(text)?);
        map(
            evaluator,
            &graph,
            graph.port("it")?,
            graph.world.grid().whole(),
        )
    };

    let plain = picture(
        "format = 2
         world = { size = [8000, 5000], resolution = 2049 }
         [nodes]
         swells = { type = 'fractal', height = 14, feature_size = 2500 }
         plain = { type = 'expression', formula = 'a + 0.006 * y + 4', inputs.a = 'swells' }
         sea = { type = 'sea', version = 2, level = 0, beach_height = 0, cliffs = 0, inputs.height = 'plain' }
         it = { type = 'rivers', version = 2, inputs.height = 'sea' }",
    )?;
    save(&plain, 1100, "docs/images/rivers.jpg")?;

    let tile = picture(
        "format = 2
         world = { size = 6000, resolution = 1025, wrap = 'both' }
         [nodes]
         sketch = { type = 'fractal', feature_size = 3000, height = 900 }
         land = { type = 'landscape', inputs.height = 'sketch' }
         it = { type = 'rivers', version = 2, inputs.height = 'land' }",
    )?;
    let cells = tile.width() - 1;
    let repeated = RgbImage::from_fn(2 * cells, 2 * cells, |x, y| {
        *tile.get_pixel(x % cells, y % cells)
    });
    save(&repeated, 900, "docs/images/wrapped.jpg")
}

/// The large pictures of the README and the editor's page.
const VIEWS: [(&str, &str); 4] = [
    ("alpine", "graphs/alpine.oro"),
    ("canyon", "graphs/canyon.oro"),
    (
        "ground",
        "graphs/alpine.oro --view camera=fly --at -3130,-2420 --view altitude=884.6 --look 325,-3",
    ),
    ("sunset", "graphs/volcanic_island.oro --sun 20,3 --look 5,4"),
];

fn main() -> Outcome<ExitCode> {
    // `render` runs this same program, so that no other binary need be built first.
    if std::env::args().len() > 1 {
        return Ok(orograph::run_command_line());
    }
    std::env::set_current_dir(env!("CARGO_MANIFEST_DIR"))?;
    std::fs::write("docs/nodes.md", reference::text())?;
    let evaluator = &mut Evaluator::for_editing(1 << 30);
    node_pictures(evaluator)?;
    erosion_pictures(evaluator)?;
    climate_pictures(evaluator)?;
    water_pictures(evaluator)?;
    for (name, arguments) in VIEWS {
        save(
            &render(arguments, 1600)?,
            1600,
            &format!("docs/images/{name}.jpg"),
        )?;
    }
    for name in EXAMPLES.iter().map(|example| example.name) {
        save(
            &render(&format!("graphs/{name}.oro"), 960)?,
            640,
            &format!("assets/gallery/{name}.jpg"),
        )?;
    }
    Ok(ExitCode::SUCCESS)
}
