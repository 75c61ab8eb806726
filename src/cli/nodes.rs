//! `nodes`.

use serde_json::{Value, json};

use super::output::{Stop, print};
use crate::node::port::OutputSpec;
use crate::node::{InputSpec, Kind, ParamKind, ParamSpec, Setting, Spec};
use crate::nodes;
use crate::ops::Choice;

fn setting(value: &Setting) -> Value {
    match value {
        Setting::Toggle(on) => json!(on),
        Setting::Integer(whole) => json!(whole),
        Setting::Number(number) => json!(number),
        Setting::Text(text) | Setting::Verbatim(text) => json!(**text),
        Setting::List(items) => items.iter().map(setting).collect(),
        Setting::Rows(rows) => rows.iter().map(|row| setting(&row.given)).collect(),
        Setting::Record(record) => record
            .iter()
            .map(|(key, value)| (key.clone(), setting(value)))
            .collect(),
    }
}

fn param(spec: &ParamSpec) -> Value {
    let limit = |end: usize| spec.kind.limit().map(|limit| setting(&limit[end].into()));
    let mut entry = json!({
        "name": spec.key,
        "kind": spec.kind.name(),
        "default": setting(&spec.default),
        "min": limit(0),
        "max": limit(1),
        "unit": (!spec.unit.is_empty()).then_some(spec.unit),
        "choices": if let ParamKind::Choice(names) = spec.kind { Some(names) } else { None },
        "description": spec.tip,
    });
    if spec.manual.is_some() {
        entry["kind"] = json!(format!("{}_or_auto", spec.kind.name()));
    }
    if let Some(list) = spec.list() {
        entry["fields"] = list.fields.iter().map(param).collect();
    }
    entry
}

fn node(spec: &Spec) -> Value {
    let input = |input: &InputSpec| {
        let accepts: Vec<&str> = Kind::ALL
            .iter()
            .filter(|&&kind| input.accepts.admits(kind))
            .map(|kind| kind.name())
            .collect();
        json!({
            "name": input.name,
            "kind": input.accepts.usual().name(),
            "required": input.required,
            "accepts": accepts,
        })
    };
    let output =
        |output: &OutputSpec| json!({ "name": output.name, "kind": output.yields.usual().name() });
    let presets = spec
        .presets
        .iter()
        .map(|(name, values)| (*name, setting(&values.clone().into())));
    json!({
        "type": spec.id,
        "version": spec.version,
        "category": spec.category.name(),
        "description": spec.about,
        "inputs": spec.inputs.iter().map(input).collect::<Value>(),
        "outputs": spec.outputs.iter().map(output).collect::<Value>(),
        "params": spec.params.iter().map(param).collect::<Value>(),
        "presets": presets.collect::<Value>(),
        "differs_by_resolution": spec.differs_by_resolution,
    })
}

pub fn list(as_json: bool) -> Result<(), Stop> {
    let types = nodes::registry().types();
    if as_json {
        return print(&types.into_iter().map(node).collect::<Value>().to_string());
    }
    let category = |specs: &[&Spec]| {
        let lines: String = specs
            .iter()
            .map(|spec| format!("\n  {:<16} {}", spec.id, spec.summary()))
            .collect();
        format!("{}{lines}", specs[0].category.name())
    };
    print(
        &types
            .chunk_by(|a, b| a.category == b.category)
            .map(category)
            .collect::<Vec<_>>()
            .join("\n\n"),
    )
}
