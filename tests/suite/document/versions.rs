//! Several versions of one type. The later ones here are made up, so that these tests need not
//! change when real ones come.

use std::sync::{Arc, LazyLock};

use orograph::internals::document::{Document, Graph};
use orograph::internals::export::{Request, build};
use orograph::internals::field::Progress;
use orograph::internals::field::Wrap;
use orograph::internals::node::port::OutputSpec;
use orograph::internals::node::{
    Context, Failure, InputSpec, Migration, Needs, ParamKind, ParamSpec, Record, Registry, Role,
    Runner, Seam, Setting, SettingFault, Spec, Value,
};
use orograph::internals::nodes;

use crate::support::{Sandbox, assert_mentions, field, largest_difference, samples, text};

fn first_version(id: &str) -> Spec {
    nodes::specs()
        .into_iter()
        .find(|spec| spec.id == id && spec.version == 1)
        .unwrap()
}

/// Its `step` is now `rise`, in centimetres and with another default. Its ports have other names,
/// `flatness` goes only to a half, and `offset` is gone.
fn terrace_2() -> Spec {
    let old = first_version("terrace");
    let mut flatness = ParamSpec {
        default: 0.5.into(),
        ..old.params[1].clone()
    };
    if let ParamKind::Number(bounds) = &mut flatness.kind {
        bounds.limit = [0.0, 0.5];
    }
    let rise = ParamSpec {
        key: "rise",
        default: 700.0.into(),
        ..old.params[0].clone()
    };

    Spec {
        version: 2,
        params: vec![rise, flatness].leak(),
        inputs: vec![
            InputSpec {
                name: "land",
                ..old.inputs[0]
            },
            old.inputs[1],
        ]
        .leak(),
        outputs: vec![OutputSpec {
            name: "stepped",
            ..old.outputs[0]
        }]
        .leak(),
        create: |values| {
            let number = |key: &str| values.get(key).and_then(Setting::number);
            let step = (
                "step".to_owned(),
                (number("rise").unwrap_or(700.0) / 100.0).into(),
            );
            let flatness = (
                "flatness".to_owned(),
                number("flatness").unwrap_or(0.5).into(),
            );
            (first_version("terrace").create)(&Record::from([step, flatness]))
        },
        migrate: |migration: &mut Migration| {
            let step_m = migration
                .settings
                .shift_remove("step")
                .unwrap()
                .number()
                .unwrap();
            migration
                .settings
                .insert("rise".to_owned(), (100.0 * step_m).into());
            migration.renamed_inputs.push(["height", "land"]);
            migration.renamed_outputs.push(["height", "stepped"]);
        },
        ..old
    }
}

/// Does what another node does, as a Rust type that no other layer has heard of.
struct Stranger(Arc<dyn Runner>);

impl Runner for Stranger {
    fn check(&self) -> Result<(), SettingFault> {
        self.0.check()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::Joins
    }

    fn role(&self) -> Role {
        self.0.role()
    }

    fn needs(&self, needs: &mut Needs) {
        self.0.needs(needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        self.0.run(cx)
    }

    fn level_needs(&self, needs: &mut Needs) {
        self.0.level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        self.0.run_level(cx)
    }

    fn load(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        self.0.load(cx)
    }
}

/// Every type at version 1, and later versions of `terrace`, `splat`, `terrain` and `constant`.
fn registry() -> &'static Registry {
    static REGISTRY: LazyLock<Registry> = LazyLock::new(|| {
        let splat = Spec {
            version: 2,
            create: |values| Arc::new(Stranger((first_version("splat").create)(values))),
            ..first_version("splat")
        };
        let terrain = Spec {
            version: 2,
            create: |values| Arc::new(Stranger((first_version("terrain").create)(values))),
            ..first_version("terrain")
        };
        // With the same settings as version 1, it makes other land.
        let constant = Spec {
            version: 2,
            create: |_| {
                (first_version("constant").create)(&Record::from([("height".into(), 77.0.into())]))
            },
            ..first_version("constant")
        };

        let mut specs = nodes::specs();
        specs.retain(|spec| spec.version == 1);
        specs.extend([
            terrace_2(),
            Spec {
                version: 3,
                migrate: |_| {},
                ..terrace_2()
            },
        ]);
        specs.extend([splat, terrain, constant]);
        Registry::new(specs)
    });
    &REGISTRY
}

pub fn with_later_versions(nodes: &str) -> Document {
    Document::parse_with(&text("resolution = 33", nodes), registry()).unwrap()
}

pub const STEPS: &str = "
land = { type = 'fractal', position = [0, 0] }
steps = { type = 'terrace', flatness = 0.4, position = [400, 0], inputs.height = 'land' }
soft = { type = 'blur', position = [800, 0], inputs.height = 'steps.height' }
";

#[test]
fn two_versions_of_one_type_run_in_one_graph() {
    let graph = Graph::new(&with_later_versions(
        "old = { type = 'constant', height = 5 }
         new = { type = 'constant', version = 2, height = 5 }
         sum = { type = 'expression', formula = '1000 * a + b', inputs = { a = 'old', b = 'new' } }",
    ));
    assert!(samples(&field(&graph, "sum")).iter().all(|&z| z == 5077.0));

    let can_upgrade = ["old", "new"].map(|name| graph[graph.index_of(name).unwrap()].can_upgrade);
    assert_eq!(can_upgrade, [true, false]);
}

