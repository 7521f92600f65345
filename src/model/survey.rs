//! What a map says beyond its graph: the shapes and names of its streets, its customers, and its coordinate system.
//!
//! Writers and pictures use it; no solver does. A caller may have changed the problem since it was read, so nothing
//! here is trusted to fit it.

use std::sync::Arc as Shared;

use compact_str::CompactString;

use super::{Decimal, Length, Node, Point, Problem};

/// Lists of any lengths, end to end in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    ends: Vec<usize>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), ends: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Adds a list, and returns its index.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) -> usize {
        self.items.extend(list);
        self.ends.push(self.items.len());
        self.ends.len() - 1
    }

    /// The items of all the lists.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// A list; an empty one past the last.
    pub(crate) fn get(&self, index: usize) -> &[T] {
        let start = index.checked_sub(1).and_then(|before| self.ends.get(before)).copied().unwrap_or(0);
        self.ends.get(index).map_or(&[], |&end| &self.items[start..end])
    }
}

/// A coordinate system.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Crs {
    pub(crate) epsg: Option<u32>,
    /// Its definition as the file or the register gives it.
    pub(crate) wkt: Option<String>,
    /// Its definition as a PROJ string, where there is one.
    pub(crate) proj: Option<String>,
    pub(crate) is_geographic: bool,
    /// How long a unit of a projected system is, if that is known.
    pub(crate) metres_per_unit: Option<f64>,
}

/// The way that an arc takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Course {
    pub(crate) ends: [Node; 2],
    /// An index into [`Survey::bends`].
    pub(crate) bends: u32,
    /// An index into [`Survey::street_names`].
    pub(crate) street: u32,
}

/// A point of a map that has demand.
#[derive(Clone, Debug)]
pub(crate) struct Customer {
    pub(crate) id: CompactString,
    pub(crate) node: Node,
    pub(crate) point: Point,
    pub(crate) drop: Length,
    /// Its own demand, where it shares its node with others.
    pub(crate) demand: Option<Decimal>,
    /// An index into [`Attributes::rows`].
    pub(crate) attributes: u32,
}

/// A customer that is no part of the problem.
#[derive(Clone, Debug)]
pub(crate) struct Unserved {
    pub(crate) id: CompactString,
    pub(crate) point: Point,
    pub(crate) reason: String,
    pub(crate) attributes: u32,
}

/// The customers' own columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes {
    pub(crate) keys: Vec<String>,
    /// The cells that are not empty, each with the index of its key.
    pub(crate) rows: Lists<(u32, CompactString)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    pub(crate) crs: Crs,
    /// The symbol of the unit of length, if that is known.
    pub(crate) unit: Option<&'static str>,
    /// Whom anything made from this map must credit.
    pub(crate) attribution: Option<&'static str>,
    /// One for each arc.
    pub(crate) courses: Vec<Course>,
    pub(crate) bends: Lists<Point>,
    pub(crate) street_names: Vec<CompactString>,
    /// In the order of the input; `None` if the nodes themselves are the customers.
    pub(crate) customers: Option<Vec<Customer>>,
    pub(crate) unserved: Vec<Unserved>,
    pub(crate) attributes: Attributes,
    /// Whether each node's name is one that a person gave it; empty if all are.
    pub(crate) is_named: Vec<bool>,
}

/// A problem's survey, if it has one. It bears on no cost, so problems that differ only in it are equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Backdrop(Option<Shared<Survey>>);

impl PartialEq for Backdrop {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Problem {
    pub(crate) fn survey(&self) -> Option<&Survey> {
        self.backdrop.0.as_deref()
    }

    /// The survey, which is started if there is none.
    pub(crate) fn survey_mut(&mut self) -> &mut Survey {
        let crs = Crs { is_geographic: self.geometry.geographic, ..Crs::default() };
        Shared::make_mut(self.backdrop.0.get_or_insert_with(|| Survey { crs, ..Survey::default() }.into()))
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
