//! The schema that the VS Code extension offers is the one of the settings' types.

use crate::files::settings_schema;
use crate::languages;

#[test]
fn the_schema_is_up_to_date() {
    let sections: Vec<_> = languages::all().iter().filter_map(|language| language.profile().settings).collect();
    let schema = format!("{:#}\n", settings_schema(&sections));
    expect_test::expect_file!["../../editors/vscode/schemas/mixfix.schema.json"].assert_eq(&schema);
}
