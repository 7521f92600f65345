//! The lines of all layers as one map, and that as nodes and arcs.

use rayon::prelude::*;

use super::ducts::{add_ducts, is_duct};
use crate::exchange::network::draft::Draft;
use crate::gis::geometry::Ruler;
use crate::gis::layers::{Graph, Layer, Line, Reading, VertexNames};
use crate::gis::options::Snap;
use crate::gis::streets::{Chain, Junctions, Level, Levels, Loose, StreetMap, Vertex};
use crate::message::{Message, Note, Setting, message};
use crate::model::{Decimal, Node, Point};
use crate::support::wording::counted;
use crate::table::cells::product;
use crate::{Error, Result};

/// Lengths are measured to a thousandth of their unit: in metres, to the millimetre.
pub(super) const LENGTH_PLACES: u32 = 3;
/// How near, in metres, the end of a line must be to another for them to join.
const JOIN_WITHIN: f64 = 0.01;
/// Lines that cross more than this many metres apart in height do not meet.
const CLEARANCE: f64 = 2.0;

pub(super) struct StreetPlan {
    pub(super) map: StreetMap,
    lines: Vec<Line>,
    /// `None` for drawn lines, each of whose vertices is a node.
    pub(super) names: Option<VertexNames>,
    /// The vertices that points may join near; empty if all are.
    pub(super) is_wanted: Vec<bool>,
    /// How near a line must run along another to be the same street, where lines are joined at all.
    pub(super) overlay: Option<f64>,
}

impl StreetPlan {
    pub(super) fn new(
        layers: &mut [Layer],
        ruler: &Ruler,
        skips_islands: bool,
        reading: &mut Reading<'_>,
    ) -> Result<Self> {
        let (options, is_osm) = (reading.map, layers[0].is_osm());
        let mut plan =
            Self { map: StreetMap::default(), lines: Vec::new(), names: None, is_wanted: Vec::new(), overlay: None };
        let mut levels = Levels { clearance: ruler.metres(CLEARANCE), ..Levels::default() };
        if let Some(Graph { map, names }) = layers[0].graph.take() {
            (plan.map, plan.names, plan.lines) = (map, Some(names), std::mem::take(&mut layers[0].lines));
            for layer in &*layers {
                let skipped = || layer.lines.iter().filter(|line| !is_osm || !is_duct(line));
                let (file, count, has_ducts) = (layer.path.display(), skipped().count(), skipped().any(is_duct));
                let used = if is_osm { "points and ducts" } else { "points" };
                let loss = if has_ducts { ", so its ducts go unused" } else { "" };
                let message = message!["{file}: skipped ", counted(count, "line"), ": only its {used} are used{loss}"];
                reading.findings.add_notes((count > 0).then_some(Note { message, is_warning: has_ducts }));
            }
        } else {
            plan.add_drawn_lines(layers, &mut levels)?;
        }
        let joins_ends = plan.names.is_none() && options.snap != Some(Snap::Vertex);
        let tolerance = options.join_within.map_or(ruler.metres(JOIN_WITHIN), Decimal::to_f64);
        if is_osm && layers.iter().flat_map(|layer| &layer.lines).any(is_duct) {
            plan.overlay = Some(tolerance);
            add_ducts((&mut plan.map, &mut plan.lines), layers, (ruler, tolerance), reading)?;
        } else if joins_ends {
            plan.overlay = Some(tolerance);
            let parted = plan.map.part_crossings(&levels)?;
            if parted > 0 {
                let count = counted(parted, "crossing");
                reading
                    .findings
                    .correct(format!("no junction is made at {count} of lines on different layers or heights"));
            }
            reading.findings.add_notes(notes_on_ends(&plan.map.join_ends(ruler, tolerance, &levels)?, ruler));
        } else if options.join_within.is_some() {
            return Err(Error::invalid(Setting::JOIN_WITHIN, "these streets join only at shared nodes"));
        }
        if is_osm || skips_islands {
            let share;
            (plan.is_wanted, share) = plan.map.largest_piece(ruler);
            reading.findings.sifting.piece_share = Some(share);
        }
        if is_osm {
            let is_in = |end: u32| plan.is_wanted[end as usize];
            let apart = plan.map.segments.iter().filter(|segment| !is_in(segment.ends[0]));
            let apart: Vec<f64> = apart.map(|&segment| plan.map.length_of(segment, ruler)).collect();
            if !apart.is_empty() {
                let note = format!(
                    "only the largest connected piece is used; {:.0} m of streets lie apart from it",
                    apart.iter().sum::<f64>()
                );
                reading.note(&layers[0].path, note);
            }
            plan.map.segments.retain(|segment| is_in(segment.ends[0]));
        }
        Ok(plan)
    }

