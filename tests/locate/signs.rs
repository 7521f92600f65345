//! What is taken for a matrix, for a list of pairs, or for neither.

use crate::common::{Desk, assert_says};

/// Five points on a line. The best two sites cost 5, and the best one 21.
const PLACES: [i64; 5] = [0, 1, 3, 10, 12];

fn distance(a: usize, b: usize) -> i64 {
    (PLACES[a] - PLACES[b]).abs()
}

fn pairs(header: &str, is_listed: fn(usize, usize) -> bool, row: fn(usize, usize) -> String) -> String {
    let all = (0..5).flat_map(|a| (0..5).map(move |b| (a, b))).filter(|&(a, b)| is_listed(a, b));
    [header.to_owned()].into_iter().chain(all.map(|(a, b)| row(a, b))).collect::<Vec<_>>().join("\n")
}

fn matrix(cell: fn(usize, usize) -> Option<String>) -> String {
    (0..5).map(|a| (0..5).filter_map(|b| cell(a, b)).collect::<Vec<_>>().join(",") + "\n").collect()
}

#[track_caller]
fn assert_is_read(table: &str, note: &str) {
    let desk = Desk::holding(&[("table.csv", table)]);
    let costs = [1, 2].map(|count| desk.json(&format!("locate table.csv --nmed {count}"))["cost"].as_i64());
    assert_eq!(costs, [Some(21), Some(5)], "{table}");
    assert_says(desk.notes("locate table.csv --nmed 1"), &[note]);
}

#[test]
fn a_list_of_pairs_is_known_by_its_shape() {
    let choices: [fn(usize, usize) -> bool; 4] = [|_, _| true, |a, b| a != b, |a, b| a < b, |a, b| a >= b];
    for is_listed in choices {
        let numbered = |a, b| format!("{},{},{}", a + 11, b + 11, distance(a, b));
        let named = |a, b| format!("{};p{a};p{b};{}", a * 5 + b, distance(a, b));
        for header in ["von,nach,weg", "IN_FID,NEAR_FID,NEAR_DIST", "from,to,length", ""] {
            assert_is_read(&pairs(header, is_listed, numbered), "list of pairs");
        }
        assert_is_read(&pairs(";i;j;km", is_listed, named), "list of pairs");
    }
}

#[test]
fn a_triangle_is_mirrored_and_a_diagonal_filled() {
    assert_is_read(&matrix(|a, b| Some(if a > b { distance(a, b) } else { 0 }.to_string())), "mirrored");
    assert_is_read(&matrix(|a, b| Some(if a < b { distance(a, b) } else { 0 }.to_string())), "mirrored");
    assert_is_read(&matrix(|a, b| Some(if a < b { distance(a, b).to_string() } else { "NA".into() })), "mirrored");
    assert_is_read(&matrix(|a, b| (a >= b).then(|| distance(a, b).to_string())), "mirrored");
    assert_is_read(&matrix(|a, b| Some(if a == b { "NaN".into() } else { distance(a, b).to_string() })), "diagonal");
}

#[test]
fn other_tables_of_numbers_are_asked_about() {
    for (table, doubt) in [
        ("1\n3,2\n10,9,7\n12,11,9,2\n", "triangle"),
        ("name,x_utm,y_utm\nA,1,2\nB,3,4\nC,5,7\n", "\"x_utm\", \"y_utm\""),
        ("town,people,schools\nA,900,1\nB,4000,3\nC,1200,2\nD,800,1\nE,2500,2\n", "different things"),
        ("id,distance\n1,5\n2,7\n3,1\n", "\"distance\""),
        ("1,20,35\n2,25,31\n3,27,39\n4,21,30\n5,29,33\n", "counts the rows"),
        ("10.1,50.3\n10.2,50.1\n10.4,50.2\n10.3,50.6\n10.6,50.4\n", "coordinates"),
    ] {
        Desk::holding(&[("table.csv", table)]).refuses("locate table.csv --nmed 1", &[doubt, "--from matrix"]);
    }
}

#[test]
fn random_matrices_stay_matrices() {
    let mut random = fastrand::Rng::with_seed(24);
    for _ in 0..60 {
        let (rows, columns) = (random.usize(2..30), random.usize(3..7));
        let cells: Vec<Vec<u64>> = (0..rows).map(|_| (0..columns).map(|_| random.u64(1..40)).collect()).collect();
        let line = |row: &Vec<u64>| row.iter().map(u64::to_string).collect::<Vec<_>>().join(",") + "\n";
        let header: String = (0..columns).map(|site| format!("s{site},")).collect();
        let table = header.trim_end_matches(',').to_owned() + "\n" + &cells.iter().map(line).collect::<String>();
        let best = (0..columns).map(|site| cells.iter().map(|row| row[site]).sum::<u64>()).min();
        assert_eq!(Desk::holding(&[("m.csv", &table)]).json("locate m.csv --nmed 1")["cost"].as_u64(), best, "{table}");
    }
}
