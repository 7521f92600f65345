//! A problem's nodes, streets and customers as its survey shows them.
//!
//! A caller may have changed the problem since it was read, so the survey is not trusted to fit it.

use super::{Course, Crs, Customer, Node, Point, Problem, Survey};

impl Problem {
    pub(crate) fn survey(&self) -> Option<&Survey> {
        self.backdrop.survey()
    }

    /// The survey, which is started if there is none.
    pub(crate) fn survey_mut(&mut self) -> &mut Survey {
        let crs = Crs { is_geographic: self.geometry.geographic, ..Crs::default() };
        self.backdrop.survey_mut(crs)
    }

    pub(crate) fn position(&self, node: Node) -> Option<Point> {
        self.geometry.points.get(node.index()).copied().flatten()
    }

    fn course(&self, arc: usize) -> Option<(&Survey, &Course)> {
        let (survey, street) = self.survey().zip(self.arcs.get(arc))?;
        Some((survey, survey.courses.get(arc).filter(|course| course.ends == [street.from, street.to])?))
    }

    /// Where an arc turns, in order from its `from` to its `to`.
    pub(crate) fn bends(&self, arc: usize) -> &[Point] {
        self.course(arc).map_or(&[], |(survey, course)| survey.bends.get(course.bends as usize))
    }

    /// An arc's whole shape, from its end at `start`; `None` unless both ends have coordinates.
    pub(crate) fn shape(&self, arc: usize, start: Node) -> Option<Vec<Point>> {
        let street = self.arcs.get(arc)?;
        let mut shape = [&[self.position(street.from)?], self.bends(arc), &[self.position(street.to)?]].concat();
        if start != street.from {
            shape.reverse();
        }
        Some(shape)
    }

    pub(crate) fn street_name(&self, arc: usize) -> &str {
        self.course(arc)
            .and_then(|(survey, course)| survey.street_names.get(course.street as usize))
            .map_or("", |name| name)
    }

    /// The customers of a map that still have a node with demand.
    pub(crate) fn mapped_customers(&self) -> Option<impl Iterator<Item = &Customer>> {
        let is_current =
            |customer: &&Customer| self.demands.get(customer.node.index()).is_some_and(|demand| demand.0 > 0);
        Some(self.survey()?.customers.as_ref()?.iter().filter(is_current))
    }

    /// Whether a node's label is worth showing to a person.
    pub(crate) fn is_named(&self, node: Node) -> bool {
        self.survey().and_then(|survey| survey.is_named.get(node.index())).is_none_or(|&is_named| is_named)
    }
}
