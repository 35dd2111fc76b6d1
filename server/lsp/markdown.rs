//! Markdown in which the user's text stays text.

pub fn block(text: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(text).max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

/// A line of code in which the parts that say so stand out.
pub fn with_colour(parts: &[(&str, bool)]) -> String {
    let part = |&(text, stands_out): &(&str, bool)| {
        let text: String = text.chars().map(as_html).collect();
        if stands_out {
            format!(r#"<span style="color:var(--vscode-textLink-foreground);"><strong>{text}</strong></span>"#)
        } else {
            text
        }
    };
    format!("<code>{}</code>", parts.iter().map(part).collect::<String>())
}

/// No punctuation is left that Markdown or HTML could act on.
fn as_html(c: char) -> String {
    if c.is_ascii_punctuation() { format!("&#{};", c as u32) } else { c.to_string() }
}

pub fn code(text: &str) -> String {
    let ticks = "`".repeat(longest_backtick_run(text) + 1);
    let padding = if text.is_empty() || text.starts_with('`') || text.ends_with('`') { " " } else { "" };
    format!("{ticks}{padding}{}{padding}{ticks}", text.replace(['\r', '\n'], " "))
}

/// For the middle of a paragraph. Some editors show the backslashes, so there are no needless ones.
pub fn prose(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if r"\`*_[]<>&~$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(if c.is_control() { ' ' } else { c });
    }
    escaped
}

pub fn link(label: &str, uri: &str) -> String {
    let encode = |c: char| if r" ()<>`\".contains(c) { format!("%{:02X}", c as u32) } else { c.to_string() };
    format!("[{}]({})", prose(label), uri.chars().map(encode).collect::<String>())
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
