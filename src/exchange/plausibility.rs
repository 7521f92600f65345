//! What a well-formed input may still have wrong, whatever its format and for either solver. It only ever warns.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::gis::geometry::{Bounds, Ruler};
use crate::gis::streets::Ground;
use crate::gis::streets::nearest_place;
use crate::message::{Message, Note, Setting, message};
use crate::model::{Length, Node, Point, Problem};
use crate::support::sets::Sets;
use crate::support::wording::{counted, quoted, sample};
use crate::table::findings::Sifting;

/// Two customers within this many metres are probably one.
const TWINS_WITHIN: f64 = 0.05;
/// A point is astray if it is so many times as far from the middle as those nearer are, and over a kilometre.
const STRAY_FACTOR: f64 = 20.0;
const SMALL_SHARE_OF_STREETS: f64 = 0.25;
const SMALL_PIECE: f64 = 0.8;
/// In an arc list, the streets of only so many nodes are searched for twins.
const SAMPLE_NODES: usize = 10_000;

/// `is_arc_list` says that its format leaves open whether an arc has a direction.
pub(super) fn of_network(problem: &Problem, sifting: Sifting, is_arc_list: bool) -> Vec<Note> {
    let ruler = Ground::of(problem).ruler;
    let mut notes = match problem.mapped_customers() {
        Some(customers) => {
            let (points, ids): (Vec<Point>, Vec<_>) = customers.map(|it| (it.point, &it.id)).unzip();
            of_customers(&points, |at| ids[at].as_str().into(), &ruler)
        }
        None => {
            let placed = problem.demanding_nodes().filter_map(|node| Some((problem.position(node)?, node)));
            let (points, nodes): (Vec<Point>, Vec<Node>) = placed.unzip();
            strays(&points, |at| problem.label(nodes[at]), &ruler).map(Note::warning).into_iter().collect()
        }
    };
    let one_way = sifting.one_way.unwrap_or_else(|| if is_arc_list { one_way_arcs(problem) } else { 0 });
    let directions = (one_way > 0).then(|| {
        let (count, effect) = (counted(one_way, "edge"), "and the shorter of two between the same nodes counts");
        format!(
            "it looks directed, but is read as undirected: cable may run either way along {count} or more, {effect}"
        )
        .into()
    });
    let others = [few_streets(sifting), small_piece(sifting), idle_ducts(problem, &ruler), directions];
    notes.extend(others.into_iter().flatten().map(Note::warning));
    notes
}

pub(super) fn of_customers<'a>(points: &[Point], name: impl Fn(usize) -> Cow<'a, str>, ruler: &Ruler) -> Vec<Note> {
    [twins(points, &name, ruler), strays(points, &name, ruler)].into_iter().flatten().map(Note::warning).collect()
}

fn twins<'a>(points: &[Point], name: impl Fn(usize) -> Cow<'a, str>, ruler: &Ruler) -> Option<Message> {
    let (bounds, [across, up]) = (Bounds::of(points.iter().copied())?, ruler.scales(points[0]));
    let unknown = (1e-6 * bounds.low.distance(bounds.high)).max(1e-9);
    let within = if ruler.unit().is_some() { ruler.metres(TWINS_WITHIN) } else { unknown };
    let (mut cells, mut pairs) = (FxHashMap::<[i64; 2], usize>::default(), Vec::new());
    for (at, point) in points.iter().enumerate() {
        // A cell is twice as wide as the tolerance, so a twin is in one of the four that meet nearest to the point.
        let [x, y] = [point.x * across, point.y * up].map(|value| value / (2.0 * within));
        let near = [[-0.5, -0.5], [-0.5, 0.5], [0.5, -0.5], [0.5, 0.5]].map(|[dx, dy]| [x + dx, y + dy]);
        let mut earlier = near.iter().filter_map(|cell| cells.get(&cell.map(|value| value.floor() as i64)));
        pairs.extend(earlier.find(|&&other| ruler.length(points[other], *point) <= within).map(|&other| [other, at]));
        cells.entry([x, y].map(|value| value.floor() as i64)).or_insert(at);
    }
    let ([first, second], count) = (pairs.first()?.map(|at| quoted(&name(at))), counted(pairs.len(), "customer"));
    Some(message!["{count} at the same place as another, such as {second} and {first}: a duplicate is served twice"])
}

