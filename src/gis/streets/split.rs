//! Making a node at a position of a finished network.

use super::index::Tangent;
use super::lines::SAME_PLACE;
use crate::gis::geometry::Ruler;
use crate::model::{Arc, Course, Demand, Length, Node, Point, Problem};

/// The place of a network that is nearest to a position.
pub(crate) struct Spot {
    pub(crate) distance: f64,
    position: Point,
    point: Point,
    arc: usize,
    /// Which straight piece of the arc's shape it is on.
    piece: usize,
}

/// Among the arcs at nodes that are `wanted`. `None` if none has coordinates.
pub(crate) fn nearest_place(problem: &Problem, ruler: &Ruler, position: Point, wanted: &[bool]) -> Option<Spot> {
    let (around, mut best) = (Tangent::new(ruler, position), None::<Spot>);
    for (arc, street) in problem.arcs.iter().enumerate().filter(|(_, street)| wanted[street.from.index()]) {
        for (piece, ends) in problem.shape(arc, street.from).unwrap_or_default().windows(2).enumerate() {
            let (share, distance) = around.foot([ends[0], ends[1]]);
            if best.as_ref().is_none_or(|best| distance < best.distance) {
                best = Some(Spot { distance, position, point: ruler.between(ends[0], ends[1], share), arc, piece });
            }
        }
    }
    best.map(|spot| Spot { distance: ruler.length(position, spot.point), ..spot })
}

impl Spot {
    /// The node that is there, or else a new one called `name`. With a lead, that is at the position itself.
    pub(crate) fn into_node(self, problem: &mut Problem, ruler: &Ruler, name: &str, has_lead: bool) -> Node {
        if !has_lead || self.distance < SAME_PLACE {
            return self.on_the_street(problem, ruler, name);
        }
        let street = self.on_the_street(problem, ruler, &format!("{name} street"));
        let node = add_node(problem, name, self.position);
        let length = Length((self.distance * libm::exp10(problem.scale.length.into())).round() as i64);
        let count = problem.arcs.len();
        problem.arcs.push(Arc::new(street, node, length));
        problem.trench_prices.extend((!problem.trench_prices.is_empty()).then_some(None));
        let courses = &mut problem.survey_mut().courses;
        courses.extend((courses.len() == count).then_some(Course {
            ends: [street, node],
            bends: u32::MAX,
            street: u32::MAX,
        }));
        node
    }

    /// A new node divides the arc, whose length stays the same.
    fn on_the_street(&self, problem: &mut Problem, ruler: &Ruler, name: &str) -> Node {
        let old = problem.arcs[self.arc];
        let shape = problem.shape(self.arc, old.from).unwrap_or_default();
        let (before, after) = shape.split_at(self.piece + 1);
        let length = |points: &[Point]| points.windows(2).map(|ends| ruler.length(ends[0], ends[1])).sum::<f64>();
        let (near, far) = (length(&[before, &[self.point]].concat()), length(&[&[self.point], after].concat()));
        if near.min(far) < SAME_PLACE {
            return if near <= far { old.from } else { old.to };
        }
        let node = add_node(problem, name, self.point);
        let part = |whole: Length| Length(((whole.0 as f64 * near / (near + far)).round() as i64).min(whole.0));
        let (length, unpaid) = (part(old.length), old.unpaid_length());
        // Neither part may get more duct than it has length.
        let paid_length =
            Length(part(old.paid_length).0.clamp((length.0 - unpaid.0).max(0), length.0.min(old.paid_length.0)));
        let rest = Arc {
            from: node,
            length: Length(old.length.0 - length.0),
            paid_length: Length(old.paid_length.0 - paid_length.0),
            ..old
        };
        let count = problem.arcs.len();
        problem.arcs[self.arc] = Arc { to: node, length, paid_length, ..old };
        problem.arcs.push(rest);
        problem.trench_prices.extend(problem.trench_prices.get(self.arc).copied());
        let survey = problem.survey_mut();
        if survey.courses.len() == count {
            let street = survey.courses[self.arc].street;
            let [first, second] =
                [&before[1..], &after[..after.len() - 1]].map(|bends| survey.bends.push(bends.iter().copied()) as u32);
            survey.courses[self.arc] = Course { ends: [old.from, node], bends: first, street };
            survey.courses.push(Course { ends: [node, old.to], bends: second, street });
        }
        node
    }
}

fn add_node(problem: &mut Problem, name: &str, point: Point) -> Node {
    let node = Node::from_index(problem.node_count());
    if problem.names.is_empty() {
        problem.names = problem.nodes().map(|node| node.to_string()).collect();
    }
    problem.names.push(name.to_owned());
    problem.demands.push(Demand(0));
    problem.geometry.points.push(Some(point));
    if !problem.drops.is_empty() {
        problem.drops.push(Length(0));
    }
    let survey = problem.survey_mut();
    survey.is_named.resize(node.index(), true);
    survey.is_named.push(false);
    node
}
