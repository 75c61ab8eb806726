//! The upper part of the Build window: what to build, and where.

use std::path::{Path, PathBuf};

use eframe::egui;

use crate::document::Joint;
use crate::export::{GraphOrigin, Request, Target};
use crate::io::path;
use crate::node::Role;
use crate::ops::Choice;
use crate::platform::{ABILITIES, fs};
use crate::ui::inspector::{labelled, resolution_row};
use crate::ui::session::Session;
use crate::ui::theme;

pub struct BuildSettings {
    /// Without it, `out` beside the graph.
    pub folder: Option<String>,
    tiles: [u32; 2],
    /// `None` for what the engine wants.
    shared_edges: Option<bool>,
    pub builds_on_save: bool,
    /// Fixed when the editor starts, so that the estimate does not waver.
    defaults: Request,
}

impl Default for BuildSettings {
    fn default() -> Self {
        Self {
            folder: None,
            tiles: [1, 1],
            shared_edges: None,
            builds_on_save: false,
            defaults: Request::into_folder(PathBuf::new()),
        }
    }
}

impl BuildSettings {
    pub fn set_memory(&mut self, bytes: usize) {
        self.defaults.memory_bytes = bytes;
    }

    /// Where there are no folders, it names the download.
    fn folder(&self, session: &Session) -> String {
        if !ABILITIES.has_folders {
            let stem = session.path.as_deref().and_then(Path::file_stem);
            let stem = stem.map_or("terrain".into(), |stem| stem.to_string_lossy());
            return format!("{}_build", path::file_name_part(&stem));
        }
        let beside = || {
            let out = Path::new(".").join(&session.document().folder).join("out");
            fs::absolute(out).unwrap_or_default().display().to_string()
        };
        self.folder.clone().unwrap_or_else(beside)
    }

    pub fn request(&self, session: &Session) -> Request {
        Request {
            out: self.folder(session).into(),
            origin: session
                .path
                .as_deref()
                .map(|file| GraphOrigin::File(path::real(file))),
            tiles: (self.tiles != [1, 1]).then_some(self.tiles),
            shared_edges: self.shared_edges,
            ..self.defaults.clone()
        }
    }

    /// Returns whether a folder is to be asked for.
    pub fn show(&mut self, ui: &mut egui::Ui, session: &mut Session) -> bool {
        let target = target_row(ui, session);
        let mut shares = self.request(session).shares_edges(target);
        resolution_row(ui, session);

        labelled(
            ui,
            "Tiles",
            "Columns and rows. Every tile matches the whole exactly.",
            |ui, label| {
                for count in &mut self.tiles {
                    ui.add(egui::DragValue::new(count).range(1..=256).speed(0.05))
                        .labelled_by(label);
                }
                let shared = egui::Checkbox::new(&mut shares, "Shared edges");
                let tip = "Unreal 5 wants none. Tick it for Unreal 4's World Composition.";
                if ui
                    .add_enabled(
                        self.tiles != [1, 1] && Request::fixed_edges(target).is_none(),
                        shared,
                    )
                    .on_hover_text(tip)
                    .changed()
                {
                    self.shared_edges = Some(shares);
                }
            },
        );

        ABILITIES.has_folders && self.folder_rows(ui, session)
    }

    fn folder_rows(&mut self, ui: &mut egui::Ui, session: &Session) -> bool {
        labelled(
            ui,
            "When",
            "Keeps the package in step with the graph, until another is opened.",
            |ui, _| ui.checkbox(&mut self.builds_on_save, "Build on every save"),
        );

        let mut folder = self.folder(session);
        let tip = "A package that is there is replaced, and what is left of it removed.";
        labelled(ui, "Folder", tip, |ui, label| {
            let browse = ui.button("Choose…").clicked();
            let field = egui::TextEdit::singleline(&mut folder).desired_width(f32::INFINITY);
            if ui.add(field).labelled_by(label).changed() {
                self.folder = Some(folder);
            }
            browse
        })
    }
}

/// Returns the target of the first terrain.
fn target_row(ui: &mut egui::Ui, session: &mut Session) -> Target {
    let graph = session.graph().clone();
    let terrain = graph
        .vertices()
        .find_map(|(_, vertex)| match vertex.role() {
            Role::Terrain(terrain) => Some((vertex, terrain.target)),
            _ => None,
        });

    if let Some((vertex, current)) = terrain {
        labelled(ui, "Target", "What the package is for.", |ui, _| {
            for &target in Target::ALL {
                if ui
                    .selectable_label(target == current, target_label(target))
                    .clicked()
                {
                    let group = vertex.scope.and_then(|scope| graph[scope].entry.group());
                    session.edit(|document| {
                        document.within(group, |document| {
                            document.set(&vertex.name, "target", &target.name().into())
                        })
                    });
                }
            }
        });
    } else if session.land_ports().height.is_some() {
        let button = ui.add(theme::main_button("Add a terrain node"));
        if button
            .on_hover_text("A package is built from one")
            .clicked()
        {
            add_terrain(session);
        }
    }
    terrain.map_or(Target::Maps, |(_, target)| target)
}

fn target_label(target: Target) -> &'static str {
    match target {
        Target::Maps => "Plain maps",
        Target::Unreal => "Unreal",
        Target::Unity => "Unity",
        Target::Godot => "Godot",
        Target::Gltf => "glTF",
        Target::Blender => "Blender",
    }
}

/// Ends the graph in a terrain node, which gathers every part of the land that is in view.
fn add_terrain(session: &mut Session) {
    session.leave_to(0);
    let graph = session.graph().clone();
    let shown = session
        .shown()
        .filter(|&port| graph[port.node].scope.is_none() && graph.kind(port).is_some());
    let sources: Vec<String> = shown
        .or(session.land_ports().height)
        .map(|port| graph.address(port))
        .into_iter()
        .collect();

    let added = session.edit(|document| {
        let spec = document
            .registry
            .newest("terrain")
            .expect("terrain is registered");
        let name = document.add(spec, [0.0; 2])?;
        document.join(&name, &Joint::After(sources)).map(|()| name)
    });
    session.select(added.into_iter().collect());
}
