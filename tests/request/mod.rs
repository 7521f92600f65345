//! The library's requests, as a Rust program uses them.

use std::sync::{Arc, Mutex};

use opnet::Error;
use opnet::message::Value;
use opnet::request::*;
use serde_json::json;

use crate::common::{Desk, TOWN, assert_says, in_project};

fn town(desk: &Desk) -> Source {
    let mut source = Source::default();
    (source.input, source.nodes_files) = (Some(desk.path("streets.csv")), vec![desk.path("nodes.csv")]);
    source
}

#[test]
fn a_request_gives_what_its_command_prints() {
    let (desk, monitor) = (Desk::with_town(), Monitor::default());
    let mut design = DesignRequest::default();
    (design.source, design.out) = (town(&desk), Some(desk.path("plan")));
    let solved = design.run(&monitor).unwrap().answer;
    assert_eq!(solved.to_string(), desk.ok(&format!("design {TOWN}")));
    assert_eq!(serde_json::to_string(&solved).unwrap() + "\n", desk.ok(&format!("design {TOWN} --json")));

    let mut check = CheckRequest::default();
    (check.source, check.solution) = (town(&desk), design.out);
    assert_eq!(check.run(&monitor).unwrap().answer.to_string(), desk.ok(&format!("check {TOWN} plan")));

    let mut sweep = SweepRequest::default();
    sweep.source = town(&desk);
    sweep.set("max-concentrators", "1..2").unwrap();
    assert_eq!(sweep.run(&monitor).unwrap().answer.csv, desk.ok(&format!("sweep {TOWN} --nmed 1,2")));

    let mut locate = LocateRequest::default();
    locate.source = town(&desk);
    let located = serde_json::to_value(locate.run(&monitor).unwrap().answer).unwrap();
    assert_eq!(located["assignment"], desk.json(&format!("locate {TOWN}"))["assignment"]);
}

#[test]
fn a_request_with_no_output_writes_nothing_and_keeps_its_answer() {
    let mut extract = ExtractRequest::default();
    extract.input = Some(in_project("examples/matrix/truss.rsa"));
    assert!(matches!(extract.run(&Monitor::default()).unwrap().answer, Extracted::Records(all) if all.len() == 9));

    let generate: GenerateRequest =
        serde_json::from_value(json!({"kind": "streets", "nodes": 30, "demands": 4})).unwrap();
    assert_eq!(generate.run(&Monitor::default()).unwrap().answer.problem.geometry.points.len(), 30);
}

#[test]
fn every_setting_survives_serde_and_a_settings_file() {
    let text = r#"{
        "out": "/plan", "plot": ["/a.svg", "/b.html"], "time-limit": 0.5, "gap": 0.01, "threads": 2, "cent": "a \"b\"\n",
        "nmed": 3, "locfix": "1234567890.123456789", "locvar": 0.25, "intfix": 1, "intvar": 2, "cstins": 3, "drop-price": 4,
        "trench": 5, "reach": 6, "capacity": 7, "size": ["8:9", "10:0.5"], "input": "/map.gpkg:streets",
        "revenue": 8, "budget": 9, "cover": 0.9, "split": 32, "units": 2, "local-cable": ["12:1.5"], "interconnect-cable": ["24:2"],
        "nodes-file": ["-"], "column": ["demand=a=b", "site="], "sites": "listed", "from": "geopackage",
        "decimal-mark": "comma", "round-lengths": 2, "where": ["a!=b,c"], "join-within": 0.1, "max-drop": 30,
        "snap": "vertex", "skip-islands": true, "crs": "local", "layout": "wide", "reads": "/old.f", "bind": ["DEMI=IQ"],
        "data-set": "2", "blanks": "zero", "columns": "72", "encoding": "ebcdic-037", "records": "fb:80",
        "carriage-control": false, "floats": "ibm", "overpunch": true, "include": ["/headers"],
        "unit": ["8=/roads"], "arg": ["-v"], "answer": ["", "yes"], "entry": "GET(N=5)", "skip": ["PLOT"],
        "listing": "/listing", "printer": "7", "max-steps": 9, "byte-order": "big", "column-unit": "bytes",
        "kml": true, "start": "/old", "sites-from": "/old/design.gpkg:concentrators", "built": ["/one", "/two"], "leads": true,
        "trench-by": ["addr:city=a,b:2.5"]
    }"#;
    let all: serde_json::Value = serde_json::from_str(text).unwrap();
    let (desk, request) = (Desk::new(), serde_json::from_value::<DesignRequest>(all.clone()).unwrap());
    assert_eq!(serde_json::to_value(&request).unwrap(), all);
    desk.write("all.toml", request.to_toml());
    assert_eq!(serde_json::to_value(DesignRequest::load(&desk.path("all.toml")).unwrap()).unwrap(), all);

    let help = desk.ok("design --help");
    let flags = help.lines().filter_map(|line| line.trim_start().trim_start_matches("-o, ").strip_prefix("--"));
    let missing: Vec<_> =
        flags.filter_map(|rest| rest.split(' ').next()).filter(|&key| all.get(key).is_none()).collect();
    assert_eq!(missing, ["json", "settings"]);
}

