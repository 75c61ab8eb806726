//! The Build window. A build works on the graph as it was when it began, so editing can go on.

use std::sync::Arc;
use std::time::Duration;

use eframe::egui;

use super::build_job::{Builder, Order, Outcome};
use super::build_settings::BuildSettings;
use crate::document::Graph;
use crate::export::{BuildError, BuildPlan, Request, bytes_text};
use crate::platform::Worker;
use crate::ui::background::ask;
use crate::ui::session::Session;
use crate::ui::theme;

const PROGRESS_EVERY: Duration = Duration::from_millis(150);
const MOST_FILES_LISTED: usize = 200;

/// What an order would come to, or why it cannot be built.
struct Estimate {
    order: Order,
    text: Result<String, BuildError>,
    question: Option<Question>,
}

/// What the user is asked before a build.
struct Question {
    text: String,
    /// The buttons that go on, and that do not.
    answers: [&'static str; 2],
}

pub struct Running {
    order: Order,
    worker: Worker<Builder>,
    graph_name: String,
    /// Whether its graph is still the open one.
    is_current: bool,
    /// Whether a save began it. The window then opens only if it fails.
    is_by_save: bool,
}

/// The program must not end while a build has a folder half replaced.
impl Drop for Running {
    fn drop(&mut self) {
        self.worker.stop();
    }
}

#[derive(Default)]
pub struct BuildDialog {
    pub is_open: bool,
    pub settings: BuildSettings,
    estimate: Option<Estimate>,
    pub running: Option<Running>,
    /// Of the open graph's last build.
    outcome: Option<(Arc<Graph>, Outcome)>,
    /// The fingerprints of the packages that the open graph has built, saved or not.
    built: Vec<String>,
    /// What was last saved, while it waits for its turn to be built.
    saved: Option<Order>,
}

impl BuildDialog {
    /// For when another graph is opened. A build that is under way goes on, and reports in the
    /// status line alone.
    pub fn forget_graph(&mut self) {
        self.settings.folder = None;
        self.settings.builds_on_save = false;
        self.saved = None;
        self.estimate = None;
        self.outcome = None;
        self.built.clear();
        if let Some(running) = &mut self.running {
            running.is_current = false;
        }
    }

    fn order(&self, session: &Session) -> Order {
        let request = Request {
            own_packages: self.built.clone(),
            ..self.settings.request(session)
        };
        Order {
            graph: session.graph().clone(),
            request,
        }
    }

    /// For when the graph has been saved. A build of an earlier save gives way.
    pub fn note_save(&mut self, session: &Session) {
        if !self.settings.builds_on_save {
            return;
        }
        self.saved = Some(self.order(session));
        if let Some(running) = self
            .running
            .as_mut()
            .filter(|running| running.is_by_save && running.is_current)
        {
            running.worker.cancel();
        }
    }

    fn build_saved(&mut self, ctx: &egui::Context, session: &mut Session) {
        let Some(mut order) = self.saved.take_if(|_| self.running.is_none()) else {
            return;
        };
        order.request.own_packages.clone_from(&self.built);
        if let Some(question) = question(&order) {
            self.estimate = Some(Estimate {
                text: estimate_text(&order),
                order,
                question: Some(question),
            });
            self.is_open = true;
        } else {
            session.tell(&format!("Saved {}, and building it.", session.name()));
            self.start(ctx, order, session.name(), true);
        }
    }

    /// Returns whether a folder is to be asked for.
    pub fn show(&mut self, ctx: &egui::Context, session: &mut Session) -> bool {
        self.receive(session);
        self.build_saved(ctx, session);

        let mut is_open = self.is_open;
        let window = egui::Window::new("Build files")
            .open(&mut is_open)
            .collapsible(false)
            .resizable(false)
            .default_pos([60.0, 70.0]);
        let browse = window
            .show(ctx, |ui| self.content(ui, session))
            .and_then(|shown| shown.inner);
        self.is_open = is_open;
        browse == Some(true)
    }

    fn receive(&mut self, session: &mut Session) {
        let Some(result) = self
            .running
            .as_mut()
            .and_then(|running| running.worker.receive())
        else {
            return;
        };
        let running = self.running.take().expect("it has just answered");

        let outcome = match result {
            Ok(Outcome::Failed {
                is_cancelled: true, ..
            }) if self.saved.is_some() => return,
            Ok(outcome) => outcome,
            Err(stopped) => Outcome::Failed {
                text: format!("Not built: {stopped}."),
                is_cancelled: false,
            },
        };
        let name = &running.graph_name;
        match &outcome {
            Outcome::Built(report) => {
                session.tell(&format!("Built {} files of {name}.", report.files.len()))
            }
            Outcome::Failed { text, .. } if running.is_current => session.warn(text),
            Outcome::Failed { text, .. } => {
                session.warn(format!("The build of {name} stopped. {text}"))
            }
        }

        if running.is_current {
            if let Outcome::Built(report) = &outcome {
                self.built.extend_from_slice(&report.fingerprints);
            }
            self.is_open |= !running.is_by_save || matches!(outcome, Outcome::Failed { .. });
            self.outcome = Some((running.order.graph.clone(), outcome));
        }
    }

