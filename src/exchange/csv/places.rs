//! A table of points in longitude and latitude, to be snapped to the streets of a map.

use std::path::Path;

use super::super::cells::Cells;
use super::super::fields::{Field, NODES};
use super::DecimalMark;
use super::header::has_header;
use super::read::read_point;
use super::table::{Row, Table};
use crate::Result;
use crate::model::Point;

pub(in crate::exchange) struct Places<'a> {
    table: Table<'a>,
    axes: [Field; 2],
}

impl<'a> Places<'a> {
    pub(in crate::exchange) fn open(path: &'a Path, text: &'a str, mark: Option<DecimalMark>) -> Result<Self> {
        let (degrees, plane) = ([Field::Longitude, Field::Latitude], [Field::X, Field::Y]);
        // GIS programs call the columns X and Y, whatever is in them.
        let axes = if !has_header(text, NODES, &degrees) && has_header(text, NODES, &plane) { plane } else { degrees };
        Ok(Self { table: Table::open((path, text), NODES, &axes, &[], mark)?.with_names(), axes })
    }

    pub(in crate::exchange) fn states_demand(&self) -> bool {
        self.table.has(Field::Demand)
    }

    /// Calls `visit` with every row, its point and its line. Returns the table's notes.
    pub(in crate::exchange) fn for_each(
        &self,
        mut visit: impl FnMut(&Row<'_>, Point, u64) -> Result<()>,
    ) -> Result<Vec<String>> {
        let mut counted = (0, 1);
        self.table.for_each_row(|row| {
            counted = self.table.line_after(counted, row.start);
            let point = read_point(row, self.axes, true)?.ok_or_else(|| row.fault(self.axes[0], "empty".into()))?;
            visit(row, point, counted.1)
        })?;
        Ok(self.table.notes())
    }
}
