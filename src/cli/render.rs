//! `render`.

use std::sync::Arc;

use super::arguments::Render;
use super::output::{Stop, print};
use super::progress;
use crate::document::view::Travel;
use crate::document::{Document, Graph};
use crate::eval::{Evaluator, LandPorts, Quality};
use crate::field::{Progress, Window};
use crate::io::write::picture;
use crate::node::Setting;
use crate::render::{
    Camera, Effort, FrameOptions, Gpu, LandTextures, Renderer, Scene, close_up_window,
    roaming_window,
};

/// Beyond this the whole land is shown coarser, and only the close-up at the world's resolution.
const WHOLE_CELLS: u32 = 4096;
const CLOSE_UP_SIDE: i32 = 2048;

fn apply_view(options: &Render, document: &mut Document) -> Result<(), Stop> {
    let mut settings: Vec<(&str, Setting)> = Vec::new();
    if let Some([azimuth, elevation]) = options.sun {
        settings.extend([
            ("sun_azimuth", azimuth.into()),
            ("sun_elevation", elevation.into()),
        ]);
        settings.push(("baked_light", Setting::Toggle(false)));
    }
    if let Some([heading, pitch]) = options.look {
        settings.extend([("heading", heading.into()), ("pitch", pitch.into())]);
    }
    if let Some(position) = options.at {
        settings.extend([("position", position.into()), ("altitude", "auto".into())]);
    }
    settings.extend(
        options
            .distance
            .map(|distance| ("distance", distance.into())),
    );
    for (key, value) in settings {
        document.set_view(key, &value)?;
    }

    for change in &options.view {
        let (key, value) = change
            .split_once('=')
            .ok_or_else(|| Stop::Usage(format!("--view takes KEY=VALUE, not \"{change}\"")))?;
        Setting::typed(value, |value| document.set_view(key.trim(), value))?;
    }
    Ok(())
}

fn scene(
    options: &Render,
    document: &Document,
    graph: &Graph,
    largest_texture: usize,
    progress: &Progress,
) -> Result<Scene, Stop> {
    let port = match options.node.as_deref() {
        Some(address) => graph.index_of(address).map_or_else(
            || graph.port(address),
            |node| Ok(crate::document::Port { node, output: 0 }),
        )?,
        None => LandPorts::default_port(graph)
            .ok_or_else(|| Stop::Failed("the graph has nothing to show".to_owned()))?,
    };
    if let Some(problem) = graph[port.node].problems.first() {
        return Err(problem.into());
    }

    let ports = LandPorts::of(graph, port);
    let build = graph.world.grid();
    let view = document.view();
    let mut evaluator = Evaluator::for_building(1 << 30);
    let mut textures =
        |ports: LandPorts, window: Window, progress: Progress| -> Result<Arc<LandTextures>, Stop> {
            let (land, _) =
                ports.evaluate(&mut evaluator, graph, window, Quality::Final, &progress)?;
            Ok(Arc::new(LandTextures::new(&land?, largest_texture)))
        };
    let whole = match build.cells() {
        cells if view.camera != Travel::Orbit && ports.is_endless(graph) => roaming_window(
            build,
            view.position.into(),
            cells.next_power_of_two().clamp(256, 2048),
        ),
        ..=WHOLE_CELLS => build.whole(),
        _ => build.level(WHOLE_CELLS / 2).whole(),
    };
    let mut scene = Scene {
        whole: textures(ports, whole, progress.part(0, 2))?,
        close_up: None,
    };
    let camera = Camera::new(
        &view,
        &scene,
        f64::from(options.size[0]) / f64::from(options.size[1]),
    );
    let close_up = close_up_window(&scene, &camera, build, CLOSE_UP_SIDE);
    scene.close_up = close_up
        .map(|window| textures(ports.without_plants(), window, progress.part(1, 2)))
        .transpose()?;
    Ok(scene)
}

pub fn render(options: &Render) -> Result<(), Stop> {
    let format = picture::format_of(&options.out)
        .map_err(|cause| Stop::Usage(format!("cannot write {}: {cause}", options.out.display())))?;
    let mut document = options.variation.document()?;
    apply_view(options, &mut document)?;
    let graph = options.variation.sound_graph(&document)?;

    // Adapters of one machine have much the same limits, so the land is prepared only for the first.
    let largest_texture = Gpu::on_any_adapter(|gpu| Ok(gpu.largest_texture()))?;
    let scene =
        progress::showing(|progress| scene(options, &document, &graph, largest_texture, progress))?;
    let frame = FrameOptions {
        view: &document.view(),
        size: options.size,
        effort: options
            .quality
            .grade()
            .map_or(Effort::Full, |grade| grade.effort),
        brush: None,
        camera_on: None,
    };
    let image = Gpu::on_any_adapter(|gpu| {
        let mut renderer = Renderer::new(gpu);
        renderer.set_quality(options.quality);
        renderer.picture(&scene, &frame)
    })?;
    picture::save(&image, format, &options.out)?;
    print(&options.out.display().to_string())
}
