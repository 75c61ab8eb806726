//! How a build takes the place of earlier packages.
//!
//! A manifest says that its package is whole. So it is set aside before any of its files is
//! replaced, and when a build finishes, whatever it listed and the build did not write is removed.

use std::collections::HashSet;

use super::earlier::folded;
use super::manifest::Manifest;
use super::{BuildError, BuildPlan, EarlierPackage};
use crate::document::Graph;
use crate::io::WriteError;
use crate::io::atomic::Staged;

pub struct Replacement<'a> {
    plan: &'a BuildPlan,
    earlier: Vec<EarlierPackage>,
}

impl<'a> Replacement<'a> {
    pub fn new(plan: &'a BuildPlan) -> Self {
        Self {
            plan,
            earlier: plan.earlier_packages(),
        }
    }

    /// Sets aside the manifest of any other package that these files would spoil. `manifests` are
    /// those of the plan's packages.
    pub fn make_way(&mut self, files: &[Staged], manifests: &[Manifest]) -> Result<(), BuildError> {
        let paths: HashSet<String> = files
            .iter()
            .map(|file| folded(file.destination()))
            .collect();

        for package in &mut self.earlier {
            let mut new = self.plan.packages.iter().zip(manifests);
            let is_the_same = new.any(|(own, manifest)| {
                own.folder == package.folder
                    && Some(&manifest.fingerprint) == package.fingerprint.as_ref()
            });
            if !package.is_set_aside() && !is_the_same && package.lists_any(&paths) {
                package.set_aside()?;
            }
        }
        Ok(())
    }

    /// Once the build's own files are in place. Returns what the user must be told.
    pub fn remove_leftovers(&mut self, graph: &Graph) -> Result<Vec<String>, BuildError> {
        let mut notes = Vec::new();
        // One output alone is no reason to remove a package.
        if self.earlier.is_empty() || self.plan.request.node.is_some() {
            return Ok(notes);
        }

        let kept = self.plan.files_to_keep(graph);
        for mut package in std::mem::take(&mut self.earlier) {
            if !package.is_set_aside() {
                package.set_aside().map_err(BuildError::PartlyReplaced)?;
            }
            let (removed, failures) = package.remove(&kept);

            let folder = package.folder.display();
            if !package.is_own {
                let earlier = package.description();
                notes.push(format!("{folder} held {earlier}, which is now replaced"));
            }
            if removed > 0 {
                let files = if removed == 1 { "file" } else { "files" };
                notes.push(format!("removed {removed} leftover {files} from {folder}"));
            }
            notes.extend(failures);
        }
        Ok(notes)
    }

    /// Renames each `manifest.json` of another program that is in the way, and returns a note for
    /// it.
    pub fn spare_foreign_manifests(&self) -> Result<Vec<String>, BuildError> {
        let mut notes = Vec::new();
        for path in self.plan.foreign_manifests() {
            let mut names = (1..).map(|number| path.with_extension(format!("old{number}.json")));
            let spare = names
                .find(|name| !name.exists())
                .expect("the numbers never end");
            std::fs::rename(&path, &spare).map_err(WriteError::at(&spare))?;

            let [path, spare] = [path.display(), spare.display()];
            notes.push(format!(
                "{path} was not an Orograph manifest, and is now {spare}"
            ));
        }
        Ok(notes)
    }

    /// One for each package that the build has spoiled and not replaced.
    pub fn unfinished_notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for package in self.earlier.iter().filter(|package| package.is_set_aside()) {
            let folder = package.folder.display();
            let earlier = if package.is_own {
                "a package".to_owned()
            } else {
                package.description()
            };
            notes.push(format!(
                "{folder} held {earlier}, some of which is now replaced; it has no manifest until \
                 a whole build there finishes"
            ));
        }
        notes
    }
}
