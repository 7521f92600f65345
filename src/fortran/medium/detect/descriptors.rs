//! Recognises records that carry their lengths, by walking from one length to the next.

use byteorder::{BigEndian, ByteOrder};

use super::encodings::unmarked_utf16;
use crate::fortran::medium::description::{Dialect, Framing, Records};
use crate::fortran::medium::frames::{Framer, Frames};
use crate::fortran::medium::markers::Markers;
use crate::fortran::medium::segments;
use crate::fortran::medium::window::Window;

const WALKED_RECORDS: usize = 64;
const WALKED_BYTES: u64 = 1 << 18;
/// This many cards in a row do not find each other by chance.
const CONVINCING_RECORDS: usize = 3;

/// The first records of a file, under one framing.
pub(super) struct Walk {
    pub(super) frames: Frames,
    is_faultless: bool,
    is_at_end: bool,
}

impl Walk {
    pub(super) fn new(bytes: &[u8], records: Records) -> Self {
        let mut walk = Self { frames: Frames::default(), is_faultless: true, is_at_end: false };
        let Some(mut framer) = Framer::new(records) else { return walk };
        // A damaged length must not make the walk copy the whole file.
        let mut window = Window::of_bytes(&bytes[..bytes.len().min(4 * WALKED_BYTES as usize)]);
        while walk.is_faultless && !walk.is_at_end && walk.frames.len() < WALKED_RECORDS {
            match walk.frames.add(&mut framer, &mut window) {
                _ if window.position() > WALKED_BYTES && bytes.len() as u64 > 2 * WALKED_BYTES => break,
                Ok(is_added) => walk.is_at_end = !is_added,
                Err(_) => walk.is_faultless = false,
            }
        }
        walk
    }

    fn is_text(&self) -> bool {
        !self.frames.joined().is_empty() && memchr::memchr2(0, b'\n', self.frames.joined()).is_none()
    }
}

/// The framing of a file whose records carry their lengths, even if it is damaged further on. `bytes` may be only its
/// start, so `begins` says whether it begins with a record between two markers.
pub(super) fn recognise(bytes: &[u8], begins: impl Fn(Markers) -> bool) -> Option<Records> {
    let usual = usual_framing(bytes, begins).map(Records::from);
    let is_segmented = || {
        let walk = Walk::new(bytes, Framing::Segmented.into());
        walk.frames.len() >= CONVINCING_RECORDS || walk.is_faultless && walk.frames.len() > 0
    };
    let is_usual = usual.is_some_and(|usual| Walk::new(bytes, usual).is_faultless);
    if !is_usual && segments::may_begin(bytes) && is_segmented() {
        return Some(Framing::Segmented.into());
    }
    // A short CMS record that holds a block begins as UTF-16 does, but goes on with a NUL.
    let is_utf16 = unmarked_utf16(bytes).is_some() && bytes.get(4..6) != Some(&[0, 0]);
    if is_utf16 || is_usual {
        return usual;
    }
    let head = bytes.first_chunk::<2>()?;
    let dialects = [(false, false), (false, true), (true, false), (true, true)]
        .map(|(is_little_endian, is_exclusive)| Dialect { is_little_endian, is_exclusive });
    let others = [Framing::Vbs, Framing::Rdw, Framing::Cms].into_iter().flat_map(|framing| {
        let suits = move |dialect: &Dialect| framing != Framing::Cms || !dialect.is_exclusive;
        dialects.into_iter().filter(suits).map(move |dialect| Records { framing, size: None, dialect })
    });
    let may_begin = |records: &Records| {
        let high_byte = head[usize::from(records.dialect.is_little_endian)];
        Some(*records) != usual && high_byte < b' ' && !high_byte.is_ascii_whitespace()
    };
    let convinces = |(records, walk): &(Records, Walk)| match walk.frames.len() {
        0 | 1 if usual.is_some() && !(walk.is_at_end && walk.is_text()) => false,
        count if walk.is_text() => walk.is_at_end || count >= CONVINCING_RECORDS,
        // Any two bytes are a length, and a damaged file of gfortran's has little-endian ones.
        count => !records.dialect.is_little_endian && count > 1 && (walk.is_at_end || count == WALKED_RECORDS),
    };
    let walks = others.filter(may_begin).map(|records| (records, Walk::new(bytes, records)));
    walks.filter(convinces).min_by_key(|(_, walk)| !walk.is_faultless).map(|(records, _)| records).or(usual)
}

/// Markers as gfortran writes them, or descriptors as IBM's systems do.
fn usual_framing(bytes: &[u8], begins: impl Fn(Markers) -> bool) -> Option<Framing> {
    let head = *bytes.first_chunk::<8>()?;
    let little = matches!(head, [1..=255, 0, 0, 0, ..] | [_, 0xFF, 0xFF, 0xFF, ..]);
    let big = matches!(head, [0, 0, 0, 1..=255, ..] | [0xFF, 0xFF, 0xFF, ..]);
    let (outer, inner) = (BigEndian::read_u16(&head), BigEndian::read_u16(&head[4..]));
    let is_described = outer >= 4 && head[2] <= 1 && head[3] == 0;
    let has_blocks = is_described && inner >= 4 && inner <= outer - 4 && head[6] <= 3 && head[7] == 0;
    let marked = [Framing::Unformatted8, Framing::Unformatted8Be, Framing::Unformatted, Framing::UnformattedBe];
    let mut fitting: Vec<Framing> =
        marked.into_iter().filter(|framing| framing.markers().is_some_and(&begins)).collect();
    // A record that starts with a zero can make two sizes of marker fit the start of a file.
    if fitting.len() > 1 {
        fitting.sort_by_key(|framing| !framing.markers().is_some_and(|markers| markers.fill(bytes)));
    }
    if let Some(&framing) = fitting.first() {
        // In a big data set, a later block descriptor may happen to stand where a trailing marker would.
        Some(if has_blocks && Walk::new(bytes, Framing::Vbs.into()).is_faultless { Framing::Vbs } else { framing })
    } else if little && (!has_blocks || usize::from(outer) > bytes.len()) {
        Some(Framing::Unformatted)
    } else if big {
        Some(Framing::UnformattedBe)
    } else if has_blocks {
        Some(Framing::Vbs)
    } else {
        (is_described && head[0] < b' ').then_some(Framing::Rdw)
    }
}
