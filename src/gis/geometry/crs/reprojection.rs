//! The way from one coordinate system to another.

use super::register::System;
use crate::message::Note;
use crate::model::{Crs, Point};

/// Nothing is done where the two systems are the same.
pub(crate) struct Reprojection {
    /// The source and the target, each with the degrees in its unit of angle.
    systems: Option<[(System, f64); 2]>,
    caution: Option<Note>,
}

impl Reprojection {
    pub(crate) fn new(from: &Crs, to: &Crs) -> Result<Self, String> {
        if from.is_same_as(to) {
            return Ok(Self { systems: None, caution: None });
        }
        let caution = caution(from, to);
        let degrees = Crs::wgs84().proj;
        let system = |crs: &Crs| {
            let proj = crs.proj.as_deref().or(degrees.as_deref().filter(|_| crs.is_geographic))?;
            Some((System::parse(proj)?, crs.degrees_per_unit.unwrap_or(1.0)))
        };
        match (system(from), system(to)) {
            (Some(source), Some(target)) => Ok(Self { systems: Some([source, target]), caution }),
            _ if from.is_geographic && to.is_geographic && from.degrees_per_unit == to.degrees_per_unit => {
                Ok(Self { systems: None, caution })
            }
            _ => Err(format!("there is no known way from {} to {}", from.name(), to.name())),
        }
    }

    pub(crate) fn changes_anything(&self) -> bool {
        self.systems.is_some()
    }

    /// What the user must know of its change of datum.
    pub(crate) fn caution(&self) -> Option<&Note> {
        self.caution.as_ref()
    }

    /// `None` for a point that one of the systems does not cover.
    pub(crate) fn apply(&self, point: Point) -> Option<Point> {
        let Some([(source, source_unit), (target, target_unit)]) = &self.systems else { return Some(point) };
        let Point { x, y } = source.carry(Point { x: point.x * source_unit, y: point.y * source_unit }, target)?;
        Some(Point { x: x / target_unit, y: y / target_unit })
    }
}

fn caution(from: &Crs, to: &Crs) -> Option<Note> {
    let remedy = "to be exact, give all layers in one system";
    if let Some(loose) = from.loose_datum.as_ref().or(to.loose_datum.as_ref()) {
        let doubt = "so none is applied, and positions may be hundreds of metres off";
        let warning = format!("no shift is known for the datum {loose}, {doubt}; {remedy}");
        return (from.loose_datum != to.loose_datum).then(|| Note::warning(warning));
    }
    let shifts = Some([from, to].map(shift)).filter(|[from, to]| from != to)?;
    Some(match shifts.into_iter().flatten().any(is_rough) {
        true => {
            Note::warning(format!("the datum has only a rough shift, so positions may be tens of metres off; {remedy}"))
        }
        false => format!("the datum is shifted without a grid, so positions may be some metres off; {remedy}").into(),
    })
}

/// A shift that is not stated to the centimetre is a mean over a country, or holds in only a part of the datum's area.
fn is_rough(shift: &str) -> bool {
    let has_centimetres = |value: &str| value.split_once('.').is_some_and(|(_, decimals)| decimals.len() > 1);
    match shift.strip_prefix("+towgs84=") {
        Some(values) => !values.split(',').take(3).any(has_centimetres),
        None => matches!(shift, "+datum=NAD27" | "+datum=carthage"),
    }
}

/// The word of its PROJ string that moves it away from WGS 84, if one does.
fn shift(crs: &Crs) -> Option<&str> {
    let moves = |word: &&str| match word.split_once('=') {
        Some(("+datum", name)) => !matches!(name, "WGS84" | "NAD83"),
        Some(("+towgs84", values)) => values.split(',').any(|value| value.parse().is_ok_and(|it: f64| it.abs() > 2.0)),
        _ => false,
    };
    crs.proj.as_deref()?.split_whitespace().find(moves)
}
