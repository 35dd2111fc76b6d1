//! `mixfix completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Failure, Outcome, print};

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that will load the script
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    // The generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "mixfix", &mut script);
    print(script).map(|()| Outcome::Clean)
}
