//! What is computed, counted.

use orograph::internals::document::{Document, Graph, History};
use orograph::internals::eval::{Evaluator, Quality};
use orograph::internals::field::{Progress, Window};

use crate::support::{Sandbox, assert_mentions, document, field, graph};

const NODES: &str = "
a = { type = 'fractal' }
b = { type = 'fractal', seed = 2 }
soft = { type = 'blur', inputs = { height = 'a' } }
sum = { type = 'combine', inputs = { a = 'soft', b = 'b' } }
unwanted = { type = 'erosion', inputs = { height = 'sum' } }
";

fn ran(evaluator: &mut Evaluator, document: &Document) -> Vec<String> {
    let graph = Graph::new(document);
    let want = (graph.port("sum").unwrap(), graph.world.grid().whole());
    let outcome = evaluator
        .evaluate(&graph, &[want], Quality::Final, &Progress::default())
        .unwrap();
    let mut names: Vec<String> = outcome
        .runs
        .iter()
        .map(|run| graph[run.node].name.to_string())
        .collect();
    names.sort();
    names.dedup();
    names
}

#[test]
fn only_what_an_edit_changes_is_computed_again() {
    let mut history = History::new(document("resolution = 65", NODES));
    let evaluator = &mut Evaluator::for_editing(1 << 26);
    assert_eq!(
        ran(evaluator, history.document()),
        ["a", "b", "soft", "sum"]
    );
    history
        .edit(|document| document.set("b", "height", &900.0.into()))
        .unwrap();
    history.end_gesture();
    assert_eq!(ran(evaluator, history.document()), ["b", "sum"]);
    history.undo();
    assert!(ran(evaluator, history.document()).is_empty());
    history
        .edit(|document| {
            document
                .place("a", [70.0, 9.0])
                .and(document.rename("soft", "other"))
                .and(document.set_view("haze", &1.0.into()))
        })
        .unwrap();
    assert!(ran(evaluator, history.document()).is_empty());
}

#[test]
fn the_cache_keeps_to_its_budget() {
    let mut document = document("resolution = 129", NODES);
    let mut evaluator = Evaluator::for_editing(400_000);
    for seed in 0..20 {
        document.set("a", "seed", &f64::from(seed).into()).unwrap();
        ran(&mut evaluator, &document);
        assert!((1..=400_000).contains(&evaluator.cached_bytes()));
    }
}

#[test]
fn cancelled_work_stops_and_spoils_nothing() {
    let graph = graph("resolution = 65", NODES);
    let mut evaluator = Evaluator::for_editing(1 << 28);
    let progress = Progress::default();
    let wants = [(graph.port("unwanted").unwrap(), graph.world.grid().whole())];
    evaluator.observer = Some(Box::new(|node, progress| {
        if &**node == "unwanted" {
            progress.cancel();
        }
    }));
    assert!(
        evaluator
            .evaluate(&graph, &wants, Quality::Final, &progress)
            .is_err()
    );
    evaluator.observer = None;
    let resumed = evaluator
        .evaluate(&graph, &wants, Quality::Final, &Progress::default())
        .unwrap()
        .values
        .remove(0)
        .unwrap();
    assert_eq!(
        resumed.planes()[0].to_vec(),
        field(&graph, "unwanted").to_vec()
    );
}

#[test]
fn a_node_that_fails_or_panics_carries_the_error_and_others_go_on() {
    let graph = graph(
        "resolution = 33",
        &format!("{NODES}lost = {{ type = 'import', path = 'absent.png' }}"),
    );
    let wants =
        ["lost", "sum", "b"].map(|name| (graph.port(name).unwrap(), graph.world.grid().whole()));
    let mut evaluator = Evaluator::for_editing(1 << 26);
    evaluator.observer = Some(Box::new(|node, _| assert!(&**node != "soft", "a fault")));
    let values = evaluator
        .evaluate(&graph, &wants, Quality::Final, &Progress::default())
        .unwrap()
        .values;
    assert_mentions(
        &values[0].as_ref().err().unwrap().to_string(),
        &["lost", "absent.png"],
    );
    assert_eq!(&*values[1].as_ref().err().unwrap().node, "soft");
    assert!(values[2].is_ok());
}

