//! Where points join the streets.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::index::{Foot, SegmentIndex, Tangent};
use super::lines::{Cut, SAME_PLACE, StreetMap, Vertex};
use crate::Result;
use crate::gis::geometry::Ruler;
use crate::model::Point;

/// Where a point joins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Join {
    /// `None` for a point that is farther than it may be.
    pub(crate) vertex: Option<Vertex>,
    pub(crate) distance: f64,
}

/// A point's nearest place on the streets, before any is divided.
struct Landing {
    foot: Foot,
    place: Point,
    /// The vertex that is there already.
    vertex: Option<Vertex>,
    /// The same place on other lines that are drawn along this one.
    overlaid: Vec<Foot>,
}

impl StreetMap {
    /// Joins each point, which comes with the farthest that it may be, to the nearest vertex that `is_wanted`.
    pub(crate) fn join_to_vertices(&self, ruler: &Ruler, points: &[(Point, f64)], is_wanted: &[bool]) -> Vec<Join> {
        let wanted = (0..).zip(&self.vertices).filter(|&(vertex, _)| is_wanted.get(vertex as usize) != Some(&false));
        let tree =
            RTree::bulk_load(wanted.map(|(vertex, &point)| GeomWithData::new(ruler.in_space(point), vertex)).collect());
        let join = |&(point, farthest): &(Point, f64)| {
            let vertex: Option<Vertex> = tree.nearest_neighbor(ruler.in_space(point)).map(|entry| entry.data);
            let distance = vertex.map_or(f64::INFINITY, |vertex| ruler.length(point, self.vertices[vertex as usize]));
            Join { vertex: vertex.filter(|_| distance <= farthest), distance }
        };
        points.par_iter().map(join).collect()
    }

    /// Likewise to the nearest point of the nearest street, which is divided there. So is any line that runs along
    /// that street within `overlay`, such as a duct.
    pub(crate) fn join_to_streets(
        &mut self,
        ruler: &Ruler,
        points: &[(Point, f64)],
        is_wanted: &[bool],
        overlay: Option<f64>,
    ) -> Result<Vec<Join>> {
        let index = SegmentIndex::new(self, ruler, is_wanted);
        let land = |&(point, _): &(Point, f64)| self.landing(&index, ruler, point, overlay);
        let landings: Vec<Option<Landing>> = points.par_iter().map(land).collect();
        drop(index);
        let distance =
            |landing: &Option<Landing>| landing.as_ref().map_or(f64::INFINITY, |landing| landing.foot.distance);
        let mut joins: Vec<Join> =
            landings.iter().map(|landing| Join { vertex: None, distance: distance(landing) }).collect();

        let is_near = |(at, landing): &(usize, Landing)| landing.foot.distance <= points[*at].1;
        let mut near: Vec<(usize, Landing)> =
            landings.into_iter().enumerate().filter_map(|(at, landing)| Some((at, landing?))).filter(is_near).collect();
        near.par_sort_unstable_by(|(first, a), (second, b)| {
            a.foot.segment.cmp(&b.foot.segment).then(a.foot.share.total_cmp(&b.foot.share)).then(first.cmp(second))
        });
        let (mut cuts, mut latest) = (Vec::new(), None::<(u32, Vertex)>);
        for (at, Landing { foot: Foot { segment, share, .. }, place, vertex, overlaid }) in near {
            let is_here = |&(on, vertex): &(u32, Vertex)| {
                on == segment && Tangent::new(ruler, place).length([place, self.vertices[vertex as usize]]) < SAME_PLACE
            };
            let vertex = match vertex.or(latest.filter(is_here).map(|(_, vertex)| vertex)) {
                Some(vertex) => vertex,
                None => {
                    let vertex = self.add_vertex(place)?;
                    cuts.push(Cut { segment, share, vertex });
                    latest = Some((segment, vertex));
                    vertex
                }
            };
            cuts.extend(overlaid.into_iter().map(|Foot { segment, share, .. }| Cut { segment, share, vertex }));
            joins[at].vertex = Some(vertex);
        }
        self.cut(cuts);
        Ok(joins)
    }

    fn landing(&self, index: &SegmentIndex<'_>, ruler: &Ruler, point: Point, overlay: Option<f64>) -> Option<Landing> {
        let around = Tangent::new(ruler, point);
        let foot = index.nearest(&around)?;
        let ends = |foot: &Foot| self.ends_of(self.segments[foot.segment as usize]);
        let (street, vertex) = (ends(&foot), self.end_at(&around, foot.segment, foot.share));
        let place = vertex
            .map_or_else(|| ruler.between(street[0], street[1], foot.share), |vertex| self.vertices[vertex as usize]);
        let overlaid = overlay.map(|tolerance| {
            let there = Tangent::new(ruler, place);
            let mut feet = index.within(&there, tolerance.min(ruler.metres(0.01)).max(SAME_PLACE));
            let line = |foot: &Foot| self.segments[foot.segment as usize].line;
            feet.retain(|other| {
                line(other) != line(&foot)
                    && self.end_at(&there, other.segment, other.share).is_none()
                    && there.are_parallel(street, ends(other))
            });
            feet.shrink_to_fit();
            feet
        });
        let foot = Foot { distance: ruler.length(point, place), ..foot };
        Some(Landing { foot, place, vertex, overlaid: overlaid.unwrap_or_default() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Crs;

    /// Against the nearest of many points along every segment, at a latitude where a degree is far from square.
    #[test]
    fn points_join_the_nearest_place_and_no_street_changes_its_length() {
        let (mut random, ruler) = (fastrand::Rng::with_seed(11), Ruler::new(&Crs::wgs84(), None));
        for west in [24.0, 179.995] {
            let mut point = || {
                ruler.beside(Point { x: west + random.f64() * 0.01, y: 64.0 + random.f64() * 0.005 }, Point::default())
            };
            let mut map = StreetMap::default();
            for line in 0..12 {
                let ends = [point(), point()].map(|end| map.add_vertex(end).unwrap());
                map.add_segment(ends, line).unwrap();
            }
            let total =
                |map: &StreetMap| map.segments.iter().map(|&segment| map.length_of(segment, &ruler)).sum::<f64>();
            let streets: Vec<_> = map.segments.iter().map(|&segment| map.ends_of(segment)).collect();
            let (before, points) = (total(&map), Vec::from_iter((0..20).map(|_| (point(), f64::INFINITY))));
            let joins = map.join_to_streets(&ruler, &points, &[], None).unwrap();

            assert!((total(&map) - before).abs() < 0.01);
            for (&(home, _), join) in points.iter().zip(joins) {
                let along =
                    streets.iter().flat_map(|&[a, b]| (0..=400).map(move |step| (a, b, f64::from(step) / 400.0)));
                let sampled =
                    along.map(|(a, b, share)| ruler.length(home, ruler.between(a, b, share))).fold(f64::MAX, f64::min);
                assert!((sampled - 1.0..sampled + 0.01).contains(&join.distance), "{} {sampled}", join.distance);
                assert_eq!(ruler.length(home, map.vertices[join.vertex.unwrap() as usize]), join.distance);
            }
        }
    }
}
