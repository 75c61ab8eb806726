//! Hands and eyes for the editor tests.

use std::time::{Duration, Instant};

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Event, Key, Modifiers, PointerButton, Pos2, Rect, vec2};
use eframe::egui_wgpu::{RenderState, WgpuConfiguration, WgpuSetupExisting};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use orograph::internals::document::{Document, Graph};
use orograph::internals::eval::Land;
use orograph::internals::node::Setting;
use orograph::internals::render::Gpu;
use orograph::internals::render::adapters::{Candidate, headless_candidates};
use orograph::internals::ui::{Editor, EditorOptions, Graphics, Session};

use crate::support::Sandbox;

pub const CTRL: Modifiers = Modifiers::COMMAND;
pub const PLAIN: Modifiers = Modifiers::NONE;
/// A generator, a filter on it, and a filter that is wired to nothing.
pub const CHAIN: &str = "
land = { type = 'fractal', position = [0, 0] }
soft = { type = 'blur', position = [600, 0], inputs = { height = 'land' } }
loose = { type = 'terrace', position = [1000, 0] }
";

pub fn graphics() -> Graphics {
    let Candidate {
        instance, adapter, ..
    } = headless_candidates().remove(0);
    let gpu = Gpu::open(&adapter).unwrap();
    let setup = WgpuSetupExisting {
        instance: instance.clone(),
        adapter,
        device: gpu.device.clone(),
        queue: gpu.queue.clone(),
    };
    let configuration = WgpuConfiguration {
        wgpu_setup: setup.into(),
        ..Default::default()
    };
    let state = RenderState::create(&configuration, &instance, None, Default::default());
    Graphics {
        state: pollster::block_on(state).unwrap(),
        gpu,
        trial: None,
        is_after_loss: false,
    }
}

pub struct Driver {
    pub harness: Harness<'static, Editor>,
    pub sandbox: Sandbox,
}

impl Driver {
    /// Opens the sandbox's `g.oro`.
    pub fn open(sandbox: Sandbox, with_gpu: bool) -> Self {
        let session = Session::open(&sandbox.path("g.oro")).unwrap();
        Self::with_session(sandbox, session, with_gpu)
    }

    pub fn with_session(sandbox: Sandbox, session: Session, with_gpu: bool) -> Self {
        let home = sandbox.path("home");
        let builder = Harness::builder()
            .with_size(vec2(1366.0, 768.0))
            .with_step_dt(0.05);
        let harness = builder.build_eframe(|creation| {
            let options = EditorOptions {
                home,
                graphics: with_gpu.then(graphics),
                adapters: Default::default(),
                window: None,
            };
            Editor::new(&creation.egui_ctx, options, session)
        });
        let mut driver = Self { harness, sandbox };
        driver.step();
        driver
    }

    pub fn new(nodes: &str) -> Self {
        Self::open(Sandbox::with_graph("resolution = 129", nodes), false)
    }

    pub fn editor(&self) -> &Editor {
        self.harness.state()
    }

    pub fn document(&self) -> &Document {
        self.editor().session.document()
    }

    pub fn graph(&self) -> &Graph {
        self.editor().session.graph()
    }

    pub fn value(&self, node: &str, key: &str) -> Option<&Setting> {
        self.document().node(node)?.values().get(key)
    }

    pub fn source(&self, node: &str, input: &str) -> Option<&str> {
        self.document()
            .node(node)?
            .inputs
            .get(input)
            .map(String::as_str)
    }

    pub fn notice(&self) -> &str {
        self.editor()
            .session
            .notice
            .as_ref()
            .map_or("", |notice| &notice.text)
    }

    pub fn step(&mut self) {
        self.harness.run_steps(3);
    }

    /// The deadline only ends a test that would hang.
    #[track_caller]
    pub fn wait(&mut self, until: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        while !until(self) {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
        self.step();
    }

    pub fn settle(&mut self) {
        self.wait(|driver| driver.editor().preview.is_idle());
    }

    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.step();
    }

