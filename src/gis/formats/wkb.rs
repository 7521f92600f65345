//! Geometries as well-known binary: ISO's, PostGIS's extended form, and with the header of a GeoPackage.

use super::parts::{self, KINDS, Kind, MOST_NESTING, Part, TOO_DEEP};
use crate::gis::geometry::{Position, Shape};

const CUT: &str = "its bytes end too soon";
/// The flags of the extended form.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

/// A geometry of a GeoPackage.
pub(super) fn parse(blob: &[u8]) -> Result<Shape, String> {
    let [b'G', b'P', _, flags, _, _, _, _, rest @ ..] = blob else {
        return Err("it is not a GeoPackage geometry".into());
    };
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7)).ok_or("its header is not valid")?;
    if flags & 0x10 != 0 {
        return Ok(Shape::default());
    }
    parse_bare(rest.get(*envelope..).ok_or(CUT)?).map(|(shape, _)| shape)
}

/// A geometry with no header, and the code of its coordinate system if it has one.
pub(super) fn parse_bare(rest: &[u8]) -> Result<(Shape, Option<u32>), String> {
    let mut bytes = Bytes { rest, is_little: true, srid: None };
    let shape = parts::shape(bytes.geometry(MOST_NESTING)?)?;
    Ok((shape, bytes.srid))
}

struct Bytes<'a> {
    rest: &'a [u8],
    is_little: bool,
    srid: Option<u32>,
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

    fn position(&mut self, [has_z, has_m]: [bool; 2]) -> Result<Position, String> {
        let mut number = || self.take().map(f64::from_le_bytes);
        let position = Position::new(number()?, number()?, has_z.then(&mut number).transpose()?);
        has_m.then(number).transpose().map(|_| position)
    }

    fn positions(&mut self, extras: [bool; 2]) -> Result<Vec<Position>, String> {
        (0..self.count()?).map(|_| self.position(extras)).collect()
    }

    fn geometry(&mut self, nesting: usize) -> Result<Vec<Part>, String> {
        let inner = nesting.checked_sub(1).ok_or(TOO_DEEP)?;
        self.is_little = match self.take()? {
            [order @ (0 | 1)] => order == 1,
            _ => return Err("it does not start with a byte order".into()),
        };
        let code = self.count()?;
        if code & HAS_SRID != 0 {
            self.srid = Some(self.count()?).filter(|&srid| srid != 0).or(self.srid);
        }
        // ISO counts Z and M in thousands.
        let iso = code & !(HAS_Z | HAS_M | HAS_SRID);
        let extras =
            [code & HAS_Z != 0 || matches!(iso / 1000, 1 | 3), code & HAS_M != 0 || matches!(iso / 1000, 2 | 3)];
        let known = KINDS.iter().find(|entry| entry.1 == iso % 1000 && iso < 4000);
        let kind = known.ok_or_else(|| format!("its type, {code}, is not read"))?.2;
        match kind {
            Kind::Point => {
                let is_there = |at: &Position| !at.point.x.is_nan() || !at.point.y.is_nan();
                parts::of_positions(kind, Some(self.position(extras)?).filter(is_there).into_iter().collect())
            }
            Kind::Line | Kind::Arcs => parts::of_positions(kind, self.positions(extras)?),
            _ => {
                let mut members = Vec::new();
                for _ in 0..self.count()? {
                    members.extend(match kind {
                        Kind::Polygon => parts::of_positions(Kind::Line, self.positions(extras)?)?,
                        _ => self.geometry(inner)?,
                    });
                }
                parts::of_members(kind, members)
            }
        }
    }
}
