//! Weights, marginals and the sums over a matrix, in the command.

mod common;

use common::Shell;

const SQUARE: &str = "printf 'a b 2\\nb c 3\\nc d 5\\nd a 1\\n' > w.txt";

/// The truncated icosahedron has a vertex for each directed edge of the icosahedron.
fn buckyball() -> String {
    let mut edges = Vec::new();
    for at in 0..5 {
        let (upper, lower, next) = (1 + at, 6 + at, (at + 1) % 5);
        edges.extend([(0, upper), (upper, 1 + next), (upper, lower), (upper, 6 + next)]);
        edges.extend([(lower, 6 + next), (lower, 11)]);
    }
    let are_joined = |a, b| edges.contains(&(a, b)) || edges.contains(&(b, a));
    let mut bonds = String::new();
    for &(a, b) in &edges {
        bonds += &format!("c{a}_{b} c{b}_{a}\n");
        for centre in (0..12).filter(|&centre| are_joined(centre, a) && are_joined(centre, b)) {
            bonds += &format!("c{centre}_{a} c{centre}_{b}\n");
        }
    }
    bonds
}

#[test]
fn the_buckyball_has_its_published_bond_orders() {
    let shell = Shell::new();
    std::fs::write(shell.path().join("c60.txt"), buckyball()).unwrap();
    let orders =
        "fpfi marginals @c60.txt --graph | tail -n +2 | cut -d, -f3,4 | sort | uniq -c | xargs";
    assert_eq!(shell.out(orders), "60 3500,0.28 30 5500,0.44\n");
}

#[test]
fn marginals_count_the_members_of_every_family() {
    let shell = Shell::new();
    shell.out("printf '1 2\\n3 6\\n' > rule.txt; echo 2 5 > given.txt");
    for family in [
        "8",
        "8 --forbid rule.txt",
        "7 --pairs 2 --forbid rule.txt",
        "8 --noncrossing",
        "9 --noncrossing --pairs 3 --forbid rule.txt",
        "8 --require given.txt",
    ] {
        let listed = format!(
            "fpfi list {family} --to edges | awk 'NF == 2 {{ n[$1 \",\" $2]++ }} \
             END {{ for (pair in n) print pair \",\" n[pair] }}' | sort"
        );
        let found =
            format!("fpfi marginals {family} | tail -n +2 | cut -d, -f1-3 | grep -v ',0$' | sort");
        assert_eq!(shell.out(&found), shell.out(&listed), "{family}");
    }
}

#[test]
fn samples_follow_their_weights() {
    let shell = Shell::new();
    shell.out(SQUARE);
    assert_eq!(shell.out("fpfi count @w.txt --graph --weighted"), "13\n");
    assert_eq!(shell.out("fpfi count @w.txt --graph --weighted --pairs 1"), "11\n");
    let heavy = "fpfi sample @w.txt --graph --weighted -n 13000 --seed 1 | grep -c '(a b)'";
    let heavy: i32 = shell.out(heavy).trim().parse().unwrap();
    assert!((heavy - 10_000).abs() < 250, "{heavy}");
}

#[test]
fn a_logarithm_holds_what_no_float_does() {
    let shell = Shell::new();
    shell.out("seq 800 | paste - - | sed 's/$/\\t10.5/' > w.txt");
    let log: f64 = shell.out("fpfi count @w.txt --graph --weighted --log").trim().parse().unwrap();
    assert!((log - 400.0 * 10.5_f64.ln()).abs() < 1e-6, "{log}");
    shell.assert_fails("fpfi count @w.txt --graph --weighted", 1, "--log");
}

#[test]
fn bad_weights_name_their_line() {
    let shell = Shell::new();
    for (rows, command, cause) in [
        ("a b 2\\nb c\\nc d 5\\nd a 1", "count", "line 2"),
        ("a b 2\\nb c -\\nc d 5\\nd a 1", "count", "line 2"),
        ("a;b;2,5\\nb;c;1.300\\nc;d;5\\nd;a;1", "count", "decimal marks"),
        ("a b 2\\nc d 5\\nb c 3\\nb a 4", "count", "line 4"),
        ("a b 2\\nb c -3\\nc d 5\\nd a 1", "sample", "negative"),
    ] {
        let script =
            format!("printf '{rows}\\n' > w.txt; fpfi {command} @w.txt --graph --weighted");
        shell.assert_fails(&script, 1, cause);
    }
}

#[test]
fn sums_of_matrices_have_their_known_values() {
    let shell = Shell::new();
    shell.out(SQUARE);
    let skew = "printf '%%%%MatrixMarket matrix coordinate integer skew-symmetric\\n4 4 2\\n2 1 3\\n4 3 -5\\n'";
    for (script, expected) in [
        // The involutions of 8 points, and the eighth moment of a standard Gaussian.
        ("fpfi hafnian '[[1]]' --loop --repeat 8", "764"),
        ("fpfi hafnian '[[1]]' --repeat 8", "105"),
        ("fpfi hafnian -i w.txt --rules-from edges", "13"),
        ("fpfi permanent '[[1,2,3],[4,5,6]]'", "58"),
        ("fpfi pfaffian '[[0,2,3,5],[-2,0,7,11],[-3,-7,0,13],[-5,-11,-13,0]]'", "28"),
        (&format!("{skew} | fpfi pfaffian"), "-15"),
    ] {
        assert_eq!(shell.out(script).trim(), expected, "{script}");
    }
    shell.assert_fails("fpfi pfaffian '[[0,1],[1,0]]'", 1, "row 1, column 2");
}

#[test]
fn positions_place_every_point() {
    let shell = Shell::new();
    shell.out("printf 'label,x,y\\na,0,0\\nb,1,0\\n<c>,1,1\\nd,0,1\\n' > at.csv");
    let picture = shell.out("fpfi draw '(a b)(\"<c>\" d)' --positions at.csv");
    assert!(picture.starts_with("<svg") && !picture.contains("<c>"), "{picture}");
    shell.assert_fails("fpfi draw '(a b)(d e)' --positions at.csv", 1, "\"e\"");
}
