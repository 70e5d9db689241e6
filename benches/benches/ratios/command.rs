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
        let staff: String =
            (0..20_000).map(|person| format!("p{person},{}\n", person / 4000)).collect();
        std::fs::write(this.folder.path().join("staff.csv"), format!("name,team\n{staff}"))?;
        let sides: String = (0..100).map(|person| format!("p{person},{}\n", person / 50)).collect();
        std::fs::write(this.folder.path().join("sides.csv"), format!("name,side\n{sides}"))?;
        (0..3).for_each(|_| this.call("round @sides.csv --apart side --history three.csv -q"));
        let row = |(round, a): (u32, u32)| format!("{round},{a},{}\n", 501 + (a + round) % 500);
        let rows: String =
            (1..=100).flat_map(|round| (1..=500).map(move |a| (round, a))).map(row).collect();
        std::fs::write(this.folder.path().join("hundred.csv"), format!("round,a,b\n{rows}"))?;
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
        for call in [
            "round 1000 --history hundred.csv --dry-run",
            "round @staff.csv --apart team --history new.csv --dry-run -q",
            "sample @sides.csv --apart side --forbid three.csv -q",
            "wick x^40,y^40,z^40",
            "wick a^2,b^2,c^2,d^2,e^2,f^2,g^2,h^2,i^2,j^2",
        ] {
            let time = self.time(harness, call);
            harness.within(&format!("`{call}`"), &time, 1.0);
        }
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
