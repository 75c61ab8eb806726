//! Threads, instruction sets, tiles and the cache never change a bit.

use orograph::internals::eval::{Evaluator, Quality};
use orograph::internals::field::Window;
use orograph::internals::field::simd::{Cap, cap_this_thread};
use orograph::internals::node::{Setting, Value};

use super::subject::{Subject, assert_none, bits, subjects, whole};

#[test]
fn threads_and_instruction_sets_give_the_same_bits() {
    let pools = [(1, Cap::Avx512), (4, Cap::Avx2), (3, Cap::Baseline)].map(|(threads, cap)| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .start_handler(move |_| cap_this_thread(cap))
            .build()
            .unwrap()
    });
    let mut faults = Vec::new();
    for subject in subjects().flat_map(|subject| subject.and_fully_wired().pop()) {
        let window = Window {
            x: 150,
            y: 0,
            width: 350,
            height: 300,
            ..whole(700)
        };
        let [first, rest @ ..] = pools
            .each_ref()
            .map(|pool| pool.install(|| bits(&subject.outputs(window, Quality::Final))));
        faults.extend(
            rest.iter()
                .any(|other| *other != first)
                .then(|| subject.spec.id.to_owned()),
        );
    }
    assert_none(&faults);
}

/// Adds a fault for each of four windows, at corners, inside and as a sliver, that differs from its
/// part of `world`.
pub fn compare_windows(
    subject: &Subject,
    world: Window,
    quality: Quality,
    faults: &mut Vec<String>,
) {
    // It keeps the survey and nothing finer, as in a build.
    let mut evaluator = Evaluator::for_building(1 << 28);
    let mut outputs = |window: Window| subject.evaluate(&mut evaluator, window, quality).unwrap();

    let [right, bottom] = world.last();
    let corners = [
        ([0, 0], [40, 33]),
        ([101, 67], [190, 120]),
        ([right - 70, bottom - 2], [right, bottom]),
        ([77, 0], [77, bottom]),
    ];
    let windows = corners.map(|(first, last)| Window::between(world.grid, first, last));
    let parts = windows.map(&mut outputs);
    let all = outputs(world);

    for (window, part) in windows.into_iter().zip(parts) {
        let expected: Vec<Value> = all.iter().map(|value| value.on(window)).collect();
        if bits(&part) != bits(&expected) {
            let settings = Setting::from(subject.document.node("it").unwrap().values().clone());
            faults.push(format!(
                "{} from {:?} of {}, with {settings}",
                subject.name(),
                window.first(),
                world.width
            ));
        }
    }
}

#[test]
fn a_window_of_a_draft_has_the_bits_of_that_part_of_the_whole() {
    let mut faults = Vec::new();
    for subject in subjects().flat_map(Subject::and_fully_wired) {
        // These sizes pass through one and three levels of a cascade.
        for world in [whole(257), whole(900)] {
            compare_windows(&subject, world, Quality::Draft, &mut faults);
        }
    }
    assert_none(&faults);
}

#[test]
fn a_tile_has_the_bits_of_that_part_of_the_whole_whatever_the_settings() {
    let mut faults = Vec::new();
    for subject in subjects() {
        for trial in subject.variants().iter().chain([&subject]) {
            // This size passes through two levels of a cascade.
            compare_windows(trial, whole(1100), Quality::Final, &mut faults);
        }
    }
    assert_none(&faults);
}

/// Levels are kept under the inputs that they read, so one that reads more than it is kept under shows here.
#[test]
fn a_node_that_is_wired_input_by_input_has_the_bits_of_one_that_never_ran() {
    let window = Window::between(whole(600).grid, [200, 150], [330, 260]);
    let mut faults = Vec::new();
    for mut subject in subjects() {
        let mut evaluator = Evaluator::for_editing(1 << 28);
        subject
            .evaluate(&mut evaluator, window, Quality::Draft)
            .unwrap();
        for input in subject.spec.inputs.iter().skip(1) {
            subject.wire(input.name);
            let warm = subject
                .evaluate(&mut evaluator, window, Quality::Draft)
                .unwrap();
            if bits(&warm) != bits(&subject.outputs(window, Quality::Draft)) {
                faults.push(format!("{} with {}", subject.name(), input.name));
            }
        }
    }
    assert_none(&faults);
}
