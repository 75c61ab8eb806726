//! Each kind of `landscape` on a default fractal: its build against a peer, and its previews.

use orograph::internals::nodes::evolution::LandKind;
use orograph::internals::ops::Choice;

use crate::{builds, editor, peers};

pub fn run() {
    let sketch = peers::land("base", 2049);
    for kind in LandKind::NAMES {
        let graph = tempfile::NamedTempFile::with_suffix(".oro").unwrap();
        let text = format!(
            "format = 2
             nodes.base.type = 'fractal'
             nodes.land = {{ type = 'landscape', kind = '{kind}', inputs.height = 'base' }}"
        );
        std::fs::write(graph.path(), text).unwrap();

        let seconds = builds::best_of(3, graph.path(), "--node land --out z.r32 --resolution 2049");
        peers::compare_with_python(
            &format!("{kind} at 2049²"),
            seconds,
            "fastscapelib",
            &sketch,
        );
        let [draft, fine] = editor::after_an_edit(graph.path());
        println!("{kind}: a draft in {draft:.0} ms, 513² in {fine:.0} ms");
    }
}
