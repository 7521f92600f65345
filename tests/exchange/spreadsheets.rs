//! A table as Excel or a person saves it is the same network as a clean one.

use opnet::exchange::{DecimalMark, ReadOptions, read_problem};
use opnet::model::{Problem, SiteRule};

use crate::common::{Desk, TOWN, assert_says};

const STREETS: &str = "from,to,length,duct\nSé,Praça,1234.5,\nPraça,Cais,0.125,yes\nCais,Sé,70,0.5\n";
const NODES: &str =
    "id,demand,x,y,site_cost,site\nSé,,0,0,,\nPraça,2.5,10.5,0,1500.75,required\nCais,3,-4,8,,forbidden\n";

fn problem(streets: impl AsRef<[u8]>, nodes: impl AsRef<[u8]>) -> Problem {
    Desk::with_tables(streets, nodes).network().unwrap().problem
}

fn lengths(problem: &Problem) -> String {
    problem.arcs.iter().map(|arc| problem.scale.show_length(arc.length).to_string()).collect::<Vec<_>>().join(" ")
}

fn each_line(table: &str, change: impl Fn(&str) -> String) -> String {
    table.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn every_column_is_read_exactly() {
    let problem = problem(STREETS, NODES);
    let [se, praca, cais] = ["Sé", "Praça", "Cais"].map(|name| problem.find(name).unwrap());
    assert_eq!(lengths(&problem), "1234.5 0.125 70");
    let ducts = problem.arcs.iter().map(|arc| problem.scale.show_length(arc.paid_length).to_string());
    assert_eq!(ducts.collect::<Vec<_>>(), ["0", "0.125", "35"]);
    let demands = [se, praca, cais].map(|node| problem.scale.show_demand(problem.demands[node.index()]).to_string());
    assert_eq!(demands, ["0", "2.5", "3"]);
    assert_eq!(problem.scale.show_cost(problem.site_cost(praca)).to_string(), "1500.75");
    assert_eq!([praca, cais].map(|node| problem.site_rule(node)), [SiteRule::Required, SiteRule::Forbidden]);
    assert_eq!(problem.geometry.points[cais.index()].map(|point| (point.x, point.y)), Some((-4.0, 8.0)));
}

#[test]
fn every_dialect_in_every_encoding_is_the_same_network() {
    type Change<T> = (&'static str, fn(&str) -> T);
    let dialects: [Change<String>; 14] = [
        ("clean", str::to_owned),
        ("semicolons and decimal commas", |table| table.replace(',', ";").replace('.', ",")),
        ("semicolons and decimal points", |table| table.replace(',', ";")),
        ("tabs", |table| table.replace(',', "\t")),
        ("tabs and decimal commas", |table| table.replace(',', "\t").replace('.', ",")),
        ("CRLF", |table| table.replace('\n', "\r\n")),
        ("CR", |table| table.replace('\n', "\r")),
        ("no last line end", |table| table.trim_end().to_owned()),
        ("a title", |table| format!("Streets from the river to the hill,,,\nSurvey of 1991\n\n{table}")),
        ("Excel's separator line", |table| format!("sep=,\n{table}")),
        ("empty rows", |table| table.replace('\n', "\n,,,\n\n")),
        ("padded cells", |table| table.replace(',', " ,\u{a0}")),
        ("empty columns around", |table| each_line(table, |line| format!(",{line},,"))),
        ("quoted decimal commas", |table| {
            each_line(table, |line| format!("\"{}\"", line.replace(',', "\",\"").replace('.', ",")))
        }),
    ];
    let encodings: [Change<Vec<u8>>; 5] = [
        ("UTF-8", |text| text.into()),
        ("a BOM", |text| format!("\u{feff}{text}").into()),
        ("UTF-16LE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE with no BOM", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Windows-1252", |text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned()),
    ];
    let clean = problem(STREETS, NODES);
    for (dialect, restyle) in dialects {
        for (encoding, encode) in encodings {
            let read = Desk::with_tables(encode(&restyle(STREETS)), encode(&restyle(NODES))).network();
            let read = read.map(|network| network.problem).map_err(|error| error.to_string());
            assert_eq!(read.as_ref(), Ok(&clean), "{dialect}, {encoding}");
        }
    }
}

#[test]
fn a_brazilian_workbook_is_the_same_network() {
    let streets =
        "Duto existente;ORIGEM;Destino;Distância (m)\nnão;Sé;Praça;1.234,50\nSim;Praça;Cais;0,125\n50%;Cais;Sé;70\n";
    let nodes = "Nó;Demanda;X;Y;Custo de instalação;Obrigatório;Proibido\n\
                 Sé;-;0;0;;;\nPraça;2,5;10,5;0;R$ 1.500,75;VERDADEIRO;FALSO\nCais;3;-4;8;;;x\n";
    assert_eq!(problem(streets, nodes), problem(STREETS, NODES));
}

#[test]
fn columns_go_by_the_names_that_people_give_them() {
    let network = |streets, nodes| problem(format!("{streets}\nA,B,1.5\n"), format!("{nodes}\nA,\nB,2\n"));
    for (streets, nodes) in [
        ("From Node,To Node,Distance in km", "Location,Subscribers"),
        ("start_id,end_id,length_m", "Node name,Total demand"),
        ("F_NODE,T_NODE,SHAPE_Leng", "osmid,Number of homes"),
        ("Nó inicial,Nó final,Extensão em metros", "Nome do nó,Demanda (linhas)"),
    ] {
        assert_eq!(network(streets, nodes), network("from,to,length", "id,demand"), "{streets}");
    }
}

#[test]
fn an_ambiguous_number_is_settled_by_its_column_or_by_the_user() {
    let nodes = "id;demand\nA;1\n";
    assert_eq!(lengths(&problem("from;to;length\nA;B;1.234\nB;C;2,5\n", nodes)), "1234 2.5");
    assert_eq!(lengths(&problem("from;to;length\nA;B;1.234\nB;C;2.5\n", nodes)), "1.234 2.5");
    assert_eq!(lengths(&problem("from,to,length\nA,B,1.234\n", nodes)), "1.234");
    assert_eq!(lengths(&problem("from,to,length\nA,B,1.234\nB,C,\"2,5\"\n", nodes)), "1234 2.5");
    assert_eq!(lengths(&problem("from,to,length\nA,B,1.234\nB,C,1.000.000\n", nodes)), "1234 1000000");
    assert_eq!(lengths(&problem("from;to;length\nA;B;1,234\nB;C;2.5\n", nodes)), "1234 2.5");

    let desk = Desk::with_tables("from;to;length\nA;B;1.234\n", nodes);
    assert_says(desk.network().unwrap_err(), &["line 2", "ambiguous", "--decimal-mark"]);
    for (mark, length) in [(DecimalMark::Point, "1.234"), (DecimalMark::Comma, "1234")] {
        let mut options = ReadOptions::default();
        options.decimal_mark = Some(mark);
        assert_eq!(lengths(&read_problem(&desk.path("streets.csv"), &options).unwrap().problem), length);
    }
}

#[test]
fn whatever_is_not_used_is_named() {
    let streets = b"Survey\nfrom,to,length,surface\n# checked in May\nA,B,1,tar\nfrom,to,length,surface\nB,S\xe9,2,\n";
    let notes = Desk::with_tables(streets, "id,demand,status\nA,,\nB,1,existing\n").network().unwrap().notes.join("\n");
    assert_says(&notes, &["no effect: \"existing\""]);
    assert_says(notes, &["1 line above", "\"surface\"", "comment", "repeated header", "\"Sé\"", "Windows-1252"]);
}

#[test]
fn names_that_look_the_same_are_one_node_and_near_misses_are_pointed_out() {
    let streets = "from,to,length\nSa\u{303}o\u{a0}Joa\u{303}o,Old Mill,1\nSão João,old  mill,2\n";
    let network = Desk::with_tables(streets, "id,demand\nSão João,\nOld Mill,1\n").network().unwrap();
    assert_eq!(network.problem.names, ["São João", "Old Mill", "old  mill"]);
    assert_says(network.notes.join("\n"), &["\"Old Mill\" and \"old  mill\" are read as two nodes"]);
}

#[test]
fn numbers_from_one_are_node_numbers_and_any_others_are_names() {
    let numbered = problem("3,1,5\n1,2,7\n", "2,4\n3,0\n");
    assert!(numbered.names.is_empty());
    assert_eq!(numbered.demands.iter().map(|demand| demand.0).collect::<Vec<_>>(), [0, 4, 0]);
    assert_eq!(problem("from,to,length\n0,007,5\n7,0,1\n", "id,demand\n7,1\n").names, ["7", "0", "007"]);
}

#[test]
fn costs_are_exact_and_in_the_users_units() {
    let desk = Desk::with_tables("from,to,length\nA,B,0.1\nB,C,0.2\n", "id,demand\nA,\nC,1.5\n");
    // (0.1 + 0.2) × (0.7 + 0.01 × 1.5), which binary floating point cannot hold.
    let prices = "--locfix 0.7 --locvar 0.01 --json";
    assert_says(desk.ok(&format!("design {TOWN} {prices}")), &["\"cost\":0.2145,"]);
    assert_says(desk.ok(&format!("run {TOWN} {prices}")), &["\"pp2\":0.2145"]);
}

#[test]
fn computed_lengths_are_rounded_only_as_far_as_the_prices_need() {
    let desk = Desk::with_tables("from,to,length\nA,B,0.30000000000000004\nB,C,412.3456\n", "id,demand\nA,\nC,1\n");
    assert_says(desk.notes(&format!("design {TOWN}")), &["\"length\" has more decimals", "rounded to 6"]);
    assert_eq!(desk.json(&format!("design {TOWN}"))["cost"], 412.6456);
    assert_eq!(desk.json(&format!("design {TOWN} --round-lengths 2"))["cost"], 412.65);

    let desk = Desk::with_tables("from,to,metres\nA,B,1.000000000001\n", "id,load\nA,\nB,2\n");
    assert_eq!(desk.json(&format!("design {TOWN}"))["cost"], 1.000000000001);
    let dear = format!("{TOWN} --locfix 5000000 --locvar 0.25");
    assert_says(desk.notes(&format!("design {dear} --out plan")), &["\"metres\" has more decimals"]);
    assert_eq!(desk.json(&format!("check {TOWN} plan"))["cost"], 5000000.5);
}

#[test]
fn a_demand_too_small_to_keep_still_has_to_be_served() {
    let desk = Desk::with_tables(
        "from,to,length\nA,B,70.5\nA,C,9\n",
        "id,demand\nA,\nB,1e-25\nC,0.3333333333333333333333333\n",
    );
    assert_says(desk.notes(&format!("design {TOWN}")), &["\"demand\" has more decimals"]);
    assert_eq!(desk.json(&format!("design {TOWN}"))["cost"], 79.5);
}

#[test]
fn a_large_table_in_utf_16_reads_as_in_utf_8() {
    let streets: String = (0..4000).map(|at| format!("Praça {at} 🏠,Praça {} 🏠,1.5\n", at + 1)).collect();
    let (streets, nodes) = (format!("\u{feff}from,to,length\n{streets}"), "id,demand\nPraça 7 🏠,1\n");
    let wide: Vec<u8> = streets.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let [wide, plain] = [wide, streets.into()].map(|bytes| Desk::with_tables(bytes, nodes).network().unwrap().problem);
    assert_eq!(wide, plain);
}
