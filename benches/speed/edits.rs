//! How soon a first picture follows an edit, with the view pinned on the finished land.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use orograph::internals::document::{Document, EditError, Graph, RowEdit, examples};
use orograph::internals::eval::{Evaluator, Land, LandPorts, Quality};
use orograph::internals::field::Progress;
use orograph::internals::node::{Record, Setting};
use orograph::internals::render::LandTextures;
use orograph::internals::ui::Editor;

use crate::builds::FIXED_GRAPH;
use crate::headless::{Headless, median};

const EDITS: usize = 30;
/// A drag sends an edit no sooner than this after the last.
const FRAME: Duration = Duration::from_micros(16_667);

/// The default example, with a sculpt before its erosion and a painted mask for its snow.
fn drawable() -> String {
    let text = examples::EXAMPLES[0].text;
    let drawn = "[nodes.sculpted]\ntype = 'sculpt'\ninputs.height = 'base'\n\n\
                 [nodes.painted]\ntype = 'paint'\ninputs.base = 'snowfall.snow'\n\n[nodes.carved]";
    text.replace("{ height = \"base\" }", "{ height = \"sculpted\" }")
        .replace("mask1 = \"snowfall.snow\"", "mask1 = \"painted\"")
        .replace("[nodes.carved]", drawn)
}

fn shown(editor: &Editor) -> Vec<Arc<Land>> {
    let pictures = editor.preview.whole.iter().chain(&editor.preview.close_up);
    pictures.map(|picture| picture.land.clone()).collect()
}

/// Prints the milliseconds from each edit of one drag to the end of the frame that has its picture.
fn drag(
    headless: &mut Headless,
    what: &str,
    edit: impl Fn(&mut Document, usize) -> Result<(), EditError>,
) {
    headless.run_until(|editor| editor.preview.is_idle());
    headless.hold_button(true);
    let mut times = Vec::new();
    for step in 0..EDITS {
        let before = shown(&headless.editor);
        let start = Instant::now();
        headless
            .editor
            .session
            .edit(|document| edit(document, step))
            .unwrap();
        headless.run_until(|editor| {
            let is_new = |land: &Arc<Land>| !before.iter().any(|old| Arc::ptr_eq(old, land));
            shown(editor).iter().any(is_new)
        });
        times.push(start.elapsed().as_secs_f64() * 1e3);
        std::thread::sleep(FRAME.saturating_sub(start.elapsed()));
    }
    headless.hold_button(false);

    let slowest = times.iter().copied().fold(0.0, f64::max);
    println!(
        "{what}: {:.1} ms, and {slowest:.1} ms at worst",
        median(times)
    );
}

/// A stroke with the default brush, one point longer at each step.
fn stroke(node: &str) -> impl Fn(&mut Document, usize) -> Result<(), EditError> {
    move |document, step| {
        let points =
            (0..=step).map(|point| Setting::from([70.0 * point as f64, 30.0 * point as f64]));
        let row = Record::from([("points".to_owned(), points.collect())]).into();
        let edit = match step {
            0 => RowEdit::Add(row),
            _ => RowEdit::Replace(0, row),
        };
        document.edit_rows(node, "strokes", &edit)
    }
}

pub fn run() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("drawable.oro");
    std::fs::write(&file, drawable()).unwrap();
    let mut headless = Headless::new(home.path(), Some(&file));
    headless.editor.session.select(vec!["result".to_owned()]);
    headless.editor.session.toggle_pin();

    drag(&mut headless, "a layer's colour", |document, step| {
        let row = Record::from([
            ("material".to_owned(), Setting::from("snow")),
            (
                "color".to_owned(),
                Setting::from(format!("#e0e0{:02x}", 8 * step).as_str()),
            ),
        ]);
        document.edit_rows("ground", "layers", &RowEdit::Replace(0, row.into()))
    });
    drag(&mut headless, "a stroke of paint", stroke("painted"));
    drag(&mut headless, "a stroke before erosion", stroke("sculpted"));
    drag(
        &mut headless,
        "the first node's height",
        |document, step| document.set("base", "height", &(1900.0 + step as f64).into()),
    );
}

/// Where the time of a draft goes, after an edit of the first node.
pub fn drafts() {
    for name in [FIXED_GRAPH, "alpine"] {
        let mut document = examples::open(Path::new(name)).unwrap();
        let mut evaluator = Evaluator::for_editing(1 << 30);
        let mut times: IndexMap<String, Vec<f64>> = IndexMap::new();
        for round in 0..EDITS {
            document
                .set("base", "height", &(1900.0 + round as f64).into())
                .unwrap();
            let graph = Graph::new(&document);
            let ports = LandPorts::of(&graph, LandPorts::default_port(&graph).unwrap());
            let ports = LandPorts {
                plants: None,
                ..ports
            };
            let window = Quality::Draft.survey(&graph).whole();

            let start = Instant::now();
            let (land, runs) = ports
                .evaluate(
                    &mut evaluator,
                    &graph,
                    window,
                    Quality::Draft,
                    &Progress::default(),
                )
                .unwrap();
            let evaluated = start.elapsed();
            LandTextures::new(&land.unwrap(), 4096).prepare_for(&document.view());

            let mut parts = vec![
                ("all", start.elapsed()),
                ("textures", start.elapsed() - evaluated),
            ];
            parts.extend(runs.iter().map(|run| (&*graph[run.node].path, run.took)));
            for (part, took) in parts {
                let rounds = times.entry(part.to_owned()).or_insert(vec![0.0; EDITS]);
                rounds[round] += took.as_secs_f64() * 1e3;
            }
        }
        let parts: Vec<String> = times
            .into_iter()
            .map(|(part, rounds)| format!("{part} {:.1}", median(rounds)))
            .collect();
        println!("a draft of {name}, in ms: {}", parts.join(", "));
    }
}
