//! TSPLIB's files of points in a plane. Each point is a client and a site.

use std::path::Path;

use super::matrix::distinct;
use crate::exchange::location::measured::Terms;
use crate::exchange::location::options::{Distances, SitingOptions};
use crate::gis::geometry::Bounds;
use crate::message::{Setting, message};
use crate::model::{NamedSitingProblem, Point, SitingProblem, Whole};
use crate::support::keyword::Keyword;
use crate::support::wording::quoted;
use crate::table::text;
use crate::{InputError, Place, Result};

pub(in crate::exchange) fn parse(
    path: &Path,
    text: &str,
    options: &SitingOptions,
) -> Result<(NamedSitingProblem, bool)> {
    let (mut dimension, mut kind, mut is_in_points) = (None, "EUC_2D", false);
    let (mut names, mut points, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    for (number, line) in
        text::lines(text).map(|(number, line)| (number, line.trim())).filter(|(_, line)| !line.is_empty())
    {
        let fault = |field: &str, cause: String| InputError::new(path, cause).at(Place::Line(number)).field(field);
        if line.starts_with(char::is_alphabetic) {
            let (key, value) = line
                .split_once([':', ' ', '\t'])
                .map_or((line, ""), |(key, value)| (key, value.trim_matches([':', ' ', '\t'])));
            is_in_points = key == "NODE_COORD_SECTION";
            match key {
                "DIMENSION" => {
                    let count: u64 =
                        value.parse().map_err(|_| fault(key, format!("{} is not a count", quoted(value))))?;
                    dimension = Some(SitingProblem::admit_points(count, count).map(|()| count)?);
                }
                "EDGE_WEIGHT_TYPE" if matches!(value, "EUC_2D" | "CEIL_2D") => kind = value,
                "EDGE_WEIGHT_TYPE" => {
                    return Err(fault(key, format!("{} is not read, only EUC_2D and CEIL_2D", quoted(value))).into());
                }
                _ if key.ends_with("_SECTION") && !is_in_points => {
                    notes.push(format!("{}: {} is not used", path.display(), quoted(key)).into())
                }
                _ => {}
            }
        } else if is_in_points {
            let coordinate = |word: &str| word.parse().ok().filter(|value: &f64| value.abs() < 1e12);
            let words: Vec<&str> = line.split_whitespace().collect();
            let point = if let [_, x, y] = words[..] { coordinate(x).zip(coordinate(y)) } else { None };
            let (x, y) =
                point.ok_or_else(|| fault("point", format!("{} is not a number and two coordinates", quoted(line))))?;
            names.push(words[0].to_owned());
            points.push(Point { x, y });
        }
    }
    if let Some(stated) = dimension.filter(|&stated| stated != points.len() as u64) {
        return Err(InputError::new(path, format!("it is {stated}, but the file has {} points", points.len()))
            .field("DIMENSION")
            .into());
    }
    let (rule, goes_up) =
        (options.distances.unwrap_or(Distances::Round), kind == "CEIL_2D" && options.distances.is_none());
    if options.distances.is_none() {
        let how = if goes_up { "up" } else { "to the nearest whole number" };
        let floor = Setting::DISTANCES.word(Distances::Floor.name());
        let note =
            message!["distances are rounded {how}, as {kind} says; published p-median optima mostly need ", floor];
        notes.push(note.into());
    }
    let terms = Terms { weights: vec![1.into(); points.len()], site_costs: vec![None; points.len()], notes };
    let longest = Bounds::of(points.iter().copied()).map_or(0.0, |bounds| bounds.low.distance(bounds.high));
    let places = terms.places(longest, rule.places(options));
    let whole = if goes_up { Whole::Up } else { rule.whole(places) };
    let named = terms.into_plane_problem(places, whole, [points.clone(), points])?.0;
    let labels = distinct("point", names)?;
    Ok((NamedSitingProblem { clients: labels.clone(), sites: labels, ..named }, false))
}
