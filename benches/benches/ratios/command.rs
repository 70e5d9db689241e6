//! Whole runs of the command, with the output discarded.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::Result;
use crate::harness::Harness;

pub(crate) struct Fpfi {
    program: PathBuf,
    folder: TempDir,
}

impl Fpfi {
    pub(crate) fn build() -> Result<Self> {
        let arguments = ["build", "--quiet", "--release", "--package", "fpfi-cli"];
        let is_built = Command::new(env!("CARGO")).args(arguments).status()?.success();
        let program = std::env::current_exe()?.ancestors().nth(2).map(|folder| folder.join("fpfi"));
        let program = program.filter(|_| is_built).ok_or("the command could not be built")?;
        let this = Self { program, folder: TempDir::new()? };
        this.call("sample 26 -n 1000000 --seed 1 -o million.txt");
        let matching: String =
            (1..=9).map(|pair| format!("{} {}\n", 2 * pair - 1, 2 * pair)).collect();
        std::fs::write(this.folder.path().join("one.txt"), matching)?;
        Ok(this)
    }

    fn call(&self, arguments: &str) {
        let mut command = Command::new(&self.program);
        command.args(arguments.split(' ')).current_dir(self.folder.path()).stdout(Stdio::null());
        assert!(command.status().is_ok_and(|status| status.success()), "fpfi {arguments}");
    }

    fn time(&self, harness: &mut Harness, arguments: &str) -> String {
        harness.time("command", arguments, || {
            self.call(arguments);
            1
        })
    }

    pub(crate) fn run(&self, harness: &mut Harness) {
        for (ours, baseline, most) in [
            ("list 17 --pairs 8", "list 18", 3.0),
            ("list 18 --with-rank", "list 18", 3.0),
            ("list 18 --to word", "list 18", 3.0),
            ("list 18 --where crossings=0", "tally 18 --by crossings", 3.0),
            (
                "tally 20 --by crossings --shard 7/20 --order lex",
                "tally 20 --by crossings --shard 7/20",
                4.0,
            ),
        ] {
            let [time, its] =
                [ours, baseline].map(|call| self.time(harness, &format!("{call} --threads 1")));
            let row = harness.ratio(&format!("`{ours}`"), &time, &format!("`{baseline}`"), &its);
            row.as_long(most).headline(ours.contains("--pairs"));
        }
        for (call, least) in [
            ("list 18 --forbid one.txt", 1.7),
            ("convert -i million.txt --to involution", 1.6),
            ("rank -i million.txt", 1.6),
        ] {
            let [one, two] =
                [1, 2].map(|threads| self.time(harness, &format!("{call} --threads {threads}")));
            harness
                .ratio(&format!("`{call}`, two threads"), &two, "one thread", &one)
                .as_fast(least);
        }
    }
}
