//! Says what is wrong with a value that did not fit its type, by following its path through the file and the schema.

use serde_json::{Map, Value};
use serde_path_to_error::Segment;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::text::abbreviate;

/// An offset in the file, and what is wrong there.
pub type Problem = (usize, String);

pub struct Explainer<'e> {
    pub text: &'e str,
    pub schema: &'e Value,
}

impl Explainer<'_> {
    pub fn explain(&self, file: &DeTable, path: &[Segment]) -> Problem {
        self.in_table(file, self.schema, "", path).unwrap_or_else(|| (0, "a value has the wrong type".to_owned()))
    }

    /// `prefix` is the table's name and a dot.
    fn in_table(&self, table: &DeTable, schema: &Value, prefix: &str, path: &[Segment]) -> Option<Problem> {
        let known = properties(schema)?;
        let unknown = table.keys().filter(|key| !known.contains_key(&**key.get_ref()));
        if let Some(key) = unknown.min_by_key(|key| key.span().start) {
            return Some((key.span().start, self.unknown_key(&format!("{prefix}{}", key.get_ref()), known)));
        }
        let [Segment::Map { key }, rest @ ..] = path else { return None };
        let (written_key, value) = table.iter().find(|(each, _)| each.get_ref() == key)?;
        let name = format!("{prefix}{key}");
        self.in_value(value, &known[key], &name, rest).or_else(|| {
            let written = abbreviate(&self.text[value.span()], 40);
            Some((written_key.span().start, format!("`{name}` must be {}, not `{written}`", expected(&known[key]))))
        })
    }

    /// `None` if the value is wrong as a whole.
    fn in_value(&self, value: &Spanned<DeValue>, schema: &Value, name: &str, path: &[Segment]) -> Option<Problem> {
        match (value.get_ref(), path) {
            (DeValue::Table(table), _) if properties(schema).is_some() => {
                self.in_table(table, schema, &format!("{name}."), path)
            }
            (DeValue::Array(tables), [Segment::Seq { index }, rest @ ..]) if properties(&schema["items"]).is_some() => {
                let table = tables.get(*index)?;
                self.in_value(table, &schema["items"], name, rest).or_else(|| {
                    let has = |key: &&str| table.get_ref().as_table().is_none_or(|keys| keys.contains_key(*key));
                    let missing = texts(&schema["items"]["required"]).find(|key| !has(key))?;
                    Some((table.span().start, format!("`[[{name}]]` needs the key `{missing}`")))
                })
            }
            (DeValue::Table(lists), [Segment::Map { key }, Segment::Seq { index }]) => {
                let wrong = lists.get(&**key)?.get_ref().as_array()?.get(*index)?;
                let what = schema["errorMessage"].as_str()?;
                let text = wrong.get_ref().as_str()?;
                Some((wrong.span().start, format!("`{name}` must hold {what}, not \"{text}\"")))
            }
            (DeValue::Table(lists), [Segment::Map { .. }]) => dotted_name(lists, name),
            _ => None,
        }
    }

    fn unknown_key(&self, name: &str, siblings: &Map<String, Value>) -> String {
        let mut all = Vec::new();
        for (key, schema) in properties(self.schema).into_iter().flatten() {
            let inner = properties(schema).or_else(|| properties(&schema["items"]));
            all.extend(inner.into_iter().flat_map(Map::keys).map(|inner| format!("{key}.{inner}")));
            all.push(key.clone());
        }
        let hint = match nearest(name, all.iter().map(String::as_str)) {
            Some(nearest) => format!("the nearest valid key is `{nearest}`"),
            None => format!("the valid keys are `{}`", siblings.keys().cloned().collect::<Vec<_>>().join("`, `")),
        };
        format!("unknown key `{name}`; {hint}")
    }
}

fn properties(schema: &Value) -> Option<&Map<String, Value>> {
    schema["properties"].as_object()
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

/// Completes "must be".
fn expected(schema: &Value) -> String {
    let described = schema["oneOf"].as_array().into_iter().flatten().filter_map(|each| each["const"].as_str());
    let choices: Vec<_> = texts(&schema["enum"]).chain(described).collect();
    let by_type = match (schema["type"].as_str(), schema["errorMessage"].as_str()) {
        _ if !choices.is_empty() => return format!("one of \"{}\"", choices.join("\", \"")),
        (Some("object"), _) if properties(schema).is_some() => "a table",
        (Some("object"), _) if schema["additionalProperties"]["type"] == "array" => "a table of lists of strings",
        (_, Some(message)) => message,
        (Some("array"), _) if properties(&schema["items"]).is_some() => "tables headed in [[double brackets]]",
        (Some("array"), _) => "a list of strings",
        (Some("boolean"), _) => "true or false",
        _ => "a string",
    };
    by_type.to_owned()
}

/// To TOML, `Data.Rope = []` is a table `Data` with a key `Rope`.
fn dotted_name(lists: &DeTable, name: &str) -> Option<Problem> {
    lists.iter().find_map(|(first, mut value)| {
        let mut dotted = first.get_ref().to_string();
        while let Some((part, inner)) = value.get_ref().as_table().and_then(|table| table.iter().next()) {
            dotted = format!("{dotted}.{}", part.get_ref());
            value = inner;
        }
        let cause = format!("in `{name}`, a name with a dot needs quotes: write \"{dotted}\"");
        (dotted != *first.get_ref()).then_some((first.span().start, cause))
    })
}

/// `None` if more than half of the name would have to change.
fn nearest<'n>(name: &str, candidates: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    // A right key in the wrong table is as near as can be.
    let last = |name: &'_ str| name.rsplit('.').next().unwrap_or(name).to_owned();
    let distance = |candidate: &&str| (last(candidate) != last(name), strsim::damerau_levenshtein(name, candidate));
    let is_near = |candidate: &&str| {
        // A key of another table is a far guess, so it must be more alike.
        let is_in_same_table = candidate.matches('.').count() == name.matches('.').count();
        let least = if is_in_same_table { 0.5 } else { 0.6 };
        strsim::normalized_damerau_levenshtein(&last(name), &last(candidate)) >= least
    };
    candidates.filter(is_near).min_by_key(distance)
}
