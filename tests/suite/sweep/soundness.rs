//! Every node is well specified, gives sound values, and has no control that does nothing.

use orograph::internals::document::Graph;
use orograph::internals::eval::{Evaluator, Quality};
use orograph::internals::field::{Grid, Progress, Window};
use orograph::internals::node::{Kind, ParamKind, ParamSpec, Setting, Value};
use orograph::internals::nodes;

use super::subject::{Subject, assert_none, bits, others, subjects, whole};

#[test]
fn outputs_are_finite_and_masks_within_range_at_default_and_extreme_parameters() {
    let mut faults = Vec::new();
    for subject in subjects() {
        let mut trials: Vec<(String, Subject)> = subject
            .copy()
            .and_fully_wired()
            .into_iter()
            .map(|subject| ("defaults".to_owned(), subject))
            .collect();
        for param in subject.spec.params {
            let extremes: Vec<Setting> = match (&param.kind, param.kind.limit()) {
                (ParamKind::Span(_) | ParamKind::Pair(_), Some([low, high])) => {
                    [[low, low], [low, high], [high, high]]
                        .map(Setting::from)
                        .to_vec()
                }
                (ParamKind::Triple(_), Some(limit)) => limit
                    .map(|end| [end; 3].into_iter().map(Setting::from).collect())
                    .to_vec(),
                (_, Some(limit)) => limit.map(Setting::from).to_vec(),
                _ => others(param),
            };
            for value in extremes {
                let mut trial = subject.enabling(param);
                trial.set(param.key, &value);
                trials.push((format!("{} = {}", param.key, value.quoted()), trial));
            }
        }
        for (name, values) in &subject.spec.presets {
            let mut trial = subject.copy();
            trial.document.apply_preset("it", values).unwrap();
            trials.push((format!("preset {name}"), trial));
        }
        for (what, trial) in trials {
            let sound = |value: &Value| {
                value
                    .planes()
                    .iter()
                    .flat_map(|plane| plane.rows().flatten())
                    .all(|sample| match value {
                        Value::Height(_) | Value::Water(_) => sample.is_finite(),
                        _ => (-1e-5..=1.0 + 1e-5).contains(sample),
                    })
            };
            match trial.try_outputs(whole(41), Quality::Draft) {
                Ok(values) if !values.iter().all(sound) => {
                    faults.push(format!("{} with {what}: out of range", trial.spec.id))
                }
                Err(message) if message.contains("bug") || what == "defaults" => {
                    faults.push(format!("{} with {what}: {message}", trial.spec.id))
                }
                _ => {}
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn the_smallest_and_thinnest_worlds_evaluate() {
    for mut subject in subjects() {
        for (size_m, samples) in [
            ([1.0, 1.0], [2, 2]),
            ([50_000.0, 50.0], [40, 2]),
            ([300.0, 9000.0], [7, 3]),
        ] {
            subject.document.set_world("size", &size_m.into()).unwrap();
            let values = subject.outputs(Grid::new(size_m, samples).whole(), Quality::Draft);
            assert!(
                bits(&values)
                    .into_iter()
                    .all(|bits| f32::from_bits(bits).is_finite()),
                "{} on {size_m:?}",
                subject.spec.id
            );
        }
    }
}

#[test]
fn the_smallest_grids_need_little_memory() {
    for subject in subjects().flat_map(Subject::and_fully_wired) {
        let graph = Graph::new(&subject.document);
        for window in [2, 3, 9].map(whole) {
            let bytes = Evaluator::peak_bytes(&graph, &[(graph.port("it").unwrap(), window)]);
            assert!(
                bytes < 1 << 28,
                "{} takes {bytes} bytes at {}",
                subject.spec.id,
                window.width
            );
        }
    }
}

#[test]
fn each_parameter_changes_the_output() {
    let mut faults = Vec::new();
    for subject in subjects() {
        for param in subject.spec.params {
            let changes = |start: &Subject, window: Window, quality: Quality| {
                let before = bits(&start.outputs(window, quality));
                others(param).iter().any(|value| {
                    let mut trial = start.copy();
                    trial.set(param.key, value);
                    trial
                        .try_outputs(window, quality)
                        .is_ok_and(|after| bits(&after) != before)
                })
            };
            // Some parameters show only in fine detail, or only once a sibling is off its default.
            let enabled = subject.enabling(param);
            let with_sibling = |sibling: &ParamSpec| {
                let mut start = enabled.copy();
                start.set(sibling.key, &others(sibling)[0]);
                start.try_outputs(whole(65), Quality::Draft).is_ok()
                    && changes(&start, whole(65), Quality::Draft)
            };
            let shows = changes(&enabled, whole(65), Quality::Draft)
                || changes(&enabled, whole(600), Quality::Final)
                || subject.spec.params.iter().any(with_sibling)
                || changes(&enabled, whole(1100), Quality::Final);
            faults.extend((!shows).then(|| format!("{}.{}", subject.spec.id, param.key)));
        }
    }
    assert_none(&faults);
}

#[test]
fn a_mask_of_zero_lets_the_input_through() {
    for mut subject in subjects().filter(|subject| subject.spec.mask.is_some()) {
        subject
            .document
            .set("patch", "range", &[90_000.0, 90_000.0].into())
            .unwrap();
        subject.document.connect("patch", "it", "mask").unwrap();
        let masked = subject.outputs(whole(65), Quality::Draft).remove(0);
        let graph = Graph::new(&subject.document);
        let input = graph.address(graph[graph.index_of("it").unwrap()].sources[0].unwrap());
        let outcome = Evaluator::for_building(0).evaluate(
            &graph,
            &[(graph.port(&input).unwrap(), whole(65))],
            Quality::Draft,
            &Progress::default(),
        );
        assert!(
            bits(&[masked]) == bits(&[outcome.unwrap().values.remove(0).unwrap()]),
            "{}",
            subject.spec.id
        );
    }
}

#[test]
fn specs_are_complete_and_their_defaults_valid() {
    fn check(id: &str, params: &[ParamSpec]) {
        for param in params {
            assert_eq!(
                param.accept(&param.default).as_ref(),
                Ok(&param.default),
                "{id}.{}",
                param.key
            );
            assert!(
                param.tip.ends_with('.'),
                "{id}.{} needs a tooltip",
                param.key
            );
            assert!(
                !["type", "version", "inputs", "bypass", "position"].contains(&param.key),
                "{id}.{} is reserved",
                param.key
            );
            assert!(
                !["px", "cells"].contains(&param.unit),
                "{id}.{} is not in real units",
                param.key
            );
            check(id, param.fields());
        }
    }
    assert!(nodes::registry().every_version().len() >= 60);
    for spec in nodes::registry().every_version() {
        assert!(
            std::ptr::eq(nodes::registry().find(spec.id, spec.version).unwrap(), spec),
            "{} is declared twice",
            spec.id
        );
        assert!(
            spec.about.ends_with('.') && !spec.words.is_empty(),
            "{}",
            spec.id
        );
        check(spec.id, spec.params);
    }
}

/// Steps in a float's position would show as a roughness that the same land does not have at the
/// origin.
#[test]
fn every_endless_source_is_as_smooth_far_from_the_origin_as_near_it() {
    /// Cells of 25 cm, 5,000 km away, where a float's steps are 50 cm.
    const COLUMNS: u32 = 40_001;
    const FAR: i32 = 20_000_000;

    let mut faults = Vec::new();
    for subject in subjects().filter(|subject| nodes::registry().successor(subject.spec).is_none())
    {
        let is_source = subject.spec.inputs.iter().all(|input| !input.required);
        let makes_height = subject.spec.outputs[0].yields.usual() == Kind::Height;
        if !is_source || !makes_height || subject.spec.bounded {
            continue;
        }
        let grid = Grid {
            endless: true,
            ..whole(COLUMNS).grid
        };
        // The upper quartile of the bends along a row, over several places.
        let roughness = |offset: i32| {
            let mut bends = Vec::new();
            for place in 0..12 {
                let first = [offset + 2311 * place, offset + 1777 * place];
                let window = Window::between(grid, first, [first[0] + 199, first[1]]);
                let row = subject.outputs(window, Quality::Draft)[0].planes()[0].to_vec();
                bends.extend(
                    row.windows(3)
                        .map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()),
                );
            }
            bends.sort_by(f32::total_cmp);
            bends[bends.len() * 3 / 4]
        };
        let [near, far] = [0, FAR].map(roughness);
        if far > 4.0 * near + 5e-4 {
            faults.push(format!("{}: {far} m against {near} m", subject.name()));
        }
    }
    assert_none(&faults);
}
