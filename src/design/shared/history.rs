//! What a dynamic program over a tree has decided, kept so that its labels can share it.

use super::NONE;

#[derive(Clone, Copy)]
enum Entry {
    /// The top node of an area, its site, and an earlier entry.
    Area(u32, u32, u32),
    Both([u32; 2]),
}

/// A label names its areas by one entry, or by `NONE` if it has none.
#[derive(Default)]
pub(in crate::design) struct History(Vec<Entry>);

impl History {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    fn push(&mut self, entry: Entry) -> u32 {
        self.0.push(entry);
        self.0.len() as u32 - 1
    }

    pub fn with_area(&mut self, earlier: u32, top: u32, site: u32) -> u32 {
        self.push(Entry::Area(top, site, earlier))
    }

    #[inline]
    pub fn both(&mut self, entries: [u32; 2]) -> u32 {
        if entries.contains(&NONE) { entries[0].min(entries[1]) } else { self.push(Entry::Both(entries)) }
    }

    /// Each one's top and site.
    pub fn areas(&self, last: u32) -> Vec<(u32, u32)> {
        let (mut areas, mut pending) = (Vec::new(), vec![last]);
        while let Some(entry) = pending.pop() {
            match self.0.get(entry as usize) {
                Some(&Entry::Both(entries)) => pending.extend(entries),
                Some(&Entry::Area(top, site, earlier)) => {
                    areas.push((top, site));
                    pending.push(earlier);
                }
                None => {}
            }
        }
        areas
    }
}