    fn content(&mut self, ui: &mut egui::Ui, session: &mut Session) -> bool {
        ui.set_width(470.0);
        let browse = self.settings.show(ui, session);

        let order = self.order(session);
        self.estimate.take_if(|known| !known.order.is_same(&order));
        let estimate = self.estimate.get_or_insert_with(|| Estimate {
            text: estimate_text(&order),
            order: order.clone(),
            question: None,
        });
        match &estimate.text {
            Ok(text) => ui.weak(text),
            Err(error) => ui.colored_label(theme::ERROR, theme::sentence(&error.to_string())),
        };

        if let Some(running) = &mut self.running {
            show_progress(ui, running);
        } else if estimate.confirm(ui) {
            self.start(ui.ctx(), order, session.name(), false);
        }

        if let Some((graph, outcome)) = &self.outcome {
            ui.separator();
            if !graph.is_same_land(session.graph()) {
                ui.colored_label(theme::ACCENT, "The graph has changed since this build.");
            }
            show_outcome(ui, outcome);
        }
        browse
    }

    fn start(&mut self, ctx: &egui::Context, order: Order, graph_name: String, is_by_save: bool) {
        self.outcome = None;
        self.running = Some(Running {
            worker: ask(ctx, order.clone()),
            order,
            graph_name,
            is_current: true,
            is_by_save,
        });
    }
}

impl Estimate {
    /// The Build button, and the question that it may raise. Returns whether to build now.
    fn confirm(&mut self, ui: &mut egui::Ui) -> bool {
        let Some(question) = &self.question else {
            if !ui
                .add_enabled(self.text.is_ok(), theme::main_button("Build now"))
                .clicked()
            {
                return false;
            }
            self.question = question(&self.order);
            return self.question.is_none();
        };

        ui.colored_label(theme::ACCENT, &question.text);
        let buttons = ui.horizontal(|ui| question.answers.map(|answer| ui.button(answer)));
        let [goes_on, stops] = buttons.inner.map(|button| button.clicked());
        if goes_on || stops {
            self.question = None;
        }
        goes_on
    }
}

fn estimate_text(Order { graph, request }: &Order) -> Result<String, BuildError> {
    let plan = BuildPlan::new(graph, request)?;
    let [columns, rows] = plan.samples();
    let files = bytes_text(plan.expected_file_bytes());
    let memory = bytes_text(plan.expected_memory_bytes(graph)?);

    let mut text = format!(
        "{columns} × {rows} samples: about {files} of files, using about {memory} of memory."
    );
    for note in &plan.notes {
        text += &format!("\nNote: {note}.");
    }
    Ok(text)
}

/// What to ask, if a build would replace what this graph did not make, or pass over a fault in the
/// file that belongs to no node.
fn question(Order { graph, request }: &Order) -> Option<Question> {
    let plan = BuildPlan::new(graph, request).ok()?;
    let mut lines = Vec::new();
    for package in plan
        .earlier_packages()
        .iter()
        .filter(|package| !package.is_own)
    {
        lines.push(format!(
            "{} holds {}.",
            package.folder.display(),
            package.description()
        ));
    }
    lines.dedup();

    let mut answers = ["Build anyway", "Not now"];
    if !lines.is_empty() {
        lines.push("Building there replaces it, and removes the files that it lists.".to_owned());
        answers = ["Replace it", "Keep it"];
    }
    for manifest in plan.foreign_manifests() {
        lines.push(format!(
            "{} is not an Orograph manifest, and would be renamed.",
            manifest.display()
        ));
    }
    for fault in graph.general_problems() {
        lines.push(format!("The build would pass over this fault: {fault}."));
    }
    (!lines.is_empty()).then(|| Question {
        text: lines.join("\n"),
        answers,
    })
}

fn show_progress(ui: &mut egui::Ui, running: &mut Running) {
    if !running.is_current {
        ui.weak(format!("{} is still being built.", running.graph_name));
    }
    ui.horizontal(|ui| {
        if ui.button("Cancel the build").clicked() {
            running.worker.cancel();
        }
        ui.add(egui::ProgressBar::new(running.worker.fraction()).show_percentage());
    });
    ui.ctx().request_repaint_after(PROGRESS_EVERY);
}

fn show_outcome(ui: &mut egui::Ui, outcome: &Outcome) {
    let report = match outcome {
        Outcome::Built(report) => report,
        Outcome::Failed { text, .. } => {
            ui.colored_label(theme::ERROR, text);
            return;
        }
    };

    let height = (ui.ctx().content_rect().height() - 380.0).clamp(100.0, 330.0);
    let area = egui::ScrollArea::vertical()
        .min_scrolled_height(height)
        .max_height(height);
    area.auto_shrink([false, true]).show(ui, |ui| {
        for steps in &report.instructions {
            ui.add(egui::Label::new(steps.trim_end()).selectable(true));
        }
        for note in &report.notes {
            ui.add(egui::Label::new(format!("Note: {note}.")).selectable(true));
        }

        ui.separator();
        let listed = report.files.iter().take(MOST_FILES_LISTED);
        let files: Vec<String> = listed.map(|file| file.display().to_string()).collect();
        ui.add(egui::Label::new(egui::RichText::new(files.join("\n")).weak()).selectable(true));
    });
}
