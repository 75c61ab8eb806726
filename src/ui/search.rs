//! The search that adds a node.

use eframe::egui::{self, Key, Modifiers, RichText};

use super::session::Session;
use super::theme;
use crate::document::layout::COLUMN_PITCH;
use crate::document::{Document, EditError, Graph};
use crate::node::{Accepts, Kind, Record, Registry, Spec};
use crate::ops::Choice;

/// How the new node joins the graph.
#[derive(Clone, Debug, PartialEq)]
pub enum Joint {
    Loose,
    /// It reads this output, of this kind.
    From(String, Kind),
    /// It feeds this node's input.
    Into(String, &'static str, Accepts),
    /// It goes into the chain after this output, if it can.
    After(String),
}

#[derive(Clone, Copy)]
struct Match {
    spec: &'static Spec,
    preset: Option<&'static (&'static str, Record)>,
}

pub struct Search {
    query: String,
    highlighted: usize,
    joint: Joint,
    /// On the canvas.
    place: [f32; 2],
    screen: egui::Pos2,
}

/// How well one typed word matches a name: wholly, at its start, inside it, or nearly.
fn likeness(typed: &str, name: &str) -> f64 {
    match name.to_lowercase() {
        name if name == typed => 1.0,
        name if name.starts_with(typed) => 0.8 + 0.1 * typed.len() as f64 / name.len() as f64,
        name if typed.len() > 2 && name.contains(typed) => 0.6,
        name => Some(strsim::normalized_damerau_levenshtein(typed, &name))
            .filter(|&near| near >= 0.7)
            .map_or(0.0, |near| 0.7 * near),
    }
}

impl Match {
    fn score(&self, query: &str) -> f64 {
        let best = |typed: &str, names: &str| {
            names
                .split([' ', '_'])
                .map(|name| likeness(typed, name))
                .fold(0.0, f64::max)
        };
        let word = |typed: &str| {
            // A node's first search words are the ones most its own.
            let other_words = self
                .spec
                .words
                .split(' ')
                .zip(0..)
                .map(|(word, rank)| likeness(typed, word) * (0.85 - 0.005 * f64::from(rank)))
                .fold(0.0, f64::max);
            let described = if typed.len() > 3 && self.spec.about.to_lowercase().contains(typed) {
                0.2
            } else {
                0.0
            };
            let own = likeness(typed, self.spec.id)
                .max(0.9 * best(typed, self.spec.id))
                .max(other_words)
                .max(described);
            self.preset
                .map_or(own, |(name, _)| 0.88 * best(typed, name))
        };
        let scores: Vec<f64> = query
            .split([' ', '_'])
            .filter(|typed| !typed.is_empty())
            .map(word)
            .collect();
        if scores.contains(&0.0) || (scores.is_empty() && self.preset.is_some()) {
            0.0
        } else {
            1.0 + scores.iter().sum::<f64>()
        }
    }
}

const FIELD: &str = "search field";

impl Joint {
    fn input_for(spec: &Spec, kind: Kind) -> Option<&'static str> {
        // Every modifier has a mask, so that alone does not make a node a good fit for a height.
        let fits = |input: &&crate::node::InputSpec| {
            input.accepts.admits(kind)
                && (input.accepts.usual() == kind
                    || input.name == spec.inputs[0].name
                    || kind == Kind::Mask)
        };
        spec.inputs.iter().find(fits).map(|input| input.name)
    }

    fn output_for(spec: &Spec, accepts: Accepts) -> Option<&'static str> {
        let exact = spec
            .outputs
            .iter()
            .find(|output| output.yields.usual() == accepts.usual());
        exact
            .or(spec
                .outputs
                .iter()
                .find(|output| accepts.admits(output.yields.usual())))
            .map(|output| output.name)
    }

    fn fits(&self, spec: &Spec) -> bool {
        match self {
            Self::From(_, kind) => Self::input_for(spec, *kind).is_some(),
            Self::Into(_, _, accepts) => Self::output_for(spec, *accepts).is_some(),
            Self::Loose | Self::After(_) => true,
        }
    }

    fn join(&self, document: &mut Document, name: &str, spec: &Spec) -> Result<(), EditError> {
        match self {
            Self::Loose => Ok(()),
            Self::From(source, kind) => document.connect(
                source,
                name,
                Self::input_for(spec, *kind).unwrap_or_default(),
            ),
            Self::Into(target, input, accepts) => document.connect(
                &format!(
                    "{name}.{}",
                    Self::output_for(spec, *accepts).unwrap_or_default()
                ),
                target,
                input,
            ),
            Self::After(source) => {
                let graph = Graph::new(document);
                let port = graph.port(source)?;
                // A source's optional inputs are no place for the selected node.
                let follows = spec.inputs.iter().position(|input| {
                    (input.required || input.accepts == Accepts::HEIGHT)
                        && graph
                            .kind(port)
                            .is_some_and(|kind| input.accepts.admits(kind))
                });
                let Some(([x, y], input)) = graph[port.node].entry.position.zip(follows) else {
                    return Ok(());
                };
                crate::document::layout::make_room(document, x + COLUMN_PITCH / 2.0);
                document.place(name, [x + COLUMN_PITCH, y])?;
                if input == 0 {
                    document.insert_after(name, source)
                } else {
                    document.connect(source, name, spec.inputs[input].name)
                }
            }
        }
    }
}

