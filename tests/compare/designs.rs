//! Two designs, and the folders that hold them.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::compared;
use crate::common::{Desk, TOWN, assert_says, rows};

fn saved(desk: &Desk, folder: &str) -> Value {
    serde_json::from_str(&desk.read(&format!("{folder}/design.json"))).unwrap()
}

#[test]
fn no_change_to_a_design_is_passed_over() {
    let desk = Desk::with_town();
    desk.ok(&format!("design {TOWN} --out a"));
    desk.ok(&format!("design {TOWN} --out deep/b --time-limit 50"));
    assert_says(desk.ok("diff a deep/b"), &["settings.toml: the settings differ, which does not count"]);
    let changed = |change: &dyn Fn(&mut Value)| {
        let mut design = saved(&desk, "a");
        change(&mut design);
        desk.write("deep/b/design.json", design.to_string());
        compared(&desk, "a deep/b")["count"].clone()
    };
    for member in ["/cost", "/lower_bound", "/links/3/flow", "/assignment/0/path_length", "/quantities/local/length"] {
        assert_eq!(changed(&|design| *design.pointer_mut(member).unwrap() = json!(1)), 1, "{member}");
    }
    assert_eq!(changed(&|design| design["links"].as_array_mut().unwrap().reverse()), 0);
    assert_eq!(changed(&|design| design["iterations"] = json!(1)), 0);
}

#[test]
fn the_changes_are_told_in_a_planners_terms() {
    let desk = Desk::with_town();
    desk.ok(&format!("design {TOWN} --out a"));
    desk.ok(&format!("design {TOWN} --out b --nmed 2"));
    let (a, b) = (saved(&desk, "a"), saved(&desk, "b"));
    let changes = &compared(&desk, "a/design.json b/design.json")["reports"][0]["design"];
    let costs = changes["costs"].as_array().unwrap();
    assert_eq!(costs.last().unwrap(), &json!({"name": "total", "a": a["cost"].as_f64(), "b": b["cost"].as_f64()}));

    let sites = |design: &Value| {
        design["concentrators"].as_array().unwrap().iter().map(Value::to_string).collect::<BTreeSet<_>>()
    };
    let listed = |key: &str| changes[key].as_array().unwrap().iter().map(Value::to_string).collect::<BTreeSet<_>>();
    assert_eq!((listed("closed"), listed("opened")), (&sites(&a) - &sites(&b), &sites(&b) - &sites(&a)));
    let [before, after] = ["a", "b"].map(|folder| rows(&desk.read(&format!("{folder}/customers.csv"))));
    let is_moved = |old: &&std::collections::BTreeMap<String, String>| {
        after.iter().any(|new| new["node"] == old["node"] && new["concentrator"] != old["concentrator"])
    };
    assert_eq!(changes["moved"].as_array().unwrap().len(), before.iter().filter(is_moved).count());
    for cable in changes["cable"].as_array().unwrap() {
        let [own, other] =
            [&a, &b].map(|it| it["quantities"][cable["name"].as_str().unwrap()]["length"].as_f64().unwrap());
        assert!((own - cable["a"].as_f64().unwrap() + cable["b"].as_f64().unwrap() - other).abs() < 1e-6);
    }
    assert_says(
        desk.expect(1, "diff a b"),
        &["as designs", "Concentrators closed in B", "only in A", "another concentrator"],
    );
}

#[test]
fn a_concentrator_of_another_size_is_resized() {
    let desk = Desk::with_tables("from,to,length\nA,B,10\n", "id,demand\nA,0\nB,5\n");
    desk.ok(&format!("design {TOWN} --cent A --nmed 1 --intfix 9 --size 4:1 --size 8:2 --out a"));
    desk.ok(&format!("design {TOWN} --cent A --nmed 1 --intfix 9 --size 6:1 --size 8:2 --out b"));
    assert_says(desk.expect(1, "diff a b"), &["Concentrators resized (1): A from 8 to 6"]);
}
