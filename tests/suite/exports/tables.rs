//! The numbers in a table of points.

use orograph::internals::io::write::{Format, points};
use orograph::internals::ops::points::{Point, Species};
use proptest::prelude::*;

use crate::support::seeded;

/// Of every size, and many on or beside a tie between two roundings.
fn number() -> impl Strategy<Value = f64> {
    prop_oneof![
        -1e7..1e7_f64,
        -0.01..0.01_f64,
        (-40_000..40_000).prop_map(|steps| f64::from(steps) * 0.0005),
        (-4_000..4_000).prop_map(|steps| f64::from(steps) / 16.0),
        prop::num::f64::ANY,
    ]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn they_are_rounded_as_the_standard_library_rounds_them(numbers in prop::array::uniform5(number())) {
        let [east, north, ..] = numbers;
        let [_, _, ground_m, size_m, turn_deg] = numbers.map(|number| number as f32);
        let point = Point { position_m: [east, north], ground_m, species: Species::Pine, size_m, turn_deg };

        let mut text = Vec::new();
        points::write(&[point], Format::Csv, &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        let expected = format!("{east:.3},{north:.3},{ground_m:.3},pine,{size_m:.2},{turn_deg:.1}");
        prop_assert_eq!(text.lines().nth(1), Some(expected.as_str()));
    }
}
