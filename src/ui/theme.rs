//! The one dark theme.

use eframe::egui::{self, Color32, CornerRadius, FontId, Stroke, TextStyle, vec2};

use crate::field::Field;
use crate::node::{Category, Kind};
use crate::ops::color::Rgb;
use crate::ops::relief::to_rgba;

pub const CANVAS: Color32 = Color32::from_rgb(0x17, 0x19, 0x1d);
pub const PANEL: Color32 = Color32::from_rgb(0x22, 0x25, 0x2a);
pub const FIELD: Color32 = Color32::from_rgb(0x33, 0x37, 0x3e);
pub const TEXT: Color32 = Color32::from_rgb(0xdc, 0xde, 0xe2);
pub const FAINT: Color32 = Color32::from_rgb(0x9a, 0xa0, 0xa9);
pub const ACCENT: Color32 = Color32::from_rgb(0xe8, 0xa0, 0x45);
pub const ERROR: Color32 = Color32::from_rgb(0xff, 0x80, 0x73);
pub const FORMULA: Color32 = Color32::from_rgb(0xa9, 0xbd, 0xff);
pub const GROUP: Color32 = Color32::from_rgb(0x3f, 0x56, 0xa8);
/// Behind text that lies over a picture.
pub const SCRIM: Color32 = Color32::from_black_alpha(165);

pub fn apply(ctx: &egui::Context) {
    ctx.set_theme(egui::Theme::Dark);
    ctx.all_styles_mut(|style| {
        for (kind, size) in [
            (TextStyle::Body, 13.0),
            (TextStyle::Button, 13.0),
            (TextStyle::Small, 11.0),
            (TextStyle::Heading, 17.0),
        ] {
            style.text_styles.insert(kind, FontId::proportional(size));
        }
        (
            style.spacing.item_spacing,
            style.spacing.button_padding,
            style.spacing.interact_size.y,
        ) = (vec2(7.0, 5.0), vec2(7.0, 2.5), 20.0);
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        (
            visuals.panel_fill,
            visuals.window_fill,
            visuals.extreme_bg_color,
        ) = (PANEL, PANEL, CANVAS);
        (
            visuals.window_stroke,
            visuals.error_fg_color,
            visuals.weak_text_color,
        ) = (Stroke::new(1.0_f32, FIELD), ERROR, Some(FAINT));
        visuals.selection = egui::style::Selection {
            bg_fill: Color32::from_rgb(0x8a, 0x5c, 0x22),
            stroke: Stroke::new(1.0_f32, Color32::WHITE),
        };
        (visuals.slider_trailing_fill, visuals.handle_shape) =
            (true, egui::style::HandleShape::Rect { aspect_ratio: 0.45 });
        let widgets = &mut visuals.widgets;
        (
            widgets.noninteractive.fg_stroke.color,
            widgets.noninteractive.bg_stroke.color,
        ) = (TEXT, FIELD);
        (
            widgets.inactive.fg_stroke.color,
            widgets.inactive.bg_fill,
            widgets.inactive.weak_bg_fill,
        ) = (TEXT, FIELD, FIELD);
        for widget in [
            &mut widgets.inactive,
            &mut widgets.hovered,
            &mut widgets.active,
            &mut widgets.open,
        ] {
            widget.corner_radius = CornerRadius::same(4);
        }
    });
}

pub fn icon() -> egui::IconData {
    let image = image::load_from_memory(include_bytes!("../../assets/icon.png"))
        .expect("the icon is a valid PNG")
        .into_rgba8();
    egui::IconData {
        width: image.width(),
        height: image.height(),
        rgba: image.into_raw(),
    }
}

pub fn category_color(category: Category) -> Color32 {
    let [red, green, blue] = match category {
        Category::Source => [0x3c, 0x6e, 0x4a],
        Category::Landform => [0x6b, 0x6a, 0x2e],
        Category::Shaping => [0x8a, 0x58, 0x2c],
        Category::Nature => [0x2d, 0x62, 0x8c],
        Category::Mask => [0x56, 0x5b, 0x68],
        Category::Color => [0x86, 0x42, 0x72],
        Category::Surface => [0x27, 0x72, 0x70],
        Category::Drawing => [0x5e, 0x4c, 0x94],
        Category::Output => [0x92, 0x3c, 0x3c],
    };
    Color32::from_rgb(red, green, blue)
}

