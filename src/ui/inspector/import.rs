//! What an imported file says of itself, and the offer to fit the world to it.

use std::time::SystemTime;

use eframe::egui;

use crate::document::{MAX_RESOLUTION, Vertex};
use crate::io::read::Unit;
use crate::io::{self, path};
use crate::node::Setting;
use crate::nodes::source::import::Import;
use crate::ui::background::BackgroundTask;
use crate::ui::session::Session;
use crate::ui::theme;

struct Facts {
    samples: [usize; 2],
    cell_m: Option<[f64; 2]>,
    has_no_unit: bool,
    lines: Vec<String>,
}

#[derive(Default)]
pub struct ImportFacts {
    of: Option<(String, Option<(u64, SystemTime)>)>,
    task: Option<BackgroundTask<Facts>>,
    facts: Option<Facts>,
}

impl ImportFacts {
    /// Shows nothing for other nodes.
    pub fn show(&mut self, ui: &mut egui::Ui, session: &mut Session, vertex: &Vertex) {
        let Some(import) = vertex.node::<Import>() else { return };
        let folder = session.document().folder.clone();
        let identity = Some((
            format!("{} {:?} {}", import.path, import.encoding, import.raw),
            io::stamp(&path::resolve(&folder, &import.path)),
        ));
        if std::mem::replace(&mut self.of, identity.clone()) != identity {
            let import = import.clone();
            (self.facts, self.task) = (
                None,
                Some(BackgroundTask::spawn(ui.ctx(), move || {
                    let raster = import.read(&folder)?;
                    let (range, unit) =
                        (raster.range(), if raster.unit == Unit::Metres { " m" } else { ", in no stated unit" });
                    let summary = format!(
                        "{} × {} samples, from {:.1} to {:.1}{unit}, with {} voids.",
                        raster.width,
                        raster.height,
                        range.low,
                        range.high,
                        raster.void_count()
                    );
                    let lines = std::iter::once(summary)
                        .chain(raster.notes.iter().map(|note| format!("Note: {note}.")))
                        .collect();
                    Ok(Facts {
                        samples: [raster.width, raster.height],
                        cell_m: raster.cell_m,
                        has_no_unit: raster.unit != Unit::Metres && range.high < 1.5,
                        lines,
                    })
                })),
            );
        }
        self.facts = BackgroundTask::finish(&mut self.task).and_then(Result::ok).or(self.facts.take());
        let Some(facts) = &self.facts else { return };
        ui.separator();
        facts.lines.iter().for_each(|line| drop(ui.weak(line)));
        let world = session.graph().world;
        let cells = facts.samples.map(|count| count.max(2) as f64 - 1.0);
        let size_m = facts
            .cell_m
            .map_or([world.size_m[0], world.size_m[0] * cells[1] / cells[0]], |cell_m| {
                [0, 1].map(|axis| cell_m[axis] * cells[axis])
            })
            .map(|side| (side * 1000.0).round() / 1000.0);
        if facts.has_no_unit
            && import.range.is_none()
            && ui
                .add(theme::main_button("Give it heights"))
                .on_hover_text("Sets its range, so that it is not flat")
                .clicked()
        {
            session.edit(|document| {
                document.set(&vertex.name, "range", &[0.0, (world.size_m[0] / 8.0).round().clamp(1.0, 9000.0)].into())
            });
        }
        let samples = facts.samples.map(|count| (count as u32).clamp(2, MAX_RESOLUTION));
        let tip = format!("{} × {}", theme::length_text(size_m[0]), theme::length_text(size_m[1]));
        if import.size.is_none() && (0..2).any(|axis| (world.size_m[axis] / size_m[axis] - 1.0).abs() > 0.01) {
            ui.colored_label(theme::ACCENT, format!("It is stretched to the world. Its own shape is {tip}."));
        }
        if (world.size_m != size_m || world.grid().samples != samples)
            && ui.add(theme::main_button("Fit the world to this file")).on_hover_text(tip).clicked()
        {
            session.edit(|document| {
                document.set_world("size", &size_m.into())?;
                document.set_world("resolution", &Setting::from(samples.map(f64::from)))
            });
        }
    }
}
