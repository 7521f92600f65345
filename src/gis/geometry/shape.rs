//! The geometry of one feature, reduced to what a network needs: lines, points, and the centroid of any area.

use crate::model::Point;

/// No coordinate system has larger numbers. Programs write such values for "no position".
const LARGEST_COORDINATE: f64 = 1e9;

#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub(crate) point: Point,
    pub(crate) height: Option<f64>,
}

impl Position {
    pub(crate) fn new(x: f64, y: f64, height: Option<f64>) -> Self {
        Self { point: Point { x, y }, height: height.filter(|height| height.abs() < LARGEST_COORDINATE) }
    }
}

#[derive(Default)]
pub(crate) struct Shape {
    pub(crate) lines: Vec<Vec<Point>>,
    /// For each line, the height of each of its points; none if one lacks it.
    pub(crate) heights: Vec<Vec<f64>>,
    pub(crate) points: Vec<Point>,
    area: Option<Area>,
}

/// Sums over rings, taken from the first corner so that large coordinates cost no precision.
struct Area {
    origin: Point,
    twice_area: f64,
    moment: Point,
    corners: usize,
    corner_sum: Point,
}

impl Shape {
    pub(crate) fn of_point(point: Point) -> Self {
        Self { points: vec![point], ..Self::default() }
    }

    pub(crate) fn add_line(&mut self, line: &[Position]) -> Result<(), String> {
        if line.len() < 2 {
            return Err("a line needs at least two positions".into());
        }
        self.lines.push(line.iter().map(|position| position.point).collect());
        self.heights.push(line.iter().map(|position| position.height).collect::<Option<_>>().unwrap_or_default());
        Ok(())
    }

    /// Adds an outer ring and any holes.
    pub(crate) fn add_polygon(&mut self, rings: &[Vec<Position>]) {
        for (at, ring) in rings.iter().enumerate() {
            self.add_ring(&ring.iter().map(|position| position.point).collect::<Vec<_>>(), at > 0);
        }
    }

    /// Its one line, which is empty if it has nothing at all; `None` for any other shape.
    #[cfg(feature = "maps")]
    pub(crate) fn into_line(mut self) -> Option<Vec<Point>> {
        let is_other = self.lines.len() > 1 || !self.points.is_empty() || self.centroid().is_some();
        (!is_other).then(|| self.lines.pop().unwrap_or_default())
    }

    /// Adds a polygon's ring, closed or not and in either direction.
    pub(crate) fn add_ring(&mut self, ring: &[Point], is_hole: bool) {
        let Some(&first) = ring.first() else { return };
        let ring = if ring.len() > 1 { ring.strip_suffix(&[first]).unwrap_or(ring) } else { ring };
        let zero = Point::default();
        let area = self.area.get_or_insert(Area {
            origin: first,
            twice_area: 0.0,
            moment: zero,
            corners: 0,
            corner_sum: zero,
        });
        let origin = area.origin;
        let corners = ring.iter().map(|corner| Point { x: corner.x - origin.x, y: corner.y - origin.y });
        let (mut twice_area, mut moment) = (0.0, zero);
        for (a, b) in corners.clone().zip(corners.cycle().skip(1)) {
            let cross = a.x * b.y - b.x * a.y;
            twice_area += cross;
            moment = Point { x: moment.x + (a.x + b.x) * cross, y: moment.y + (a.y + b.y) * cross };
            area.corner_sum = Point { x: area.corner_sum.x + a.x, y: area.corner_sum.y + a.y };
        }
        let sign = if is_hole { -twice_area.signum() } else { twice_area.signum() };
        area.twice_area += sign * twice_area;
        area.moment = Point { x: area.moment.x + sign * moment.x, y: area.moment.y + sign * moment.y };
        area.corners += ring.len();
    }

    /// The centroid of its polygons, and whether they are sound. Rings that enclose nothing, or that cross themselves
    /// so that the centroid falls far off, give the mean of their corners.
    pub(crate) fn centroid(&self) -> Option<(Point, bool)> {
        let Area { origin, twice_area, moment, corners, corner_sum } = *self.area.as_ref()?;
        let mean = Point { x: corner_sum.x / corners as f64, y: corner_sum.y / corners as f64 };
        let centroid = Point { x: moment.x / (3.0 * twice_area), y: moment.y / (3.0 * twice_area) };
        let span = mean.distance(Point::default());
        let is_sound = twice_area > 1e-9 * span * span && centroid.distance(mean) < 100.0 * span.max(twice_area.sqrt());
        let offset = if is_sound { centroid } else { mean };
        let [x, y] = [origin.x + offset.x, origin.y + offset.y].map(|value| (value * 1e9).round() / 1e9);
        Some((Point { x, y }, is_sound))
    }

    /// What its polygons enclose, in the square of its coordinates' unit.
    #[cfg_attr(not(feature = "maps"), allow(dead_code))]
    pub(crate) fn area(&self) -> f64 {
        self.area.as_ref().map_or(0.0, |area| area.twice_area / 2.0)
    }

    /// Its positions, the centroid among them.
    pub(crate) fn positions(&self) -> impl Iterator<Item = Point> {
        self.lines.iter().flatten().chain(&self.points).copied().chain(self.centroid().map(|(point, _)| point))
    }

    /// Refuses a position that is no number, or absurdly large.
    pub(crate) fn validate(&self) -> Result<(), String> {
        let is_sane = |point: &Point| point.x.abs() < LARGEST_COORDINATE && point.y.abs() < LARGEST_COORDINATE;
        self.positions()
            .find(|point| !is_sane(point))
            .map_or(Ok(()), |Point { x, y }| Err(format!("[{x:e}, {y:e}] is no position")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_moves_the_centroid_whichever_way_the_rings_run() {
        let square = |left: f64, size: f64| {
            [(0.0, 0.0), (size, 0.0), (size, 4.0), (0.0, 4.0)].map(|(x, y)| Point { x: left + x, y })
        };
        for is_reversed in [false, true] {
            let (mut shape, mut hole) = (Shape::default(), square(100.0, 2.0));
            if is_reversed {
                hole.reverse();
            }
            shape.add_ring(&square(100.0, 8.0), false);
            shape.add_ring(&hole, true);
            assert_eq!(shape.centroid(), Some((Point { x: 105.0, y: 2.0 }, true)));
        }
    }

    #[test]
    fn a_bow_tie_falls_back_on_its_corners() {
        let mut shape = Shape::default();
        shape.add_ring(&[(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)].map(|(x, y)| Point { x, y }), false);
        assert_eq!(shape.centroid(), Some((Point { x: 1.0, y: 1.0 }, false)));
    }
}
