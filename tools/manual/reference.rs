//! The node reference, from the specs.

use orograph::internals::node::{Kind, ParamKind, ParamSpec, Spec, Yields};
use orograph::internals::nodes;
use orograph::internals::ops::Choice;

const INTRODUCTION: &str = "# Nodes

Generated from the nodes' specs by `cargo run --release --example manual`. A **bold** input is required.
A height wired to a mask input is scaled over its range. A parameter whose default is `\"auto\"` also takes a value.
";

fn row(prefix: &str, param: &ParamSpec) -> String {
    let allowed = match &param.kind {
        ParamKind::Choice(names) => names.join(", "),
        ParamKind::Seed => "a whole number".to_owned(),
        kind => kind.limit().map_or(kind.name().to_owned(), |[low, high]| {
            format!("{low} to {high} {}", param.unit).trim().to_owned()
        }),
    };
    let default = Some(param.default.to_string())
        .filter(|text| text.len() < 36)
        .map_or("see `nodes --json`".to_owned(), |text| format!("`{text}`"));
    let own = format!(
        "| `{prefix}{}` | {default} | {allowed} | {} |\n",
        param.key,
        param.tip.replace('|', "\\|").replace('\n', " ")
    );
    param.fields().iter().fold(own, |rows, field| {
        rows + &row(&format!("{}[].", param.key), field)
    })
}

fn section(spec: &Spec) -> String {
    let list = |title: &str, items: Vec<String>| {
        if items.is_empty() {
            String::new()
        } else {
            format!("- {title}: {}\n", items.join(", "))
        }
    };
    let inputs = spec.inputs.iter().map(|input| {
        let kinds: Vec<&str> = Kind::ALL
            .iter()
            .filter(|&&kind| input.accepts.admits(kind))
            .map(|kind| kind.name())
            .collect();
        format!(
            "{0}`{1}`{0} ({2})",
            if input.required { "**" } else { "" },
            input.name,
            kinds.join(" or ")
        )
    });
    let kind = |yields: Yields| match yields {
        Yields::Always(kind) => kind.name(),
        Yields::LikeInput => "as its input",
        Yields::Water => "height; it travels with the first output",
    };
    let outputs = spec
        .outputs
        .iter()
        .map(|output| format!("`{}` ({})", output.name, kind(output.yields)));
    let rows: String = spec.params.iter().map(|param| row("", param)).collect();
    let table = if rows.is_empty() {
        rows
    } else {
        format!(
            "\n| parameter | default | takes | what it does |\n| --- | --- | --- | --- |\n{rows}"
        )
    };
    let version = if spec.version > 1 {
        format!("- Version: {}\n", spec.version)
    } else {
        String::new()
    };
    format!(
        "\n### {0}\n\n![{0}](images/nodes/{0}.jpg)\n\n{1}\n\n{version}{2}{3}{4}{5}{table}",
        spec.id,
        spec.about,
        list("Inputs", inputs.collect()),
        list("Outputs", outputs.collect()),
        list(
            "Presets",
            spec.presets
                .iter()
                .map(|(name, _)| (*name).to_owned())
                .collect()
        ),
        list(
            "Differs by resolution",
            spec.differs_by_resolution
                .iter()
                .map(|&reason| reason.to_owned())
                .collect()
        ),
    )
}

pub fn text() -> String {
    let types = nodes::registry().types();
    let categories = || types.chunk_by(|a, b| a.category == b.category);
    let contents = categories().map(|specs| {
        let links: Vec<String> = specs
            .iter()
            .map(|spec| format!("[{0}](#{0})", spec.id))
            .collect();
        format!("\n- **{}:** {}", specs[0].category.name(), links.join(", "))
    });
    let sections = categories().map(|specs| {
        let (initial, rest) = specs[0].category.name().split_at(1);
        format!(
            "\n## {}{rest}\n{}",
            initial.to_uppercase(),
            specs.iter().copied().map(section).collect::<String>()
        )
    });
    [INTRODUCTION.to_owned()]
        .into_iter()
        .chain(contents)
        .chain(["\n".to_owned()])
        .chain(sections)
        .collect()
}
