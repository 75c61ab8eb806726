//! A save keeps every comment, and changes only the lines that it must.

use orograph::internals::document::examples::EXAMPLES;
use orograph::internals::document::{Document, RowEdit};
use orograph::internals::node::Setting;
use proptest::prelude::*;

use super::edits::{edit, picks};
use crate::support::{assert_mentions, project_file, seeded};

/// A comment wherever TOML allows one. Each is numbered, and those of a node bear its name.
const COMMENTED: &str = r#"# file 1
format = 2 # file 2

# file 3
[world] # file 4
size = [ # file 5
    4000, # file 6
    # file 7
    3000,
    # file 8
] # file 9

[view]
haze = 0.5 # file 10

[nodes] # file 11
# short 1
short = { type = 'fractal', octaves = 3 } # short 2
tight={ # tight 1
    # tight 2
    type="fractal",seed=2, # tight 3
} # tight 4
# dotted 1
dotted.type = "blur" # dotted 2
# dotted 3
dotted.inputs.height = "short" # dotted 4

# drawn 1
[nodes.drawn] # drawn 2
type = "sculpt"
strokes = [
    # drawn 3
    { radius = 50, points = [[0, 0]] }, # drawn 4
    { radius = 60.0, points = [ # drawn 5
        [1, 1], # drawn 6
    ] },
    # drawn 7
]

# drawn 8
[nodes.drawn.inputs] # drawn 9
height = "dotted" # drawn 10

[nodes.ground]
type = "splat"
fraying = 0.2 # ground 1

# ground 2
[[nodes.ground.layers]] # ground 3
name = "not # a comment"

[[nodes.ground.layers]]
# ground 4
material = "rock"

# file 12
[[frames]]
title = "Notes" # file 13
position = [0, 0]
size = [100, 100]

# file 14
"#;

/// The numbered comments in a text that are about `owner`.
fn comments_of<'a>(text: &'a str, owner: &str) -> Vec<&'a str> {
    let comments = text
        .lines()
        .filter_map(|line| Some(&line[line.find(&format!("# {owner} "))?..]));
    let mut comments: Vec<&str> = comments.collect();
    comments.sort_unstable();
    comments.dedup();
    comments
}

#[test]
fn a_file_that_is_not_edited_is_saved_as_it_was() {
    for example in EXAMPLES {
        let file = project_file(&format!("graphs/{}.oro", example.name));
        let original = std::fs::read_to_string(file).unwrap();
        assert_eq!(Document::parse(&original).unwrap().to_text(), original);
    }

    // A node written as dotted keys gets a header.
    let original: String = COMMENTED
        .split_inclusive('\n')
        .filter(|line| !line.contains("# dotted"))
        .collect();
    assert_eq!(Document::parse(&original).unwrap().to_text(), original);
}

#[test]
fn a_comment_stays_beside_its_value_and_moves_with_its_row() {
    let mut document = Document::parse(COMMENTED).unwrap();
    document.set("ground", "fraying", &0.9.into()).unwrap();
    document
        .set_world("size", &[4000.0, 2500.0].into())
        .unwrap();
    document
        .edit_rows("drawn", "strokes", &RowEdit::Swap(0, 1))
        .unwrap();
    let stroke = Setting::parse("{ points = [[5, 5]] }").unwrap();
    document
        .edit_rows("drawn", "strokes", &RowEdit::Add(stroke))
        .unwrap();
    document.rename("short", "brief").unwrap();

    let expected = [
        "fraying = 0.9 # ground 1",
        "    # file 7\n    2500,\n    # file 8\n]",
        "    ] },\n    # drawn 3\n    { radius = 50, points = [[0, 0]] },  # drawn 4\n    { points = [[5, 5]] },",
        "# short 1\nbrief = { type = 'fractal', octaves = 3 } # short 2",
    ];
    assert_mentions(&document.to_text(), &expected);
}

#[test]
fn a_comment_outlives_the_line_that_it_was_on() {
    let mut document = Document::parse(COMMENTED).unwrap();
    document.unset("drawn", "strokes").unwrap();
    document.disconnect("drawn", "height").unwrap();
    document
        .edit_rows("ground", "layers", &RowEdit::Remove(0))
        .unwrap();
    document.frames.clear();

    let saved = document.to_text();
    for owner in ["file", "drawn", "ground"] {
        assert_eq!(comments_of(&saved, owner), comments_of(COMMENTED, owner));
    }
}

#[test]
fn an_edited_row_keeps_its_own_comment_when_another_is_removed() {
    let layers = "[\n    { name = 'a' },  # first\n    { name = 'b', coverage = 1 },  # second\n]";
    let mut document =
        crate::support::document("", &format!("it.type = 'splat'\nit.layers = {layers}"));
    let edit = RowEdit::SetField {
        row: 1,
        field: "coverage",
        value: 0.5.into(),
    };
    document.edit_rows("it", "layers", &edit).unwrap();
    document
        .edit_rows("it", "layers", &RowEdit::Remove(0))
        .unwrap();
    assert_mentions(
        &document.to_text(),
        &["coverage = 0.5 },  # second", "# first"],
    );
}

#[test]
fn a_heading_outlives_the_node_below_it() {
    let text = "format = 1\n\n# ---- Land ----\n\n# The base.\n[nodes.a]\ntype = 'fractal'\n\n[nodes.b]\ntype = 'fractal'\n";
    let mut document = Document::parse(text).unwrap();
    document.remove("a").unwrap();
    assert_eq!(
        document.to_text(),
        "format = 1\n\n# ---- Land ----\n\n[nodes.b]\ntype = 'fractal'\n"
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_edit_loses_a_comment_but_those_of_a_deleted_node(
        steps in prop::collection::vec((picks(), "[a-c .\"'\n]{0,4}"), 1..16),
    ) {
        let mut document = Document::parse(COMMENTED).unwrap();
        // For each node with comments, the name that they bear and the name that it has now.
        let mut owners =
            ["short", "tight", "dotted", "drawn", "ground"].map(|name| (name, name.to_owned())).to_vec();
        for (numbers, text) in &steps {
            let mut changed = document.clone();
            if edit(&mut changed, *numbers, text).is_err() {
                continue;
            }

            let names: Vec<&str> = changed.nodes().map(|(name, _)| name).collect();
            let new_name = names.into_iter().find(|name| document.node(name).is_none());
            owners.retain(|(_, name)| changed.node(name).is_some() || new_name.is_some());
            for (_, name) in owners.iter_mut().filter(|(_, name)| changed.node(name).is_none()) {
                *name = new_name.unwrap().to_owned();
            }
            document = changed;
        }

        let saved = document.to_text();
        for owner in owners.iter().map(|(owner, _)| *owner).chain(["file"]) {
            prop_assert_eq!(comments_of(&saved, owner), comments_of(COMMENTED, owner), "{}", saved);
        }
        let reopened = Document::parse(&saved).unwrap();
        prop_assert_eq!(reopened.to_text(), saved);
        prop_assert_eq!(reopened, document);
    }
}
