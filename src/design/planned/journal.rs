//! An array whose changes can be taken back.

use std::ops::Index;

#[derive(Clone, Default)]
pub(super) struct Journal<T> {
    values: Vec<T>,
    log: Vec<(u32, T)>,
}

impl<T: Copy> Journal<T> {
    pub fn new(value: T, count: usize) -> Self {
        Self { values: vec![value; count], log: Vec::new() }
    }

    pub fn len(&self) -> u32 {
        self.values.len() as u32
    }

    /// A value that is added stays, whatever is taken back.
    pub fn push(&mut self, value: T) {
        self.values.push(value);
    }

    #[inline]
    pub fn edit(&mut self, index: u32) -> &mut T {
        self.log.push((index, self.values[index as usize]));
        &mut self.values[index as usize]
    }

    /// The indices that have been edited since the last commit.
    pub fn changed(&self) -> impl Iterator<Item = u32> {
        self.log.iter().map(|entry| entry.0)
    }

    pub fn commit(&mut self) {
        self.log.clear();
    }

    /// How many changes there have been since the last commit.
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// Takes back the changes since a mark.
    pub fn undo(&mut self, mark: usize) {
        self.log.drain(mark..).rev().for_each(|(index, value)| self.values[index as usize] = value);
    }
}

impl<T> Index<u32> for Journal<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: u32) -> &T {
        &self.values[index as usize]
    }
}