#[test]
fn each_type_is_listed_once_at_its_newest_version() {
    let terraces: Vec<u32> = registry()
        .types()
        .iter()
        .filter(|spec| spec.id == "terrace")
        .map(|spec| spec.version)
        .collect();
    assert_eq!(terraces, [3]);
}

#[test]
fn an_upgrade_carries_settings_defaults_and_wires_through_every_version() {
    let mut document = with_later_versions(STEPS);
    let before = field(&Graph::new(&document), "soft");
    assert_eq!(document.upgradable(), ["steps"]);
    assert_eq!(document.upgrade("steps").unwrap(), []);

    let steps = document.node("steps").unwrap();
    assert_eq!(
        (steps.version(), steps.values()["rise"].number()),
        (3, Some(12_000.0))
    );
    assert_eq!(steps.inputs["land"], "land");
    assert_eq!(
        document.node("soft").unwrap().inputs["height"],
        "steps.stepped"
    );
    assert_eq!(
        largest_difference(&before, &field(&Graph::new(&document), "soft")),
        0.0
    );
    assert!(document.upgradable().is_empty());
}

#[test]
fn an_upgrade_that_changes_no_setting_changes_only_the_version() {
    let nodes = "[nodes.it]\ntype = 'splat'\nfraying = 0.5\nlayers = [{ material = 'grass' }]\n";
    let mut document = with_later_versions(nodes);
    document.upgrade("it").unwrap();
    assert!(
        document
            .to_text()
            .ends_with(&nodes.replace("fraying", "version = 2\nfraying"))
    );
}

#[test]
fn an_upgrade_says_what_it_could_not_carry() {
    let mut document =
        with_later_versions("it = { type = 'terrace', flatness = 0.9, offset = 30 }");
    let notes: Vec<String> = document
        .upgrade("it")
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_mentions(&notes.join("\n"), &["flatness = 0.5", "0.9", "offset = 30"]);
}

#[test]
fn a_node_with_a_fault_is_not_upgraded() {
    let mut document = with_later_versions("it = { type = 'terrace', step = 'tall' }");
    assert_mentions(
        &document.upgrade("it").unwrap_err().to_string(),
        &["step", "tall"],
    );
    assert_eq!(document.node("it").unwrap().version(), 1);
}

#[test]
fn a_graph_is_saved_in_the_oldest_format_that_holds_it() {
    let mut document = with_later_versions(STEPS);
    assert!(document.to_text().starts_with("format = 1"));

    document.upgrade("steps").unwrap();
    let saved = document.to_text();
    assert!(saved.starts_with("format = 2"));
    assert_eq!(
        Document::parse_with(&saved, registry())
            .unwrap()
            .node("steps"),
        document.node("steps")
    );
}

#[test]
fn a_version_from_a_later_release_is_refused_and_kept() {
    let original = text("", "it = { type = 'terrace', version = 99, rise = 4 }\n");
    let document = Document::parse(&original).unwrap();

    let problem = Graph::new(&document).faults().next().unwrap().to_string();
    assert_mentions(&problem, &["terrace", "99"]);
    assert_eq!(document.to_text(), original);
}

#[test]
fn later_versions_of_splat_and_terrain_export_their_weights() {
    let graph = Graph::new(&with_later_versions(
        "land = { type = 'fractal' }
         ground = { type = 'splat', version = 2, layers = [{ name = 'moor' }, { name = 'crag' }], inputs.height = 'land' }
         result = { type = 'terrain', version = 2, inputs = { height = 'land', splat = 'ground' } }",
    ));
    let sandbox = Sandbox::new();
    build(
        &graph,
        &Request::into_folder(sandbox.path("")),
        &Progress::default(),
    )
    .unwrap();

    let manifest = sandbox.json("manifest.json");
    let weights = manifest["files"]
        .as_array()
        .unwrap()
        .iter()
        .find(|file| file["role"] == "splat");
    assert_eq!(
        weights.unwrap()["layers"],
        serde_json::json!(["moor", "crag"])
    );
}

#[test]
fn the_upgrade_command_leaves_a_graph_that_needs_none_and_refuses_a_faulty_one() {
    let sandbox = Sandbox::new();
    sandbox.run("upgrade alpine --out g.oro");
    let upgraded = sandbox.read("g.oro");
    assert!(
        Document::open(&sandbox.path("g.oro"))
            .unwrap()
            .upgradable()
            .is_empty()
    );

    assert_mentions(&sandbox.run("upgrade g.oro"), &["newest"]);
    assert_eq!(sandbox.read("g.oro"), upgraded);
    assert_mentions(&sandbox.fail("upgrade alpine", 2), &["--out"]);

    sandbox.write("g.oro", text("", "it = { type = 'fractel' }"));
    assert_mentions(&sandbox.fail("upgrade g.oro", 1), &["fractel"]);
}
