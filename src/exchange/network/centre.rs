//! The centre by a name, by a position such as `26.95,60.53`, or as the best one.

use crate::gis::geometry::{Reprojection, is_in_degrees};
use crate::gis::streets::{Ground, nearest_place};
use crate::graph::{Streets, best_centre, reached_from};
use crate::message::{Message, Setting, Value, message};
use crate::model::{Crs, Node, Point, Problem};
use crate::support::wording::{escaped, quoted, sample};
use crate::table::text::canonical;
use crate::{Error, Result};

/// No centre or site is this many metres from its streets.
pub(super) const IMPLAUSIBLY_FAR: f64 = 10_000.0;

/// How a centre at a position joins the streets.
#[derive(Clone, Copy)]
pub(super) struct Placing {
    /// Beside others, it may be on any piece of the streets that has demand.
    pub(super) is_alone: bool,
    pub(super) has_lead: bool,
}

pub(super) fn is_position(label: &str) -> bool {
    parse(label).is_some()
}

/// Whether each node has a way to some demand, or to the first one.
pub(super) fn nodes_with_a_way(problem: &Problem, to_the_first: bool) -> Vec<bool> {
    let demands = problem.demanding_nodes().take(if to_the_first { 1 } else { usize::MAX });
    if problem.has_demand() { reached_from(&Streets::of(problem), demands) } else { vec![true; problem.node_count()] }
}

fn parse(text: &str) -> Option<Point> {
    let (x, y) = text.split_once(',')?;
    let [x, y] = [x, y].map(|number| number.trim().parse::<f64>().ok().filter(|number| number.abs() < 1e9));
    Some(Point { x: x?, y: y? })
}

/// The node at the nearest place from which the demands can be reached, and a note on it. A new one is called `label`.
fn node_at(problem: &mut Problem, position: Point, label: &str, placing: Placing) -> Result<(Node, Message)> {
    problem.validate()?;
    let (Ground { crs, ruler, leeway, .. }, wanted) =
        (Ground::of(problem), nodes_with_a_way(problem, placing.is_alone));
    // On a projected map, the numbers may be its own coordinates or a longitude and a latitude.
    let projection = Reprojection::new(&Crs::wgs84(), &crs).ok().filter(|_| !crs.is_geographic);
    let nearest = |typed: Point| {
        let projected = projection.as_ref().filter(|_| is_in_degrees(&typed)).and_then(|way| way.apply(typed));
        let readings = [Some(typed).filter(|typed| !crs.is_geographic || is_in_degrees(typed)), projected];
        let spots = readings.into_iter().flatten().filter_map(|point| nearest_place(problem, &ruler, point, &wanted));
        spots.min_by(|a, b| a.distance.total_cmp(&b.distance))
    };
    let is_plausible = |distance: f64| crs.is_local() || distance <= ruler.metres(IMPLAUSIBLY_FAR);
    match nearest(position) {
        Some(spot) if is_plausible(spot.distance) => {
            let (x, y) = label.split_once(',').unwrap_or_default();
            let (given, distance) =
                (Setting::CENT.with(Value::Position(x.into(), y.into())), ruler.show(spot.distance));
            let is_own =
                nearest_place(problem, &ruler, position, &wanted).is_some_and(|it| it.distance <= spot.distance);
            let doubt = projection.as_ref().and_then(Reprojection::caution).filter(|it| it.is_warning && !is_own);
            let doubt = doubt.map(|doubt| message!["; ", doubt.message.clone()]);
            let is_unpriced = spot.distance > leeway && problem.mapped_customers().is_some();
            let advice = is_unpriced.then(|| message!["; that line is not priced without ", Setting::LEADS.on()]);
            let note = match placing.has_lead {
                true => message![given, " has a lead of {distance} to the nearest street", doubt],
                false => {
                    message![given, " is {distance} from the nearest street, where the centre is put", advice, doubt]
                }
            };
            Ok((spot.into_node(problem, &ruler, label, placing.has_lead), note))
        }
        _ if nearest(position.swapped()).is_some_and(|spot| is_plausible(spot.distance)) => Err(Error::invalid(
            Setting::CENT,
            format!("{label} is far from the streets: its two numbers are swapped; the longitude comes first"),
        )),
        Some(spot) => Err(Error::invalid(
            Setting::CENT,
            format!("{label} is {} from the nearest street", ruler.show(spot.distance)),
        )),
        None if problem.geometry.points.is_empty() => {
            Err(Error::invalid(Setting::CENT, format!("{label} is a position, and the network has no coordinates")))
        }
        None => Err(Error::invalid(Setting::CENT, format!("{label} is not a longitude and a latitude"))),
    }
}

pub(super) fn find(problem: &Problem, label: &str) -> Option<Node> {
    problem.find(label).or_else(|| problem.find(&canonical(label)))
}

pub(super) fn find_centre(problem: &mut Problem, label: &str, placing: Placing) -> Result<(Node, Option<Message>)> {
    if let Some(node) = find(problem, label) {
        return Ok((node, None));
    }
    if label.eq_ignore_ascii_case("auto") {
        let centre = best_centre(problem)?;
        return Ok((
            centre,
            Some(message![Setting::CENT.word("auto"), " chose node ", escaped(&problem.label(centre))]),
        ));
    }
    if let Some(position) = parse(label) {
        return node_at(problem, position, label, placing).map(|(node, note)| (node, Some(note)));
    }
    let wanted = label.to_lowercase();
    let alike: Vec<&String> = problem.names.iter().filter(|name| name.to_lowercase().contains(&wanted)).collect();
    let hint = match (problem.names.is_empty(), alike.is_empty()) {
        (true, _) => format!("the nodes are 1..{}", problem.node_count()),
        (false, true) => format!("the nodes are {}", sample(&problem.names)),
        (false, false) => format!("did you mean {}?", sample(alike)),
    };
    Err(Error::invalid(Setting::CENT, format!("the network has no node {}; {hint}", quoted(label))))
}
