//! Runs the `console` blocks of the manual and of the pinned files, and the examples in the help.
#![cfg(unix)]

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::Shell;

fn markdown_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|e| e == "md"))
        .collect()
}

/// Each `$ ` line is a command, and the lines under it are what it prints on both streams.
fn replay(page: &Path) -> usize {
    let (text, shell) = (fs::read_to_string(page).unwrap(), Shell::new());
    let blocks = text.split("```console").skip(1).map(|block| block.split("\n```").next().unwrap());
    let mut commands = 0;
    for step in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        let printed = shell.run(&format!("exec 2>&1; {command}")).stdout;
        assert_eq!(printed.trim_end(), expected.trim_end(), "{}: {command}", page.display());
        commands += 1;
    }
    commands
}

#[test]
fn the_manual_is_true() {
    let pages = [markdown_in("."), markdown_in(".."), markdown_in("../docs")].concat();
    assert!(pages.iter().map(|page| replay(page)).sum::<usize>() > 30);
}

#[test]
fn what_users_have_stored_is_reproduced() {
    assert!(markdown_in("tests/pinned").iter().all(|page| replay(page) > 0));
}

#[test]
fn the_examples_in_the_help_run() {
    let shell = Shell::new();
    shell.out("printf 'name,team\\nann,1\\nbob,2\\ncy,3\\ndi,4\\n' > people.csv; : > history.txt; echo 1 2 > edges.txt; printf '0,1\\n1,0\\n' > matrix.csv; printf 'ann,bob\\ncy,di\\n' > round.csv; fpfi list 4 --to sage > from_sage.txt");
    for command in [
        "count",
        "list",
        "unrank",
        "sample",
        "rank",
        "convert",
        "check",
        "stats",
        "draw",
        "tally",
        "merge",
        "round",
        "wick",
        "hafnian",
        "marginals",
        "permanent",
        "pfaffian",
    ] {
        let help = shell.out(&format!("fpfi {command} --help"));
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  fpfi ")).collect();
        assert!(!examples.is_empty(), "{command}");
        for example in examples {
            // The sharded example is made small and whole, for `merge`.
            let outcome = shell.run(&format!(
                "fpfi {}",
                example.replace("24 --by", "8 --by").replace("0/100", "0/1")
            ));
            assert_eq!(outcome.code, 0, "{example}: {outcome:?}");
        }
    }
    assert!(
        shell.out("fpfi man").contains(".SH \"FPFI TALLY\"")
            && shell.out("fpfi completions bash").contains("--with-rank")
    );
}
