//! The Build window. A build works on the graph as it was when it began, so editing can go on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui;

use crate::document::layout::COLUMN_PITCH;
use crate::document::{Graph, Port};
use crate::eval::LandPorts;
use crate::export::{self, BuildPlan, Report, Request, Target, bytes_text};
use crate::field::Progress;
use crate::nodes::output::terrain::Terrain;
use crate::ops::Choice;
use crate::ui::background::BackgroundTask;
use crate::ui::inspector::{labelled, resolution_row};
use crate::ui::session::Session;
use crate::ui::theme;

/// What a build of one graph and request would come to, or why it cannot be.
struct Estimate {
    graph: Arc<Graph>,
    request: Request,
    text: Result<String, String>,
}

pub struct BuildDialog {
    pub is_open: bool,
    /// Without it, `out` beside the graph.
    pub folder: Option<String>,
    tiles: [u32; 2],
    shared_edges: bool,
    memory_bytes: usize,
    estimate: Option<Estimate>,
    task: Option<BackgroundTask<Report>>,
    progress: Progress,
    outcome: Option<Result<Report, String>>,
}

impl Default for BuildDialog {
    fn default() -> Self {
        let memory_bytes = Request::into_folder(PathBuf::new()).memory_bytes;
        Self {
            is_open: false,
            folder: None,
            tiles: [1, 1],
            shared_edges: true,
            memory_bytes,
            estimate: None,
            task: None,
            progress: Progress::default(),
            outcome: None,
        }
    }
}

fn estimate(graph: &Graph, request: &Request) -> Result<String, String> {
    let plan = BuildPlan::new(graph, request)?;
    let ([columns, rows], memory) =
        (plan.samples(), bytes_text(plan.expected_memory_bytes(graph, request.memory_bytes)?));
    let notes: String = plan.notes.iter().map(|note| format!("\nNote: {note}.")).collect();
    Ok(format!(
        "{columns} × {rows} samples: about {} of files, using about {memory} of memory.{notes}",
        bytes_text(plan.expected_file_bytes())
    ))
}

/// Ends the graph in a terrain node, wired to what is in view.
fn add_terrain(session: &mut Session) {
    let (graph, ports) = (session.graph().clone(), session.land_ports());
    let right = graph
        .vertices()
        .filter_map(|(_, vertex)| vertex.entry.position)
        .max_by(|a, b| a[0].total_cmp(&b[0]))
        .unwrap_or_default();
    let LandPorts { height, color, splat, light, water, plants } = ports;
    let wires: [(&str, Option<Port>); 6] = [
        ("height", height),
        ("splat", splat),
        ("color", color),
        ("light", light),
        ("water", water),
        ("plants", plants),
    ];
    let added = session.edit(|document| {
        let name = document
            .add(crate::nodes::find("terrain").expect("terrain is registered"), [right[0] + COLUMN_PITCH, right[1]])?;
        wires
            .iter()
            .try_for_each(|(input, port)| {
                port.map_or(Ok(()), |port| document.connect(&graph.address(port), &name, input))
            })
            .map(|()| name)
    });
    session.select(added.into_iter().collect());
}

fn target_row(ui: &mut egui::Ui, session: &mut Session) {
    let graph = session.graph().clone();
    let Some((name, terrain)) =
        graph.vertices().find_map(|(_, vertex)| Some((&vertex.name, vertex.node::<Terrain>()?)))
    else {
        if session.land_ports().height.is_some()
            && ui.add(theme::main_button("Add a terrain node")).on_hover_text("A package is built from one").clicked()
        {
            add_terrain(session);
        }
        return;
    };
    let label = |target: Target| ["Plain maps", "Unreal", "Unity", "Godot", "glTF"][target as usize];
    let chosen = labelled(ui, "Target", "What the package is for.", |ui, _| {
        Target::ALL
            .iter()
            .filter(|&&target| ui.selectable_label(target == terrain.target, label(target)).clicked())
            .last()
    });
    chosen.and_then(|target| session.edit(|document| document.set(name, "target", &target.name().into())));
}

