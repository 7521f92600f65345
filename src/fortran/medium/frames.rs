//! Records that carry their lengths: taken from a window one at a time, or all held in memory.

use super::blocks::Unblocker;
use super::description::{Framing, Records};
use super::markers::Markers;
use super::window::Window;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::support::memory;

const HOLDING: &str = "holding the file's records";

/// Finds where such records end.
pub(super) enum Framer {
    Markers(Markers),
    Descriptors(Unblocker),
    Segments,
}

impl Framer {
    /// `None` for lines and card images.
    pub(super) fn new(records: Records) -> Option<Self> {
        let described = || records.framing.is_variable().then(|| Self::Descriptors(Unblocker::new(records)));
        let segments = (records.framing == Framing::Segmented).then_some(Self::Segments);
        records.framing.markers().map(Self::Markers).or_else(described).or(segments)
    }

    /// Appends the next record, if there is one.
    #[inline]
    pub(super) fn next(&mut self, window: &mut Window, record: &mut Vec<u8>) -> Result<bool, Cause> {
        match self {
            Self::Markers(markers) => markers.next(window, record),
            Self::Descriptors(unblocker) => unblocker.next(window, record),
            Self::Segments => super::segments::next(window, record),
        }
    }
}

#[derive(Default)]
pub(crate) struct Frames {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Frames {
    /// All the records of a file.
    pub(super) fn read(framer: &mut Framer, bytes: &[u8]) -> Result<Self, Fault> {
        let (mut frames, mut window) = (Self::default(), Window::of_bytes(bytes));
        memory::reserve(HOLDING, &mut frames.bytes, bytes.len()).map_err(|error| Cause::from(error).nowhere())?;
        while frames.add(framer, &mut window)? {}
        Ok(frames)
    }

    /// Adds the next record, if there is one.
    pub(super) fn add(&mut self, framer: &mut Framer, window: &mut Window) -> Result<bool, Fault> {
        let place = Span::record(self.len() + 1);
        let mut add = || {
            memory::reserve(HOLDING, &mut self.ends, 1)?;
            let is_added = framer.next(window, &mut self.bytes)?;
            self.ends.extend(is_added.then_some(self.bytes.len()));
            Ok(is_added)
        };
        add().map_err(|cause: Cause| cause.at(place))
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        Some(&self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// The records with nothing between them.
    pub(super) fn joined(&self) -> &[u8] {
        &self.bytes[..self.ends.last().copied().unwrap_or(0)]
    }
}
