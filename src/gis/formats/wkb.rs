//! Geometries as a GeoPackage stores them: a header, and then well-known binary.

use crate::gis::geometry::Shape;
use crate::model::Point;

const CUT: &str = "its bytes end too soon";
const MOST_NESTING: usize = 16;

pub(super) fn parse(blob: &[u8]) -> Result<Shape, String> {
    let [b'G', b'P', _, flags, _, _, _, _, rest @ ..] = blob else {
        return Err("it is not a GeoPackage geometry".into());
    };
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7)).ok_or("its header is not valid")?;
    if flags & 0x10 == 0 { parse_bare(rest.get(*envelope..).ok_or(CUT)?) } else { Ok(Shape::default()) }
}

/// Well-known binary with no header.
pub(crate) fn parse_bare(rest: &[u8]) -> Result<Shape, String> {
    let mut shape = Shape::default();
    Bytes { rest, is_little: true }.geometry(&mut shape, MOST_NESTING).map(|()| shape)
}

struct Bytes<'a> {
    rest: &'a [u8],
    is_little: bool,
}

impl Bytes<'_> {
    /// The next bytes, low one first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], String> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or(CUT)?;
        self.rest = rest;
        if !self.is_little {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn count(&mut self) -> Result<u32, String> {
        self.take().map(u32::from_le_bytes)
    }

    fn point(&mut self, dimensions: u32) -> Result<Point, String> {
        let point = Point { x: f64::from_le_bytes(self.take()?), y: f64::from_le_bytes(self.take()?) };
        (2..dimensions).try_for_each(|_| self.take::<8>().map(drop)).map(|()| point)
    }

    fn points(&mut self, dimensions: u32) -> Result<Vec<Point>, String> {
        (0..self.count()?).map(|_| self.point(dimensions)).collect()
    }

    fn geometry(&mut self, shape: &mut Shape, nesting: usize) -> Result<(), String> {
        let inner = nesting.checked_sub(1).ok_or("its collections nest too deeply")?;
        self.is_little = self.take()? == [1];
        let code = self.count()?;
        // Z and M are flagged by the top bits, or by thousands.
        let (kind, thousands) = ((code & 0xffff) % 1000, (code & 0xffff) / 1000);
        let dimensions = 2 + (code >> 30).count_ones() + thousands.count_ones();
        match kind {
            1 => shape
                .points
                .extend(Some(self.point(dimensions)?).filter(|point| !point.x.is_nan() || !point.y.is_nan())),
            2 => Some(self.points(dimensions)?)
                .filter(|line| !line.is_empty())
                .map_or(Ok(()), |line| shape.add_line(line))?,
            3 => (0..self.count()?)
                .try_for_each(|at| self.points(dimensions).map(|ring| shape.add_ring(&ring, at > 0)))?,
            // Compound curves, multicurves and multisurfaces too, as long as their parts are straight.
            4..=7 | 9 | 11 | 12 => (0..self.count()?).try_for_each(|_| self.geometry(shape, inner))?,
            8 | 10 => {
                return Err("it has curves: straighten them with `ogr2ogr -nlt CONVERT_TO_LINEAR NEW.gpkg FILE`".into());
            }
            _ => return Err(format!("its type, {code}, is not read")),
        }
        Ok(())
    }
}
