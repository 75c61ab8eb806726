//! The histogram, the height profile and the scale bar.

use eframe::egui::{self, Align2, Color32, FontId, Pos2, Rect, Stroke, vec2};

use crate::field::{Field, Range};
use crate::ui::theme;

const BINS: usize = 64;

/// Each bar's height, from 0 to 1. They are square roots, so that a wide plain does not hide all
/// the rest.
pub fn histogram(field: &Field, range: Range) -> Vec<f32> {
    let mut counts = [0_u32; BINS];
    for &value in field.rows().flatten() {
        counts[((range.fraction(value) * BINS as f32) as usize).min(BINS - 1)] += 1
    }
    let most = counts.into_iter().max().unwrap_or_default().max(1);
    counts
        .map(|count| (count as f32 / most as f32).sqrt())
        .to_vec()
}

pub fn paint_bars(painter: &egui::Painter, rect: Rect, bars: &[f32], color: Color32) {
    for (index, bar) in bars.iter().enumerate() {
        let [left, right] = [index, index + 1].map(|edge| edge as f32 / bars.len() as f32);
        painter.rect_filled(
            Rect::from_min_max(
                rect.lerp_inside(vec2(left, 1.0 - bar)),
                rect.lerp_inside(vec2(right, 1.0)),
            ),
            0.0,
            color,
        );
    }
}

/// A dark plate with a line of text along its bottom. Returns the room above that.
fn plate(ui: &egui::Ui, rect: Rect, what: &str, [left, right]: [String; 2]) -> Rect {
    ui.painter().rect_filled(rect, 4.0, theme::SCRIM);
    let inner = rect.shrink(5.0);
    ui.painter().text(
        inner.left_bottom(),
        Align2::LEFT_BOTTOM,
        &left,
        FontId::proportional(11.0),
        theme::TEXT,
    );
    ui.painter().text(
        inner.right_bottom(),
        Align2::RIGHT_BOTTOM,
        &right,
        FontId::proportional(11.0),
        theme::TEXT,
    );
    ui.interact(rect, ui.id().with(what), egui::Sense::hover())
        .widget_info(|| {
            egui::WidgetInfo::labeled(
                egui::WidgetType::Label,
                true,
                format!("{what}: {left}, {right}"),
            )
        });
    inner.with_max_y(inner.bottom() - 15.0)
}

fn amount(value: f32, unit: &str) -> String {
    if unit.is_empty() || value.abs() < 10.0 {
        format!("{value:.2}{unit}")
    } else {
        format!("{value:.0}{unit}")
    }
}

pub fn histogram_plate(ui: &egui::Ui, rect: Rect, bars: &[f32], range: Range, unit: &str) {
    paint_bars(
        ui.painter(),
        plate(
            ui,
            rect,
            "Histogram",
            [range.low, range.high].map(|end| amount(end, unit)),
        ),
        bars,
        theme::FAINT,
    );
}

pub fn profile(ui: &egui::Ui, rect: Rect, field: &Field, [from, to]: [[f64; 2]; 2], unit: &str) {
    const STEPS: u16 = 300;
    let along = |step: u16| {
        [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / f64::from(STEPS))
    };
    let values: Vec<f32> = (0..=STEPS)
        .map(|step| field.at_position(along(step)))
        .collect();
    let range = Range::of(&values);
    let length = theme::length_text((to[0] - from[0]).hypot(to[1] - from[1]));
    let inner = plate(
        ui,
        rect,
        "Profile",
        [
            format!(
                "{} to {}",
                amount(range.low, unit),
                amount(range.high, unit)
            ),
            format!("{length} long"),
        ],
    );
    let points = (0..=STEPS).zip(values).map(|(step, value)| {
        inner.lerp_inside(vec2(
            f32::from(step) / f32::from(STEPS),
            1.0 - range.fraction(value),
        ))
    });
    ui.painter()
        .line(points.collect(), Stroke::new(1.5_f32, theme::ACCENT));
}

/// A round length of at most 130 points, ending at `right`.
pub fn scale_bar(painter: &egui::Painter, right: Pos2, points_per_m: f64) {
    let most_m = 130.0 / points_per_m;
    let decade = 10.0_f64.powf(most_m.log10().floor());
    let length_m = [5.0, 2.0, 1.0]
        .map(|step| step * decade)
        .into_iter()
        .find(|&length_m| length_m <= most_m)
        .unwrap_or(decade);
    let left = right - vec2((length_m * points_per_m) as f32, 0.0);
    painter.rect_filled(
        Rect::from_min_max(left - vec2(8.0, 22.0), right + vec2(8.0, 7.0)),
        4.0,
        theme::SCRIM,
    );
    painter.line(
        vec![left - vec2(0.0, 5.0), left, right, right - vec2(0.0, 5.0)],
        Stroke::new(1.5_f32, theme::TEXT),
    );
    painter.text(
        left.lerp(right, 0.5) - vec2(0.0, 4.0),
        Align2::CENTER_BOTTOM,
        theme::length_text(length_m),
        FontId::proportional(11.0),
        theme::TEXT,
    );
}
