//! Which source file may import which.

use std::collections::HashMap;
use std::path::Path;

use petgraph::graphmap::DiGraphMap;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::support::project_file;

/// Each may import only from those before it.
const LAYERS: [&str; 12] = [
    "field", "platform", "ops", "io", "node", "nodes", "document", "eval", "export", "render",
    "ui", "cli",
];

/// The segments of a path. That of a module starts below the crate's root.
type Segments = Vec<String>;

/// The paths in one file, as they are written.
#[derive(Default)]
struct Mentions {
    used: Vec<Segments>,
    /// A `pub use` only passes a name on, so whoever uses the name imports its true file.
    passed_on: Vec<Segments>,
}

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// The paths that start at `tokens[0]`, of which braces make several, and how many tokens they
/// take.
fn read_paths(tokens: &[TokenTree]) -> (Vec<Segments>, usize) {
    match tokens.first() {
        Some(TokenTree::Ident(name))
            if is_punct(tokens.get(1), ':') && is_punct(tokens.get(2), ':') =>
        {
            let (mut paths, length) = read_paths(&tokens[3..]);
            for path in &mut paths {
                path.insert(0, name.to_string());
            }
            (paths, length + 3)
        }
        Some(TokenTree::Ident(name)) => (vec![vec![name.to_string()]], 1),
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
            let inner: Vec<TokenTree> = group.stream().into_iter().collect();
            let branches = inner
                .split(|token| is_punct(Some(token), ','))
                .filter(|branch| !branch.is_empty());
            (
                branches.flat_map(|branch| read_paths(branch).0).collect(),
                1,
            )
        }
        _ => (vec![vec!["*".to_owned()]], 0),
    }
}

fn scan(stream: TokenStream, mentions: &mut Mentions) {
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    let mut at = 0;
    while at < tokens.len() {
        let mut length = 1;
        match &tokens[at] {
            TokenTree::Group(group) => scan(group.stream(), mentions),
            // A path after `$` is in a macro, and is imported by whoever calls that.
            TokenTree::Ident(_) => {
                let paths;
                (paths, length) = read_paths(&tokens[at..]);
                let before: String = tokens[at.saturating_sub(3)..at]
                    .iter()
                    .map(short_text)
                    .collect();
                if before.ends_with("pubuse") || before == "pub()use" {
                    mentions.passed_on.extend(paths);
                } else if !before.ends_with('$') {
                    mentions
                        .used
                        .extend(paths.into_iter().filter(|path| path.len() > 1));
                }
            }
            _ => {}
        }
        at += length;
    }
}

fn short_text(token: &TokenTree) -> String {
    match token {
        TokenTree::Group(_) => "()".to_owned(),
        _ => token.to_string(),
    }
}

struct Sources(HashMap<Segments, Mentions>);

impl Sources {
    fn read(&mut self, path: &Path, module: &[String]) {
        for entry in std::fs::read_dir(path).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let mut inner = module.to_vec();
            if !["mod", "lib"].contains(&name) {
                inner.push(name.to_owned());
            }

            if path.is_dir() {
                self.read(&path, &inner);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let stream = std::fs::read_to_string(&path).unwrap().parse().unwrap();
                scan(stream, self.0.entry(inner).or_default());
            }
        }
    }

    /// The module that defines what `path` names within `from`, unless that is in another crate.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<Segments> {
        let mut module = from.to_vec();
        for (index, segment) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(segment)].concat();
            match segment.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ if index == 0 => return None,
                _ => {
                    let passed_on = &self.0[&module].passed_on;
                    let origin = passed_on.iter().find(|path| path.last() == Some(segment));
                    return origin
                        .and_then(|origin| self.resolve(&module, origin))
                        .or(Some(module));
                }
            }
        }
        Some(module)
    }
}

/// Each pair of a module and another that it imports, as `layer::file`.
fn imports() -> Vec<[String; 2]> {
    let mut sources = Sources(HashMap::new());
    sources.read(&project_file("src"), &[]);

    let mut pairs = Vec::new();
    for (module, mentions) in &sources.0 {
        for path in &mentions.used {
            if let Some(target) = sources
                .resolve(module, path)
                .filter(|target| target != module)
            {
                pairs.push([module.join("::"), target.join("::")]);
            }
        }
    }
    pairs.sort();
    pairs.dedup();

    // This one goes through `super` and a `pub use`, so it shows that the scan sees such things.
    assert!(pairs.contains(&["document::history".into(), "document::model".into()]));
    pairs
}

#[test]
fn layers_import_one_way() {
    let layer = |module: &str| {
        LAYERS
            .iter()
            .position(|&name| module.split("::").next() == Some(name))
    };
    for [from, to] in imports() {
        if let (Some(importer), Some(imported)) = (layer(&from), layer(&to)) {
            assert!(imported <= importer, "{from} imports {to}");
        }
    }
}

#[test]
fn no_files_import_each_other() {
    let pairs = imports();
    let edges = pairs.iter().map(|[from, to]| (from.as_str(), to.as_str()));
    let graph = DiGraphMap::<&str, ()>::from_edges(edges);

    let mut cycles = Vec::new();
    for group in petgraph::algo::tarjan_scc(&graph) {
        for [from, to] in &pairs {
            if group.contains(&from.as_str()) && group.contains(&to.as_str()) {
                cycles.push(format!("{from} -> {to}"));
            }
        }
    }
    assert!(
        cycles.is_empty(),
        "these imports form cycles:\n{}",
        cycles.join("\n")
    );
}
