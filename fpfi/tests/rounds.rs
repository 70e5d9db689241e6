//! Seasons of rounds. petgraph's maximum matching says how many pairs are possible.

use std::collections::HashMap;

use fpfi::{Input, Odd, Plan, RosterOptions, Rounds, Set};
use petgraph::algo::maximum_matching;
use petgraph::graph::UnGraph;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, PartialEq)]
struct Person {
    id: usize,
    team: Option<u8>,
    site: Option<u8>,
}

fn may_meet(a: Person, b: Person) -> bool {
    a.team.zip(b.team).is_none_or(|(a, b)| a != b) && a.site.zip(b.site).is_none_or(|(a, b)| a == b)
}

fn most_pairs(people: &[Person]) -> usize {
    let pairs = (0..people.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let edges =
        pairs.filter(|&(a, b)| may_meet(people[a], people[b])).map(|(a, b)| (a as u32, b as u32));
    maximum_matching(&UnGraph::<(), ()>::from_edges(edges)).len()
}

fn set_of(people: &[Person]) -> Set {
    let cell = |group: Option<u8>| group.map_or(String::new(), |group| format!("g{group}"));
    let rows: String = people
        .iter()
        .map(|person| format!("p{},{},{}\n", person.id, cell(person.team), cell(person.site)))
        .collect();
    let (text, wanted) =
        (format!("name,team,site\n{rows}"), RosterOptions::new().group_by("team").group_by("site"));
    Set::roster(Input::reader("roster", text.as_bytes()), &wanted)
        .unwrap()
        .apart("team")
        .unwrap()
        .together("site")
        .unwrap()
}

fn groups(plan: &Plan) -> Vec<Vec<usize>> {
    plan.groups()
        .map(|(_, names)| names.iter().map(|name| name[1..].parse().unwrap()).collect())
        .collect()
}

#[test]
fn every_week_of_a_year_has_its_fullest_round() {
    for seed in 0..12 {
        let (mut rng, folder) = (ChaCha8Rng::seed_from_u64(seed), tempfile::tempdir().unwrap());
        let (leftovers, blank) =
            ([Odd::Bye, Odd::Trio][seed as usize % 2], [0.0, 0.0, 0.15][seed as usize % 3]);
        let (mut everyone, mut staff) = (Vec::new(), Vec::new());
        for week in 1..=52 {
            staff.retain(|_| rng.random_bool(0.97));
            while staff.len() < 8 + seed as usize || rng.random_bool(0.2) {
                let team = Some([0, 0, 0, 1, 2][rng.random_range(0..5)])
                    .filter(|_| !rng.random_bool(blank));
                let site = Some(rng.random_range(0..3)).filter(|_| !rng.random_bool(blank));
                everyone.push(Person { id: everyone.len(), team, site });
                staff.extend(everyone.last().copied());
            }
            let present: Vec<Person> =
                staff.iter().copied().filter(|_| rng.random_bool(0.9)).collect();
            let plan = Rounds::new(&set_of(&present))
                .leftovers(leftovers)
                .seed(seed)
                .add_to(folder.path().join("h.csv"))
                .unwrap();
            let groups = groups(&plan);
            let mut placed = groups.concat();
            placed.sort_unstable();
            assert!(placed.into_iter().eq(present.iter().map(|person| person.id)));
            assert_eq!(plan.rounds()[0].number(), week);
            assert_eq!(
                groups.iter().filter(|group| group.len() > 1).count(),
                most_pairs(&present),
                "seed {seed}, week {week}"
            );
            let fits = |a: usize, group: &[usize]| {
                group.iter().all(|&b| a == b || may_meet(everyone[a], everyone[b]))
            };
            assert!(groups.iter().all(|group| group.iter().all(|&a| fits(a, group))
                && (group.len() < 3 || leftovers == Odd::Trio)));
            let could_join = |alone: &Vec<usize>| {
                groups.iter().any(|pair| pair.len() == 2 && fits(alone[0], pair))
            };
            assert!(
                leftovers == Odd::Bye
                    || !groups.iter().filter(|group| group.len() == 1).any(could_join)
            );
        }
    }
}

fn turns(people: &[Person], leftovers: Odd, weeks: usize, size: usize) -> HashMap<usize, usize> {
    let folder = tempfile::tempdir().unwrap();
    let plan = Rounds::new(&set_of(people))
        .leftovers(leftovers)
        .count(weeks)
        .seed(1)
        .preview(folder.path().join("h.csv"));
    let mut turns = HashMap::new();
    groups(&plan.unwrap())
        .into_iter()
        .filter(|group| group.len() == size)
        .flatten()
        .for_each(|id| *turns.entry(id).or_default() += 1);
    turns
}

#[test]
fn sitting_out_and_trios_are_shared() {
    let mentors: Vec<_> =
        (0..13).map(|id| Person { id, team: Some((id < 4).into()), site: None }).collect();
    let byes = turns(&mentors, Odd::Bye, 18, 1);
    assert!(byes.len() == 9 && byes.values().all(|turns| (9..=11).contains(turns)), "{byes:?}");
    let sites: Vec<_> =
        (0..24).map(|id| Person { id, team: None, site: Some((id < 9).into()) }).collect();
    let trios = turns(&sites, Odd::Trio, 30, 3);
    assert!((0..24).all(|id| trios[&id].abs_diff(if id < 9 { 10 } else { 6 }) <= 1), "{trios:?}");
}

#[test]
fn a_plan_goes_through_all_pairs() {
    let folder = tempfile::tempdir().unwrap();
    for people in 2..=31_usize {
        let set: Set = people.to_string().parse().unwrap();
        let plan =
            Rounds::new(&set).count((people - 1) | 1).preview(folder.path().join("h.csv")).unwrap();
        let pairs: std::collections::HashSet<_> =
            plan.groups().map(|group| group.1).filter(|names| names.len() == 2).collect();
        assert_eq!(pairs.len(), people * (people - 1) / 2);
    }
}

#[test]
fn a_run_says_that_it_waits() {
    let (folder, set) = (tempfile::tempdir().unwrap(), "4".parse::<Set>().unwrap());
    let path = folder.path().join("h.csv");
    let holder = std::cell::Cell::new(
        Some(std::fs::File::create(&path).unwrap()).inspect(|file| file.lock().unwrap()),
    );
    Rounds::new(&set).on_wait(|| drop(holder.take())).add_to(&path).unwrap();
    assert!(holder.take().is_none());
}
