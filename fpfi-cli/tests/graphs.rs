//! Graphs as sets, and batches of lines.
#![cfg(unix)]

mod common;

use common::Shell;

#[test]
fn a_graph_serves_every_command() {
    let shell = Shell::new();
    shell.out("printf '0 1\\n1 2\\n2 3\\n3 0\\n3 4\\n' > g.txt");
    assert_eq!(shell.out("fpfi list @g.txt --graph --without 4"), "(0 1)(2 3)\n(0 3)(1 2)\n");
    assert_eq!(shell.out("fpfi count @g.txt --graph --by-pairs"), "pairs,count\n0,1\n1,5\n2,4\n");
    let family = "@g.txt --graph --pairs max";
    assert_eq!(
        shell.out(&format!("fpfi list {family} | fpfi rank --set {family}")),
        "0\n1\n2\n3\n"
    );
    shell.assert_fails(&format!("fpfi convert '(0 2)(3 4)(1)' --set {family}"), 1, "do not allow");
    assert_eq!(shell.out("printf 'C~\\nEhEG\\n' | fpfi count @- --graph"), "3\n2\n");
    shell.assert_fails("printf 'C~\\nEhEG\\n' | fpfi list @- --graph", 1, "graph");
    shell.assert_fails("fpfi count 4 --graph", 2, "not @FILE");
    assert!(shell.run(&format!("fpfi count {family} --explain")).stderr.contains("the method is"));
}

#[test]
fn a_bad_line_in_a_batch_keeps_its_place_and_what_precedes_it() {
    let shell = Shell::new();
    shell.out(
        "fpfi list 16 --limit 30000 --order lex > m.txt; seq 0 29999 > r.txt; echo 1 16 > f.txt",
    );
    shell.out("fpfi unrank 16 --order lex -i r.txt | cmp - m.txt; fpfi rank --order lex -i m.txt | cmp - r.txt");
    for (script, cause) in [
        ("sed '20001s/.*/2027025/' r.txt | fpfi unrank 16", "line 20001, column 1: rank 2027025"),
        ("sed '20001s/16/15/' m.txt | fpfi convert --to sage", "line 20001,"),
        (
            "{ head -20000 m.txt; fpfi unrank 16 2027024 --order lex; cat m.txt; } | fpfi rank --forbid f.txt",
            "line 20001, column 1: the rules",
        ),
    ] {
        let outcome = shell.run(script);
        assert!(
            outcome.code == 1 && outcome.stderr.contains(cause),
            "{script}: {}",
            outcome.stderr
        );
        assert_eq!(outcome.stdout.lines().count(), 20000);
    }
}