impl BuildDialog {
    /// Returns whether a folder is to be asked for.
    pub fn show(&mut self, ctx: &egui::Context, session: &mut Session) -> bool {
        if let Some(outcome) = BackgroundTask::finish(&mut self.task) {
            match &outcome {
                Ok(report) => session.tell(&format!("Built {} files.", report.files.len())),
                Err(reason) => session.warn(reason),
            }
            (self.outcome, self.is_open) = (Some(outcome), true);
        }
        let mut is_open = self.is_open;
        let window = egui::Window::new("Build files")
            .open(&mut is_open)
            .collapsible(false)
            .resizable(false)
            .default_pos([60.0, 70.0]);
        let browse = window.show(ctx, |ui| self.content(ui, session)).and_then(|shown| shown.inner);
        self.is_open = is_open;
        browse == Some(true)
    }

    fn content(&mut self, ui: &mut egui::Ui, session: &mut Session) -> bool {
        ui.set_width(470.0);
        target_row(ui, session);
        resolution_row(ui, session);
        labelled(ui, "Tiles", "Columns and rows. Every tile matches the whole exactly.", |ui, label| {
            self.tiles.iter_mut().for_each(|count| {
                drop(ui.add(egui::DragValue::new(count).range(1..=256).speed(0.05)).labelled_by(label))
            });
            ui.add_enabled(self.tiles != [1, 1], egui::Checkbox::new(&mut self.shared_edges, "Shared edges"));
        });
        let beside = || {
            std::path::absolute(Path::new(".").join(&session.document().folder).join("out"))
                .unwrap_or_default()
                .display()
                .to_string()
        };
        let mut folder = self.folder.clone().unwrap_or_else(beside);
        let browse = labelled(
            ui,
            "Folder",
            "Files of the same names are replaced, once all the new ones are written.",
            |ui, label| {
                let browse = ui.button("Choose…").clicked();
                if ui
                    .add(egui::TextEdit::singleline(&mut folder).desired_width(f32::INFINITY))
                    .labelled_by(label)
                    .changed()
                {
                    self.folder = Some(folder.clone());
                }
                browse
            },
        );
        let (graph, tiles) = (session.graph().clone(), Some(self.tiles).filter(|&tiles| tiles != [1, 1]));
        let request = Request {
            out: folder.into(),
            node: None,
            target: None,
            tiles,
            tile: None,
            shared_edges: self.shared_edges,
            memory_bytes: self.memory_bytes,
        };
        self.estimate.take_if(|known| known.request != request || !known.graph.is_same_land(&graph));
        let known = self.estimate.get_or_insert_with(|| Estimate {
            text: estimate(&graph, &request),
            graph: graph.clone(),
            request: request.clone(),
        });
        match &known.text {
            Ok(text) => ui.weak(text),
            Err(reason) => ui.colored_label(theme::ERROR, reason),
        };
        let can_build = known.text.is_ok();
        ui.horizontal(|ui| {
            if self.task.is_some() {
                if ui.button("Cancel the build").clicked() {
                    self.progress.cancel();
                }
                ui.add(egui::ProgressBar::new(self.progress.fraction()).show_percentage());
                ui.ctx().request_repaint_after(std::time::Duration::from_millis(150));
            } else if ui.add_enabled(can_build, theme::main_button("Build now")).clicked() {
                (self.progress, self.outcome) = (Progress::default(), None);
                let progress = self.progress.clone();
                self.task = Some(BackgroundTask::spawn(ui.ctx(), move || export::build(&graph, &request, &progress)));
            }
        });
        self.outcome.iter().for_each(|outcome| show_outcome(ui, outcome));
        browse
    }
}

fn show_outcome(ui: &mut egui::Ui, outcome: &Result<Report, String>) {
    ui.separator();
    let report = match outcome {
        Ok(report) => report,
        Err(reason) => {
            return drop(
                ui.colored_label(theme::ERROR, format!("Not built: {reason}. Earlier files are as they were.")),
            );
        }
    };
    let height = (ui.ctx().content_rect().height() - 380.0).clamp(100.0, 330.0);
    egui::ScrollArea::vertical().min_scrolled_height(height).max_height(height).auto_shrink([false, true]).show(
        ui,
        |ui| {
            report
                .instructions
                .iter()
                .chain(&report.notes)
                .for_each(|text| drop(ui.add(egui::Label::new(text.trim_end()).selectable(true))));
            ui.separator();
            let files: Vec<String> = report.files.iter().take(200).map(|file| file.display().to_string()).collect();
            ui.add(egui::Label::new(egui::RichText::new(files.join("\n")).weak()).selectable(true));
        },
    );
}

impl Drop for BuildDialog {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
