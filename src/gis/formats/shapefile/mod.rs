//! Shapefiles, with their other parts beside them or in one zip archive.

mod code_page;
mod dbf;

use std::io::Cursor;
use std::path::Path;

use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape as Record, ShapeReader};

use self::code_page::CodePage;
use self::dbf::Dbf;
use super::choice::choose_layers;
use crate::gis::geometry::{Position, Shape};
use crate::gis::layers::{Collector, Content, Layer, Matcher, Reading};
use crate::model::Point;
use crate::support::wording::{quoted, sample};
use crate::table::source::{self, Archive, damaged, guarded, layer_path};
use crate::table::text;
use crate::{InputError, Place, Result, files};

/// Where the header says what its shapes are, and its values for lines.
const TYPE_AT: usize = 32;
const LINE_TYPES: [u8; 3] = [3, 13, 23];

pub(super) fn read_beside(
    path: &Path,
    bytes: &[u8],
    content: Content,
    reading: &mut Reading<'_>,
) -> Result<Vec<Layer>> {
    let part = |extension: &str| source::sidecar(path, extension).map(|file| files::read(&file)).transpose();
    Ok(vec![read(path, bytes, part, content, reading)?])
}

pub(super) fn read_archive(
    path: &Path,
    bytes: &[u8],
    content: Content,
    reading: &mut Reading<'_>,
) -> Result<Vec<Layer>> {
    let mut archive = Archive::open(path, bytes)?;
    let members = archive.names();
    let stem = |at: usize| members[at].rsplit_once('.').map_or(&*members[at], |(stem, _)| stem);
    let files: Vec<usize> = (0..members.len()).filter(|&at| is_file(&members[at])).collect();
    let shapes: Vec<usize> = files.iter().copied().filter(|&at| has_extension(&members[at], "shp")).collect();
    if shapes.is_empty() {
        let held = if files.is_empty() { "nothing".into() } else { sample(files.iter().map(|&at| &members[at])) };
        return Err(InputError::new(path, format!("this zip archive holds no shapefile, but {held}: unpack it")).into());
    }
    let names: Vec<String> =
        shapes.iter().map(|&at| stem(at).rsplit('/').next().unwrap_or_default().to_owned()).collect();
    let has_lines = |&at: &usize| {
        archive.head(at, 100).map(|header| header.get(TYPE_AT).is_some_and(|kind| LINE_TYPES.contains(kind)))
    };
    let has_lines: Vec<bool> = shapes.iter().map(has_lines).collect::<Result<_>>()?;
    let mut layers = Vec::new();
    for at in choose_layers(path, &names, &has_lines, content, reading)? {
        let main = archive.read(shapes[at])?;
        let part = |extension: &str| {
            let member = files
                .iter()
                .find(|&&other| stem(other) == stem(shapes[at]) && has_extension(&members[other], extension));
            member.map(|&member| archive.read(member)).transpose()
        };
        layers.push(read(&layer_path(path, &names[at]), &main, part, content, reading)?);
    }
    Ok(layers)
}

/// The content of an archive's only file, if that is no shapefile.
pub(super) fn lone_other_member(path: &Path, bytes: &[u8]) -> Result<Option<Vec<u8>>> {
    let mut archive = Archive::open(path, bytes)?;
    let members = archive.names();
    match (0..members.len()).filter(|&at| is_file(&members[at])).collect::<Vec<_>>()[..] {
        [only] if !has_extension(&members[only], "shp") => archive.read(only).map(Some),
        _ => Ok(None),
    }
}

fn is_file(member: &str) -> bool {
    !member.starts_with("__MACOSX") && !member.ends_with('/')
}

