//! Undo and redo, one step a gesture.

use std::collections::VecDeque;

use super::{Document, EditError};

const MAX_STEPS: usize = 1000;

/// The document and its earlier states. Edits gather into one step until [`History::end_gesture`].
pub struct History {
    current: Document,
    /// The state when the last gesture ended.
    settled: Document,
    undone: Vec<Document>,
    past: VecDeque<Document>,
}

impl History {
    pub fn new(document: Document) -> Self {
        Self {
            settled: document.clone(),
            current: document,
            undone: Vec::new(),
            past: VecDeque::new(),
        }
    }

    pub fn document(&self) -> &Document {
        &self.current
    }

    /// Applies an edit whole, or not at all.
    pub fn edit<T>(
        &mut self,
        edit: impl FnOnce(&mut Document) -> Result<T, EditError>,
    ) -> Result<T, EditError> {
        let mut changed = self.current.clone();
        let result = edit(&mut changed)?;
        self.current = changed;
        Ok(result)
    }

    /// Applies a change that is no step of its own, such as moving the camera, and that undo leaves
    /// in place.
    pub fn amend(&mut self, change: impl Fn(&mut Document)) {
        change(&mut self.current);
        change(&mut self.settled);
        for state in self.undone.iter_mut().chain(&mut self.past) {
            change(state);
        }
    }

    pub fn is_in_gesture(&self) -> bool {
        self.current != self.settled
    }

    pub fn end_gesture(&mut self) {
        if self.is_in_gesture() {
            self.past
                .push_back(std::mem::replace(&mut self.settled, self.current.clone()));
            self.undone.clear();
            if self.past.len() > MAX_STEPS {
                self.past.pop_front();
            }
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty() || self.current != self.settled
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty() && self.current == self.settled
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        if let Some(earlier) = self.past.pop_back() {
            let later = self.jump_to(earlier);
            self.undone.push(later);
        }
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        if let Some(later) = self.undone.pop() {
            let earlier = self.jump_to(later);
            self.past.push_back(earlier);
        }
    }

    fn jump_to(&mut self, state: Document) -> Document {
        self.current = state.clone();
        std::mem::replace(&mut self.settled, state)
    }
}
