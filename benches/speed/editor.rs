//! How soon the editor answers, and what a frame of the 3D view costs.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use eframe::egui::{Event, PointerButton, vec2};
use orograph::internals::document::{Document, Graph};
use orograph::internals::eval::{Evaluator, LandPorts, Quality};
use orograph::internals::field::Progress;
use orograph::internals::render::{Effort, FrameOptions, Gpu, LandTextures, Renderer, Scene};

use crate::builds::FIXED_GRAPH;
use crate::headless::{Headless, median};
use crate::{compare, race};

/// The median milliseconds from an edit of the node `base` to a new preview, and to one of 513².
pub fn after_an_edit(graph: &Path) -> [f64; 2] {
    let home = tempfile::tempdir().unwrap();
    let mut headless = Headless::new(home.path(), Some(graph));
    let mut times = [Vec::new(), Vec::new()];
    for round in 0..5 {
        headless.run_until(|editor| editor.preview.is_idle());
        let old = headless.editor.preview.whole.as_ref().unwrap().land.clone();
        let start = Instant::now();
        headless
            .editor
            .session
            .edit(|document| document.set("base", "height", &f64::from(1900 + round).into()))
            .unwrap();
        for (times, width) in times.iter_mut().zip([0, 513]) {
            headless.run_until(|editor| {
                editor.preview.whole.as_ref().is_some_and(|shown| {
                    !Arc::ptr_eq(&shown.land, &old)
                        && shown.land.relief.height.window().width >= width
                })
            });
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    times.map(median)
}

pub fn responses() {
    for graph in [FIXED_GRAPH, "alpine"] {
        let [first, fine] = after_an_edit(Path::new(graph));
        println!(
            "after an edit to the first node of {graph}: a new preview in {first:.0} ms, 513² in {fine:.0} ms"
        );
    }

    // Each also reads one far before it, by a wire that must find its way.
    let link = |index: usize| {
        format!(
            "n{} = {{ type = 'combine', position = [{}, {}], inputs = {{ a = 'n{index}', b = 'n{}' }} }}\n",
            index + 1,
            (index + 1) % 25 * 210,
            (index + 1) / 25 * 200,
            index.saturating_sub(index * 7 % 40)
        )
    };
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("many.oro");
    std::fs::write(
        &file,
        format!(
            "format = 1\nworld.resolution = 129\n[nodes]\nn0.type = 'fractal'\n{}",
            (0..199).map(link).collect::<String>()
        ),
    )
    .unwrap();
    let mut headless = Headless::new(home.path(), Some(&file));
    headless.run_until(|editor| editor.preview.is_idle());
    let still = median(
        (0..60)
            .map(|_| race(1, [&mut || headless.frame()])[0] * 1e3)
            .collect(),
    );
    let mut edit_and_draw = |round: u32| {
        headless
            .editor
            .session
            .edit(|document| document.set("n0", "height", &f64::from(round).into()))
            .unwrap();
        headless.frame();
    };
    let editing = median(
        (0..60)
            .map(|round| race(1, [&mut || edit_and_draw(round)])[0] * 1e3)
            .collect(),
    );

    let grip = headless.editor.canvas.node_rect("n112").unwrap().center();
    let press = Event::PointerButton {
        pos: grip,
        button: PointerButton::Primary,
        pressed: true,
        modifiers: Default::default(),
    };
    headless.frame_with(vec![Event::PointerMoved(grip)]);
    headless.frame_with(vec![press]);
    let mut drag = |round: u8| {
        headless.frame_with(vec![Event::PointerMoved(
            grip + vec2(1.0, 0.3) * f32::from(round),
        )])
    };
    let dragging = median(
        (10..70)
            .map(|round| race(1, [&mut || drag(round)])[0] * 1e3)
            .collect(),
    );
    assert_ne!(
        headless.editor.canvas.node_rect("n112").unwrap().center(),
        grip
    );
    println!(
        "a frame with 200 nodes and 398 wires in view: {still:.1} ms, {editing:.1} ms with an edit, and {dragging:.1} ms in a drag"
    );
}

pub fn frames() {
    let gpu = match Gpu::on_any_adapter(Ok) {
        Ok(gpu) => gpu,
        Err(reason) => return println!("DID NOT RUN: {reason}"),
    };
    let document = Document::open(Path::new(FIXED_GRAPH)).unwrap();
    let graph = Graph::new(&document);
    let view = document.view();
    let mut renderer = Renderer::new(gpu);
    let [(small, few), (large, many)] = [1024, 4096].map(|cells| {
        let ports = LandPorts::of(&graph, LandPorts::default_port(&graph).unwrap());
        let window = graph.world.grid().level(cells).whole();
        let land = ports
            .evaluate(
                &mut Evaluator::for_building(1 << 28),
                &graph,
                window,
                Quality::Final,
                &Progress::default(),
            )
            .unwrap()
            .0
            .unwrap();
        let scene = Scene {
            whole: Arc::new(LandTextures::new(&land, renderer.gpu().largest_texture())),
            close_up: None,
        };
        let frame = FrameOptions {
            view: &view,
            size: [1280, 720],
            effort: Effort::Modest,
            brush: None,
            camera_on: None,
        };
        (
            race(4, [&mut || drop(renderer.picture(&scene, &frame).unwrap())])[0],
            renderer.triangles,
        )
    });
    compare("a frame at 4097²", large, "1025²", small);
    println!("triangles: {many} and {few}");
}
