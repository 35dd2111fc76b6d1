//! Makes the parameters of `initialize` readable to lsp-types, which refuses all for one value that it does not know.

use serde_json::Value;
use serde_path_to_error::Segment;
use tower_lsp::lsp_types::InitializeParams;

/// The editor says here what it can do, and the protocol asks that unknown values be ignored.
const OPTIONAL: [&str; 2] = ["capabilities", "trace"];

pub fn make_readable(params: &mut Value) {
    respell_diagnostics(params);
    while let Err(error) = serde_path_to_error::deserialize::<_, InitializeParams>(&*params) {
        let path: Vec<_> = error.path().iter().collect();
        let is_optional = matches!(path.first(), Some(Segment::Map { key }) if OPTIONAL.contains(&key.as_str()));
        if !is_optional || remove(params, &path).is_none() {
            return;
        }
    }
}

/// The protocol's capability `workspace.diagnostics` is `workspace.diagnostic` to lsp-types.
fn respell_diagnostics(params: &mut Value) {
    if let Some(Value::Object(workspace)) = params.pointer_mut("/capabilities/workspace")
        && let Some(capability) = workspace.remove("diagnostics")
    {
        workspace.insert("diagnostic".to_owned(), capability);
    }
}

/// Takes out the innermost value on the path.
fn remove(value: &mut Value, path: &[&Segment]) -> Option<Value> {
    let (step, rest) = path.split_first()?;
    match (value, step) {
        (Value::Object(fields), Segment::Map { key }) => {
            remove(fields.get_mut(key)?, rest).or_else(|| fields.remove(key))
        }
        (Value::Array(items), Segment::Seq { index }) => {
            remove(items.get_mut(*index)?, rest).or_else(|| Some(items.remove(*index)))
        }
        _ => None,
    }
}
