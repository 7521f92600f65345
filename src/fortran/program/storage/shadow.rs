//! Facts about few of the values in memory, kept in pages that exist only where there are any.

const PAGE: usize = 1024;

#[derive(Default)]
pub struct Shadow<T> {
    /// For values of 1, 2, 4, and 8 or more bytes, so that the facts of an array lie side by side.
    directories: [Vec<Option<Box<[T]>>>; 4],
    /// The memory that it takes.
    pub bytes: usize,
}

#[inline(always)]
fn position(address: u32, size: usize) -> (usize, usize, usize) {
    let class = size.max(1).ilog2().min(3) as usize;
    let index = address as usize >> class;
    (class, index / PAGE, index % PAGE)
}

impl<T: Copy + Default> Shadow<T> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.bytes == 0
    }

    #[inline]
    pub fn get(&self, address: u32, size: usize) -> Option<T> {
        let (class, page, index) = position(address, size);
        Some(self.directories[class].get(page)?.as_ref()?[index])
    }

    /// `None` forgets what was known.
    #[inline(always)]
    pub fn set(&mut self, address: u32, size: usize, fact: Option<T>) {
        let (class, page, index) = position(address, size);
        match (self.directories[class].get_mut(page), fact) {
            (Some(Some(facts)), _) => facts[index] = fact.unwrap_or_default(),
            (_, Some(fact)) => self.add_page(class, page)[index] = fact,
            _ => {}
        }
    }

    #[cold]
    fn add_page(&mut self, class: usize, page: usize) -> &mut [T] {
        let directory = &mut self.directories[class];
        directory.resize_with(directory.len().max(page + 1), || None);
        self.bytes += PAGE * size_of::<T>();
        directory[page].insert(vec![T::default(); PAGE].into())
    }
}