#[test]
fn a_file_changed_on_disk_is_read_again() {
    let sandbox = Sandbox::with_graph(
        "resolution = 2",
        "it = { type = 'import', path = 'dem.asc' }",
    );
    let mut graph = orograph::Graph::open(sandbox.path("g.oro")).unwrap();
    for height in [5.0, 1234.5] {
        sandbox.write(
            "dem.asc",
            format!(
                "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n{}",
                format!("{height} ").repeat(4)
            ),
        );
        assert_eq!(graph.evaluate("it").unwrap().channels()[0], [height; 4]);
    }
}

#[test]
fn long_chains_and_deep_diamonds_run_each_node_once() {
    let link = |index: usize| {
        format!(
            "n{} = {{ type = 'combine', mode = 'average', inputs = {{ a = 'n{index}', b = 'n{index}' }} }}\n",
            index + 1
        )
    };
    let diamond = |index: usize| {
        let side = |name: &str, high: u32| {
            format!(
                "{name}{index} = {{ type = 'clamp', range = [0, {high}], inputs = {{ height = 'n{index}' }} }}\n"
            )
        };
        side("l", 100)
            + &side("r", 200)
            + &link(index)
                .replace("a = 'n", "a = 'l")
                .replace("b = 'n", "b = 'r")
    };
    for (nodes, last, count) in [
        ((0..2000).map(link).collect::<String>(), "n2000", 2001),
        ((0..40).map(diamond).collect(), "n40", 121),
    ] {
        let graph = graph(
            "resolution = 17",
            &format!("n0 = {{ type = 'constant', height = 7 }}\n{nodes}"),
        );
        let want = (graph.port(last).unwrap(), graph.world.grid().whole());
        let outcome = Evaluator::for_building(1 << 26)
            .evaluate(&graph, &[want], Quality::Final, &Progress::default())
            .unwrap();
        assert_eq!(
            (
                outcome.runs.len(),
                outcome.values[0].as_ref().unwrap().planes()[0].at(3, 3)
            ),
            (count, 7.0)
        );
    }
}

#[test]
fn fifty_thousand_strokes_all_count() {
    let strokes = "{ radius = 100, strength = 0.001, points = [[0, 0], [20, 0]] },".repeat(50_000);
    let raised = field(
        &graph(
            "resolution = 257",
            &format!("it = {{ type = 'sculpt', strokes = [{strokes}] }}"),
        ),
        "it",
    );
    crate::support::assert_near(raised.at(128, 128), 50_000.0 * 0.001 * 50.0, 10.0);
}

#[test]
fn a_build_decodes_an_import_once_however_many_blocks_it_has() {
    let sandbox = Sandbox::with_graph(
        "resolution = 2049",
        "it = { type = 'import', path = 'dem.png' }",
    );
    let dem = image::GrayImage::from_fn(300, 300, |x, y| [(x + y) as u8].into());
    dem.save(sandbox.path("dem.png")).unwrap();
    let graph = Graph::new(&Document::open(&sandbox.path("g.oro")).unwrap());

    // With no budget at all, a block runs the node, and the first also decodes the file.
    let mut evaluator = Evaluator::for_building(0);
    let runs = [0, 500, 1000].map(|x| {
        let block = Window {
            x,
            width: 500,
            height: 500,
            ..graph.world.grid().whole()
        };
        let wants = [(graph.port("it").unwrap(), block)];
        evaluator
            .evaluate(&graph, &wants, Quality::Final, &Progress::default())
            .unwrap()
            .runs
            .len()
    });
    assert_eq!(runs, [2, 1, 1]);
}

/// Rivers are routed on a grid that is finer than the survey, and every coarse map of them is cut there.
#[test]
fn a_build_solves_the_land_under_its_rivers_once() {
    let graph = graph(
        "resolution = 65",
        "land = { type = 'fractal' }
         worn = { type = 'landscape', inputs = { height = 'land' } }
         wet = { type = 'rivers', version = 2, inputs = { height = 'worn' } }",
    );
    let [worn, wet] = ["worn", "wet"].map(|name| graph.port(name).unwrap());
    let mut evaluator = Evaluator::for_building(1 << 30);
    let mut runs_of_worn = |cells: u32| {
        let wants = [(wet, graph.world.grid().level(cells).whole())];
        let outcome = evaluator.evaluate(&graph, &wants, Quality::Final, &Progress::default());
        outcome
            .unwrap()
            .runs
            .iter()
            .filter(|run| run.node == worn.node)
            .count()
    };

    // After the survey, only its output is made again, on the routing's grid and on the wanted one.
    assert!(runs_of_worn(512) > 2);
    assert!(runs_of_worn(256) <= 2);
}
