//! The HTML report in headless Chromium, where `visitor.js` and `explorer.js` use it as a person would.

use serde_json::{Value, json};

use crate::common::{AWKWARD_NAMES, Desk, TOWN, assert_says, in_project, outside_tool};

const BROWSERS: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1400,1000 \
                     --touch-events=enabled";

/// Chromium's sandbox does not start for root.
fn is_root(desk: &Desk) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::uid(&desk.path("").metadata().unwrap()) == 0;
    #[cfg(not(unix))]
    false
}

/// report.html with a script that uses it, and that knows one constant.
fn with_script(desk: &Desk, script: &str, (name, value): (&str, &str)) -> String {
    let watch = "<script>const errors = []; addEventListener('error', (event) => errors.push(event.message));</script>";
    let value = json!(value).to_string().replace('<', "\\u003c");
    let page = desk.read("report.html").replacen("<title>", &format!("{watch}<title>"), 1);
    format!("{page}<script>{{const {name} = {value};\n{script}}}</script>")
}

/// What the visitor saw in report.html, after searching for a node.
fn visit(desk: &Desk, wanted: &str) -> Option<Value> {
    seen_in(desk, &with_script(desk, include_str!("visitor.js"), ("wanted", wanted)))
}

/// `None` without a browser.
fn seen_in(desk: &Desk, page: &str) -> Option<Value> {
    let mut browser = outside_tool(&BROWSERS, "OPNET_REQUIRE_CHROMIUM")?;
    desk.write("visited.html", page);
    browser.args(FLAGS.split_whitespace()).args(is_root(desk).then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", desk.path("profile").display()));
    let output = browser.arg("--dump-dom").arg(desk.path("visited.html")).output().unwrap();
    let page = String::from_utf8(output.stdout).unwrap();
    let seen = page.split_once("<script id=\"seen\" type=\"application/json\">");
    let seen = seen.unwrap_or_else(|| panic!("the page did not run:\n{}", String::from_utf8_lossy(&output.stderr))).1;
    let seen: Value = serde_json::from_str(seen.split_once("</script>").unwrap().0).unwrap();
    assert_eq!((&seen["errors"], &seen["outsideReferences"]), (&json!([]), &json!(0)));
    Some(seen)
}

#[track_caller]
fn assert_pans_and_zooms(seen: &Value) {
    let near = |key: &str, expected: f64| (seen[key].as_f64().unwrap() - expected).abs() < 0.6;
    assert!(seen["wheelZoom"].as_f64().unwrap() > 1.5 && near("driftUnderWheel", 0.0), "{seen}");
    assert!(near("markGrowth", 0.0) && near("dragged", 40.0) && near("driftAfterReset", 0.0), "{seen}");
    assert_eq!(seen["viewsAgree"], true);
}

#[test]
fn the_report_shows_both_designs_and_keeps_names_as_text() {
    let desk = Desk::with_awkward_names();
    desk.ok(&format!("run {TOWN} --out 1991"));
    desk.ok(&format!("design {TOWN} --out best"));
    desk.ok(&format!("plot {TOWN} 1991 best -o report.html"));
    let Some(seen) = visit(&desk, AWKWARD_NAMES[3]) else { return };
    let [centre, site, _, found, _] = AWKWARD_NAMES;
    assert_eq!(seen["headings"], json!(["1991 method", "Optimal design"]));
    assert_eq!((&seen["sideBySide"], &seen["boldElements"]), (&json!(true), &json!(0)));
    assert_eq!(seen["labels"], json!(AWKWARD_NAMES));
    assert_eq!(seen["costs"], json!(["7.00", "0.00", "107.50", "114.50"]));
    assert_eq!(seen["centreTip"], format!("{centre}\nCentre"));
    assert_eq!(
        seen["concentratorTip"],
        format!("{site}\nConcentrator C01, serving 10 for 4 customers\nDemand 1\nRequired site")
    );
    assert_eq!(seen["halfwayTip"], format!("{centre} → {site}\nInterconnection\nFlow 10, length 2.5, cost 0.00"));
    assert_eq!(seen["foundTip"], format!("{found}\nDemand 3\nServed from C01 ({site})\nPath 5; 7.5 from the centre"));
    assert_pans_and_zooms(&seen);
}

#[test]
fn a_report_of_15000_nodes_stays_small_and_works() {
    let desk = Desk::new();
    desk.ok("generate --kind streets --nodes 15000 --arcs 24000 --demands 600 -o city.json");
    desk.ok("design city.json --gap 90% --time-limit 1 --plot report.html");
    assert!(desk.read("report.html").len() < 2_000_000);
    let Some(seen) = visit(&desk, "7500") else { return };
    assert!(seen["elements"].as_u64().unwrap() < 2000, "{seen}");
    assert!(seen["streetGrowth"].as_f64().unwrap() > 1.2, "{seen}");
    assert_says(seen["centreTip"].as_str().unwrap(), &["Centre"]);
    assert_says(seen["foundTip"].as_str().unwrap(), &["7500"]);
    assert_pans_and_zooms(&seen);
}

#[test]
fn the_report_answers_questions_by_keyboard_and_by_touch_on_a_narrow_screen() {
    let desk = Desk::new();
    desk.write("village.osm", std::fs::read(in_project("examples/village/village.osm")).unwrap());
    let rules =
        "--nmed 4 --size 32:900 --trench 45 --locvar 0.5 --max-drop 23.5 --gap 20% --out plan --plot report.html";
    let design = desk.json(&format!("design village.osm --cent -20,45.0019 {rules}"));
    let page =
        with_script(&desk, include_str!("explorer.js"), ("unserved", design["unserved"][0]["id"].as_str().unwrap()));
    // Chromium has no window this narrow.
    let phone = format!(
        r#"<iframe width="360" height="740" srcdoc="{}"></iframe>"#,
        page.replace('&', "&amp;").replace('"', "&quot;")
    );
    let Some(seen) = seen_in(&desk, &format!("<meta charset=\"utf-8\">{phone}")) else { return };
    let text =
        |pointer: &str| seen.pointer(pointer).and_then(Value::as_str).unwrap_or_else(|| panic!("{pointer}: {seen}"));

    assert_eq!((text("/title"), text("/miss/tally")), ("village.osm", "Nothing matches “Nowhere Lane”."));
    assert!(seen["partial"]["listed"].as_array().unwrap().len() > 3 && seen["partial"]["details"].is_null(), "{seen}");
    assert!(text("/third/tally").starts_with("3 of ") && text("/street/details").starts_with("High Street\nA street"));
    assert_says(text("/unserved/details"), &["Not served: it is"]);
    assert_says(text("/address/details"), &["\nHigh Street 4\n", "Served from C0", " m from the centre"]);
    assert_eq!(seen["tap"], json!({"details": text("/address/details"), "hasMoved": false, "hasTip": false}));
    assert_says(text("/area/details"), &["Concentrator C01, serving", " of 32 for "]);
    for key in [
        "/routeJoinsHomeAndCentre",
        "/markIsOnAHome",
        "/keysPan",
        "/keysShowDetails",
        "/area/isInView",
        "/creditIsBelowTheScale",
    ] {
        assert_eq!(seen.pointer(key), Some(&json!(true)), "{key}");
    }
    assert!(["pinch", "keysZoom"].iter().all(|&key| (seen[key].as_f64().unwrap() - 2.0).abs() < 0.01), "{seen}");
    assert_eq!([&seen["width"], &seen["brokenNumbers"], &seen["afterEscape"]], [&json!(360), &json!([]), &Value::Null]);
    assert!(seen["overflow"].as_i64().unwrap() <= 0, "{seen}");
    assert_eq!(seen["bill"].as_array().unwrap().len(), desk.read("plan/quantities.csv").lines().count());
}

#[test]
fn homes_are_found_in_a_plot_of_the_network_alone_and_at_a_shared_spot() {
    let desk = Desk::new();
    desk.write("streets.csv", "wkt\n\"LINESTRING (0 0, 100 0)\"\n");
    desk.write("homes.csv", "id,x,y,centre,demand\nOffice,0,0,yes,\nFlat 1,60,20,,1\nFlat 2,60,20,,1\n");
    desk.ok("plot streets.csv --nodes-file homes.csv --crs local -o report.html");
    let script = "search.value = wanted; search.dispatchEvent(new Event('change'));
        const [found, here] = [document.querySelector('.details p').textContent, thingAt(panels[0], view, 1).lines];
        const record = Object.assign(document.createElement('script'), { id: 'seen', type: 'application/json' });
        record.textContent = JSON.stringify({ found, here, errors, outsideReferences: 0 });
        document.body.append(record);";
    let Some(seen) = seen_in(&desk, &with_script(&desk, script, ("wanted", "flat 2"))) else { return };
    assert!(seen["found"].as_str().unwrap().starts_with("Flat 2\nDemand 1"), "{seen}");
    assert_says(&seen["here"], &["Flat 1", "Flat 2"]);
}
