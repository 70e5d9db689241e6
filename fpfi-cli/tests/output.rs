//! Where results go, and what is said about them.
#![cfg(unix)]

mod common;

use common::Shell;

#[test]
fn a_link_to_standard_output_appends() {
    let script =
        "ln -s /dev/stdout a; ln -s a b; echo kept > log; fpfi count 4 -o b >> log; cat log";
    assert_eq!(Shell::new().out(script), "kept\n3\n");
}

#[test]
fn a_place_that_cannot_be_written_fails_before_the_work() {
    let shell = Shell::new();
    for place in ["folder/", "folder/.", "missing/file", &"x".repeat(300)] {
        shell.assert_fails(
            &format!("fpfi tally 30 --by genus,crossings -o {place}"),
            1,
            "cannot write",
        );
    }
    assert_eq!(shell.out("ls -A"), "");
}

#[test]
fn a_long_name_is_written_whole_or_not_at_all() {
    let (shell, name) = (Shell::new(), "x".repeat(250));
    // Such a name has a hidden partial file on every system.
    let script = format!(
        "fpfi tally 30 --by genus,short -o {name} & while [ -z \"$(ls -A)\" ]; do sleep 0.05; done; \
         sleep 0.2; kill $!; wait $! 2>/dev/null; echo $?; ls -A"
    );
    assert_eq!(shell.run(&script).stdout, "143\n");
    assert_eq!(
        shell.out(&format!("fpfi count 4 -o {name}; cat x*; ls -A | wc -l | tr -d ' '")),
        "3\n1\n"
    );
}

#[test]
fn output_that_will_surprise_has_a_note() {
    let shell = Shell::new();
    for (script, note) in [
        ("fpfi convert '[3, 2, 1, 0]' --to gap", "--base 1"),
        ("fpfi list a,b --to gap", "--base 1"),
        ("fpfi list 4 -o all.npy", "--to npy"),
        ("fpfi sample 4 -o one.CSV", "--to csv"),
        ("echo x,y > h.csv; fpfi count a,b --forbid h.csv --quiet", "h.csv: it gives no pair"),
    ] {
        shell.assert_fails(script, 0, note);
    }
}

#[test]
fn no_cell_is_a_formula_under_any_delimiter() {
    for format in ["csv", "table"] {
        let text = Shell::new().out(&format!("fpfi list 'x,\"a;=1+1;@b\"' --to {format}"));
        assert!(text.contains("a;'=1+1;'@b"), "{text}");
    }
}

#[test]
fn a_job_array_can_start_at_any_shard() {
    let script = include_str!("../../scripts/tally-array.sh");
    let shell = Shell::new();
    std::fs::write(shell.path().join("task.sh"), script).unwrap();
    let listed = shell
        .out("FIRST_SHARD=2000 SLURM_ARRAY_TASK_ID=7 sh task.sh 5000 out 14 --by genus; ls out");
    assert_eq!(listed, "shard-2007-of-5000.json\n");
}

#[test]
fn blocks_print_what_single_matchings_print() {
    let shell = Shell::new();
    shell.out("printf '1 2\n3 7\n' > no.txt");
    for (family, set) in [
        ("12 --order gray", "--order gray"),
        ("11 --pairs 4", "--set 11 --pairs 4"),
        ("12 --forbid no.txt", "--set 12 --forbid no.txt"),
        ("a,bb,ccc,d,e,ff,g,h,i --pairs 4", "--set a,bb,ccc,d,e,ff,g,h,i --pairs 4"),
    ] {
        shell.out(&format!("fpfi list {family} --start 95 --to involution -o all.txt"));
        for flags in ["cycles", "word", "json", "gap --with-rank", "csv --with-rank", "edges"] {
            let listed = shell.run(&format!("fpfi list {family} --start 95 --to {flags}"));
            let converted =
                shell.run(&format!("fpfi convert -i all.txt --from involution {set} --to {flags}"));
            assert!(
                listed.code == converted.code && listed.stdout == converted.stdout,
                "{family} {flags}"
            );
        }
    }
}

#[test]
fn threads_that_read_apart_give_the_same_results_and_errors() {
    let shell = Shell::new();
    for format in ["cycles", "involution", "partition", "gap", "json"] {
        shell.out(&format!("fpfi list 14 --to {format} -o all.txt"));
        assert!(shell.out("fpfi rank -i all.txt --threads 3") == shell.out("seq 0 135134"));
        shell.out("sed '100001s/2/3/' all.txt > bad.txt");
        let [one, three] =
            [1, 3].map(|t| shell.run(&format!("fpfi convert -i bad.txt --threads {t}")));
        assert!(
            one.stderr.contains("line 100001") && one.stdout.lines().count() == 100_000,
            "{}",
            one.stderr
        );
        assert!(one.stdout == three.stdout && one.stderr == three.stderr && three.code == 1);
    }
}
