//! Bringing the user's files into the graph.

use std::path::Path;

use super::Session;
use crate::document::Joint;
use crate::io::{network, path};
use crate::node::{Record, Setting};

impl Session {
    /// Whoever chooses a file has agreed to its host.
    pub fn allow_host_of(&mut self, file: &Path) {
        if let Some(host) = network::host_of(&path::absolute(file).to_string_lossy()) {
            self.allow_host(&host);
        }
    }

    /// Adds one node that joins some files.
    pub fn import(&mut self, files: &[&Path], position: [f32; 2]) {
        for file in files {
            self.allow_host_of(file);
        }
        let added = self.edit(|document| {
            let name = document.add(
                document
                    .registry
                    .newest("import")
                    .expect("import is registered"),
                position,
            )?;
            let mut paths = files
                .iter()
                .map(|file| Setting::from(path::relative_to(&document.folder, file).as_str()));
            let first = paths.next().unwrap_or("".into());
            let others: Setting = paths
                .map(|path| Setting::from(Record::from([("path".to_owned(), path)])))
                .collect();
            document.set(&name, "path", &first)?;
            document.set(&name, "others", &others)?;
            document.join(&name, &Joint::Loose).map(|()| name)
        });
        self.select(added.into_iter().collect());
        self.fit_world_if_alone();
    }

    /// Has the world fitted to the file of the selected node, if that is all that the graph holds.
    pub fn fit_world_if_alone(&mut self) {
        self.import_to_fit = self
            .selection
            .last()
            .filter(|_| self.graph().order().len() == 1)
            .cloned();
    }
}
