//! Something wrong with a graph, and where.

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub line: Option<usize>,
    /// A whole sentence, which names the node.
    pub message: String,
    /// A required input is not wired yet, which matters only if the node is used.
    pub unfinished: bool,
}

impl Problem {
    pub fn new(line: Option<usize>, message: String) -> Self {
        Self { line, message, unfinished: false }
    }

    /// As compilers write it: `alpine.oro:14: …`.
    pub fn in_file(&self, file: &str) -> String {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{file}{line}: {}", self.message)
    }
}
