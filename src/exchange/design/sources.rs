//! Where the parameters that a saved design was made with can be found.

use std::path::{Path, PathBuf};

use serde_json::value::RawValue;

use super::DESIGN_JSON;
use crate::exchange::formats::NetworkFormat;
use crate::exchange::json;
use crate::exchange::network::parameters::GivenParameters;
use crate::exchange::network::parsed::Network;
use crate::files;
use crate::gis::formats::geojson::scalar_text;
use crate::message::{Message, Setting, Value, message};
use crate::model::{Level, Parameter, Problem};
use crate::table::text;
use crate::thesis::rdwr::{Document, FileKind, Folder};

/// Those that a JSON design states.
pub(super) fn stated(json: &str) -> GivenParameters {
    let members = json::members(json).and_then(|members| json::members(members.get("parameters")?.get()));
    let (members, mut stated) = (members.unwrap_or_default(), GivenParameters::default());
    stated.centre = members.get("cent").map(|label| scalar_text(label).into_owned());
    for parameter in Parameter::ALL {
        // A value that cannot be the parameter's counts as not stated, and the design is then judged without it.
        let value = members.get(parameter.key()).and_then(|value| scalar_text(value).parse().ok());
        let _ = value.map(|value| parameter.set(value, &mut stated.values));
    }
    let more = members.get("more_cent").and_then(|list| serde_json::from_str::<Vec<&RawValue>>(list.get()).ok());
    stated.more_centres = more.into_iter().flatten().map(|label| scalar_text(label).into_owned()).collect();
    let sizes = |key: &str| {
        let sizes = members.get(key).map(|sizes| scalar_text(sizes)).unwrap_or_default();
        sizes.split_whitespace().filter_map(|size| size.parse().ok()).collect()
    };
    [stated.sizes, stated.local_cables, stated.interconnect_cables] =
        ["sizes", "local_cables", "interconnect_cables"].map(sizes);
    stated
}

/// The content of the file of this name in the same folder.
pub(super) fn file_beside(path: &Path, name: &str) -> Option<Vec<u8>> {
    files::read(&path.with_file_name(name)).ok().filter(|_| !files::is_standard_stream(path))
}

/// Another of the eight files, on the same tape or else in the same folder.
pub(super) fn one_of_eight_beside(path: &Path, kind: FileKind) -> Option<PathBuf> {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = Folder::recognise(path, &Default::default()).ok()?.or_else(|| Folder::open(parent).ok());
    let found = folder.filter(|_| !files::is_standard_stream(path))?.find(kind).ok()?;
    // A network that merely lies there is no part of the run.
    found.filter(|found| NetworkFormat::from_extension(found) != Some(NetworkFormat::Problem))
}

/// For a design that states none: those of the design.json and of the PROBLEM in its folder.
pub(super) fn beside(path: &Path, problem: &Problem) -> Vec<GivenParameters> {
    let of_design = file_beside(path, DESIGN_JSON).map(|bytes| stated(&text::decode(&bytes)));
    let of_problem = one_of_eight_beside(path, FileKind::Problem).and_then(|found| {
        let solved = Document::read(&found, Some(FileKind::Problem), &Default::default()).ok()?.into_problem().ok()?;
        // PROBLEM has only the centre's number.
        let centre = Some(problem.label(solved.parameters.centre).into_owned());
        Some(GivenParameters { centre, ..GivenParameters::of(&solved, false, Parameter::of_thesis()) })
    });
    of_design.into_iter().chain(of_problem).collect()
}

/// Those that the network's file gave, or that have been set since.
pub(super) fn of_network(network: &Network) -> GivenParameters {
    let given = Parameter::stated(&network.problem).filter(|parameter| !network.assumed.contains(parameter));
    GivenParameters {
        sizes: network.problem.sizes().to_vec(),
        local_cables: network.problem.cables(Level::Local).to_vec(),
        interconnect_cables: network.problem.cables(Level::Interconnect).to_vec(),
        ..GivenParameters::of(&network.problem, !network.centre_assumed, given)
    }
}

/// A note on the parameters that a design was made with, where they are not the problem's.
pub(super) fn differences(stated: &GivenParameters, problem: &Problem) -> Option<Message> {
    // A run's PROBLEM has lost the names that its design.json goes by, which is no difference.
    let is_another = |label: &String| problem.find(label).is_some_and(|node| !problem.is_centre(node));
    let are_others = stated.centres().any(is_another);
    let centre = stated.centres().filter(|_| are_others);
    let value = |label: String| if label.parse::<u32>().is_ok() { Value::Number(label) } else { Value::Name(label) };
    let centre = centre.map(|label| Setting::CENT.with(value(label.clone())));
    let number = |parameter: Parameter| {
        let then = parameter.given(&stated.values).filter(|&then| then != parameter.of(problem))?;
        Some(parameter.setting().number(then))
    };
    let settings: Vec<_> = centre.chain(Parameter::ALL.into_iter().filter_map(number)).collect();
    (!settings.is_empty())
        .then(|| message!["the design was made with other parameters: ", Message::join(settings, " ")])
}
