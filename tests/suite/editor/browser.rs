//! The editor's links, and its places for files that come with no folder.

use std::path::PathBuf;

use orograph::internals::document::examples::EXAMPLES;
use orograph::internals::ui::arrivals::{self, Placed};
use orograph::internals::ui::link::{self, LinkError};
use proptest::prelude::*;

use crate::support::{Sandbox, document, seeded};

#[test]
fn every_example_comes_back_from_its_link() {
    for example in EXAMPLES.iter() {
        let fragment = link::fragment_of(&example.document()).unwrap();
        assert!(
            fragment
                .chars()
                .all(|letter| letter.is_ascii_alphanumeric() || "-_=".contains(letter))
        );
        let opened = link::document_in(&fragment).unwrap().unwrap();
        assert_eq!(opened.to_text(), example.document().to_text());
    }
    assert!(link::document_in("a-heading").is_none());
}

#[test]
fn a_link_brings_no_trust_and_cannot_unpack_without_limit() {
    let mut trusting = document(
        "",
        "land = { type = 'import', path = '//host/share/a.png' }",
    );
    trusting.allowed_hosts.add("host");
    let opened = link::document_in(&link::fragment_of(&trusting).unwrap());
    assert_eq!(opened.unwrap().unwrap().allowed_hosts, Default::default());

    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, &vec![b' '; 5 << 20]).unwrap();
    let letters = base64::Engine::encode(
        &base64::engine::general_purpose::URL_SAFE_NO_PAD,
        packer.finish().unwrap(),
    );
    assert!(matches!(
        link::document_in(&format!("graph={letters}")),
        Some(Err(LinkError::TooLarge))
    ));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_link_that_is_cut_short_says_so(cut in 1..1000_usize) {
        let fragment = link::fragment_of(&EXAMPLES[0].document()).unwrap();
        let opened = link::document_in(&fragment[..fragment.len() - cut]).unwrap();
        prop_assert!(matches!(opened, Err(LinkError::Damaged)));
    }
}

struct Tab(Sandbox);

impl Tab {
    fn write(&self, name: &str, content: &str) {
        std::fs::create_dir_all(self.0.path(name).parent().unwrap()).unwrap();
        self.0.write(name, content);
    }

    /// Each file holds `content`.
    fn give(&self, names: &[&str], content: &str, in_use: &[&str]) -> Placed {
        let mut given = Vec::new();
        for name in names {
            self.write(&format!("inbox/{name}"), content);
            given.push(self.0.path("inbox").join(name.split('/').next().unwrap()));
        }
        arrivals::place(&given, &self.0.path("files"), &self.paths(in_use)).unwrap()
    }

    fn paths(&self, names: &[&str]) -> Vec<PathBuf> {
        names
            .iter()
            .map(|name| self.0.path("files").join(name))
            .collect()
    }
}

#[test]
fn a_file_never_replaces_one_that_the_graph_reads() {
    let tab = Tab(Sandbox::new());
    let in_use = ["map.raw", "map.hdr"];
    tab.give(&["map.raw"], "first", &[]);
    assert_eq!(
        tab.give(&["map.raw"], "first", &in_use).others,
        tab.paths(&["map.raw"])
    );

    let placed = tab.give(&in_use, "second", &in_use);
    assert_eq!(placed.others, tab.paths(&["2/map.raw", "2/map.hdr"]));
    assert_eq!(tab.0.names("files"), ["2", "map.raw"]);
    assert_eq!(tab.0.read("files/map.raw"), b"first");
}

#[test]
fn nothing_is_left_of_an_earlier_map_or_folder_of_the_same_name() {
    let tab = Tab(Sandbox::new());
    tab.give(
        &["map.raw", "map.hdr", "map.oro", "tiles/a.tif"],
        "first",
        &[],
    );
    tab.give(&["map.raw", "tiles/b.tif"], "second", &[]);
    assert_eq!(tab.0.names("files"), ["map.oro", "map.raw", "tiles"]);
    assert_eq!(tab.0.names("files/tiles"), ["b.tif"]);
}

#[test]
fn a_missing_file_goes_where_the_graph_looks_for_it() {
    let tab = Tab(Sandbox::new());
    let placed = tab.give(&["a.tif", "b.tif"], "land", &["maps/a.tif"]);
    let expected = Placed {
        missed: tab.paths(&["maps/a.tif"]),
        others: tab.paths(&["b.tif"]),
    };
    assert_eq!(placed, expected);
    assert_eq!(tab.0.read("files/maps/a.tif"), b"land");
}
