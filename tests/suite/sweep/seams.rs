//! In a world that wraps, the newest version of every node joins across the seam, or says why not.

use orograph::internals::document::{Graph, Port};
use orograph::internals::eval::{Evaluator, Quality};
use orograph::internals::field::{Field, Progress, Window, Wrap};
use orograph::internals::node::Value;
use orograph::internals::nodes;

use super::same_bits::compare_windows;
use super::subject::{Subject, assert_none, subjects, whole};

/// Every type that may say that it cannot join, with some settings.
const OPEN: [&str; 5] = ["gradient", "import", "planet", "expression", "transform"];
/// A seam may be this many times as rough as the roughest other line across the world.
const ROUGHER: f64 = 1.25;

fn newest() -> impl Iterator<Item = Subject> {
    subjects().filter(|subject| nodes::registry().successor(subject.spec).is_none())
}

fn wrapped(subject: &Subject, wrap: Wrap, columns: u32) -> (Subject, Window) {
    let mut subject = subject.copy();
    subject
        .document
        .set_world("wrap", &wrap.name().into())
        .unwrap();
    for name in subject.document.upgradable() {
        subject.document.upgrade(&name).unwrap();
    }
    (subject, whole(columns).grid.wrapping(wrap).whole())
}

/// Its outputs, and what it has to say.
fn evaluate(subject: &Subject, window: Window) -> (Vec<Value>, String) {
    let graph = Graph::new(&subject.document);
    let node = graph.index_of("it").unwrap();
    let wants: Vec<_> = (0..subject.spec.outputs.len())
        .map(|output| (Port { node, output }, window))
        .collect();
    let outcome = Evaluator::for_building(0)
        .evaluate(&graph, &wants, Quality::Final, &Progress::default())
        .unwrap();
    let notes = outcome
        .runs
        .iter()
        .filter(|run| run.node == node)
        .flat_map(|run| &run.notes);
    let notes = notes.cloned().collect();
    (
        outcome.values.into_iter().map(Result::unwrap).collect(),
        notes,
    )
}

/// For each line across an axis, the mean size of the bend in the map there. Opposite edges are
/// made equal whatever a node does, so a node that does not join shows as a bend beside them.
fn bends(field: &Field, axis: usize) -> Vec<f64> {
    let window = field.window();
    let [count, length] = if axis == 0 {
        [window.width, window.height]
    } else {
        [window.height, window.width]
    };
    let at = |line: usize, along: usize| {
        let line = line % (count - 1);
        f64::from(if axis == 0 {
            field.at(line, along)
        } else {
            field.at(along, line)
        })
    };
    let bend = |line: usize| {
        let each = (0..length)
            .map(|along| at(line + count - 2, along) - 2.0 * at(line, along) + at(line + 1, along));
        each.map(f64::abs).sum::<f64>() / length as f64
    };
    (0..count - 1).map(bend).collect()
}

/// How many times as rough as any other line the seam is.
fn seam_roughness(field: &Field, axis: usize) -> f64 {
    let mut bends = bends(field, axis);
    bends.rotate_right(2);
    let largest = |bends: &[f64]| bends.iter().copied().fold(0.0, f64::max);
    let rounding = 1e-5 * f64::from(field.range().span()) + 1e-6;
    largest(&bends[..4]) / (largest(&bends[4..]) + rounding)
}

/// How many times as much the map changes round the first ring about a pole as along as long a way
/// anywhere on the equator's half of the world. That ring is about six cells long.
fn pinch(field: &Field) -> f64 {
    let window = field.window();
    let change = |row: usize| -> f64 {
        field
            .row(row)
            .windows(2)
            .map(|pair| f64::from(pair[1] - pair[0]).abs())
            .sum()
    };
    let ring_cells = std::f64::consts::TAU * window.width as f64 / (2.0 * window.height as f64);
    let steps =
        (window.height / 4..window.height * 3 / 4).flat_map(|row| field.row(row).windows(2));
    let steepest = steps
        .map(|pair| f64::from(pair[1] - pair[0]).abs())
        .fold(1e-4, f64::max);
    change(1).max(change(window.height - 2)) / (ring_cells * steepest)
}

#[test]
fn every_node_joins_across_the_seam_or_says_that_it_cannot() {
    let mut faults = Vec::new();
    for subject in newest() {
        for (trial, wrap) in [
            (&subject, Wrap::Both),
            (&subject, Wrap::Sphere),
            (&subject.variants()[0], Wrap::Both),
            (&subject.variants().pop().unwrap(), Wrap::EastWest),
        ] {
            let (trial, window) = wrapped(trial, wrap, 257);
            let (values, notes) = evaluate(&trial, window);
            let name = format!("{} in {}", subject.name(), wrap.name());
            if notes.contains("does not join") {
                faults
                    .extend((!OPEN.contains(&subject.spec.id)).then(|| format!("{name}: {notes}")));
                continue;
            }

            for (output, value) in subject.spec.outputs.iter().zip(&values) {
                for plane in value.planes() {
                    for axis in (0..2).filter(|&axis| wrap.repeats(axis)) {
                        let roughness = seam_roughness(plane, axis);
                        if roughness > ROUGHER {
                            faults.push(format!(
                                "{name}: {} is {roughness:.1} times as rough on axis {axis}",
                                output.name
                            ));
                        }
                    }
                    if wrap == Wrap::Sphere && !notes.contains("squeezed") && pinch(plane) > 1.0 {
                        faults.push(format!(
                            "{name}: {} is pinched {:.1} times",
                            output.name,
                            pinch(plane)
                        ));
                    }
                }
            }
        }
    }
    faults.dedup();
    assert_none(&faults);
}

#[test]
fn those_measures_catch_old_versions_which_say_to_upgrade() {
    let old = |name: &str, wrap: Wrap| {
        let mut trial = subjects().find(|subject| subject.name() == name).unwrap();
        trial
            .document
            .set_world("wrap", &wrap.name().into())
            .unwrap();
        let (mut values, notes) = evaluate(&trial, whole(257).grid.wrapping(wrap).whole());
        assert!(notes.contains("upgrade it"));
        values.remove(0).into_field().unwrap()
    };
    assert!(seam_roughness(&old("erosion 1", Wrap::Both), 0) > 4.0 * ROUGHER);
    assert!(pinch(&old("cells 1", Wrap::Sphere)) > 2.0);
}

#[test]
fn a_tile_of_a_world_that_wraps_has_the_bits_of_that_part_of_the_whole() {
    let mut faults = Vec::new();
    for subject in newest().flat_map(|subject| subject.and_fully_wired().pop()) {
        // The first size passes through blocks that lie past the seam.
        for (wrap, columns) in [(Wrap::Both, 900), (Wrap::Sphere, 257)] {
            let (trial, world) = wrapped(&subject, wrap, columns);
            compare_windows(&trial, world, Quality::Draft, &mut faults);
        }
    }
    assert_none(&faults);
}
