//! What an imported file says of itself, and the offer to fit the world to it.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui;
use serde::{Deserialize, Serialize};

use crate::document::{Graph, MAX_RESOLUTION, Vertex};
use crate::field::Progress;
use crate::io::read::{Options, Raster, Unit};
use crate::io::{self, Stamp};
use crate::node::role::ImportRole;
use crate::node::{AUTO, Role, Setting};
use crate::platform::{Outbox, Service, Worker};
use crate::ui::background::ask;
use crate::ui::session::Session;
use crate::ui::theme;

/// A file with no unit is offered a relief of the world's width over this, as in mountains.
const WIDTHS_PER_RELIEF: f64 = 8.0;
const HIGHEST_RELIEF_M: f64 = 9000.0;

#[derive(Serialize, Deserialize)]
pub struct Facts {
    samples: [usize; 2],
    cell_m: Option<[f64; 2]>,
    has_no_unit: bool,
    lines: Vec<String>,
}

impl Facts {
    fn of(raster: &Raster) -> Self {
        let range = raster.range();
        let unit = if raster.unit == Unit::Metres {
            " m"
        } else {
            ", in no stated unit"
        };
        let mut lines = vec![format!(
            "{} × {} samples, from {:.1} to {:.1}{unit}, with {} voids.",
            raster.width,
            raster.height,
            range.low,
            range.high,
            raster.void_count()
        )];
        if let Some(crs) = raster.crs() {
            lines.push(format!(
                "It lies in {}, and so does what is built from it.",
                crs.name()
            ));
        }

        Self {
            samples: [raster.width, raster.height],
            cell_m: raster.cell_m,
            has_no_unit: raster.unit != Unit::Metres && range.high < 1.5,
            lines,
        }
    }

    /// The ground that the file covers, to a millimetre. With no cell size, only its shape is
    /// known.
    fn size_m(&self, world_width_m: f64) -> [f64; 2] {
        let cells = self.samples.map(|count| count.max(2) as f64 - 1.0);
        let cell_m = self.cell_m.unwrap_or([world_width_m / cells[0]; 2]);
        [0, 1].map(|axis| (cell_m[axis] * cells[axis] * 1000.0).round() / 1000.0)
    }
}

pub struct FileReader(Outbox<Option<Facts>>);

impl Service for FileReader {
    const NAME: &'static str = "import";
    /// A graph, and the path of an import in it.
    type Request = (Arc<Graph>, Arc<str>);
    type Reply = Option<Facts>;

    fn new(outbox: Outbox<Option<Facts>>) -> Self {
        Self(outbox)
    }

    fn serve(&mut self, (graph, path): Self::Request, _: &Progress) {
        let raster = match graph.index_of(&path).map(|node| graph[node].role()) {
            Some(Role::Import(import)) => import.read(&graph.folder).ok(),
            _ => None,
        };
        self.0.send(raster.as_ref().map(Facts::of));
    }

    fn files((graph, path): &Self::Request) -> Vec<PathBuf> {
        let node = graph.index_of(path);
        node.map_or(Vec::new(), |node| graph.files_read(&graph[node]))
    }
}

#[derive(Default)]
pub struct ImportFacts {
    /// The paths, how they are read, and the state of each file that reading it opens.
    of: Option<(Vec<String>, Options, Vec<Option<Stamp>>)>,
    worker: Option<Worker<FileReader>>,
    facts: Option<Facts>,
}

impl ImportFacts {
    /// Shows nothing for other nodes.
    pub fn show(&mut self, ui: &mut egui::Ui, session: &mut Session, vertex: &Vertex) {
        let Role::Import(import) = vertex.role() else {
            return;
        };
        if vertex.awaits_a_host() {
            return;
        }
        let stamps = session
            .graph()
            .files_read(vertex)
            .iter()
            .map(|file| io::stamp(file))
            .collect();
        let identity = Some((import.paths.clone(), import.options.clone(), stamps));
        if self.of != identity {
            *self = Self {
                of: identity,
                worker: Some(ask(
                    ui.ctx(),
                    (session.graph().clone(), vertex.path.clone()),
                )),
                facts: None,
            };
        }
        if let Some(reply) = self.worker.as_mut().and_then(Worker::receive) {
            (self.facts, self.worker) = (reply.unwrap_or_default(), None);
        }

        let Some(facts) = &self.facts else { return };
        ui.separator();
        for line in &facts.lines {
            ui.weak(line);
        }
        if facts.has_no_unit && import.range_m.is_none() {
            offer_heights(ui, session, &vertex.name);
        }
        let is_wanted = session
            .import_to_fit
            .take()
            .is_some_and(|name| *name == *vertex.name);
        offer_to_fit(ui, session, &vertex.name, facts, import, is_wanted);

        let button =
            ui.add(egui::Button::new("Cut out a part").selected(session.cutting.is_some()));
        if button
            .on_hover_text("Drag on the map, and the world becomes that part of the file")
            .clicked()
        {
            session.cutting = session.cutting.xor(Some(facts.samples));
        }
    }
}

fn offer_heights(ui: &mut egui::Ui, session: &mut Session, name: &str) {
    let button = ui.add(theme::main_button("Give it heights"));
    if button
        .on_hover_text("Sets its range, so that it is not flat")
        .clicked()
    {
        let relief_m = session.graph().world.size_m[0] / WIDTHS_PER_RELIEF;
        let range = [0.0, relief_m.round().clamp(1.0, HIGHEST_RELIEF_M)];
        session.edit(|document| document.set(name, "range", &range.into()));
    }
}

/// With `is_wanted`, it does so without being asked.
fn offer_to_fit(
    ui: &mut egui::Ui,
    session: &mut Session,
    name: &str,
    facts: &Facts,
    import: &ImportRole,
    is_wanted: bool,
) {
    let world = session.graph().world;
    let size_m = facts.size_m(import.size_m.unwrap_or(world.size_m)[0]);
    let samples = facts
        .samples
        .map(|count| (count as u32).clamp(2, MAX_RESOLUTION));
    let shape = format!(
        "{} × {}",
        theme::length_text(size_m[0]),
        theme::length_text(size_m[1])
    );

    let is_stretched = (0..2).any(|axis| (world.size_m[axis] / size_m[axis] - 1.0).abs() > 0.01);
    if import.size_m.is_none() && is_stretched {
        ui.colored_label(
            theme::ACCENT,
            format!("It is stretched to the world. Its own shape is {shape}."),
        );
    }

    let fits = world.size_m == size_m && world.grid().samples == samples;
    // One who has placed the file, or cut a part out of it, need not be urged.
    let label = "Fit the world to this file";
    let button = match import.size_m {
        Some(_) => egui::Button::new(label),
        None => theme::main_button(label),
    };
    if !fits && (is_wanted || ui.add(button).on_hover_text(shape).clicked()) {
        session.edit(|document| {
            document.set(name, "size", &AUTO.into())?;
            document.set(name, "centre", &[0.0; 2].into())?;
            document.set_world("size", &size_m.into())?;
            document.set_world("resolution", &Setting::from(samples.map(f64::from)))
        });
    }
}