    pub fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.step();
    }

    /// Types into whatever has the focus, and presses Enter.
    pub fn enter(&mut self, text: &str) {
        self.send(Event::Text(text.to_owned()));
        self.key(PLAIN, Key::Enter);
    }

    pub fn replace_text(&mut self, text: &str) {
        self.key(CTRL, Key::A);
        self.enter(text);
    }

    pub fn add(&mut self, query: &str) {
        self.key(CTRL, Key::K);
        self.enter(query);
    }

    pub fn button(&mut self, pos: Pos2, pressed: bool) {
        self.send(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: PLAIN,
        });
    }

    pub fn click_at(&mut self, at: Pos2) {
        self.send(Event::PointerMoved(at));
        for pressed in [true, false] {
            self.button(at, pressed);
        }
        // Long enough that the next click is not a double one.
        self.harness.run_steps(8);
    }

    pub fn double_click_at(&mut self, at: Pos2) {
        self.send(Event::PointerMoved(at));
        for pressed in [true, false, true, false] {
            self.button(at, pressed);
        }
        self.harness.run_steps(8);
    }

    /// Selects some nodes, with Shift held.
    pub fn select_all(&mut self, nodes: &[&str]) {
        self.select(nodes[0]);
        self.harness.input_mut().modifiers = Modifiers::SHIFT;
        for node in &nodes[1..] {
            self.select(node);
        }
        self.harness.input_mut().modifiers = PLAIN;
    }

    /// Clicks a corner of the canvas, which selects nothing.
    pub fn deselect(&mut self) {
        self.click_at(self.editor().canvas.rect().left_bottom() + vec2(4.0, -4.0));
    }

    /// Types into the text field with this label.
    pub fn type_text(&mut self, label: &str, text: &str) {
        self.click_at(self.control(Role::TextInput, label).center());
        self.replace_text(text);
    }

    /// The land in view, which may not be final.
    pub fn land(&self) -> &Land {
        &self.editor().preview.whole.as_ref().unwrap().land
    }

    /// The heights in view, once they are final.
    pub fn heights(&mut self) -> Vec<f32> {
        self.settle();
        self.land().relief.height.to_vec()
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.send(Event::PointerMoved(from));
        self.button(from, true);
        for step in 1..=12_u8 {
            self.send(Event::PointerMoved(from.lerp(to, f32::from(step) / 12.0)));
        }
        self.button(to, false);
        self.step();
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness
            .query_all_by_label_contains(text)
            .next()
            .is_some()
    }

    /// The last widget with this label, which is the topmost.
    #[track_caller]
    pub fn rect(&self, label: &str) -> Rect {
        self.harness
            .query_all_by_label(label)
            .last()
            .unwrap_or_else(|| panic!("nothing is labelled {label:?}"))
            .rect()
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.click_at(self.rect(label).center());
    }

    pub fn control(&self, role: Role, label: &str) -> Rect {
        self.harness
            .query_all_by_label(label)
            .find(|node| node.accesskit_node().role() == role)
            .unwrap()
            .rect()
    }

    pub fn type_number(&mut self, label: &str, text: &str) {
        self.click_at(self.control(Role::SpinButton, label).center());
        self.replace_text(text);
    }

    pub fn title_of(&self, node: &str) -> Pos2 {
        self.editor().canvas.node_rect(node).unwrap().center_top() + vec2(0.0, 8.0)
    }

    pub fn select(&mut self, node: &str) {
        self.click_at(self.title_of(node));
    }

    pub fn port(&self, node: &str, port: &str, is_output: bool) -> Pos2 {
        self.editor()
            .canvas
            .port_position(node, port, is_output)
            .unwrap()
    }

    pub fn open_file(&mut self, name: &str) {
        self.key(CTRL, Key::O);
        self.replace_text(&self.sandbox.path(name).display().to_string());
    }

    pub fn drop_file(&mut self, name: &str) {
        self.drop_files(&[name]);
    }

    pub fn drop_files(&mut self, names: &[&str]) {
        for name in names {
            let file = egui::DroppedFile {
                path: Some(self.sandbox.path(name)),
                ..Default::default()
            };
            self.harness.input_mut().dropped_files.push(file);
        }
        self.step();
    }
}
