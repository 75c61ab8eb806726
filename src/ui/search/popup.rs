//! The list of matches, and adding the one that is chosen.

use std::path::Path;

use eframe::egui::{self, Align2, FontId, Rect, Sense, Vec2, vec2};

use super::offer::Offer;
use super::pictures::{Pictures, Trial};
use crate::document::{Joint, library};
use crate::ui::picker::{Outcome, Picker};
use crate::ui::session::Session;
use crate::ui::theme;

const ROW_HEIGHT: f32 = 52.0;

pub struct Search {
    pub picker: Picker,
    joint: Joint,
    /// On the canvas.
    place: [f32; 2],
    offers: Vec<Offer>,
    pictures: Option<Pictures>,
    /// Why a file of the user's library could not be read.
    trouble: Option<String>,
}

/// The indices of the offers that match, the best first.
fn matches(offers: &[Offer], query: &str) -> Vec<usize> {
    let query = query.to_lowercase();
    let scores: Vec<f64> = offers.iter().map(|offer| offer.score(&query)).collect();
    let mut found: Vec<usize> = (0..offers.len())
        .filter(|&index| scores[index] > 0.0)
        .collect();
    found.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    found
}

impl Search {
    pub fn new(
        session: &Session,
        folder: &Path,
        joint: Joint,
        place: [f32; 2],
        screen: egui::Pos2,
    ) -> Self {
        let (mut groups, errors) = library::read_folder(folder);
        groups.extend(library::built_in());
        Self {
            picker: Picker::new(screen),
            offers: Offer::all(session.document(), &groups, &joint),
            joint,
            place,
            pictures: None,
            trouble: errors.first().map(ToString::to_string),
        }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ctx: &egui::Context, session: &mut Session) -> bool {
        if let Some(trouble) = self.trouble.take() {
            session.warn(format!("A group of your library is left out: {trouble}"));
        }
        let title = match &self.joint {
            Joint::Loose => "Add a node".to_owned(),
            Joint::From(source, _) => format!("Add a node after {source}"),
            Joint::After(sources) => format!("Add a node after {}", sources[sources.len() - 1]),
            Joint::Into(target, input, _) => format!("Add a node to feed the {input} of {target}"),
        };
        let pictures = self.pictures.get_or_insert_with(|| {
            let prefix = session
                .inside()
                .iter()
                .map(|name| format!("{name}/"))
                .collect();
            Pictures::start(
                ctx,
                Trial {
                    document: session.document().clone(),
                    prefix,
                    joint: self.joint.clone(),
                },
            )
        });

        let offers = &self.offers;
        let row = |ui: &mut egui::Ui, &index: &usize, is_highlighted: bool| {
            show_row(ui, pictures, index, &offers[index], is_highlighted)
        };
        match self.picker.show(
            ctx,
            [&title, "erosion, mesa, glacier…"],
            |query| matches(offers, query),
            row,
        ) {
            Outcome::Chosen(index) => {
                let added = session.edit(|document| {
                    offers[index]
                        .action
                        .apply(document, &self.joint, self.place)
                });
                session.select(added.into_iter().collect());
                false
            }
            Outcome::Closed => false,
            Outcome::Open => true,
        }
    }
}

fn show_row(
    ui: &mut egui::Ui,
    pictures: &mut Pictures,
    index: usize,
    offer: &Offer,
    is_highlighted: bool,
) -> egui::Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width() - 8.0, ROW_HEIGHT), Sense::click());
    response.widget_info(|| {
        egui::WidgetInfo::selected(egui::WidgetType::Button, true, is_highlighted, &offer.title)
    });
    if !ui.is_rect_visible(rect) {
        return response;
    }

    if is_highlighted || response.hovered() {
        let fill = if is_highlighted {
            ui.visuals().selection.bg_fill
        } else {
            theme::FIELD
        };
        ui.painter().rect_filled(rect, 4.0, fill);
    }
    let square = Rect::from_min_size(rect.min, Vec2::splat(ROW_HEIGHT)).shrink(1.0);
    ui.painter().rect_filled(square, 2.0, offer.color);
    if let Some(texture) = offer
        .has_picture()
        .then(|| pictures.of(ui.ctx(), index, &offer.action))
        .flatten()
    {
        let picture = square.with_min_x(square.left() + 3.0);
        let part = theme::cropped(texture.aspect_ratio(), picture.aspect_ratio());
        ui.painter()
            .image(texture.id(), picture, part, egui::Color32::WHITE);
        let label = ui.interact(picture, response.id.with("picture"), Sense::hover());
        label.widget_info(|| {
            egui::WidgetInfo::labeled(
                egui::WidgetType::Image,
                true,
                format!("Picture of {}", offer.title),
            )
        });
    }

    let text = rect
        .with_min_x(square.right() + 8.0)
        .shrink2(vec2(0.0, 2.0));
    let small = FontId::proportional(11.0);
    let faint = if is_highlighted {
        theme::TEXT
    } else {
        theme::FAINT
    };
    ui.painter().text(
        text.min,
        Align2::LEFT_TOP,
        &offer.title,
        FontId::proportional(14.0),
        egui::Color32::WHITE,
    );
    ui.painter().text(
        text.right_top() + vec2(-4.0, 2.0),
        Align2::RIGHT_TOP,
        offer.category,
        small.clone(),
        faint,
    );
    let about = theme::fitted(ui.painter(), offer.about.clone(), small, text.width(), 2);
    ui.painter()
        .galley(text.min + vec2(0.0, 19.0), about, faint);
    response.on_hover_text(&offer.about)
}
