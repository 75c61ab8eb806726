//! How a build takes the place of earlier packages.
//!
//! A manifest says that its package is whole. So it is set aside before any of its files is
//! replaced, and when a build finishes, whatever it listed and the build did not write is removed.
//! If a file cannot be put in place, everything is put back.

use std::collections::HashSet;
use std::path::PathBuf;

use super::earlier::folded;
use super::manifest::Manifest;
use super::{BuildPlan, EarlierPackage};
use crate::document::Graph;
use crate::io::WriteError;
use crate::io::atomic::Staged;
use crate::io::transaction::{NotMade, Transaction};
use crate::io::write::put_without_stale_sidecars;
use crate::platform::fs;

pub struct Replacement<'a> {
    plan: &'a BuildPlan,
    earlier: Vec<EarlierPackage>,
    transaction: Transaction,
    /// Whether any file of the build was there before it.
    replaces_files: bool,
    has_begun: bool,
}

impl<'a> Replacement<'a> {
    pub fn new(plan: &'a BuildPlan) -> Self {
        Self {
            plan,
            earlier: plan.earlier_packages(),
            transaction: Transaction::default(),
            replaces_files: plan.paths().iter().any(fs::exists),
            has_begun: false,
        }
    }

    /// `manifests` are those of the plan's packages.
    pub fn put_tile(&mut self, files: Vec<Staged>, manifests: &[Manifest]) -> Result<(), NotMade> {
        let result = self.put(files, manifests);
        result.map_err(|cause| self.transaction.undo(cause))?;

        // With nothing to go back to, a finished tile is worth more than an empty folder.
        if !self.replaces_files {
            self.transaction.keep();
        }
        Ok(())
    }

    /// Puts in place the last `files`, and then the `texts` that say that their packages are whole.
    /// Returns what the user must be told.
    pub fn finish(
        &mut self,
        graph: &Graph,
        files: Vec<Staged>,
        mut texts: Vec<Staged>,
        manifests: &[Manifest],
    ) -> Result<Vec<String>, NotMade> {
        // One output alone is no reason to remove a package.
        let removes_earlier = self.plan.request.node.is_none();
        let put_all = || -> Result<Vec<String>, WriteError> {
            texts.iter_mut().try_for_each(Staged::settle)?;
            let notes = self.spare_foreign_manifests()?;
            self.put(files, manifests)?;
            for package in &mut self.earlier {
                if removes_earlier && !package.is_set_aside() {
                    package.set_aside(&mut self.transaction)?;
                }
            }
            for text in texts {
                self.transaction.put(text)?;
            }
            Ok(notes)
        };
        let mut notes = put_all().map_err(|cause| self.transaction.undo(cause))?;
        self.transaction.keep();

        if removes_earlier && !self.earlier.is_empty() {
            notes.extend(self.remove_leftovers(graph));
        }
        Ok(notes)
    }

    fn put(&mut self, mut files: Vec<Staged>, manifests: &[Manifest]) -> Result<(), WriteError> {
        // Nothing is moved until all is on the disk, so that the earlier files are not away for long.
        files.iter_mut().try_for_each(Staged::settle)?;

        let is_one_job = self.plan.request.tile.is_some();
        if is_one_job {
            Transaction::wait_for(files.iter().map(Staged::destination))?;
        } else if !self.has_begun {
            Transaction::wait_for(self.plan.paths().iter().map(PathBuf::as_path))?;
        }
        self.has_begun = true;

        self.make_way(&files, manifests)?;
        if is_one_job {
            // Other jobs replace their tiles too, so the earlier manifest must never come back.
            self.transaction.keep();
        }
        for file in files {
            put_without_stale_sidecars(&mut self.transaction, file)?;
        }
        Ok(())
    }

    /// Sets aside the manifest of any other package that these files would spoil.
    fn make_way(&mut self, files: &[Staged], manifests: &[Manifest]) -> Result<(), WriteError> {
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
                package.set_aside(&mut self.transaction)?;
            }
        }
        Ok(())
    }

    /// Once the build's own files are in place. Returns what the user must be told.
    fn remove_leftovers(&mut self, graph: &Graph) -> Vec<String> {
        let mut notes = Vec::new();
        let kept = self.plan.files_to_keep(graph);
        for package in std::mem::take(&mut self.earlier) {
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
        notes
    }

    /// Renames each `manifest.json` of another program that is in the way, and returns a note for
    /// it.
    fn spare_foreign_manifests(&mut self) -> Result<Vec<String>, WriteError> {
        let mut notes = Vec::new();
        for path in self.plan.foreign_manifests() {
            let mut names = (1..).map(|number| path.with_extension(format!("old{number}.json")));
            let spare = names
                .find(|name| !fs::exists(name))
                .expect("the numbers never end");
            self.transaction.rename(&path, &spare)?;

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