pub fn kind_color(kind: Kind) -> Color32 {
    match kind {
        Kind::Height => Color32::from_rgb(0xdb, 0xa5, 0x5c),
        Kind::Mask => Color32::from_rgb(0xa9, 0xb1, 0xbd),
        Kind::Color => Color32::from_rgb(0xd9, 0x7a, 0xc0),
        Kind::Splat => Color32::from_rgb(0x4f, 0xbf, 0xb4),
        Kind::Points => Color32::from_rgb(0x86, 0xc4, 0x5a),
    }
}

/// The one button in a dialog that goes ahead.
pub fn main_button(text: &str) -> egui::Button<'static> {
    egui::Button::new(egui::RichText::new(text).color(Color32::BLACK)).fill(ACCENT)
}

/// With a capital letter.
pub fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// `feature_size` as "Feature size".
pub fn title(key: &str) -> String {
    sentence(&key.replace('_', " "))
}

/// A length as people say it.
pub fn length_text(metres: f64) -> String {
    let (value, unit) = if metres.abs() >= 1000.0 {
        (metres / 1000.0, "km")
    } else {
        (metres, "m")
    };
    format!(
        "{} {unit}",
        egui::emath::format_with_decimals_in_range((value * 100.0).round() / 100.0, 0..=2)
    )
}

/// From linear light.
pub fn image(color: &[Field; 3]) -> egui::ColorImage {
    egui::ColorImage::from_rgba_premultiplied(
        [color[0].window().width, color[0].window().height],
        &to_rgba(color),
    )
}

/// A whole texture, stretched over a rectangle.
pub fn paint_texture(painter: &egui::Painter, texture: egui::TextureId, rect: egui::Rect) {
    painter.image(
        texture,
        rect,
        egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0)),
        Color32::WHITE,
    );
}

/// Text on a dark plate, for reading over a picture.
pub fn paint_caption(
    painter: &egui::Painter,
    at: egui::Pos2,
    anchor: egui::Align2,
    text: &str,
    color: Color32,
) {
    let galley = painter.layout(
        text.to_owned(),
        FontId::proportional(12.0),
        color,
        0.8 * painter.clip_rect().width(),
    );
    let plate = anchor.anchor_size(at, galley.size() + vec2(12.0, 6.0));
    painter.rect_filled(plate, 4.0, SCRIM);
    painter.galley(plate.min + vec2(6.0, 3.0), galley, color);
}

/// Up to `rows` lines of text, cut short if it does not fit.
pub fn fitted(
    painter: &egui::Painter,
    text: String,
    font: FontId,
    width: f32,
    rows: usize,
) -> std::sync::Arc<egui::Galley> {
    let mut job = egui::text::LayoutJob::simple(text, font, Color32::PLACEHOLDER, width);
    job.wrap.max_rows = rows;
    job.wrap.break_anywhere = rows == 1;
    painter.layout_job(job)
}

/// The middle part of a texture that fills a rectangle of another shape. Both are width over height.
pub fn cropped(texture_aspect: f32, aspect: f32) -> egui::Rect {
    let share = aspect / texture_aspect;
    egui::Rect::from_center_size(
        egui::pos2(0.5, 0.5),
        vec2(share.min(1.0), share.recip().min(1.0)),
    )
}

/// The colours that frames are offered, over and over.
pub fn frame_color(index: usize) -> Rgb {
    const COLORS: [&str; 8] = [
        "#5fa36f", "#5b9bd1", "#d19a4f", "#c46fae", "#4fb5ad", "#d16a62", "#9a86d6", "#b5b356",
    ];
    Rgb::from_hex(COLORS[index % COLORS.len()]).expect("each is a colour")
}

pub fn screen_color(color: Rgb) -> Color32 {
    let [red, green, blue] = color.bytes();
    Color32::from_rgb(red, green, blue)
}

/// Gives a text field the focus, with all its text selected.
pub fn select_all(ctx: &egui::Context, mut field: egui::text_edit::TextEditOutput) {
    field.response.request_focus();
    field
        .state
        .cursor
        .set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
    field.state.store(ctx, field.response.id);
}
