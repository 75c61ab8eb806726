//! What a search can add, and how well each matches what is typed.

use eframe::egui::Color32;

use super::action::Action;
use crate::document::library::LibraryGroup;
use crate::document::{Document, Graph, Joint, Part, Socket, input_for, output_for};
use crate::node::Kind;
use crate::ops::Choice;
use crate::ui::theme;

#[derive(Clone)]
pub struct Offer {
    pub title: String,
    /// What kind of thing it is.
    pub category: &'static str,
    pub about: String,
    pub color: Color32,
    /// What it is found by, in lower case, before its other words.
    name: String,
    words: &'static str,
    pub action: Action,
}

/// How well one typed word matches a name: wholly, at its start, inside it, or nearly.
fn likeness(typed: &str, name: &str) -> f64 {
    if name == typed {
        1.0
    } else if name.starts_with(typed) {
        0.8 + 0.1 * typed.len() as f64 / name.len() as f64
    } else if typed.len() > 2 && name.contains(typed) {
        0.6
    } else {
        let near = strsim::normalized_damerau_levenshtein(typed, name);
        if near >= 0.7 { 0.7 * near } else { 0.0 }
    }
}

fn fits(joint: &Joint, inputs: &[Socket], kinds: &[Kind]) -> bool {
    match joint {
        Joint::From(_, kind) => input_for(inputs, *kind, |_| true).is_some(),
        Joint::Into(_, _, accepts) => output_for(kinds, *accepts).is_some(),
        Joint::Loose | Joint::After(_) => true,
    }
}

impl Offer {
    fn new(
        name: &str,
        category: &'static str,
        about: &str,
        color: Color32,
        action: Action,
    ) -> Self {
        Self {
            title: theme::title(name),
            category,
            about: about.to_owned(),
            color,
            name: name.to_lowercase(),
            words: "",
            action,
        }
    }

    /// All that can join a document in some way.
    pub fn all(document: &Document, library: &[LibraryGroup], joint: &Joint) -> Vec<Self> {
        let mut offers = Vec::new();
        if let Joint::Into(_, _, accepts) = joint {
            let graph = Graph::new(document);
            for (_, link) in graph.members(None).filter(|(_, vertex)| {
                vertex.part() == Part::Link && accepts.admits(vertex.kinds[0])
            }) {
                let action = Action::Link(link.name.to_string());
                offers.push(Self::new(
                    &link.name,
                    "link",
                    "Reads this link, with no wire.",
                    theme::kind_color(link.kinds[0]),
                    action,
                ));
            }
        }

        for spec in document.registry.types() {
            let kinds: Vec<Kind> = spec
                .outputs
                .iter()
                .map(|output| output.yields.usual())
                .collect();
            if !fits(
                joint,
                &spec.inputs.iter().map(Socket::from).collect::<Vec<_>>(),
                &kinds,
            ) {
                continue;
            }
            let node = Self::new(
                spec.id,
                spec.category.name(),
                &spec.about,
                theme::category_color(spec.category),
                Action::Node(spec.id.to_owned(), None),
            );
            offers.push(Self {
                words: spec.words,
                ..node.clone()
            });
            offers.extend(
                spec.presets
                    .iter()
                    .enumerate()
                    .map(|(index, (preset, _))| Self {
                        title: format!("{}: {preset}", node.title),
                        name: preset.to_lowercase(),
                        action: Action::Node(spec.id.to_owned(), Some(index)),
                        ..node.clone()
                    }),
            );
        }

        let own = document.groups().map(|(name, group)| {
            Self::new(
                name,
                "group in this graph",
                &group.description,
                theme::GROUP,
                Action::Use(name.to_owned()),
            )
        });
        let kept = library.iter().map(|group| {
            Self::new(
                &group.name,
                "group",
                group.description(),
                theme::GROUP,
                Action::Library(group.clone()),
            )
        });
        let mut seen = Vec::new();
        for offer in own.chain(kept) {
            // Its ports are known once it is in the document, and one that is there already is listed once.
            let mut trial = document.clone();
            let Ok(name) = offer.action.add(&mut trial, [0.0; 2]) else {
                continue;
            };
            let graph = Graph::new(&trial);
            let vertex = &graph[graph.member(None, &name).expect("it has been added")];
            let group = vertex
                .entry
                .group()
                .and_then(|group| trial.group(group))
                .cloned();
            if fits(joint, &vertex.inputs, &vertex.kinds)
                && !seen.contains(&(offer.name.clone(), group.clone()))
            {
                seen.push((offer.name.clone(), group));
                offers.push(Self {
                    words: "group macro",
                    ..offer
                });
            }
        }

        for (name, words, about, part) in [
            (
                "reroute_dot",
                "knot elbow wire",
                "Leads a wire where you want it.",
                Part::Reroute,
            ),
            (
                "named_link",
                "portal wireless wire",
                "Names an output, so that far nodes read it with no wire.",
                Part::Link,
            ),
        ] {
            offers.push(Self {
                words,
                ..Self::new(name, "canvas", about, theme::FAINT, Action::Part(part))
            });
        }
        offers
    }

    /// Whether it makes anything to picture.
    pub fn has_picture(&self) -> bool {
        !matches!(self.action, Action::Part(_))
    }

    /// 0 if it does not match. A node that is known by a word comes before a preset of that name.
    pub fn score(&self, query: &str) -> f64 {
        /// What a match is worth: with one word of a node's name, with the first of its other words,
        /// with one word of a group's name, and with one of a preset's. The last beats the mere start of
        /// an other word, so that "pad" does not give paddies.
        const WEIGHTS: [f64; 4] = [0.9, 0.85, 0.78, 0.77];

        let is_preset = matches!(self.action, Action::Node(_, Some(_)));
        let weight = match self.action {
            Action::Node(_, Some(_)) => WEIGHTS[3],
            Action::Use(_) | Action::Library(_) => WEIGHTS[2],
            _ => WEIGHTS[0],
        };
        let mut total = 0.0;
        for typed in query.split([' ', '_']).filter(|typed| !typed.is_empty()) {
            let mut best = if is_preset {
                0.0
            } else {
                likeness(typed, &self.name)
            };
            for word in self.name.split([' ', '_']) {
                best = f64::max(best, weight * likeness(typed, word));
            }
            // Its first other words are the ones most its own.
            for (word, rank) in self.words.split(' ').zip(0..) {
                best = f64::max(
                    best,
                    likeness(typed, word) * (WEIGHTS[1] - 0.005 * f64::from(rank)),
                );
            }
            if !is_preset && typed.len() > 3 && self.about.to_lowercase().contains(typed) {
                best = f64::max(best, 0.2);
            }
            if best == 0.0 {
                return 0.0;
            }
            total += best;
        }
        // Its whole name beats any other that has the same words.
        if !is_preset && query.trim().replace(' ', "_") == self.name.replace(' ', "_") {
            total += 1.0;
        }
        if is_preset && total == 0.0 {
            0.0
        } else {
            1.0 + total
        }
    }
}