    fn add_drawn_lines(&mut self, layers: &mut [Layer], levels: &mut Levels) -> Result<()> {
        let mut junctions = Junctions::default();
        let has_levels = layers.iter().flat_map(|it| &it.lines).any(|line| line.layer != 0 || !line.heights.is_empty());
        for layer in layers {
            let shapes = std::mem::take(&mut layer.shapes);
            for (at, line) in layer.lines.drain(..).enumerate() {
                let vertices: Vec<_> = shapes
                    .get(at)
                    .iter()
                    .map(|&point| junctions.vertex_at(point, &mut self.map))
                    .collect::<Result<_>>()?;
                vertices
                    .windows(2)
                    .try_for_each(|ends| self.map.add_segment([ends[0], ends[1]], self.lines.len() as u32))?;
                let level = |at: usize| Level { layer: line.layer, height: line.heights.get(at).copied() };
                let segments = (1..vertices.len()).filter(|&at| has_levels && vertices[at - 1] != vertices[at]);
                levels.of_segments.extend(segments.map(|at| [level(at - 1), level(at)]));
                self.lines.push(line);
            }
        }
        Ok(())
    }

    /// Adds the nodes and the arcs, given each point's vertex and whether it has a site cost or rule.
    /// Returns the node at each vertex that is one.
    pub(super) fn add_to(
        &mut self,
        draft: &mut Draft,
        points: impl Iterator<Item = (Vertex, bool)>,
        ruler: &Ruler,
    ) -> Result<Vec<Option<Node>>> {
        let count = self.map.vertices.len();
        let mut is_node = match &self.names {
            None => vec![true; count],
            Some(VertexNames::Osm(_)) => vec![false; count],
            Some(VertexNames::Nodes(names)) => (0..count).map(|vertex| vertex < names.len()).collect(),
        };
        let mut is_special = vec![false; count];
        for (vertex, has_own_terms) in points {
            is_node[vertex as usize] = true;
            is_special[vertex as usize] |= has_own_terms;
        }
        self.map.keep_neighbours(&is_special, &mut is_node);
        let chains = self.map.chains(&mut is_node);
        let mut nodes = vec![None; count];
        for (vertex, &point) in self.map.vertices.iter().enumerate().filter(|&(vertex, _)| is_node[vertex]) {
            nodes[vertex] = Some(draft.add_node().inspect(|&node| draft.place(node, point))?);
        }
        let lengths = self.lengths(&chains, ruler)?;
        for (chain, length) in chains.into_iter().zip(lengths) {
            let segments = &self.map.segments[chain];
            let ends = [segments[0].ends[0], segments[segments.len() - 1].ends[1]]
                .map(|end| nodes[end as usize].unwrap_or_default());
            let line = segments[0].line;
            draft.add_arc(
                ends,
                length,
                product(length, self.lines[line as usize].duct).ok_or(Error::Overflow("a duct's length"))?,
            )?;
            draft.add_trench_price(self.lines[line as usize].trench);
            draft.add_course(segments[1..].iter().map(|segment| self.map.vertices[segment.ends[0] as usize]), line);
        }
        draft.survey.get_or_insert_default().street_names = self.lines.drain(..).map(|line| line.name).collect();
        Ok(nodes)
    }

    /// The length of each chain: the sum of its segments', or its share of what its line states.
    fn lengths(&self, chains: &[Chain], ruler: &Ruler) -> Result<Vec<Decimal>> {
        let unit = libm::exp10(LENGTH_PLACES.into());
        let measure = |chain: &Chain| {
            self.map.segments[chain.clone()]
                .iter()
                .map(|&segment| (self.map.length_of(segment, ruler) * unit).round())
                .sum()
        };
        let measured: Vec<f64> = chains.par_iter().map(measure).collect();
        if measured.iter().any(|length| !length.is_finite()) {
            return Err(Error::invalid("geometry", "a street lies outside the area that its coordinate system covers"));
        }
        let line_of = |chain: &Chain| self.map.segments[chain.start].line as usize;
        // For each line, how much of its measure and of its stated length is left.
        let mut left = vec![(0_i128, None::<i128>); self.lines.len()];
        chains.iter().zip(&measured).for_each(|(chain, &length)| left[line_of(chain)].0 += length as i128);
        let share = |(chain, &length): (&Chain, &f64)| {
            let Some(stated) = self.lines[line_of(chain)].length else {
                return Ok(Decimal::new(length as i64, LENGTH_PLACES));
            };
            let (places, (measure, units)) = (stated.places().max(LENGTH_PLACES), &mut left[line_of(chain)]);
            let units = units.get_or_insert(stated.units(places).ok_or(Error::Overflow("a street's length"))?.into());
            let part =
                if length as i128 >= *measure { *units } else { (*units * length as i128 + *measure / 2) / *measure };
            (*measure, *units) = (*measure - length as i128, *units - part);
            Ok(Decimal::new(part as i64, places))
        };
        chains.iter().zip(&measured).map(share).collect()
    }
}

fn notes_on_ends(Loose { joined, near_misses }: &Loose, ruler: &Ruler) -> impl Iterator<Item = Message> + use<> {
    let joined =
        (*joined > 0).then(|| format!("joined {} to the line that each lies on", counted(*joined, "loose end")).into());
    let missed = near_misses.first().map(|&(Point { x, y }, _)| {
        let (count, widest) =
            (counted(near_misses.len(), "loose end"), near_misses.iter().map(|miss| miss.1).fold(0.0, f64::max));
        let enough = (widest * 100.0).floor() / 100.0 + 0.01;
        message![
            "left {count} within a metre of another line, the first at [{x}, {y}] and the widest gap ",
            ruler.show(widest),
            "; ",
            Setting::JOIN_WITHIN.number(format!("{enough:.2}")),
            " joins them"
        ]
    });
    joined.into_iter().chain(missed)
}