#[test]
fn fields_that_are_set_directly_are_validated_as_text_is() {
    let refusal = |change: fn(&mut RunRequest)| {
        let mut request = RunRequest::default();
        change(&mut request);
        request.validate().unwrap_err().message().spelt(|mention| mention.key().to_uppercase())
    };
    assert_says(refusal(|it| it.search.threads = Some(0)), &["THREADS: ", "from 1 to 256"]);
    assert_says(refusal(|it| it.search.gap = Some(f64::NAN)), &["GAP: ", "fraction"]);
    assert_says(refusal(|it| it.source.map.max_drop = Some((-1).into())), &["MAX-DROP: ", "negative"]);
    assert_eq!(refusal(|it| it.search.gap = Some(0.5)), "GAP: it needs EXACT-LOCATION");
    assert_says(RunRequest::default().run(&Monitor::default()).unwrap_err(), &["input", "must be given"]);
    assert_says(serde_json::from_value::<RunRequest>(json!({"nmeds": 1})).unwrap_err(), &["nmeds: ", "\"nmed\""]);
}

#[test]
fn an_error_carries_the_setting_and_the_value_that_it_advises() {
    let desk = Desk::new();
    desk.write("streets.csv", "from,to,length\na,b,1\n");
    desk.write("nodes.csv", "id,demand,site\na,1,north\n");
    let mut request = DesignRequest::default();
    request.source = town(&desk);
    let error = request.run(&Monitor::default()).unwrap_err();
    let message = error.message();
    let mentions: Vec<_> = message.mentions().map(|mention| (mention.key(), mention.value().cloned())).collect();
    assert_eq!(mentions, [("column", Some(Value::Pair("site".into(), String::new())))]);
    assert!(matches!(&error, Error::Input(fault) if fault.cause.ends_with("pass --column site=")));
}

#[test]
fn the_monitor_hears_the_notes_before_the_search_and_can_stop_it() {
    let (desk, heard) = (Desk::with_town(), Arc::new(Mutex::new(Vec::new())));
    let (monitor, list) = (Monitor::default(), heard.clone());
    let interrupt = monitor.interrupt.clone();
    let monitor = monitor.on_event(move |event| match event {
        Event::Note(note) => list.lock().unwrap().push(note.clone()),
        Event::SearchBegan if !list.lock().unwrap().is_empty() => interrupt.raise(),
        _ => {}
    });
    let mut request = DesignRequest::default();
    (request.source, request.parameters.centre) = (town(&desk), Some("auto".into()));
    let outcome = request.run(&monitor).unwrap();
    assert_eq!(outcome.notes, *heard.lock().unwrap());
    assert_eq!(outcome.answer.best().unwrap().status, opnet::Status::Interrupted);
}
