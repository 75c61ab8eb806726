//! The four promises, and more, for every node in the registry. A new node is covered without a line here.

use orograph::internals::document::{Document, Graph, Port};
use orograph::internals::eval::{Evaluator, Quality};
use orograph::internals::field::simd::{Cap, cap_this_thread};
use orograph::internals::field::{Grid, Progress, Window};
use orograph::internals::node::{
    Accepts, Condition, Kind, ListSpec, ParamKind, ParamSpec, Record, Setting, Spec, Value,
};
use orograph::internals::nodes;
use orograph::internals::ops::blur;

use crate::support::{Sandbox, document, rms_difference};

const FEEDS: &str = "
land = { type = 'fractal', octaves = 7 }
other = { type = 'fractal', octaves = 5, feature_size = 3000, seed = 5 }
patch = { type = 'height_mask', range = [1000, 9000], falloff = 600, inputs = { height = 'other' } }
tint = { type = 'colorize', inputs = { value = 'land' } }
dye = { type = 'colorize', inputs = { value = 'other' } }
wet = { type = 'sea', inputs = { height = 'land' } }
trees = { type = 'scatter', spacing = 300, inputs = { height = 'land' } }
";

/// One node, named `it`, with something sensible wired to it.
struct Subject {
    spec: &'static Spec,
    document: Document,
    sandbox: std::sync::Arc<Sandbox>,
}

/// A value other than the default, or something to draw where the default is empty.
fn others(param: &ParamSpec) -> Vec<Setting> {
    let parse = |text: &str| vec![Setting::parse(text).unwrap()];
    let along = |[low, high]: [f64; 2], share: f64| low + share * (high - low);
    match &param.kind {
        ParamKind::Number(bounds) => [0.37, 0.05, 0.9].map(|share| along(bounds.slider, share).into()).to_vec(),
        ParamKind::Integer(bounds) => bounds.slider.map(Setting::from).to_vec(),
        ParamKind::Seed => parse("77"),
        ParamKind::Toggle => vec![Setting::Toggle(param.default != Setting::Toggle(true))],
        ParamKind::Choice(names) => {
            names.iter().map(|&name| Setting::from(name)).filter(|name| *name != param.default).collect()
        }
        ParamKind::Span(bounds) | ParamKind::Pair(bounds) => {
            vec![[0.1, 0.3].map(|share| along(bounds.slider, share)).into()]
        }
        ParamKind::Triple(bounds) => {
            vec![[0.1, 0.3, 0.5].map(|share| Setting::from(along(bounds.slider, share))).into_iter().collect()]
        }
        ParamKind::Color => parse("'#c04020'"),
        ParamKind::Text => ["a * 2 + x", "u8:100x100"].map(Setting::from).to_vec(),
        ParamKind::File => parse("'second.png'"),
        ParamKind::Curve => parse("[[0, 1], [1, 0]]"),
        ParamKind::Gradient => parse("[[0, '#ff0000'], [1, '#0000ff']]"),
        ParamKind::Line => parse("[[-2500, 900], [300, -1200], [2000, 1500]]"),
        ParamKind::List(ListSpec { fields, .. }) => {
            let lines = fields
                .iter()
                .filter(|field| matches!(field.kind, ParamKind::Line))
                .map(|field| (field.key.to_owned(), others(field).remove(0)));
            let (key, names) = fields
                .iter()
                .find_map(
                    |field| if let ParamKind::Choice(names) = field.kind { Some((field.key, names)) } else { None },
                )
                .unwrap();
            let row = |(index, name): (usize, &&str)| {
                let size = ParamSpec::find(fields, "radius")
                    .ok()
                    .map(|_| ("radius".to_owned(), Setting::from(1500.0 - 250.0 * index as f64)));
                Setting::from(
                    lines.clone().chain(size).chain([(key.to_owned(), Setting::from(*name))]).collect::<Record>(),
                )
            };
            vec![names.iter().enumerate().map(row).collect(), names.iter().enumerate().take(1).map(row).collect()]
        }
    }
}

fn subjects() -> impl Iterator<Item = Subject> {
    let sandbox = std::sync::Arc::new(Sandbox::new());
    for (name, waves) in [("first.png", 0.11), ("second.png", 0.23)] {
        let shade = |x: u32, y: u32| (128.0 + 60.0 * (x as f32 * waves).sin() + 50.0 * (y as f32 * 0.17).cos()) as u8;
        image::RgbImage::from_fn(66, 33, |x, y| [shade(x, y), shade(y, x), 90].into())
            .save(sandbox.path(name))
            .unwrap();
        // Padded, so that it can also be read as a headerless file.
        std::fs::File::options().write(true).open(sandbox.path(name)).unwrap().set_len(100 * 100).unwrap();
    }
    nodes::registry().every_version().iter().filter(|spec| !spec.outputs.is_empty()).map(move |spec| {
        let mut document = document("size = [10000, 7500]", &format!("{FEEDS}it = {{ type = '{}' }}", spec.id));
        document.folder = sandbox.path("");
        let mut subject = Subject { spec, document, sandbox: sandbox.clone() };
        spec.inputs
            .iter()
            .enumerate()
            .filter(|(index, input)| input.required || (*index == 0 && input.accepts != Accepts::MASK))
            .for_each(|(_, input)| subject.wire(input.name));
        for param in spec.params {
            match param.kind {
                ParamKind::File => subject.set(param.key, &"first.png".into()),
                ParamKind::List(ListSpec { least: 0, .. }) => subject.set(param.key, &others(param)[0]),
                _ => {}
            }
        }
        subject
    })
}

