//! Paths that lead to another computer. Windows contacts the host of such a path, and logs in to it,
//! merely to learn whether the file exists. So a graph's path is followed only once the user agrees.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::path::with_slashes;
use crate::platform::{ABILITIES, fs};

/// The environment's list of allowed hosts, with commas between.
const VARIABLE: &str = "OROGRAPH_ALLOW_HOSTS";

/// The computer that a path names, in lower case. A device path may lead anywhere, so unless it is
/// plainly a drive or a share, the whole of it stands for its host.
pub fn host_of(path: &str) -> Option<String> {
    let path = with_slashes(path).to_lowercase();
    if !path.starts_with("//") && !path.starts_with("/??/") {
        return None;
    }

    let parts: Vec<&str> = path.split('/').filter(|part| !part.is_empty()).collect();
    let climbs = parts.iter().any(|part| part.starts_with(".."));
    let is_drive = |part: &str| matches!(part.as_bytes(), [b'a'..=b'z', b':']);
    match parts[..] {
        [] => None,
        ["?" | "." | "??", drive, ..] if is_drive(drive) && !climbs => None,
        ["?" | "." | "??", "unc", host, ..] if !climbs => Some(host.to_owned()),
        ["?" | "." | "??", ..] => Some(path.clone()),
        [host, ..] => Some(host.to_owned()),
    }
}

/// Elsewhere than on Windows, `//data/map.png` is just `/data/map.png`.
fn is_local_folder(path: &str) -> bool {
    let path = with_slashes(path);
    let first = path.split('/').find(|part| !part.is_empty());
    cfg!(unix) && first.is_some_and(|name| fs::is_dir(Path::new("/").join(name)))
}

/// The hosts that the user has agreed to. No graph file can add to them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct AllowedHosts(BTreeSet<String>);

impl AllowedHosts {
    pub fn add(&mut self, host: &str) {
        self.0.insert(plain(host));
    }

    /// Allows the host of a path that the user has chosen, if it has one.
    pub fn add_host_of(&mut self, path: &Path) {
        self.0.extend(host_of(&path.to_string_lossy()));
    }

    /// Likewise of a setting that the user has typed, with or without its quotes.
    pub fn add_host_in(&mut self, typed: &str) {
        self.0.extend(host_of(typed.trim_matches(['"', '\''])));
    }

    /// The host that must be allowed before a graph in `folder` may use `path`, if there is one.
    /// Whoever opens a graph on a host has agreed to that host. A browser's tab can reach none.
    pub fn needed_for(&self, path: &str, folder: &Path) -> Option<String> {
        let host = host_of(path).filter(|_| ABILITIES.has_folders && !is_local_folder(path))?;
        let folder = super::path::absolute(folder);
        let listed = std::env::var(VARIABLE).unwrap_or_default();

        let is_allowed = self.0.contains(&host)
            || host_of(&folder.to_string_lossy()).as_ref() == Some(&host)
            || listed.split(',').any(|other| plain(other) == host);
        (!is_allowed).then_some(host)
    }
}

/// A host as [`host_of`] gives it, however it was typed.
fn plain(host: &str) -> String {
    let host = host.trim();
    host_of(host).unwrap_or_else(|| host.to_lowercase())
}
