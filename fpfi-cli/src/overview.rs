//! The first page of the help. clap has only one heading for all commands.

use std::fmt::Write;

use clap::Command;
use clap::builder::StyledStr;

/// Each heading, under the name of its first command.
const GROUPS: [(&str, &str); 5] = [
    ("count", "Matchings of a set"),
    ("rank", "Your own matchings"),
    ("tally", "Distributions"),
    ("wick", "Sums over all matchings"),
    ("completions", "Help"),
];

pub(crate) fn with_groups(mut fpfi: Command) -> Command {
    fpfi.build();
    let (heading, literal) = (fpfi.get_styles().get_header(), fpfi.get_styles().get_literal());
    let width = fpfi.get_subcommands().map(|command| command.get_name().len()).max().unwrap_or(0);
    let mut page = StyledStr::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for command in fpfi.get_subcommands() {
        let (name, about) = (command.get_name(), command.get_about().cloned().unwrap_or_default());
        if let Some((_, title)) = GROUPS.iter().find(|(first, _)| *first == name) {
            _ = writeln!(page, "\n{heading}{title}:{heading:#}");
        }
        _ = writeln!(page, "  {literal}{name:width$}{literal:#}  {about}");
    }
    _ = write!(page, "\n{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    fpfi.help_template(page)
}
