//! `nodes`.

use serde_json::{Value, json};

use super::{Stop, print};
use crate::node::{Kind, ParamKind, ParamSpec, Setting, Spec, Yields};
use crate::nodes;
use crate::ops::Choice;

fn setting(value: &Setting) -> Value {
    match value {
        Setting::Toggle(on) => json!(on),
        Setting::Integer(whole) => json!(whole),
        Setting::Number(number) => json!(number),
        Setting::Text(text) | Setting::Verbatim(text) => json!(**text),
        Setting::List(items) => items.iter().map(setting).collect(),
        Setting::Record(record) => record.iter().map(|(key, value)| (key.clone(), setting(value))).collect(),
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
    if let ParamKind::List { fields, .. } = &spec.kind {
        entry["fields"] = fields.iter().map(param).collect();
    }
    entry
}

fn node(spec: &Spec) -> Value {
    let input = |input: &crate::node::Input| {
        let accepts: Vec<&str> =
            Kind::ALL.iter().filter(|&&kind| input.accepts.admits(kind)).map(|kind| kind.name()).collect();
        json!({ "name": input.name, "kind": input.accepts.usual().name(), "required": input.required, "accepts": accepts })
    };
    let kind = |yields: Yields| if let Yields::Always(kind) = yields { kind } else { Kind::Height };
    json!({
        "type": spec.id,
        "version": spec.version,
        "category": spec.category.name(),
        "description": spec.about,
        "inputs": spec.inputs.iter().map(input).collect::<Value>(),
        "outputs": spec.outputs.iter().map(|output| json!({ "name": output.name, "kind": kind(output.yields).name() })).collect::<Value>(),
        "params": spec.params.iter().map(param).collect::<Value>(),
        "presets": spec.presets.iter().map(|(name, values)| (*name, setting(&values.clone().into()))).collect::<Value>(),
        "differs_by_resolution": spec.differs_by_resolution,
    })
}

pub fn list(as_json: bool) -> Result<(), Stop> {
    if as_json {
        return print(&nodes::all().iter().map(node).collect::<Value>().to_string());
    }
    let category = |specs: &[Spec]| {
        let lines: String = specs.iter().map(|spec| format!("\n  {:<16} {}", spec.id, spec.summary())).collect();
        format!("{}{lines}", specs[0].category.name())
    };
    print(&nodes::all().chunk_by(|a, b| a.category == b.category).map(category).collect::<Vec<_>>().join("\n\n"))
}
