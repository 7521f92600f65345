//! Designs that were made for another reading of their network's file: points at the nearest vertex, and no rounding.

use super::saved::SavedDesign;
use crate::exchange::formats::NetworkFormat;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parsed::Network;
use crate::exchange::network::read::read_problem;
use crate::gis::options::{MapOptions, Snap};
use crate::message::{Message, Setting, message};
use crate::{Result, files};

/// The verdict of `judge` for `network`, or else for the other reading, if the design is valid only there.
pub(super) fn in_either_reading(
    network: &Network,
    judge: impl Fn(&Network) -> Result<SavedDesign>,
) -> Result<SavedDesign> {
    let outcome = judge(network);
    if outcome.as_ref().is_ok_and(|saved| saved.verdict.is_valid()) {
        return outcome;
    }
    let fit = other_reading(network).and_then(|(other, note)| Some((judge(&other).ok()?, note)));
    let Some((mut saved, note)) = fit.filter(|(saved, _)| saved.verdict.is_valid()) else {
        return outcome.map(|mut saved| {
            let doubt = "if the design was made without this, it no longer fits and must be made again";
            saved.add_notes(network.corrections.iter().map(|note| message!["{doubt}: ", note.clone()]));
            saved
        });
    };
    let later = saved.take_notes();
    saved.add_notes([message![saved.file.display().to_string(), " ", note]]);
    saved.add_notes(later);
    Ok(saved)
}

fn other_reading(network: &Network) -> Option<(Network, Message)> {
    let (path, options) = network.origin.as_deref()?;
    let is_map = network.format == NetworkFormat::GeoJson && network.problem.mapped_customers().is_some();
    if !(network.noise.has_rounded || (is_map && options.map.snap.is_none()))
        || network.inputs.iter().any(|path| files::is_standard_stream(path))
    {
        return None;
    }
    let read = |options: &ReadOptions| {
        let mut again = read_problem(path, options).ok()?;
        again.set_parameters(&network.given).ok().map(|()| again)
    };
    // The file is no guide to a problem that the caller has changed.
    read(options).filter(|again| again.problem == network.problem)?;
    let map = MapOptions { snap: is_map.then(|| options.map.snap.unwrap_or(Snap::Vertex)), ..options.map.clone() };
    let note = match is_map {
        true => message![
            "was made with each point at its nearest vertex, as `",
            Setting::SNAP.word("vertex"),
            "` reads a map, so it is judged by that reading; ",
            "`opnet design` joins points to the nearest street, which gives truer lengths"
        ],
        false => "was made with all the decimals of the input, so it is judged without the rounding".into(),
    };
    Some((read(&ReadOptions { map, is_exact: true, ..options.clone() })?, note))
}
