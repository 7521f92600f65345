//! An error keeps the settings that it speaks of, and the released functions keep their kinds of error.

use std::fs;
use std::path::Path;

use opnet::Error;
use opnet::exchange::{
    ConvertOptions, DesignReadOptions, InspectOptions, ReadOptions, SitingOptions, adjust_siting, check_design,
    convert, extract, extract_records, inspect, read_design, read_problem, read_siting,
};
use opnet::fortran::{Blanks, Floats, Program};
use opnet::message::Value;
use opnet::rdwr::{self, Document};
use opnet::thesis::diff::{DiffOptions, diff};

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

#[test]
fn no_function_that_takes_options_gives_the_error_of_a_request() {
    let program = |text| Some(Program::parse("read.f".as_ref(), text).unwrap());
    let (formatted, unformatted) = (program("      READ(5,*) NNOS\n"), program("      READ(5) NNOS\n"));
    let misfits: [&dyn Fn(&mut rdwr::ReadOptions); 6] = [
        &|_| {},
        &|options| options.blanks = Some(Blanks::Zero),
        &|options| options.floats = Some(Floats::Ibm),
        &|options| options.data_set = Some("2".into()),
        &|options| options.bindings = vec![("NNOS".into(), "MISSING".into())],
        &|options| options.bindings = vec![("MISSING".into(), "NNOS".into())],
    ];
    let files = ["media/plain.txt", "media/unformatted-le.bin"].map(|name| Path::new("legacy-data").join(name));
    let network = read_problem(&files[0], &Default::default()).unwrap();
    let mut invalid = 0;
    for (path, misfit) in files.iter().flat_map(|path| misfits.map(|misfit| (path, misfit))) {
        for reads in [&None, &formatted, &unformatted] {
            let mut legacy = rdwr::ReadOptions::default();
            legacy.reads = reads.clone();
            misfit(&mut legacy);
            let (mut reading, mut inspecting) = (ReadOptions::default(), InspectOptions::default());
            let (mut comparing, mut judging) = (DiffOptions::default(), DesignReadOptions::default());
            for own in [&mut reading.legacy, &mut inspecting.legacy, &mut comparing.reading, &mut judging.legacy] {
                *own = legacy.clone();
            }
            let errors = [
                Document::read(path, None, &legacy).err(),
                read_problem(path, &reading).err(),
                inspect(path, &inspecting).unwrap().error,
                diff(path, path, &comparing).err(),
                read_design(path, &network, &judging).err(),
                check_design(path, &network, &judging).err(),
                extract_records(path, &legacy, |_| Ok(())).err(),
                reads.as_ref().and_then(|program| extract(path, program, &legacy).err()),
            ];
            assert!(!errors.iter().flatten().any(|error| matches!(error, Error::Settings { .. })), "{errors:#?}");
            invalid += errors.iter().flatten().filter(|error| matches!(error, Error::Invalid { .. })).count();
        }
    }
    assert!(invalid > 0);
}