impl Subject {
    fn copy(&self) -> Self {
        Self { spec: self.spec, document: self.document.clone(), sandbox: self.sandbox.clone() }
    }

    fn wire(&mut self, input: &str) {
        let index = self.spec.find_input(input).unwrap();
        let source = match (self.spec.inputs[index].accepts.usual(), index) {
            (Kind::Height, _) if input == "water" => "wet.water",
            (Kind::Height, 0) => "land",
            (Kind::Mask, _) if index.is_multiple_of(2) => "patch",
            (Kind::Height | Kind::Mask, _) => "other",
            (Kind::Points, _) => "trees",
            (_, 0) => "tint",
            _ => "dye",
        };
        self.document.connect(source, "it", input).unwrap();
    }

    fn set(&mut self, key: &str, value: &Setting) {
        self.document.set("it", key, value).unwrap();
    }

    /// As it is, and if it has more inputs, with all of them wired.
    fn and_fully_wired(self) -> Vec<Self> {
        let mut full = self.copy();
        self.spec.inputs.iter().for_each(|input| full.wire(input.name));
        if full.document == self.document { vec![self] } else { vec![self, full] }
    }

    /// Sets up what a parameter needs in order to have an effect.
    fn enabling(&self, param: &ParamSpec) -> Self {
        let mut subject = self.copy();
        match param.condition {
            Some(Condition::OneOf(key, names)) => subject.set(key, &names[0].into()),
            Some(Condition::Changed(key)) => {
                subject.set(key, &others(ParamSpec::find(self.spec.params, key).unwrap())[0])
            }
            Some(Condition::Wired(input)) => subject.wire(self.spec.inputs[input].name),
            Some(Condition::Unwired(_)) | None => {}
        }
        subject
    }

    fn try_outputs(&self, window: Window, quality: Quality) -> Result<Vec<Value>, String> {
        let graph = Graph::new(&self.document);
        let node = graph.index_of("it").unwrap();
        let wants: Vec<_> = (0..self.spec.outputs.len()).map(|output| (Port { node, output }, window)).collect();
        let outcome = Evaluator::for_building(0).evaluate(&graph, &wants, quality, &Progress::default()).unwrap();
        let values: Vec<Value> =
            outcome.values.into_iter().collect::<Result<_, _>>().map_err(|error| error.to_string())?;
        assert_eq!(values.iter().filter_map(Value::kind).collect::<Vec<_>>(), graph[node].kinds, "{}", self.spec.id);
        Ok(values)
    }

    fn outputs(&self, window: Window, quality: Quality) -> Vec<Value> {
        self.try_outputs(window, quality).unwrap_or_else(|message| panic!("{}: {message}", self.spec.id))
    }
}

fn whole(columns: u32) -> Window {
    Grid::with_columns([10_000.0, 7500.0], columns).whole()
}

