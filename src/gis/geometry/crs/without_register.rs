//! What stands for the register in a build without the feature `maps`.

use crate::model::Point;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) code: u32,
    pub(super) proj: &'static str,
    pub(super) wkt: &'static str,
}

pub(super) fn look_up(_: u32) -> Option<Entry> {
    None
}

pub(super) fn all() -> impl Iterator<Item = Entry> {
    std::iter::empty()
}

pub(super) fn from_wkt(_: &str) -> Option<String> {
    None
}

pub(super) enum System {}

impl System {
    pub(super) fn parse(_: &str) -> Option<Self> {
        None
    }

    pub(super) fn metres_per_unit(&self) -> Option<f64> {
        match *self {}
    }

    pub(super) fn ellipsoid(&self) -> (f64, f64) {
        match *self {}
    }

    pub(super) fn carry(&self, _: Point, _: &Self) -> Option<Point> {
        match *self {}
    }
}
