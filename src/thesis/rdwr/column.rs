//! A field while it is being read: its values are checked, and its decimal places grow as they need to.

use std::ops::RangeInclusive;

use super::document::{NO_ARC, Values};
use super::schema::{Shape, Spec, Unit};
use super::{Document, Field, FileKind, Section};
use crate::fortran::Number;
use crate::message::{Message, Setting, message};
use crate::model::{MAX_DENSE_NODES, MAX_NODES, Scale};
use crate::{Error, Result};

const MAX_PLACES: u32 = 18;
/// More places than this are taken on only when a value needs them.
const MAX_EXPECTED_PLACES: u32 = 6;
const TOO_LONG: &str = "has too many digits to keep exactly (the limit is 18, with the decimals of its field)";

pub(super) struct Column {
    pub(super) spec: &'static Spec,
    pub(super) shape: Shape,
    pub(super) count: usize,
    pub(super) places: u32,
    pub(super) values: Vec<i64>,
    /// The record that it begins in, and whether any of its values was a real of an unformatted record.
    pub(super) record: usize,
    pub(super) has_reals: bool,
    bounds: RangeInclusive<i64>,
    /// The places that a stated scale allows.
    stated: Option<u32>,
}

impl Column {
    /// The next column of a section, given those before it.
    pub(super) fn after(earlier: &[Self], spec: &'static Spec, shape: Shape, stated: Option<Scale>) -> Self {
        let scalar = |name: &str| earlier.iter().find(|column| column.spec.name == name)?.values.first().copied();
        let nodes = scalar("NNOS").unwrap_or(0);
        let bounds = match spec.unit {
            Unit::Count(least, most) => least as i64..=most as i64,
            Unit::Node => 1..=nodes,
            Unit::NodeOrNone => 0..=nodes,
            Unit::ForeignNode => 1..=MAX_NODES as i64,
            _ => 0..=NO_ARC - 1,
        };
        let count = shape.counter().and_then(scalar).unwrap_or(1) as usize;
        let stated = stated.and_then(|scale| spec.unit.places(scale));
        Self { spec, shape, count, places: 0, values: Vec::new(), record: 0, has_reals: false, bounds, stated }
    }

    pub(super) fn bounds(&self) -> RangeInclusive<i64> {
        self.bounds.clone()
    }

    /// The name of the value that comes next.
    pub(super) fn label(&self) -> String {
        self.shape.label(self.spec.name, self.count, self.values.len())
    }

    pub(super) fn next_is_diagonal(&self) -> bool {
        self.values.len().is_multiple_of(self.count + 1)
    }

    fn takes_decimals(&self) -> bool {
        self.spec.unit.is_quantity() || self.spec.unit == Unit::Seconds
    }

    /// Makes room for the decimals that the next values are likely to have.
    pub(super) fn expect_places(&mut self, places: u32) {
        if self.takes_decimals() && places > self.places && places <= self.stated.unwrap_or(MAX_EXPECTED_PLACES) {
            self.rescale(places);
        }
    }

    pub(super) fn push(&mut self, number: &Number) -> std::result::Result<(), Message> {
        let places = number.places();
        let fault = if number.is_negative() {
            "is negative".into()
        } else if places > 0 && !self.takes_decimals() {
            "is not a whole number".into()
        } else if let Some(stated) = self.stated.filter(|&stated| places > stated) {
            message!["has {places} decimal places, but the stated scale keeps {stated}; it will not be rounded"]
        } else if places > self.places && (places > MAX_PLACES || !self.rescale(places)) {
            self.too_long()
        } else if let Some(units) = number.units(self.places).filter(|units| self.bounds.contains(units)) {
            self.values.push(units);
            return Ok(());
        } else {
            self.out_of_range(number)
        };
        Err(message!["{number} ", fault])
    }

    fn out_of_range(&self, number: &Number) -> Message {
        let most = self.bounds.end();
        match self.spec.unit {
            Unit::Count(..) if number.is_zero() => "is too few: there must be at least one node".into(),
            Unit::Count(_, MAX_DENSE_NODES) => {
                message!["is past the limit of {most} nodes: the 1991 method's files grow with the square of that"]
            }
            Unit::Count(..) => message!["is past the limit of {most}"],
            Unit::Node | Unit::NodeOrNone | Unit::ForeignNode => message!["is not a node: the range is 1..{most}"],
            _ => self.too_long(),
        }
    }

    fn too_long(&self) -> Message {
        let remedy = || message!["; ", Setting::ROUND_LENGTHS, " rounds a network's lengths"];
        message![TOO_LONG, (self.spec.unit == Unit::Length).then(remedy)]
    }

    /// Changes the places if every value can follow.
    fn rescale(&mut self, places: u32) -> bool {
        let Some(factor) = 10_i64.checked_pow(places.abs_diff(self.places)) else { return false };
        let is_finer = places > self.places;
        if is_finer && self.values.iter().any(|&value| value != NO_ARC && value > (NO_ARC - 1) / factor) {
            return false;
        }
        for value in self.values.iter_mut().filter(|value| **value != NO_ARC) {
            *value = if is_finer { *value * factor } else { *value / factor };
        }
        self.places = places;
        true
    }

    /// The fewest places that hold every value.
    fn needed_places(&self) -> u32 {
        let holds = |places: u32| {
            let factor = 10_i64.checked_pow(self.places - places).unwrap_or(i64::MAX);
            self.values.iter().all(|&value| value == NO_ARC || value % factor == 0)
        };
        (0..self.places).find(|&places| holds(places)).unwrap_or(self.places)
    }
}

/// Puts all the columns on the coarsest scale that holds them and is at least as fine as `least`.
pub(super) fn assemble(kind: FileKind, sections: Vec<Vec<Column>>, least: Scale) -> Result<Document<'static>> {
    let needed = |unit: Unit| {
        let columns = sections.iter().flatten().filter(|column| column.spec.unit == unit);
        columns.map(Column::needed_places).max().unwrap_or(0)
    };
    let (length, demand) = (needed(Unit::Length).max(least.length), needed(Unit::Demand).max(least.demand));
    let by_prices = (needed(Unit::FixedPrice) + length).max(needed(Unit::VariablePrice) + length + demand);
    let scale = Scale::new(length, demand, needed(Unit::Cost).max(least.cost).max(by_prices));
    scale.validate()?;
    let field = |mut column: Column| {
        let places = column.spec.unit.places(scale).unwrap_or(column.places);
        if places != column.places && !column.rescale(places) {
            return Err(Error::invalid(column.spec.name, format!("a value {TOO_LONG}")));
        }
        let Column { spec, shape, count, values, .. } = column;
        Ok(Field { spec, shape, count, places, values: Values::Owned(values) })
    };
    let section = |columns: Vec<Column>| Ok(Section { fields: columns.into_iter().map(field).collect::<Result<_>>()? });
    Ok(Document {
        kind,
        scale,
        titles: Vec::new(),
        is_foreign: false,
        lacking: Vec::new(),
        sections: sections.into_iter().map(section).collect::<Result<_>>()?,
    })
}
