//! `mixfix manual`: one page for all commands, so that there is one file to install.

use std::io;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Failure, Outcome, print};

pub fn run() -> Result<Outcome, Failure> {
    let page = page().map_err(|error| format!("cannot make the manual page: {error}"))?;
    print(page).map(|()| Outcome::Clean)
}

fn page() -> io::Result<Vec<u8>> {
    let mut program = super::Arguments::command().disable_help_subcommand(true);
    program.build();
    let mut page = Vec::new();
    let man = Man::new(program.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    after_flags(&program, "SH").to_writer(&mut page)?;
    for command in program.get_subcommands() {
        let title = format!("mixfix {}", command.get_name()).to_uppercase();
        Roff::new().control("SH", [title.as_str()]).to_writer(&mut page)?;
        page.extend(subsections(command)?.bytes());
        after_flags(command, "SS").to_writer(&mut page)?;
    }
    Ok(page)
}

/// What would be the command's own page, with its headings one level down.
fn subsections(command: &Command) -> io::Result<String> {
    let mut text = Vec::new();
    let man = Man::new(command.clone());
    man.render_synopsis_section(&mut text)?;
    man.render_description_section(&mut text)?;
    man.render_options_section(&mut text)?;
    Ok(String::from_utf8_lossy(&text).replace("\n.SH ", "\n.SS "))
}

/// The examples and their like. clap_mangen would fill their lines, and so lose the columns.
fn after_flags(command: &Command, heading: &str) -> Roff {
    let mut roff = Roff::new();
    for line in command.get_after_long_help().map(ToString::to_string).unwrap_or_default().lines() {
        let title = if line.starts_with(' ') { None } else { line.strip_suffix(':') };
        match title {
            Some(title) => roff.control(heading, [title.to_uppercase().as_str()]).control("nf", []),
            None => roff.text([roman(line.strip_prefix("  ").unwrap_or(line))]),
        };
    }
    roff.control("fi", []);
    roff
}
