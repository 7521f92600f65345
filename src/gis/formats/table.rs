//! A table as a layer: its shapes as WKT, or its points in two columns.

use std::borrow::Cow;
use std::path::Path;

use super::wkt;
use crate::gis::geometry::Shape;
use crate::gis::layers::{Collector, Content, Feature, Layer, Matcher, Origin, Reading};
use crate::message::Message;
use crate::model::Crs;
use crate::table::cells::Cells;
use crate::table::csv::{Table, has_header};
use crate::table::fields::{Choice, Field, NODES};
use crate::table::source;
use crate::table::text::{self, TextFile};
use crate::{Place, Result, files};

const DEGREES: &[Field] = &[Field::Longitude, Field::Latitude];
/// GIS programs call the columns X and Y, whatever is in them.
const WAYS_TO_PLACE: [&[Field]; 3] = [&[Field::Shape], DEGREES, &[Field::X, Field::Y]];

/// Whether a table says where its rows are.
pub(crate) fn has_places(bytes: &[u8], chosen: &[Choice]) -> bool {
    let text = text::decode(bytes);
    WAYS_TO_PLACE.iter().any(|needed| has_header(&text, NODES.with(chosen), needed))
}

pub(super) fn read(path: &Path, bytes: &[u8], content: Content, reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    Ok(vec![layer(&TextFile::new(path, bytes), content, reading)?])
}

pub(crate) fn layer(file: &TextFile<'_>, content: Content, reading: &mut Reading<'_>) -> Result<Layer> {
    let (path, text, schemas) = (file.path, &*file.text, reading.schemas());
    let is_chosen = |needed: &&[Field]| Choice::of(reading.chosen, needed[0]).is_some();
    let mut ways = WAYS_TO_PLACE.into_iter().filter(is_chosen).chain(WAYS_TO_PLACE);
    let needed = ways.find(|needed| has_header(text, schemas[1], needed)).unwrap_or(DEGREES);
    let table = Table::open((path, text), schemas[1], needed, &[], reading.decimal_mark)?;
    let prj = source::sidecar(path, "prj").filter(|_| needed != DEGREES).map(|prj| files::read(&prj)).transpose()?;
    let beside = reading.stated_crs(path, prj.as_deref().map(text::decode).as_deref(), content)?;

    let (mut collector, mut matcher) = (Collector::new(path, reading), Matcher::new(path, schemas));
    let (mut counted, mut srid) = ((0, 1), None);
    table.for_each_row(|row| {
        counted = table.line_after(counted, row.start);
        let shape = match *needed {
            [east, north] => {
                let point = row.point([east, north], needed == DEGREES)?;
                Shape::of_point(point.ok_or_else(|| row.fault(east, "empty"))?)
            }
            _ => {
                let (shape, own) =
                    wkt::parse(row.text(Field::Shape)).map_err(|cause| row.fault(Field::Shape, cause))?;
                if own.is_some_and(|own| *srid.get_or_insert(own) != own) {
                    return Err(row.fault(Field::Shape, "its SRID differs from that of the rows above"));
                }
                shape
            }
        };
        let values: Vec<Cow<'_, str>> = row.cells().map(Cow::from).collect();
        collector.add(&Feature {
            origin: Origin::Table(row),
            ..matcher.feature(Place::Line(counted.1), shape, table.names(), &values)?
        })
    })?;
    let layer = collector.finish(matcher.unused("columns"));
    reading.findings.add_notes(table.remarks().into_iter().chain(file.encoding_note().map(Message::from)));
    let own = reading.stated_crs(path, srid.map(|code| code.to_string()).as_deref(), content)?;
    Ok(Layer { crs: own.or(beside).or((needed == DEGREES).then(Crs::wgs84)), ..layer })
}
