//! Whether the brush slows, and what undo holds, as strokes pile up.

use std::time::Instant;

use eframe::egui::{Event, Modifiers, PointerButton, Pos2, pos2, vec2};
use orograph::internals::document::{Document, RowEdit};
use orograph::internals::node::{Record, Setting};
use orograph::internals::ui::Session;

use crate::compare;
use crate::headless::{Headless, median};

const STROKES: usize = 2000;
const POINTS: usize = 30;
/// How many strokes are timed, at the start and at the end.
const TIMED: usize = 10;
const GRAPH: &str = "format = 1
world.resolution = 513
[nodes]
land = { type = 'fractal' }
drawn = { type = 'sculpt', inputs.height = 'land' }
";

pub fn run() {
    undo_memory();
    drawing();
}

fn resident_mib() -> f64 {
    let process = sysinfo::get_current_pid().unwrap();
    let mut system = sysinfo::System::new();
    system.refresh_processes(sysinfo::ProcessesToUpdate::Some(&[process]), false);
    system.process(process).unwrap().memory() as f64 / f64::from(1 << 20)
}

/// The edits that the brush makes, with no preview, whose cache has a budget of its own.
fn undo_memory() {
    let mut session = Session::untitled(Document::parse(GRAPH).unwrap());
    let before_mib = resident_mib();

    for stroke in 0..STROKES {
        let mut points: Vec<Setting> = Vec::new();
        for point in 0..POINTS {
            points.push([60.5 * point as f64, 2.5 * stroke as f64].into());
            let row =
                Record::from([("points".to_owned(), points.iter().cloned().collect())]).into();
            let edit = if point == 0 {
                RowEdit::Add(row)
            } else {
                RowEdit::Replace(stroke, row)
            };
            session
                .edit(|document| document.edit_rows("drawn", "strokes", &edit))
                .unwrap();
        }
        session.end_gesture();
    }
    let added_mib = resident_mib() - before_mib;
    println!("{STROKES} strokes of {POINTS} points, with their undo steps: {added_mib:.0} MiB");
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

/// Draws one stroke across the 2D view. Returns the seconds that each frame took, and if it is to
/// wait, those from each point to the final preview.
fn draw(headless: &mut Headless, stroke: usize, waits: bool) -> [Vec<f64>; 2] {
    let start = pos2(380.0, 120.0 + (stroke * 37 % 200) as f32);
    let mut times = [Vec::new(), Vec::new()];
    headless.frame_with(vec![Event::PointerMoved(start)]);

    for point in 0..POINTS {
        let at = start + vec2(5.0 * point as f32, 0.0);
        let event = if point == 0 {
            button(at, true)
        } else {
            Event::PointerMoved(at)
        };
        let began = Instant::now();
        headless.frame_with(vec![event]);
        times[0].push(began.elapsed().as_secs_f64());

        if waits {
            headless.run_until(|editor| editor.preview.is_final());
            times[1].push(began.elapsed().as_secs_f64());
        }
    }
    headless.frame_with(vec![button(
        start + vec2(5.0 * (POINTS - 1) as f32, 0.0),
        false,
    )]);
    times
}

fn drawing() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("drawn.oro");
    std::fs::write(&file, GRAPH).unwrap();
    let mut editors = [(); 2].map(|()| Headless::new(home.path(), Some(&file)));
    for headless in &mut editors {
        headless.editor.session.select(vec!["drawn".to_owned()]);
        headless.run_until(|editor| editor.preview.is_idle());
    }
    for stroke in TIMED..STROKES {
        draw(&mut editors[1], stroke, false);
    }

    // One editor draws its first strokes and the other its last, in turns.
    let mut times = [[Vec::new(), Vec::new()], [Vec::new(), Vec::new()]];
    for stroke in 0..TIMED {
        for (headless, [frames, previews]) in editors.iter_mut().zip(&mut times) {
            headless.run_until(|editor| editor.preview.is_idle());
            let [more_frames, more_previews] = draw(headless, stroke, true);
            frames.extend(more_frames);
            previews.extend(more_previews);
        }
    }
    let [first, last] = times.map(|measures| measures.map(median));

    let strokes = editors[1].editor.session.selected_values()["strokes"].clone();
    assert_eq!(
        strokes.rows().unwrap().count(),
        STROKES,
        "every drag must make a stroke"
    );
    compare(
        "a frame that adds a point, in the last strokes",
        last[0],
        "in the first",
        first[0],
    );
    compare(
        "from a point to the final preview, in the last strokes",
        last[1],
        "in the first",
        first[1],
    );
}
