//! SVG pictures, read by an XML parser.

use roxmltree::{Document, Node};

use crate::common::{AWKWARD_NAMES, Desk, TOWN, assert_says, in_project, rows, texts};

fn of_class<'a>(picture: &'a Document<'a>, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    picture.descendants().filter(move |node| node.attribute("class") == Some(class))
}

/// How often a path command stands in the paths of a class.
fn strokes(picture: &Document<'_>, class: &str, command: char) -> usize {
    of_class(picture, class).map(|path| path.attribute("d").unwrap().matches(command).count()).sum()
}

#[test]
fn a_picture_has_every_street_link_and_mark() {
    let desk = Desk::with_town();
    desk.ok(&format!("design {TOWN} --out out --plot town.svg"));
    let (svg, design) = (desk.read("town.svg"), rows(&desk.read("out/design.csv")));
    let (picture, town) = (Document::parse(&svg).unwrap(), desk.network().unwrap().problem);
    let count = |level| design.iter().filter(|row| row["level"] == level).count();
    assert_eq!(strokes(&picture, "streets", 'L'), town.arcs.len());
    assert_eq!(strokes(&picture, "local", 'L'), count("local"));
    assert_eq!(strokes(&picture, "interconnect", 'L'), count("interconnect"));
    assert_eq!(strokes(&picture, "demands", 'M'), town.demands.iter().filter(|demand| demand.0 > 0).count());
    assert_eq!(of_class(&picture, "concentrator").count(), count("concentrator"));
    assert_eq!(of_class(&picture, "centre").count(), 1);
    let colours =
        ["streets", "local", "interconnect"].map(|class| of_class(&picture, class).next()?.attribute("stroke"));
    assert!(colours[0] != colours[1] && colours[1] != colours[2]);
    assert_eq!(desk.ok(&format!("plot {TOWN} out")), svg);
}

#[test]
fn lines_widen_with_their_flow_and_the_legend_has_the_costs() {
    let svg = Desk::with_awkward_names().ok(&format!("design {TOWN} --plot -"));
    let picture = Document::parse(&svg).unwrap();
    let number = |text: &str| text.parse::<f64>().unwrap();
    let west_end = |path: Node<'_, '_>| number(path.attribute("d").unwrap()[1..].split(' ').next().unwrap());
    let mut links: Vec<_> = of_class(&picture, "local")
        .map(|path| (west_end(path), number(path.attribute("stroke-width").unwrap())))
        .collect();
    links.sort_by(|a, b| a.0.total_cmp(&b.0));
    // The flows fall from west to east: 9, 7, 4.
    assert!(links.len() == 3 && links[0].1 > links[1].1 && links[1].1 > links[2].1, "{links:?}");
    assert_says(
        texts(&svg).join("|"),
        &["proved optimal", "|Concentrators|1 of at most 1|7.00|", "|107.50|Total|114.50|"],
    );
}

#[test]
fn names_stay_text() {
    let shown = texts(&Desk::with_awkward_names().ok(&format!("design {TOWN} --plot -")));
    assert!(AWKWARD_NAMES.iter().all(|name| shown.iter().any(|text| text == name)), "{shown:?}");
    let with_bell = Desk::with_tables("from,to,length\nA\x07,B,1\n", "id,demand\nA\x07,\nB,1\n");
    assert!(texts(&with_bell.ok(&format!("plot {TOWN}"))).contains(&"A\u{fffd}".to_owned()));
}

#[test]
fn a_network_without_coordinates_always_gets_the_same_diagram() {
    let desk = Desk::new();
    desk.ok("generate --nodes 60 --arcs 90 --demands 12 -o PROBLEM");
    desk.ok("run PROBLEM --out 1991");
    desk.ok("design PROBLEM --out best");
    let svg = desk.ok("plot PROBLEM 1991/PRSOLUT best");
    assert_eq!(desk.ok("plot PROBLEM 1991/PRSOLUT best"), svg);
    assert_says(texts(&svg).join("|"), &["not to scale", "Optimal design"]);
    assert_eq!(of_class(&Document::parse(&svg).unwrap(), "map").count(), 2);
}