fn bits(values: &[Value]) -> Vec<u32> {
    let of = |value: &Value| -> Vec<u32> {
        match value {
            Value::Points(points) => points
                .0
                .iter()
                .flat_map(|point| {
                    [point.position_m[0] as f32, point.ground_m, point.size_m, point.species as u8 as f32]
                })
                .map(f32::to_bits)
                .collect(),
            _ => value.planes().iter().flat_map(|plane| plane.to_vec()).map(f32::to_bits).collect(),
        }
    };
    values.iter().flat_map(of).collect()
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn outputs_are_finite_and_masks_within_range_at_default_and_extreme_parameters() {
    let mut faults = Vec::new();
    for subject in subjects() {
        let mut trials: Vec<(String, Subject)> =
            subject.copy().and_fully_wired().into_iter().map(|subject| ("defaults".to_owned(), subject)).collect();
        for param in subject.spec.params {
            let extremes: Vec<Setting> = match (&param.kind, param.kind.limit()) {
                (ParamKind::Span(_) | ParamKind::Pair(_), Some([low, high])) => {
                    [[low, low], [low, high], [high, high]].map(Setting::from).to_vec()
                }
                (ParamKind::Triple(_), Some(limit)) => {
                    limit.map(|end| [end; 3].into_iter().map(Setting::from).collect()).to_vec()
                }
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
                value.planes().iter().flat_map(|plane| plane.rows().flatten()).all(|sample| match value {
                    Value::Height(_) => sample.is_finite(),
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
        for (size_m, samples) in [([1.0, 1.0], [2, 2]), ([50_000.0, 50.0], [40, 2]), ([300.0, 9000.0], [7, 3])] {
            subject.document.set_world("size", &size_m.into()).unwrap();
            let values = subject.outputs(Grid::new(size_m, samples).whole(), Quality::Draft);
            assert!(
                bits(&values).into_iter().all(|bits| f32::from_bits(bits).is_finite()),
                "{} on {size_m:?}",
                subject.spec.id
            );
        }
    }
}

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
        let window = Window { x: 150, y: 0, width: 350, height: 300, ..whole(700) };
        let [first, rest @ ..] =
            pools.each_ref().map(|pool| pool.install(|| bits(&subject.outputs(window, Quality::Final))));
        faults.extend(rest.iter().any(|other| *other != first).then(|| subject.spec.id.to_owned()));
    }
    assert_none(&faults);
}

#[test]
fn a_window_has_the_same_bits_as_that_part_of_the_whole() {
    let mut faults = Vec::new();
    for subject in subjects().flat_map(Subject::and_fully_wired) {
        // In a draft, these sizes pass through one and three levels of a cascade.
        for world in [whole(257), whole(900)] {
            let all = subject.outputs(world, Quality::Draft);
            let [right, bottom] = world.last();
            for (first, last) in [
                ([0, 0], [40, 33]),
                ([101, 67], [190, 120]),
                ([right - 70, bottom - 2], [right, bottom]),
                ([77, 0], [77, bottom]),
            ] {
                let window = Window::between(world.grid, first, last);
                let expected: Vec<Value> = all.iter().map(|value| value.on(window)).collect();
                if bits(&subject.outputs(window, Quality::Draft)) != bits(&expected) {
                    faults.push(format!("{} from {first:?} of {}", subject.spec.id, world.width));
                }
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn the_smallest_grids_need_little_memory() {
    for subject in subjects().flat_map(Subject::and_fully_wired) {
        let graph = Graph::new(&subject.document);
        for window in [2, 3, 9].map(whole) {
            let bytes = Evaluator::peak_bytes(&graph, &[(graph.port("it").unwrap(), window)]);
            assert!(bytes < 1 << 28, "{} takes {bytes} bytes at {}", subject.spec.id, window.width);
        }
    }
}

#[test]
fn a_coarse_grid_agrees_with_a_fine_one() {
    let mut faults = Vec::new();
    for subject in subjects().filter(|subject| subject.spec.differs_by_resolution.is_none()) {
        let (coarse, fine) =
            (subject.outputs(whole(385), Quality::Final), subject.outputs(whole(1153), Quality::Final));
        for ((coarse, fine), output) in coarse.iter().zip(&fine).zip(subject.spec.outputs) {
            for (coarse_plane, fine_plane) in coarse.planes().into_iter().zip(fine.planes()) {
                // Detail that only the fine grid holds is allowed, so both are softened by one coarse cell.
                let reduced = blur::alone(fine_plane, 3.0).resampled(coarse_plane.window());
                let difference = rms_difference(&blur::alone(coarse_plane, 1.0), &reduced);
                let allowed =
                    if let Value::Height(height) = fine { 0.01 * f64::from(height.range().span()) } else { 0.08 };
                faults.extend(
                    (difference > allowed)
                        .then(|| format!("{}.{}: {difference:.3} against {allowed:.3}", subject.spec.id, output.name)),
                );
            }
        }
    }
    assert_none(&faults);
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
                    trial.try_outputs(window, quality).is_ok_and(|after| bits(&after) != before)
                })
            };
            // Some parameters show only in fine detail, or only once a sibling is off its default.
            let enabled = subject.enabling(param);
            let with_sibling = |sibling: &ParamSpec| {
                let mut start = enabled.copy();
                start.set(sibling.key, &others(sibling)[0]);
                start.try_outputs(whole(65), Quality::Draft).is_ok() && changes(&start, whole(65), Quality::Draft)
            };
            let shows = changes(&enabled, whole(65), Quality::Draft)
                || changes(&enabled, whole(600), Quality::Final)
                || subject.spec.params.iter().any(with_sibling);
            faults.extend((!shows).then(|| format!("{}.{}", subject.spec.id, param.key)));
        }
    }
    assert_none(&faults);
}

#[test]
fn a_mask_of_zero_lets_the_input_through() {
    for mut subject in subjects().filter(|subject| subject.spec.mask.is_some()) {
        subject.document.set("patch", "range", &[90_000.0, 90_000.0].into()).unwrap();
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
        assert!(bits(&[masked]) == bits(&[outcome.unwrap().values.remove(0).unwrap()]), "{}", subject.spec.id);
    }
}

#[test]
fn specs_are_complete_and_their_defaults_valid() {
    fn check(id: &str, params: &[ParamSpec]) {
        for param in params {
            assert_eq!(param.accept(&param.default).as_ref(), Ok(&param.default), "{id}.{}", param.key);
            assert!(param.tip.ends_with('.'), "{id}.{} needs a tooltip", param.key);
            assert!(
                !["type", "version", "inputs", "bypass", "position"].contains(&param.key),
                "{id}.{} is reserved",
                param.key
            );
            assert!(!["px", "cells"].contains(&param.unit), "{id}.{} is not in real units", param.key);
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
        assert!(spec.about.ends_with('.') && !spec.words.is_empty(), "{}", spec.id);
        check(spec.id, spec.params);
    }
}
