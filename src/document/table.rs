//! One table of a graph file, with the comments and line numbers it was read with.

use std::collections::BTreeMap;

use crate::node::{ParamSpec, Record, Setting};

/// The key under which a table's header is remarked on.
pub const HEADER: &str = "";

#[derive(Clone, Debug, Default)]
pub struct Remark {
    pub line: usize,
    /// Whole comment lines, each with its line end.
    pub above: String,
    pub beside: String,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub values: Record,
    pub remarks: BTreeMap<String, Remark>,
}

/// Where things stood in a file is no part of what they mean.
impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl Table {
    /// The line of a key, or failing that of the table.
    pub fn line(&self, key: &str) -> Option<usize> {
        self.remarks.get(key).or(self.remarks.get(HEADER)).map(|remark| remark.line)
    }

    /// The settings that fit `specs`, and for each of the rest its key and what is wrong, worded to follow a name.
    pub fn accepted(&self, specs: &[ParamSpec]) -> (Record, Vec<(String, String)>) {
        let (mut accepted, mut faults) = (Record::new(), Vec::new());
        for (key, value) in &self.values {
            match accept(specs, key, value) {
                Ok((known, _)) if accepted.contains_key(known) => {
                    faults.push((key.clone(), format!("sets \"{known}\" twice")))
                }
                Ok((known, value)) => drop(accepted.insert(known.to_owned(), value)),
                Err(reason) => faults.push((key.clone(), reason)),
            }
        }
        (accepted, faults)
    }

    /// Respells what fits `specs` in its canonical form, and keeps the rest as it is.
    pub fn canonicalize(&mut self, specs: &[ParamSpec]) {
        let given = std::mem::take(&mut self.values);
        for (key, value) in &given {
            match accept(specs, key, value) {
                Ok((known, value))
                    if known == key || !(given.contains_key(known) || self.values.contains_key(known)) =>
                {
                    if let Some(remark) = self.remarks.remove(key) {
                        self.remarks.insert(known.to_owned(), remark);
                    }
                    self.values.insert(known.to_owned(), value)
                }
                _ => self.values.insert(key.clone(), value.clone()),
            };
        }
    }

    /// Checks a setting and stores it. A default is stored by leaving the key out.
    pub fn set(&mut self, specs: &[ParamSpec], key: &str, value: &Setting) -> Result<(), String> {
        let (known, value) = accept(specs, key, value)?;
        self.values.retain(|other, _| other == known || !other.eq_ignore_ascii_case(known));
        if value == ParamSpec::find(specs, known)?.default {
            self.values.shift_remove(known);
        } else {
            self.values.insert(known.to_owned(), value);
        }
        Ok(())
    }
}

fn accept(specs: &[ParamSpec], key: &str, value: &Setting) -> Result<(&'static str, Setting), String> {
    let spec = ParamSpec::find(specs, key)?;
    let value = spec.accept(value).map_err(|reason| format!("has a bad \"{}\": it {reason}", spec.key))?;
    Ok((spec.key, value))
}
