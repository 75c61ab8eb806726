//! Lists of strokes and layers, which are edited a row at a time.

use orograph::internals::document::{Document, Graph, RowEdit};
use orograph::internals::eval::{Evaluator, Quality};
use orograph::internals::field::Progress;
use orograph::internals::node::Setting;
use proptest::prelude::*;

use crate::support::{assert_mentions, document, field, seeded};

fn setting(toml: &str) -> Setting {
    Setting::parse(toml).unwrap()
}

fn saved_rows(document: &Document, key: &str) -> Vec<Setting> {
    let reopened = Document::parse(&document.to_text()).unwrap();
    reopened.node("it").unwrap().values()[key]
        .entries()
        .unwrap()
        .into_iter()
        .cloned()
        .collect()
}

#[test]
fn one_bad_row_costs_no_other_in_any_edit() {
    let stroke = "{ radius = 40, points = [[1, 2]] }";
    for (kind, key, good, field) in [
        ("sculpt", "strokes", stroke, "radius"),
        ("paint", "strokes", stroke, "radius"),
        ("splat", "layers", "{ name = 'moor' }", "tile_size"),
    ] {
        for bad in [&format!("{{ {field} = -5 }}"), "{ flavour = 'mint' }", "7"] {
            let node = format!("it = {{ type = '{kind}', {key} = [{good}, {bad}, {good}] }}");
            let mut document = document("", &node);
            let fault = Graph::new(&document).faults().next().unwrap().to_string();
            assert_mentions(&fault, &[key, "2"]);

            document
                .edit_rows("it", key, &RowEdit::Add(setting(good)))
                .unwrap();
            assert_eq!(
                saved_rows(&document, key),
                [good, bad, good, good].map(setting)
            );

            document.edit_rows("it", key, &RowEdit::Swap(0, 1)).unwrap();
            document
                .edit_rows(
                    "it",
                    key,
                    &RowEdit::SetField {
                        row: 3,
                        field,
                        value: 9.0.into(),
                    },
                )
                .unwrap();
            assert_eq!(
                saved_rows(&document, key)[..3],
                [bad, good, good].map(setting)
            );

            document.edit_rows("it", key, &RowEdit::Remove(0)).unwrap();
            assert_eq!(Graph::new(&document).faults().next(), None);
        }
    }
}

#[test]
fn a_row_that_would_be_bad_or_is_not_there_is_refused() {
    let mut document = document("", "it = { type = 'splat', layers = [{ name = 'moor' }] }");
    let before = document.clone();
    for (edit, part) in [
        (RowEdit::Add(setting("{ coverage = 4 }")), "coverage"),
        (RowEdit::Remove(0), "1 to 8"),
        (RowEdit::Swap(0, 3), "4"),
    ] {
        assert_mentions(
            &document
                .edit_rows("it", "layers", &edit)
                .unwrap_err()
                .to_string(),
            &[part],
        );
        assert_eq!(document, before);
    }
}

/// A stroke of the brush with this index, through `points`.
fn stroke(document: &Document, brush: usize, points: &[[f64; 2]]) -> Setting {
    let fields = document
        .node("it")
        .unwrap()
        .spec()
        .unwrap()
        .strokes()
        .unwrap()
        .fields();
    let choice = fields
        .iter()
        .find(|field| !field.choices().is_empty())
        .unwrap();
    let name = choice.choices()[brush % choice.choices().len()];
    setting(&format!(
        "{{ {} = '{name}', radius = 900, points = {points:?} }}",
        choice.key
    ))
}

fn lines() -> impl Strategy<Value = Vec<[f64; 2]>> {
    prop::collection::vec([-4000.0..4000.0, -4000.0..4000.0], 1..4)
}

proptest! {
    #![proptest_config(seeded(12))]

    /// The editor goes on from the strokes that it has already drawn.
    #[test]
    fn land_drawn_a_point_at_a_time_has_the_bits_of_land_built_at_once(
        kind in prop::sample::select(vec!["sculpt", "paint"]),
        strokes in prop::collection::vec((0..9_usize, lines(), 0..5_usize), 1..9),
    ) {
        let wire = if kind == "sculpt" { ", inputs.height = 'land'" } else { "" };
        let nodes = format!("land.type = 'fractal'\nit = {{ type = '{kind}'{wire} }}");
        let mut document = document("resolution = 65", &nodes);

        let mut evaluator = Evaluator::for_editing(1 << 26);
        let mut edit = |document: &mut Document, edit: RowEdit| {
            document.edit_rows("it", "strokes", &edit).unwrap();
            let graph = Graph::new(document);
            let whole = graph.world.grid().whole();
            // A part goes on from the whole's strokes.
            for window in [whole.shrunk(9), whole] {
                let wants = [(graph.port("it").unwrap(), window)];
                let outcome = evaluator.evaluate(&graph, &wants, Quality::Final, &Progress::default());
                let drawn = outcome.unwrap().values.remove(0).unwrap();
                assert!(drawn.planes()[0].to_vec() == field(&graph, "it").crop(window).to_vec());
            }
        };

        let mut count = 0;
        for (brush, points, regret) in strokes {
            for length in 1..=points.len() {
                let row = stroke(&document, brush, &points[..length]);
                match length {
                    1 => edit(&mut document, RowEdit::Add(row)),
                    _ => edit(&mut document, RowEdit::Replace(count, row)),
                }
            }
            count += 1;
            if regret == 0 {
                edit(&mut document, RowEdit::Remove(brush % count));
                count -= 1;
            }
        }
    }
}
