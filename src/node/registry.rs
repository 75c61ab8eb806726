//! The node types that a graph may use, in every version.

use super::Spec;

pub struct Registry {
    specs: Vec<Spec>,
}

/// A registry equals only itself.
impl PartialEq for Registry {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Registry {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Registry of {}", self.specs.len())
    }
}

impl Registry {
    /// The newest versions are listed to the user in the order of `specs`.
    pub fn new(specs: Vec<Spec>) -> Self {
        Self { specs }
    }

    pub fn every_version(&self) -> &[Spec] {
        &self.specs
    }

    /// Each type once, at its newest version.
    pub fn types(&self) -> Vec<&Spec> {
        let specs = self.every_version().iter();
        specs
            .filter(|spec| self.successor(spec).is_none())
            .collect()
    }

    /// By type id, in any letter case.
    pub fn find(&self, id: &str, version: u32) -> Option<&Spec> {
        self.versions_of(id).find(|spec| spec.version == version)
    }

    pub fn newest(&self, id: &str) -> Option<&Spec> {
        self.versions_of(id).max_by_key(|spec| spec.version)
    }

    /// The next version of the same type, if there is one.
    pub fn successor(&self, spec: &Spec) -> Option<&Spec> {
        self.find(spec.id, spec.version + 1)
    }

    fn versions_of(&self, id: &str) -> impl Iterator<Item = &Spec> {
        let id = id.trim();
        self.specs
            .iter()
            .filter(move |spec| spec.id.eq_ignore_ascii_case(id))
    }
}
