//! Our tapes in the hands of the Hercules emulator's tools, and theirs in ours.

use crate::common::{Desk, EIGHT_FILES, assert_says, outside_tool};

/// What a tool prints, or `None` if it is not installed.
fn hercules(desk: &Desk, line: &str) -> Option<String> {
    let (tool, arguments) = line.split_once(' ').unwrap();
    let mut command = outside_tool(&[tool], "OPNET_REQUIRE_HERCULES")?;
    let output = command.args(arguments.split(' ')).current_dir(desk.path("")).output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{line}: {printed}");
    Some(printed)
}

#[test]
fn hetget_reads_back_each_of_the_eight_files() {
    let desk = Desk::with_network(6);
    desk.ok("run net --nmed 6 --out out");
    for (records, recfm) in [("fb", "F"), ("vb:800", "V"), ("v", "V")] {
        desk.ok(&format!("convert out run.aws --to-records {records}"));
        for (number, name) in (1..).zip(EIGHT_FILES) {
            let Some(printed) = hercules(&desk, &format!("hetget -a -s run.aws back {number}")) else { return };
            assert_says(printed, &[name, &format!("RECFM={recfm}")]);
            assert_eq!(desk.read("back"), desk.read(&format!("out/{name}")), "{records}, {name}");
        }
    }
}

#[test]
fn tapes_that_hercules_has_packed_or_initialised_are_read() {
    let desk = Desk::with_network(6);
    desk.ok("run net --nmed 6 --out out");
    desk.ok("convert out run.aws");
    for flags in ["-z", "-b", "-d -c 4096"] {
        let _ = std::fs::remove_file(desk.path("copy"));
        let Some(_) = hercules(&desk, &format!("hetupd {flags} run.aws copy")) else { return };
        assert_says(desk.ok("diff copy out"), &["No differences in 8 files"]);
    }
    hercules(&desk, "hetinit empty EMPTY1");
    desk.refuses("extract empty", &["holds no data set"]);
}