impl Search {
    pub fn new(joint: Joint, place: [f32; 2], screen: egui::Pos2) -> Self {
        Self {
            query: String::new(),
            highlighted: 0,
            joint,
            place,
            screen,
        }
    }

    fn matches(&self, registry: &'static Registry) -> Vec<Match> {
        let with_presets = |spec: &'static Spec| {
            std::iter::once(None)
                .chain(spec.presets.iter().map(Some))
                .map(move |preset| Match { spec, preset })
        };
        let query = self.query.to_lowercase();
        let candidates = registry
            .types()
            .into_iter()
            .filter(|spec| self.joint.fits(spec))
            .flat_map(with_presets);
        let mut scored: Vec<(f64, Match)> = candidates
            .map(|candidate| (candidate.score(&query), candidate))
            .filter(|entry| entry.0 > 0.0)
            .collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().map(|entry| entry.1).collect()
    }

    fn add(&self, session: &mut Session, chosen: Match) {
        let added = session.edit(|document| {
            let name = document.add(chosen.spec, self.place)?;
            if let Some((_, values)) = chosen.preset {
                document.apply_preset(&name, values)?;
            }
            document.suit_to_world(&name, |_| true)?;
            self.joint.join(document, &name, chosen.spec).map(|()| name)
        });
        session.select(added.into_iter().collect());
    }

    /// Takes what is typed before the field has the focus, which is a frame or two after it opens.
    pub fn take_early_text(&mut self, ctx: &egui::Context) {
        if !ctx.memory(|memory| memory.has_focus(FIELD.into())) {
            for event in ctx.input_mut(|input| {
                input
                    .events
                    .extract_if(.., |event| matches!(event, egui::Event::Text(_)))
                    .collect::<Vec<_>>()
            }) {
                if let egui::Event::Text(text) = event {
                    self.query += &text;
                }
            }
            egui::TextEdit::store_state(ctx, FIELD.into(), Default::default());
        }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ctx: &egui::Context, session: &mut Session) -> bool {
        self.take_early_text(ctx);
        let pressed = |key: Key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let enter = pressed(Key::Enter);
        let escape = pressed(Key::Escape);
        let mut chosen = None;
        let area = egui::Area::new("search".into())
            .order(egui::Order::Foreground)
            .fixed_pos(self.screen)
            .constrain(true);
        let shown = area.show(ctx, |ui| {
            egui::Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_width(380.0);
                let label = ui.weak(match &self.joint {
                    Joint::Loose => "Add a node".to_owned(),
                    Joint::From(source, _) | Joint::After(source) => {
                        format!("Add a node after {source}")
                    }
                    Joint::Into(target, input, _) => {
                        format!("Add a node to feed the {input} of {target}")
                    }
                });
                let field = ui
                    .add(
                        egui::TextEdit::singleline(&mut self.query)
                            .id(FIELD.into())
                            .hint_text("erosion, mesa, glacier…")
                            .desired_width(f32::INFINITY),
                    )
                    .labelled_by(label.id);
                field.request_focus();
                let matches = self.matches(session.document().registry);
                self.highlighted = if field.changed() {
                    0
                } else {
                    self.highlighted
                        .saturating_add_signed(step)
                        .min(matches.len().saturating_sub(1))
                };
                chosen = matches.get(self.highlighted).copied().filter(|_| enter);
                egui::ScrollArea::vertical()
                    .min_scrolled_height(260.0)
                    .max_height(260.0)
                    .auto_shrink(false)
                    .show(ui, |ui| {
                        for (index, found) in matches.iter().enumerate() {
                            if self.query.is_empty()
                                && index.checked_sub(1).is_none_or(|before| {
                                    matches[before].spec.category != found.spec.category
                                })
                            {
                                ui.label(
                                    RichText::new(theme::title(found.spec.category.name()))
                                        .small()
                                        .weak(),
                                );
                            }
                            let row = result_row(ui, found, index == self.highlighted);
                            chosen = chosen.or(row.clicked().then_some(*found));
                            if index == self.highlighted && (step != 0 || field.changed()) {
                                row.scroll_to_me(None);
                            }
                        }
                    });
                ui.add(
                    egui::Label::new(
                        RichText::new(
                            matches
                                .get(self.highlighted)
                                .map_or("Nothing matches.", |found| found.spec.summary()),
                        )
                        .weak(),
                    )
                    .truncate(),
                );
            });
        });
        if let Some(chosen) = chosen {
            self.add(session, chosen);
        }
        let pressed_outside = ctx.input(|input| {
            input.pointer.any_pressed()
                && input
                    .pointer
                    .interact_pos()
                    .is_some_and(|at| !shown.response.rect.contains(at))
        });
        chosen.is_none() && !escape && !pressed_outside
    }
}

fn result_row(ui: &mut egui::Ui, found: &Match, highlighted: bool) -> egui::Response {
    let name = found
        .preset
        .map_or(theme::title(found.spec.id), |(preset, _)| {
            format!("{}: {preset}", theme::title(found.spec.id))
        });
    let row = ui.add(
        egui::Button::selectable(highlighted, name)
            .min_size(egui::vec2(ui.available_width() - 8.0, 0.0)),
    );
    let tab = egui::Rect::from_min_size(
        row.rect.left_top() + egui::vec2(0.0, 3.0),
        egui::vec2(3.0, row.rect.height() - 6.0),
    );
    ui.painter()
        .rect_filled(tab, 1.0, theme::category_color(found.spec.category));
    row.on_hover_text(&found.spec.about)
}