fn has_extension(member: &str, extension: &str) -> bool {
    member.rsplit('.').next().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// `part` gives the content of the file with another extension.
fn read(
    path: &Path,
    bytes: &[u8],
    mut part: impl FnMut(&str) -> Result<Option<Vec<u8>>>,
    content: Content,
    reading: &mut Reading<'_>,
) -> Result<Layer> {
    let (index, table, projection, code_page) = (part("shx")?, part("dbf")?, part("prj")?, part("cpg")?);
    let crs = reading.stated_crs(path, projection.as_deref().map(text::decode).as_deref(), content)?;
    let label = code_page.map(|bytes| text::decode(&bytes).trim().to_owned()).filter(|label| !label.is_empty());
    let code_page = label.as_deref().and_then(CodePage::named);
    if let Some(label) = label.filter(|_| code_page.is_none()) {
        reading.note(path, format!("its code page, {}, is not known, so its text may be garbled", quoted(&label)));
    }
    let table = table.as_deref().map(|bytes| Dbf::parse(bytes, code_page)).transpose();
    let table =
        table.map_err(|cause| InputError::new(path, format!("its .dbf file is damaged or cut short: {cause}")))?;
    if table.is_none() {
        reading.note(path, "there is no .dbf file beside it, so its features have no attributes");
    }
    let (mut matcher, mut collector) = (Matcher::new(path, reading.schemas()), Collector::new(path, reading));
    let (keys, mut count) = (table.as_ref().map_or(&[][..], |table| &table.keys), 0);
    guarded(path, || {
        let reader = match &index {
            Some(index) => ShapeReader::with_shx(Cursor::new(bytes), Cursor::new(index)),
            None => ShapeReader::new(Cursor::new(bytes)),
        };
        let mut reader = reader.map_err(|cause| damaged(path, cause))?;
        // An editor appends a changed shape and leaves the old one, so only the index knows which count.
        let records: Box<dyn Iterator<Item = _>> = match index {
            Some(_) => Box::new((0..).map_while(|at| reader.read_nth_shape(at))),
            None => Box::new(reader.iter_shapes()),
        };
        for record in records {
            count += 1;
            let fault = |cause| InputError::new(path, cause).at(Place::Feature(count as u64)).field("geometry");
            let record = record.map_err(|cause| fault(format!("the file is damaged or cut short: {cause}")))?;
            let cells = table.as_ref().map_or(Some(Vec::new()), |table| table.cells(table.records.get(count - 1)?));
            if let Some(values) = cells {
                collector.add(&matcher.feature(
                    Place::Feature(count as u64),
                    shape(&record).map_err(fault)?,
                    keys,
                    &values,
                )?)?;
            }
        }
        Ok(())
    })?;
    if let Some(rows) = table.as_ref().map(|table| table.records.len()).filter(|&rows| rows != count) {
        return Err(damaged(path, format!("it has {count} shapes, but its .dbf file has {rows} records")));
    }
    Ok(Layer { crs, ..collector.finish(matcher.unused("properties")) })
}

fn shape(record: &Record) -> std::result::Result<Shape, String> {
    fn points<P: HasXY>(points: &[P]) -> Vec<Point> {
        points.iter().map(|point| Point { x: point.x(), y: point.y() }).collect()
    }
    fn of_points<P: HasXY>(all: &[P]) -> std::result::Result<Shape, String> {
        let mut shape = Shape::default();
        shape.points = points(all);
        Ok(shape)
    }
    fn of_lines<P: HasXY>(parts: &[Vec<P>], height: fn(&P) -> Option<f64>) -> std::result::Result<Shape, String> {
        let line = |part: &[P]| part.iter().map(|at| Position::new(at.x(), at.y(), height(at))).collect::<Vec<_>>();
        let mut shape = Shape::default();
        parts.iter().try_for_each(|part| shape.add_line(&line(part))).map(|()| shape)
    }
    fn of_rings<P: HasXY>(rings: &[PolygonRing<P>]) -> std::result::Result<Shape, String> {
        // Some programs wind every ring the wrong way, so the first is taken to be an outer one.
        let is_hole = |ring| std::mem::discriminant(ring) != std::mem::discriminant(&rings[0]);
        let mut shape = Shape::default();
        rings.iter().for_each(|ring| shape.add_ring(&points(ring.points()), is_hole(ring)));
        Ok(shape)
    }
    match record {
        Record::NullShape => Ok(Shape::default()),
        Record::Point(point) => of_points(&[*point]),
        Record::PointM(point) => of_points(&[*point]),
        Record::PointZ(point) => of_points(&[*point]),
        Record::Multipoint(all) => of_points(all.points()),
        Record::MultipointM(all) => of_points(all.points()),
        Record::MultipointZ(all) => of_points(all.points()),
        Record::Polyline(line) => of_lines(line.parts(), |_| None),
        Record::PolylineM(line) => of_lines(line.parts(), |_| None),
        Record::PolylineZ(line) => of_lines(line.parts(), |point| Some(point.z)),
        Record::Polygon(polygon) => of_rings(polygon.rings()),
        Record::PolygonM(polygon) => of_rings(polygon.rings()),
        Record::PolygonZ(polygon) => of_rings(polygon.rings()),
        Record::Multipatch(_) => Err("it is a 3D surface: give the footprints of the buildings".into()),
    }
}
