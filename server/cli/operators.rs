use serde_json::{Value, json};

use super::explain::{Format, Target};
use super::printable::printable;
use super::{Failure, Outcome, print, reading_workspace};
use crate::engine::{Assoc, Side};
use crate::features::{Listed, Listing, Meeting, Numbered, operators};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file, or a line of it. With no line, the end of the file
    #[arg(value_name = "FILE[:LINE]")]
    place: String,
    /// How to print the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Show how two operators group, each given as a pattern or a bare word
    #[arg(long, num_args = 2, value_names = ["X", "Y"], allow_hyphen_values = true, action = clap::ArgAction::Set)]
    pair: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let workspace = reading_workspace();
    let target = Target::parse(&arguments.place);
    let pair = if let [x, y] = &arguments.pair[..] { Some([x.as_str(), y.as_str()]) } else { None };
    let listing = match target.input.load(&workspace)? {
        Some(document) => {
            let offset = target.line(document.source())?.map(|line| line.start);
            let analysis = workspace.analyse(&document);
            target.input.warn_of_gaps(&analysis);
            operators(&analysis, offset, pair)
                .map_err(|name| target.input.failure(format!("`{name}` is not an operator here")))?
        }
        None => Listing::default(),
    };
    print(match arguments.format {
        Format::Json => format!("{}\n", as_json(&listing)),
        Format::Text => as_lines(&listing).iter().map(|line| format!("{}\n", printable(line))).collect(),
    })?;
    Ok(Outcome::Clean)
}

fn as_lines(listing: &Listing) -> Vec<String> {
    match &listing.pairs {
        Some(pairs) if pairs.is_empty() => return vec!["The two never compete for an operand.".to_owned()],
        Some(pairs) => return pairs.iter().map(sentence).collect(),
        None => {}
    }
    let mut lines = rows(&listing.operators);
    let (heading, details) = match &listing.numbering {
        None => return lines,
        Some(Numbered::As(declarations)) => {
            ("Numbered levels can express this table:".to_owned(), declarations.clone())
        }
        Some(Numbered::Impossible(witness)) => (
            "Numbered levels cannot express this table. No levels and associativities give all of these:".to_owned(),
            witness.iter().map(sentence).collect(),
        ),
        Some(Numbered::TooLarge(most)) => {
            (format!("No numbering is sought for more than {most} operators."), Vec::new())
        }
    };
    lines.extend([String::new(), heading]);
    lines.extend(details);
    lines
}

/// Aligned, with a blank line between levels.
fn rows(operators: &[Listed]) -> Vec<String> {
    // One very long name must not push every row aside.
    let width =
        |cell: fn(&Listed) -> &str| operators.iter().map(|each| cell(each).chars().count()).max().unwrap_or(0).min(32);
    let names = width(|each| &each.declaration.operator);
    let fixities = width(|each| &each.declaration.fixity);
    let row = |Listed { declaration, .. }: &Listed| {
        format!("{:names$}  {:fixities$}  {}", declaration.operator, declaration.fixity, declaration.origin)
    };
    let levels = operators.chunk_by(|a, b| a.level == b.level).map(|level| level.iter().map(row).collect::<Vec<_>>());
    levels.collect::<Vec<_>>().join(&String::new())
}

fn sentence(Meeting { sample, grouped, why, .. }: &Meeting) -> String {
    match grouped {
        Some(grouped) => format!("{sample} is {grouped}, because {why}."),
        None => format!("{sample} needs parentheses, because {why}."),
    }
}

fn as_json(listing: &Listing) -> Value {
    let mut all = json!({ "operators": listing.operators.iter().map(operator_json).collect::<Value>() });
    if let Some(pairs) = &listing.pairs {
        all["pairs"] = pairs.iter().map(meeting_json).collect();
    }
    if let Some(numbering) = &listing.numbering {
        all["numbering"] = match numbering {
            Numbered::As(declarations) => json!({ "possible": true, "declarations": declarations }),
            Numbered::Impossible(witness) => {
                json!({ "possible": false, "witness": witness.iter().map(meeting_json).collect::<Value>() })
            }
            Numbered::TooLarge(_) => json!({ "possible": null }),
        };
    }
    all
}

fn operator_json(Listed { declaration, ends, .. }: &Listed) -> Value {
    let end = |(level, assoc): (Option<f64>, Assoc)| {
        // A whole level is written `6`, so that readers with an integer type take it.
        let number = |level: f64| if level as i64 as f64 == level { json!(level as i64) } else { json!(level) };
        let associativity = match assoc {
            Assoc::Left => "left",
            Assoc::Right => "right",
            Assoc::None => "none",
            Assoc::Follows => "unspecified",
        };
        json!({ "level": level.map(number), "associativity": associativity })
    };
    let place = declaration.place.as_ref();
    json!({
        "operator": declaration.operator,
        "fixity": declaration.fixity,
        "left": ends[0].map(end),
        "right": ends[1].map(end),
        "file": place.map(|place| place.path.display().to_string()),
        "line": place.map(|place| place.line),
        "origin": declaration.origin,
    })
}

fn meeting_json(Meeting { operators: [left, right], taker, sample, grouped, why }: &Meeting) -> Value {
    let taker = taker.map(|side| if side == Side::Left { "left" } else { "right" });
    json!({ "left": left, "right": right, "taker": taker, "sample": sample, "grouped": grouped, "why": why })
}
