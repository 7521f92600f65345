//! A message that advises a flag is followed, on the input that raised it, and must lead to the right cost.

use crate::common::{Desk, assert_says};

/// Its files are `a.csv` and `b.csv`. The advice must be in the message as it is typed, but for any `NAME`.
struct Case {
    files: [&'static str; 2],
    command: &'static str,
    advice: &'static str,
    /// The value in place of `NAME`, or after the advice.
    value: &'static str,
    cost: f64,
}

const fn case(files: [&'static str; 2], command: &'static str, [advice, value]: [&'static str; 2], cost: f64) -> Case {
    Case { files, command, advice, value, cost }
}

const LOCATE: &str = "locate a.csv --nmed 1";
const DESIGN: &str = "design a.csv --nodes-file b.csv";
const NODES: &str = "id,demand\nA,0\nB,1\n";
const ENDS: &str = "x,y\n1000,0\n1200,0\n";

#[rustfmt::skip]
const CASES: &[Case] = &[
    case([",A,B,C\nA,0,1,\nB,1,0,2\nC,,2,0\n", ""], LOCATE, ["--unreachable missing", ""], 3.0),
    // Beside the missing way, the diagonal is empty too.
    case([",A,B,C\nA,,1,\nB,1,,2\nC,,2,\n", ""], LOCATE, ["--unreachable missing", ""], 3.0),
    case([",A,B,C,D\nA,0,,,\nB,1,0,,\nC,3,2,0,\nD,,4,2,0\n", ""], LOCATE, ["--unreachable missing", ""], 7.0),
    case(["A,B\n1,5\n2,1\n3,1\n", ""], LOCATE, ["--labels both", ""], 7.0),
    case(["A,B\n1,5\n2,1\n3,1\n", ""], LOCATE, ["--labels columns", ""], 6.0),
    case(["id,A,weight,homes\nx,2,1,5\ny,3,1,1\n", ""], LOCATE, ["--column demand=NAME", "homes"], 13.0),
    case(["id,x,y,A,B\np,0,0,4,9\nq,3,4,2,9\n", ""], LOCATE, ["--from matrix", ""], 6.0),
    case(["id,x,y,A,B\np,0,0,4,9\nq,3,4,2,9\n", ""], LOCATE, ["--from points", ""], 5.0),
    case(["id,POINT_X,y\np,0,0\nq,3,4\nr,6,8\n", ""], LOCATE, ["--column x=NAME", "POINT_X"], 10.0),
    case(["4\n2\n1\n", ""], LOCATE, ["--from matrix", ""], 7.0),
    case(["1,5,3\n1,6,2\n2,5,1\n2,6,4\n", ""], LOCATE, ["--from pairs", ""], 4.0),
    case(["from,to,length\nA,X,1\nB,X,2\nX,Y,9\nY,X,4\n", ""], "locate a.csv --nmed 2 --fixed-cost 0", ["--from pairs", ""], 16.0),
    case(["o,d,car,bus\nA,X,1,5\nA,Y,2,1\nB,X,2,7\nB,Y,4,3\n", ""], LOCATE, ["--column distance=NAME", "bus"], 4.0),
    case(["id,x,y\np,10,50\nq,10.002,50\n", ""], LOCATE, ["--crs EPSG:4326", ""], 143.392),
    case(["id,x,y,demand,site_cost\np,0,0,1,\nq,3,4,,2\n", ""], LOCATE, ["--sites listed", ""], 7.0),
    case(["id\tA\tB\nx\t1,500\t2,000\n", ""], LOCATE, ["--decimal-mark", " point"], 1500.0),
    case(["from\tto\tlength\nA\tB\t1,500\n", NODES], DESIGN, ["--decimal-mark comma", ""], 1.5),
    case(["from,to,length\nA,B,2\n", NODES], "design a.csv", ["--nodes-file", " b.csv"], 2.0),
    case(["from,to,span\nA,B,2\n", NODES], DESIGN, ["--column length=NAME", "span"], 2.0),
    case(["from,to,length,distance\nA,B,2,3\n", NODES], DESIGN, ["--column", " length=distance"], 3.0),
    case(["from,to,length\nA,B,2\n", "id,demand,site\nA,0,north\nB,1,south\n"], DESIGN, ["--column site=", ""], 2.0),
    case(["wkt\n\"LINESTRING (1000 0,1100 0)\"\n\"LINESTRING (1100.5 0,1200 0)\"\n", ENDS], DESIGN, ["--join-within 0.51", ""], 200.0),
    // The scrap has more vertices than the street.
    case(["wkt\n\"LINESTRING (1000 0,1200 0)\"\n\"LINESTRING (1200 4,1201 4,1202 4,1203 4)\"\n", "x,y\n1000,0\n1200,3\n"], DESIGN, ["--skip-islands", ""], 200.0),
    case(["wkt,duct\n\"LINESTRING (1000 0,1200 0)\",\n\"LINESTRING (1000 1.5,1200 1.5)\",yes\n", ENDS], DESIGN, ["--join-within 1.51", ""], 3.0),
    case(["wkt\n\"LINESTRING (1000 0,1200 0)\"\n", "x,y\n1000,0\n1100,0\n1200,900\n"], DESIGN, ["--max-drop", " 200"], 100.0),
    case(["wkt\n\"LINESTRING (0 0,80 0)\"\n", "x,y\n0,0\n80,0\n"], DESIGN, ["--crs local", ""], 80.0),
    case(["wkt\n\"SRID=99999;LINESTRING (1000 0,1200 0)\"\n", ENDS], DESIGN, ["--crs local", ""], 200.0),
    case(["wkt,highway\n\"LINESTRING (1000 0,1000 9,1200 9,1200 0)\",path\n\"LINESTRING (1000 0,1200 0)\",\n", ENDS], DESIGN, ["--where highway!=", ""], 218.0),
];

#[test]
fn following_the_advice_gives_the_right_cost() {
    for &Case { files, command, advice, value, cost } in CASES {
        let desk = Desk::holding(&[("a.csv", files[0]), ("b.csv", files[1])]);
        assert_says(desk.run_with_input(command, "").err, &[advice]);
        let followed = format!("{command} {}{value}", advice.trim_end_matches("NAME"));
        let found = desk.json(&followed)["cost"].as_f64().unwrap();
        assert!((found - cost).abs() < 0.001, "{followed} costs {found} on {files:?}");
    }
}

#[test]
fn no_flag_is_advised_where_it_would_mislead() {
    let halves = "wkt\n\"LINESTRING (1000 0,1200 0)\"\n\"LINESTRING (1000 500,1190 500)\"\n";
    let desk = Desk::holding(&[("a.csv", halves), ("b.csv", "x,y\n1000,0\n1100,500\n1150,500\n")]);
    assert!(!desk.refusal(DESIGN).contains("--skip-islands"));
    // `--crs` names the system of the streets, and so cannot mend that of the points.
    desk.write("b.prj", "EPSG:99999");
    assert!(!desk.refusal(DESIGN).contains("--crs"));
}