#[test]
fn a_design_on_a_random_network_is_drawn_with_few_crossings() {
    let desk = Desk::new();
    desk.ok("generate --nodes 100 --arcs 400 --demands 30 -o PROBLEM");
    let svg = desk.ok("run PROBLEM --nmed 0 --plot -");
    let (picture, mut lines) = (Document::parse(&svg).unwrap(), Vec::new());
    for stroke in of_class(&picture, "local").flat_map(|path| path.attribute("d").unwrap().split('M').skip(1)) {
        let numbers: Vec<f64> = stroke.split(['L', ' ']).map(|number| number.parse().unwrap()).collect();
        lines.extend(numbers.windows(4).step_by(2).map(<[f64]>::to_vec));
    }
    let side =
        |line: &[f64], at: &[f64]| (line[2] - line[0]) * (at[1] - line[1]) - (line[3] - line[1]) * (at[0] - line[0]);
    let parts = |a: &[f64], b: &[f64]| side(a, &b[..2]) * side(a, &b[2..]) < 0.0;
    let pairs = (0..lines.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let crossings = pairs.filter(|&(a, b)| parts(&lines[a], &lines[b]) && parts(&lines[b], &lines[a])).count();
    assert!(lines.len() >= 30 && crossings <= 5, "{crossings} crossings among {} links", lines.len());
}

#[test]
fn a_folder_of_the_1991_method_is_drawn_with_the_parameters_of_its_run() {
    let desk = Desk::new();
    desk.ok("generate --nodes 30 --arcs 45 --demands 8 -o PROBLEM");
    let drawn = texts(&desk.ok("run PROBLEM --nmed 2 --locvar 7 --out 1991 --plot -"));
    for line in ["plot 1991", "plot PROBLEM 1991", "plot PROBLEM 1991/PRSOLUT"] {
        assert_eq!(texts(&desk.ok(line)), drawn, "{line}");
    }
    assert_eq!(drawn[0], "1991 method");
    assert_eq!(desk.json("plot 1991 -o a.svg")["designs"][0]["cost"], desk.json("check 1991/PROBLEM 1991")["cost"]);
    assert_says(desk.refusal("plot 1991 --locvar 8"), &["PRSOLUT", "LSUP"]);
    desk.ok("design PROBLEM --out 1991");
    assert_ne!(texts(&desk.ok("plot 1991"))[0], "1991 method");
}

#[test]
fn the_smallest_networks_are_drawn_at_finite_positions() {
    for (streets, nodes) in [("", "A,,,"), ("A,B,0", "A,,1,1\nB,2,1,1"), ("A,A,3\nB,C,1", "A,1,5,0\nB,,5,9")] {
        let desk = Desk::with_tables(format!("from,to,length\n{streets}"), format!("id,demand,x,y\n{nodes}"));
        let svg = desk.ok(&format!("design {TOWN} --nmed 1 --plot -"));
        let picture = Document::parse(&svg).unwrap();
        let centre = of_class(&picture, "centre").next().unwrap().attribute("transform").unwrap();
        let mut position = centre.trim_start_matches("translate(").trim_end_matches(')').split(' ');
        assert!(position.all(|number| (1.0..1000.0).contains(&number.parse::<f64>().unwrap())), "{centre}");
    }
}

#[test]
fn a_picture_never_replaces_an_input_or_takes_a_false_name() {
    let desk = Desk::with_town();
    assert_says(desk.refusal(&format!("design {TOWN} --plot town.png")), &[".svg or .html"]);
    assert_says(desk.refusal(&format!("plot {TOWN} --to svg -o nodes.csv")), &["nodes.csv"]);
    assert!(desk.network().is_ok());
}

#[test]
fn the_manuals_picture_is_up_to_date() {
    let drawn = Desk::with_town().ok(&format!("design {TOWN} --plot -"));
    let kept = std::fs::read_to_string(in_project("docs/town.svg")).unwrap();
    let renewal = "opnet design examples/town/streets.csv --nodes-file examples/town/nodes.csv --plot docs/town.svg";
    assert!(texts(&drawn) == texts(&kept), "renew it with `{renewal}`");
}

#[test]
fn a_comparison_names_each_design_keeps_its_colours_and_marks_what_differs() {
    let desk = Desk::with_town();
    desk.ok(&format!("design {TOWN} --out three"));
    desk.ok(&format!("design {TOWN} --nmed 2 --out two"));
    let svg = desk.ok(&format!("plot {TOWN} three two/design.json"));
    let shown = texts(&svg).join("|");
    assert_says(
        &shown,
        &["Optimal design: three", "Optimal design: two", "10,632.12 more than the first", "Only here"],
    );
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(of_class(&picture, "differs").count() >= 2);
    let report = desk.ok(&format!("plot {TOWN} three two --to html"));
    let colours = |name: &str| {
        let rows = report.lines().filter(|line| line.contains(&format!("</button> {name}<")));
        rows.map(|row| row.split_once("background: ").unwrap().1[..7].to_owned()).collect::<Vec<_>>()
    };
    let kept: Vec<_> =
        ["Exchange", "Harbour", "Crossroads"].map(colours).into_iter().filter(|it| it.len() == 2).collect();
    assert!(!kept.is_empty() && kept.iter().all(|pair| pair[0] == pair[1]), "{kept:?}");
    assert_says(report, &["<h1>streets.csv</h1>"]);
}

#[test]
fn many_parameters_take_several_lines() {
    let sizes =
        "--size 100:1000 --size 200:1800 --size 400:3000 --size 8000:50000 --local-cable 100:1 --local-cable 8000:9";
    let shown = texts(&Desk::with_town().ok(&format!("design {TOWN} {sizes} --gap 50% --plot -")));
    assert!(
        shown.iter().all(|line| line.chars().count() < 140) && shown.iter().any(|it| it.ends_with("8000:9")),
        "{shown:?}"
    );
}
