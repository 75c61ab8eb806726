//! The first picture after a stroke or a change of colour, which is made from the finished one.

use std::sync::Arc;

use orograph::internals::document::{Document, Graph, NodeIndex, RowEdit};
use orograph::internals::eval::{Evaluator, Land, LandPorts, NodeKeys, Quality};
use orograph::internals::field::{Field, Progress};
use orograph::internals::node::Setting;
use orograph::internals::render::LandTextures;
use orograph::internals::ui::{Finished, Picture};

use super::driver::Driver;
use crate::support::{Sandbox, assert_near, document, largest_difference};

const WORLD: &str = "resolution = 513";
const NODES: &str = "
land = { type = 'fractal' }
drawn = { type = 'sculpt', inputs.height = 'land' }
worn = { type = 'erosion', version = 2, inputs.height = 'drawn' }
painted = { type = 'paint' }
ground = { type = 'splat', version = 2, inputs = { height = 'worn', mask2 = 'painted' } }
result = { type = 'terrain', inputs = { height = 'worn', splat = 'ground' } }
";
/// It lies on a sample.
const PLACE_M: [f64; 2] = [1250.0, -625.0];

fn stroke(rest: &str) -> RowEdit {
    RowEdit::Add(Setting::parse(&format!("{{ points = [{PLACE_M:?}] {rest} }}")).unwrap())
}

struct Bench {
    evaluator: Evaluator,
    document: Document,
}

impl Bench {
    fn new() -> Self {
        Self {
            evaluator: Evaluator::for_editing(1 << 30),
            document: document(WORLD, NODES),
        }
    }

    fn graph(&mut self) -> (Graph, LandPorts, Vec<NodeKeys>) {
        let graph = Graph::new(&self.document);
        let ports = LandPorts::of(&graph, LandPorts::default_port(&graph).unwrap());
        let nodes: Vec<NodeIndex> = graph.full_order().to_vec();
        let keys = self.evaluator.keys_by_node(&graph, &nodes);
        (graph, ports, keys)
    }

    fn finished(&mut self) -> Finished {
        let (graph, ports, keys) = self.graph();
        let whole = graph.world.grid().whole();
        let evaluated = ports.evaluate(
            &mut self.evaluator,
            &graph,
            whole,
            Quality::Final,
            &Progress::default(),
        );
        let land = evaluated.unwrap().0.unwrap();
        let whole = Picture {
            textures: Arc::new(LandTextures::new(&land, 4096)),
            land: Arc::new(land),
        };
        Finished {
            graph: Arc::new(graph),
            ports,
            keys,
            whole,
            close_up: None,
        }
    }

    fn retouched(&mut self, finished: &Finished) -> Option<Land> {
        let (graph, ports, keys) = self.graph();
        let retouched = finished.retouched(
            &mut self.evaluator,
            &graph,
            &keys,
            ports,
            &self.document.view(),
        );
        retouched.map(|(land, _)| land)
    }
}

#[test]
fn a_stroke_before_erosion_lifts_the_finished_land_by_its_own_rise() {
    let mut bench = Bench::new();
    let finished = bench.finished();
    let before = &finished.whole.land.relief.height;

    // At full strength a brush raises by half its radius. The larger needs a coarser grid.
    for (radius_m, cells) in [(400.0, 512), (2500.0, 256)] {
        bench.document = document(WORLD, NODES);
        let edit = stroke(&format!(", strength = 1, radius = {radius_m}"));
        bench.document.edit_rows("drawn", "strokes", &edit).unwrap();

        let after = bench.retouched(&finished).unwrap().relief.height;
        assert_eq!(after.window().grid.cells(), cells);
        let rise_m = |at_m: [f64; 2]| after.at_position(at_m) - before.at_position(at_m);
        assert_near(rise_m(PLACE_M), 0.5 * radius_m, 0.01);
        assert_eq!(rise_m(after.window().bounds_m().0), 0.0);
    }
}

#[test]
fn a_stroke_may_cross_the_edge_and_one_far_larger_than_the_world_is_left_to_the_draft() {
    let mut bench = Bench::new();
    let finished = bench.finished();
    for (row, is_retouched) in [
        ("{ points = [[5000, 0]] }", true),
        ("{ points = [[0, 0]], radius = 1e6 }", false),
        ("{ points = [[9e6, 0]] }", false),
    ] {
        bench.document = document(WORLD, NODES);
        let edit = RowEdit::Add(Setting::parse(row).unwrap());
        bench.document.edit_rows("drawn", "strokes", &edit).unwrap();
        assert_eq!(bench.retouched(&finished).is_some(), is_retouched, "{row}");
    }
}

#[test]
fn a_stroke_of_paint_is_shown_as_it_will_be_built() {
    let mut bench = Bench::new();
    let finished = bench.finished();
    bench
        .document
        .edit_rows("painted", "strokes", &stroke(""))
        .unwrap();

    let weight = |land: &Land| -> Field { land.splat.as_ref().unwrap().weights[1].clone() };
    let patch = weight(&bench.retouched(&finished).unwrap());
    let [before, after] = [&finished, &bench.finished()]
        .map(|finished| weight(&finished.whole.land).crop(patch.window()));
    assert_eq!(largest_difference(&patch, &after), 0.0);
    assert!(largest_difference(&patch, &before) > 0.1);
}

#[test]
fn a_stroke_that_comes_with_another_edit_is_not_retouched() {
    let mut bench = Bench::new();
    let finished = bench.finished();
    bench
        .document
        .edit_rows("drawn", "strokes", &stroke(""))
        .unwrap();
    assert!(bench.retouched(&finished).is_some());

    bench.document.set("worn", "age", &0.2.into()).unwrap();
    assert!(bench.retouched(&finished).is_none());
}

#[test]
fn a_stroke_that_is_moved_on_its_way_to_the_view_is_not_retouched() {
    let mut bench = Bench::new();
    let nodes = NODES.replace("'erosion', version = 2", "'transform'");
    bench.document = document(WORLD, &nodes);
    let finished = bench.finished();
    bench
        .document
        .edit_rows("drawn", "strokes", &stroke(""))
        .unwrap();
    assert!(bench.retouched(&finished).is_none());
}

#[test]
fn the_ground_in_view_stays_fine_through_a_stroke_and_a_change_of_colour() {
    let mut driver = Driver::open(Sandbox::with_graph(WORLD, NODES), false);
    driver.settle();
    let spacing_m = |driver: &Driver| {
        driver
            .editor()
            .preview
            .whole
            .as_ref()
            .unwrap()
            .textures
            .spacing_m()
    };
    let fine_m = spacing_m(&driver);

    let red = RowEdit::Replace(
        0,
        Setting::parse("{ material = 'soil', color = '#c02010' }").unwrap(),
    );
    for (node, key, edit) in [("drawn", "strokes", stroke("")), ("ground", "layers", red)] {
        let before = driver.land().relief.color.clone().unwrap();
        let session = &mut driver.harness.state_mut().session;
        session
            .edit(|document| document.edit_rows(node, key, &edit))
            .unwrap();
        driver.step();
        driver.wait(|driver| {
            assert_eq!(spacing_m(driver), fine_m);
            driver.editor().preview.is_idle()
        });

        assert!(driver.editor().preview.close_up.is_none());
        let after = driver.land().relief.color.clone().unwrap();
        assert!(largest_difference(&before[0], &after[0]) > 0.01);
    }
}
