//! A design's links, concentrators and customers as tables in memory, each row with its shape.

use super::customers::CUSTOMER_KEYS;
use super::handover::Handover;
use super::rows::KEYS;
use crate::Result;
use crate::check::CheckedDesign;
use crate::model::{Crs, Point, PricedLink, Problem};
use crate::table::records::Value;

pub(crate) struct Table<'a> {
    pub(crate) columns: Vec<(&'static str, Vec<Value<'a>>)>,
    /// A line or a point for each row; `None` unless all have one.
    pub(crate) shapes: Option<Vec<Vec<Point>>>,
}

impl<'a> Table<'a> {
    fn new<const N: usize>(
        keys: [&'static str; N],
        is_mappable: bool,
        rows: impl Iterator<Item = ([Value<'a>; N], Option<Vec<Point>>)>,
    ) -> Self {
        let (rows, shapes): (Vec<_>, Vec<_>) = rows.unzip();
        let column = |(at, key)| (key, rows.iter().map(|row| row[at]).collect());
        Self {
            columns: keys.into_iter().enumerate().map(column).collect(),
            shapes: shapes.into_iter().collect::<Option<_>>().filter(|_| is_mappable),
        }
    }
}

impl Handover<'_> {
    pub(crate) fn link_table(&self) -> Table<'_> {
        let row = |link: &PricedLink| (self.checked.link_values(link), self.problem.shape(link.arc, link.link.from));
        let mut table = Table::new(KEYS, self.checked.is_mappable(), self.links.iter().map(row));
        let cables = (0..self.links.len()).filter_map(|link| self.cables_cell(Some(link)));
        table.columns.extend(self.cables_key().map(|key| (key, cables.collect())));
        table
    }
}

impl<'a> CheckedDesign<'a> {
    pub(crate) fn site_table(&self) -> Table<'a> {
        let rows = self.sized_concentrators().into_iter().map(|concentrator| {
            let [_, _, _, load, node, _, cost, size, _] = self.concentrator_values(&concentrator);
            ([node, load, cost, size], self.problem.position(concentrator.tree.root).map(|point| vec![point]))
        });
        Table::new(["node", "load", "cost", "size"], self.is_mappable(), rows)
    }

    /// The customers that are served.
    pub(crate) fn assignment_table(&self) -> Result<Table<'a>> {
        let handover = Handover::new(self)?;
        let rows = handover
            .services
            .iter()
            .map(|service| (handover.values(service), handover.position(service).map(|point| vec![point])));
        Ok(Table::new(CUSTOMER_KEYS, self.is_mappable(), rows))
    }
}

/// The coordinate system of the shapes, as PROJ takes it, if they are tied to the Earth.
pub(crate) fn coordinate_system(problem: &Problem) -> Option<String> {
    let name = |crs: &Crs| crs.epsg.map(|code| format!("EPSG:{code}")).or_else(|| crs.definition());
    let stated = problem.survey().and_then(|survey| name(&survey.crs));
    stated.or_else(|| problem.geometry.geographic.then(|| "EPSG:4326".into()))
}
