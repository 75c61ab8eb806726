//! What keeps the editor drawing: the choice of adapter and quality, and the painter of last resort.

use std::time::Duration;

use eframe::egui::epaint::{ImageDelta, Mesh, Primitive};
use eframe::egui::{
    self, ClippedPrimitive, Color32, ColorImage, Rect, TextureId, TextureOptions, pos2,
};
use orograph::internals::render::{DrawQuality, Effort, Governor, Grade};
use orograph::internals::ui::{AdapterChoice, Fallback, Painter, Trial};
use proptest::prelude::*;

use crate::support::{Sandbox, seeded};

fn chosen(fallback: &Fallback, choice: &AdapterChoice) -> Option<String> {
    fallback
        .choose(vec!["card".to_owned(), "chip".to_owned()], choice)
        .in_use
}

#[test]
fn each_adapter_is_tried_in_turn_and_then_none() {
    let sandbox = Sandbox::new();
    let mut fallback = Fallback::new(&sandbox.path(""));
    let chip = AdapterChoice::Named("chip".to_owned());
    assert_eq!(
        chosen(&fallback, &AdapterChoice::Automatic).unwrap(),
        "card"
    );
    assert_eq!(
        chosen(&fallback, &AdapterChoice::Named("sold".to_owned())).unwrap(),
        "card"
    );
    assert_eq!(chosen(&fallback, &AdapterChoice::Without), None);
    assert_eq!(chosen(&fallback, &chip).unwrap(), "chip");

    fallback.note_failure("chip");
    assert_eq!(chosen(&fallback, &chip).unwrap(), "card");
    // A laptop that wakes each morning keeps its card.
    for _ in 0..10 {
        fallback.note_loss("card", Duration::from_secs(3600));
    }
    assert_eq!(chosen(&fallback, &chip).unwrap(), "card");
    for _ in 0..2 {
        fallback.note_loss("card", Duration::from_secs(1));
    }
    assert_eq!(chosen(&fallback, &chip), None);
}

#[test]
fn an_adapter_that_took_the_program_down_is_passed_over_until_it_is_asked_for() {
    let sandbox = Sandbox::new();
    let start = || Fallback::new(&sandbox.path(""));
    Trial::new(&sandbox.path(""), "card").begin();
    for _ in 0..2 {
        assert_eq!(chosen(&start(), &AdapterChoice::Automatic).unwrap(), "chip");
        let passed = Trial::new(&sandbox.path(""), "chip");
        passed.begin();
        assert!(passed.end());
    }
    start().forgive(&["card".to_owned()]);
    assert_eq!(chosen(&start(), &AdapterChoice::Automatic).unwrap(), "card");
}

/// On an adapter that draws a million pixels at the least effort in `unit_ms`, in a 4K view.
fn frame_time(grade: Grade, unit_ms: f32) -> Duration {
    let factor = match grade.effort {
        Effort::Least => 1.0,
        Effort::Modest => 3.0,
        Effort::Full => 7.0,
    };
    Duration::from_secs_f32(factor * unit_ms * grade.most_pixels.min(6e6) / 1e9)
}

/// Orbits and rests by turns. Returns how often the grade of motion changed.
fn use_view(governor: &mut Governor, unit_ms: f32) -> usize {
    let mut changes = 0;
    for frame in 0..1000 {
        let is_at_rest = frame % 50 == 49;
        let before = governor.grade(false);
        governor.record(is_at_rest, frame_time(governor.grade(is_at_rest), unit_ms));
        changes += usize::from(governor.grade(false) != before);
    }
    changes
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn quality_settles_where_the_frames_fit_whatever_the_adapter_calls_itself(
        powers in prop::array::uniform2(-3.0_f32..7.5),
        is_software: bool,
    ) {
        let mut governor = Governor::new(is_software);
        // The second is another land on the same adapter.
        for unit_ms in powers.map(f32::exp2) {
            use_view(&mut governor, unit_ms);
            use_view(&mut governor, unit_ms);
            prop_assert_eq!(use_view(&mut governor, unit_ms), 0);

            let [moving, resting] = [false, true].map(|is_at_rest| governor.grade(is_at_rest));
            let is_best = Some(moving) == DrawQuality::High.grade();
            let moving_ms = frame_time(moving, unit_ms).as_millis();
            prop_assert!(moving_ms <= 33 && (is_best || moving_ms >= 8), "{moving:?}");
            prop_assert!(resting >= moving && resting.effort > Effort::Least);
            prop_assert!(frame_time(resting, unit_ms).as_millis() <= 1200);
        }
    }
}

#[test]
fn a_card_that_crawls_is_not_asked_for_more_at_rest() {
    let mut governor = Governor::new(false);
    let moving = governor.grade(false);
    governor.record(false, Duration::from_millis(900));
    assert!(governor.grade(true) <= moving);
}

#[test]
fn a_still_view_goes_without_textures_if_they_would_hold_everything_up() {
    for (unit_ms, has_textures) in [(700.0, true), (8000.0, false)] {
        let mut governor = Governor::new(true);
        use_view(&mut governor, unit_ms);
        governor.record(false, Duration::from_secs(2));
        governor.record(true, frame_time(governor.grade(true), unit_ms));
        assert_eq!(governor.grade(true).effort > Effort::Least, has_textures);
    }
}

const SIDE: usize = 200;

fn painted(mesh: Mesh, image: ColorImage, scale: f32) -> Vec<u32> {
    let mut painter = Painter::default();
    let set = vec![(
        TextureId::default(),
        ImageDelta::full(image, TextureOptions::LINEAR),
    )];
    painter.set_textures(&egui::TexturesDelta {
        set,
        free: Vec::new(),
    });

    let primitive = ClippedPrimitive {
        clip_rect: Rect::EVERYTHING,
        primitive: Primitive::Mesh(mesh),
    };
    let mut pixels = vec![0; SIDE * SIDE];
    painter.paint(&[primitive], scale, &mut pixels, SIDE);
    pixels
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn triangles_that_share_edges_paint_each_pixel_once(x in 0..2 * SIDE, y in 0..2 * SIDE) {
        let mut fan = Mesh::default();
        let far = SIDE as f32 + 9.0;
        // Halves put corners on the very middles of pixels.
        for at in [[x as f32 / 2.0, y as f32 / 2.0], [-9.0, -9.0], [far, -9.0], [far, far], [-9.0, far]] {
            fan.colored_vertex(at.into(), Color32::from_rgba_premultiplied(10, 20, 30, 128));
        }
        for corner in 1..=4 {
            fan.add_triangle(0, corner, corner % 4 + 1);
        }
        let pixels = painted(fan, ColorImage::filled([1, 1], Color32::WHITE), 1.0);
        prop_assert!(pixels.iter().all(|&pixel| pixel == 0x0a_14_1e));
    }
}

#[test]
fn a_picture_at_its_own_size_is_painted_pixel_for_pixel() {
    let colors: Vec<Color32> = (0..SIDE * SIDE)
        .map(|at| Color32::from_rgb((at % SIDE) as u8, (at / SIDE) as u8, (at * 37) as u8))
        .collect();
    let mut quad = Mesh::default();
    let whole = |side: f32| Rect::from_min_max(pos2(0.0, 0.0), pos2(side, side));
    quad.add_rect_with_uv(whole(SIDE as f32 / 2.0), whole(1.0), Color32::WHITE);

    let expected: Vec<u32> = colors
        .iter()
        .map(|color| u32::from_be_bytes([0, color.r(), color.g(), color.b()]))
        .collect();
    assert!(painted(quad, ColorImage::new([SIDE; 2], colors), 2.0) == expected);
}
