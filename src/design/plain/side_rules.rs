//! Rules beside the flows of a network. Only its relaxation and its dual honour them.

/// So many neighbouring commodities share a byte of the barriers.
pub(in crate::design) const COMMODITIES_PER_MASK: usize = 8;
const ARCS_PER_PAGE: usize = 256;

#[derive(Debug)]
pub(in crate::design) struct SideRules {
    pub barriers: Barriers,
    /// In the order of their arcs.
    pub capacities: Vec<Capacity>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::design) struct Capacity {
    pub arc: u32,
    /// The demand that the arc's fixed cost covers. It is positive.
    pub load: i64,
    /// What each further unit costs at least.
    pub overflow: i64,
}

/// Of the arcs that are built, those of `counted` outnumber those of `offsetting` by at most `limit`.
#[derive(Clone, Debug)]
pub(in crate::design) struct Row {
    pub counted: Vec<u32>,
    pub offsetting: Vec<u32>,
    pub limit: i64,
}

impl Row {
    /// `arc` is built only if one of `others` is.
    pub fn needing(arc: u32, others: Vec<u32>) -> Self {
        Self { counted: vec![arc], offsetting: others, limit: 0 }
    }

    /// Each arc with its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (u32, i64)> {
        self.counted.iter().map(|&arc| (arc, 1)).chain(self.offsetting.iter().map(|&arc| (arc, -1)))
    }
}

/// Which commodity may not use which arc. Most of a large network is the same for all, so they share pages of masks.
#[derive(Debug)]
pub(in crate::design) struct Barriers {
    /// The first are the shared ones.
    pages: Vec<[u8; ARCS_PER_PAGE]>,
    shared_count: usize,
    /// By group of commodities, the page for each run of arcs.
    tables: Vec<u32>,
}

impl Barriers {
    /// With the same arcs barred for so many commodities.
    pub fn new(is_barred: impl Iterator<Item = bool>, commodities: usize) -> Self {
        let mut masks: Vec<u8> = is_barred.map(|is_barred| if is_barred { u8::MAX } else { 0 }).collect();
        masks.resize(masks.len().next_multiple_of(ARCS_PER_PAGE), 0);
        let pages = masks.as_chunks().0.to_vec();
        let tables = Vec::from_iter(0..pages.len() as u32).repeat(commodities.div_ceil(COMMODITIES_PER_MASK));
        Self { shared_count: pages.len(), pages, tables }
    }

    pub fn lift(&mut self, commodity: usize, arc: u32) {
        let page =
            &mut self.tables[commodity / COMMODITIES_PER_MASK * self.shared_count + arc as usize / ARCS_PER_PAGE];
        if (*page as usize) < self.shared_count {
            self.pages.push(self.pages[*page as usize]);
            *page = self.pages.len() as u32 - 1;
        }
        self.pages[*page as usize][arc as usize % ARCS_PER_PAGE] &= !(1 << (commodity % COMMODITIES_PER_MASK));
    }

    /// A bit for each commodity of a group that is barred.
    #[inline]
    pub fn mask(&self, group: usize, arc: u32) -> u8 {
        let page = self.tables[group * self.shared_count + arc as usize / ARCS_PER_PAGE];
        self.pages[page as usize][arc as usize % ARCS_PER_PAGE]
    }

    #[inline]
    pub fn bars(&self, commodity: usize, arc: u32) -> bool {
        self.mask(commodity / COMMODITIES_PER_MASK, arc) >> (commodity % COMMODITIES_PER_MASK) & 1 == 1
    }
}
