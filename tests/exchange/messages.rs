//! An error keeps the settings that it speaks of, and the released functions keep their kinds of error.

use std::fs;
use std::path::Path;

use opnet::Error;
use opnet::exchange::{
    ConvertOptions, SitingOptions, adjust_siting, convert, extract_records, read_problem, read_siting,
};
use opnet::fortran::Blanks;
use opnet::message::Value;

#[test]
fn a_fault_in_a_table_carries_the_setting_that_mends_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town.csv");
    fs::write(&path, "from,to,length\nMill,Quay,3\n").unwrap();
    fs::write(folder.path().join("town.nodes.csv"), "id,demand,site\nMill,1,north\n").unwrap();
    let message = read_problem(&path, &Default::default()).unwrap_err().message();
    let mentions: Vec<_> = message.mentions().map(|mention| (mention.key(), mention.value())).collect();
    assert_eq!(mentions, [("column", Some(&Value::Pair("site".into(), String::new())))]);
}

#[test]
fn options_that_clash_are_invalid() {
    let folder = tempfile::tempdir().unwrap();
    let matrix = folder.path().join("towns.csv");
    fs::write(&matrix, "town,Ash,Elm\nAsh,0,4\nElm,4,0\n").unwrap();
    let deck = Path::new("legacy-data/networks/network-4.problem");
    let (mut siting, mut converting) = (SitingOptions::default(), ConvertOptions::default());
    (siting.fixed_cost, siting.site_costs) = (Some(1.into()), Some(matrix.clone()));
    (converting.keep_titles, converting.reading.legacy.blanks) = (true, Some(Blanks::Zero));
    for (error, flag) in [
        (read_siting(&matrix, &siting).unwrap_err(), "--site-costs"),
        (adjust_siting(&mut Default::default(), &siting).unwrap_err(), "--site-costs"),
        (convert(deck, &folder.path().join("out.json"), &converting).unwrap_err(), "--to"),
        (extract_records(deck, &converting.reading.legacy, |_| Ok(())).unwrap_err(), "--blanks"),
    ] {
        assert!(matches!(&error, Error::Invalid { name, .. } if name == flag), "{error:?}");
    }
}