fn strays<'a>(points: &[Point], name: impl Fn(usize) -> Cow<'a, str>, ruler: &Ruler) -> Option<Message> {
    let first = *points.first().filter(|_| points.len() >= 4)?;
    let median = |axis: fn(Point) -> f64| {
        let mut values: Vec<f64> = points.iter().map(|&point| axis(ruler.beside(point, first))).collect();
        *values.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1
    };
    let middle = Point { x: median(|point| point.x), y: median(|point| point.y) };
    let [across, up] = ruler.scales(middle);
    let offset = |point: Point| libm::hypot((point.x - middle.x) * across, (point.y - middle.y) * up);
    let mut offsets: Vec<(f64, usize)> =
        points.iter().map(|&point| offset(ruler.beside(point, middle))).zip(0..).collect();
    offsets.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let least = if ruler.unit().is_some() { ruler.metres(1000.0) } else { 0.0 };
    let is_gap =
        |&count: &usize| offsets[count].0 > 0.0 && offsets[count - 1].0 > least.max(STRAY_FACTOR * offsets[count].0);
    let count = (1..=points.len() / 4).rfind(is_gap)?;
    let (Point { x, y }, names) = (points[offsets[0].1], sample(offsets[..count].iter().map(|it| name(it.1))));
    let count = counted(count, "point");
    Some(message!["{count} far from all the others, the farthest at [{x}, {y}], as if misplaced: {names}"])
}

fn few_streets(Sifting { streets, by_filters, by_tags, .. }: Sifting) -> Option<Message> {
    let kept = streets.saturating_sub(by_filters + by_tags);
    let by = if by_filters >= by_tags { Setting::WHERE.into() } else { Message::from("OpenStreetMap's tags") };
    ((kept as f64) < SMALL_SHARE_OF_STREETS * streets as f64)
        .then(|| message!["only a small part of the streets is left by ", by, ": {kept} of {streets} lines"])
}

fn small_piece(sifting: Sifting) -> Option<Message> {
    let percent = 100.0 * sifting.piece_share.filter(|&share| share < SMALL_PIECE)?;
    let effect = "and all points are joined to it, however far";
    Some(message!["the largest connected piece is only a part of the streets, {percent:.0}% of their length, {effect}"])
}

/// The ducts on pieces of the streets that hold no demand, which no cable can therefore reach.
fn idle_ducts(problem: &Problem, ruler: &Ruler) -> Option<Message> {
    let ducts = || problem.arcs.iter().filter(|arc| arc.paid_length.0 > 0);
    ducts().next().and(problem.demanding_nodes().next())?;
    let (mut pieces, mut is_served) = (Sets::new(problem.node_count()), vec![false; problem.node_count()]);
    problem.arcs.iter().for_each(|arc| _ = pieces.join_all([arc.from.index(), arc.to.index()]));
    problem.demanding_nodes().for_each(|node| is_served[pieces.leader(node.index())] = true);
    let is_served: Vec<bool> = (0..is_served.len()).map(|node| is_served[pieces.leader(node)]).collect();
    let idle: Vec<_> = ducts().filter(|arc| !is_served[arc.from.index()]).collect();
    let piece = pieces.leader(idle.first()?.from.index());
    let mut degrees = FxHashMap::<Node, usize>::default();
    let ends = idle.iter().flat_map(|arc| [arc.from, arc.to]);
    ends.clone().for_each(|node| *degrees.entry(node).or_default() += 1);
    let loose = ends.filter(|node| degrees[node] == 1 && pieces.leader(node.index()) == piece).take(2);
    let gaps = loose.filter_map(|node| nearest_place(problem, ruler, problem.position(node)?, &is_served));
    let gap = gaps.map(|spot| spot.distance).reduce(f64::max).filter(|_| problem.mapped_customers().is_some());
    let remedy = gap.map(|gap| {
        let enough = format!("{:.2}", (gap * 100.0).floor() / 100.0 + 0.01);
        message![
            "; the ends of the first are up to ",
            ruler.show(gap),
            " from a street, and ",
            Setting::JOIN_WITHIN.number(enough),
            " joins those of a drawn line"
        ]
    });
    let length = idle.iter().fold(0_i64, |sum, arc| sum.saturating_add(arc.paid_length.0));
    let length = problem.scale.show_length(Length(length));
    Some(message!["ducts with a length of {length} go unused, as they meet no street that leads to a customer", remedy])
}

/// Where most streets are listed once for each direction, how many arcs have no equal the other way.
fn one_way_arcs(problem: &Problem) -> usize {
    let sampled =
        || problem.arcs.iter().filter(|arc| arc.from != arc.to && arc.from.min(arc.to).index() < SAMPLE_NODES);
    let lengths: FxHashMap<[Node; 2], Length> = sampled().map(|arc| ([arc.from, arc.to], arc.length)).collect();
    let back = |[from, to]: [Node; 2]| lengths.get(&[to, from]);
    // The two directions of a street may be measured apart.
    let is_equal = |ends, length: &Length| {
        back(ends).is_some_and(|back| back.0.abs_diff(length.0) <= length.0.unsigned_abs() / 1000)
    };
    let is_directed = 2 * lengths.keys().filter(|&&ends| back(ends).is_some()).count() > lengths.len();
    if is_directed { lengths.iter().filter(|&(&ends, length)| !is_equal(ends, length)).count() } else { 0 }
}
