//! The trait that each version of a node type implements.

use std::sync::Arc;

use super::port::Ports;
use super::{
    Category, Context, Failure, Migration, Needs, Params, Role, Runner, Seam, SettingFault, Spec,
    Value,
};
use crate::field::Wrap;

/// A node with its parameters read. `params!` and `ports!` implement the traits that it builds on.
pub trait Node: Params + Ports + Send + Sync + 'static {
    fn spec() -> Spec;

    /// Changes a node of the version before to suit this one. Write its names and numbers out, and
    /// read no declaration, so that it stays right when later versions come.
    fn migrate(_migration: &mut Migration) {}

    /// Finds a fault in the parameters that their specs cannot see.
    fn check(&self) -> Result<(), SettingFault> {
        Ok(())
    }

    fn role(&self) -> Role {
        Role::Plain
    }

    /// How it behaves in a world that wraps.
    fn seam(&self, _wrap: Wrap) -> Seam {
        Seam::Joins
    }

    /// Says what [`Self::run`] will read.
    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
    }

    /// Fills `cx.window`.
    fn run(&self, cx: &Context<'_>) -> Result<Self::Outputs, Failure>;

    /// Says what [`Self::run_level`] will read. Any level it asks for must be coarser than this.
    fn level_needs(&self, _needs: &mut Needs) {}

    /// The node's private work on one level of the world's pyramid. It is cached by the inputs that
    /// it reads alone, so whatever the user should be told of it is left to [`Self::run`].
    fn run_level(&self, _cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Ok(Vec::new())
    }

    /// Work that is the same for every window, such as decoding a file. A build does it once.
    fn load(&self, _cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Ok(Vec::new())
    }
}

impl<N: Node> Runner for N {
    fn check(&self) -> Result<(), SettingFault> {
        Node::check(self)
    }

    fn role(&self) -> Role {
        Node::role(self)
    }

    fn seam(&self, wrap: Wrap) -> Seam {
        Node::seam(self, wrap)
    }

    fn needs(&self, needs: &mut Needs) {
        Node::needs(self, needs);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Node::run(self, cx).map(Into::into)
    }

    fn level_needs(&self, needs: &mut Needs) {
        Node::level_needs(self, needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Node::run_level(self, cx)
    }

    fn load(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Node::load(self, cx)
    }
}

impl Spec {
    /// `words` are what people search for it by, the most telling first.
    pub fn new<N: Node>(id: &'static str, version: u32, words: &'static str) -> Self {
        Self {
            id,
            version,
            category: Category::Source,
            about: N::about(),
            words,
            inputs: N::INPUTS,
            outputs: N::OUTPUTS,
            params: N::specs(),
            presets: Vec::new(),
            mask: None,
            bounded: false,
            is_placed_by_click: false,
            moves_land: false,
            packs_data: false,
            differs_by_resolution: None,
            create: |values| Arc::new(N::read(values)),
            migrate: N::migrate,
        }
    }
}
