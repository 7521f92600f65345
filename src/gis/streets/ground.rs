//! The ground that a finished network lies on, for comparing it with what another file has drawn.

use super::index::Tangent;
use crate::gis::geometry::{Bounds, Reprojection, Ruler, is_in_degrees};
use crate::model::{Crs, Point, Problem};

/// A drawing may stray by this many metres, as a change of system or of format rounds it.
const LEEWAY: f64 = 1.0;
/// On a plan with no unit, it is at most this share of the plan's extent.
const LEEWAY_OF_A_PLAN: f64 = 0.001;

pub(crate) struct Ground {
    pub(crate) crs: Crs,
    pub(crate) ruler: Ruler,
    /// In the unit of length.
    pub(crate) leeway: f64,
    /// The system that points last came from, and the way from there.
    latest: Option<(Crs, Option<Reprojection>)>,
}

impl Ground {
    pub(crate) fn of(problem: &Problem) -> Self {
        let own = Crs { is_geographic: problem.geometry.geographic, ..Crs::default() };
        let crs = problem.survey().map_or(own, |survey| survey.crs.clone());
        let bounds = Bounds::of(problem.geometry.points.iter().flatten().copied());
        let ruler = Ruler::new(&crs, bounds);
        let extent = bounds.filter(|_| ruler.unit().is_none()).map_or(f64::INFINITY, |it| it.low.distance(it.high));
        Self { leeway: ruler.metres(LEEWAY).min(LEEWAY_OF_A_PLAN * extent), crs, ruler, latest: None }
    }

    /// A file's points in the network's system; `None` if there is no way there. Where the file states no system, it
    /// is the network's, unless only degrees make sense.
    pub(crate) fn bring(&mut self, points: Vec<Point>, stated: Option<&Crs>) -> Option<Vec<Point>> {
        let is_projected = !self.crs.is_geographic && !self.crs.is_local();
        let degrees = (stated.is_none() && is_projected && points.iter().all(is_in_degrees)).then(Crs::wgs84);
        let Some(from) = stated.or(degrees.as_ref()).filter(|from| !from.is_local() && !self.crs.is_local()) else {
            return Some(points);
        };
        self.latest.take_if(|(known, _)| known != from);
        let (_, way) = self.latest.get_or_insert_with(|| (from.clone(), Reprojection::new(from, &self.crs).ok()));
        points.into_iter().map(|point| way.as_ref()?.apply(point)).collect()
    }

    /// The farthest that a corner of either shape is from the other. A shape is a line, or one point.
    pub(crate) fn apart(&self, one: &[Point], other: &[Point]) -> f64 {
        let off = |corner: &Point, line: &[Point]| {
            let around = Tangent::new(&self.ruler, *corner);
            let pieces = line.windows(2).map(|ends| around.foot([ends[0], ends[1]]).1);
            pieces.chain(line.first().map(|&end| self.ruler.length(*corner, end))).fold(f64::INFINITY, f64::min)
        };
        let farthest = |from: &[Point], to| from.iter().map(|corner| off(corner, to)).fold(0.0, f64::max);
        if one == other { 0.0 } else { farthest(one, other).max(farthest(other, one)) }
    }
}
