//! Where a value or an array lies.

pub const MAX_RANK: usize = 7;
/// The count of a last dimension that is declared as `*`.
pub const ASSUMED: u32 = u32::MAX;

/// A value's place, and the real storage around it, which subscripts must stay within. Address 0 is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reference {
    pub address: u32,
    pub length: u32,
    pub low: u32,
    pub high: u32,
}

impl Reference {
    /// What it takes to keep one in memory.
    pub const BYTES: u32 = 16;

    /// Storage that stands alone.
    pub fn alone(address: u32, length: u32) -> Self {
        Self { address, length, low: address, high: address.saturating_add(length) }
    }

    #[inline]
    pub fn at(self, address: u32) -> Self {
        Self { address, ..self }
    }

    pub fn part(self, offset: u32, length: u32) -> Self {
        Self { address: self.address.wrapping_add(offset), length, ..self }
    }

    pub fn holds_value(self) -> bool {
        self.admits(self.address.into()).is_some()
    }

    /// An address, if a value of this length there lies within the storage.
    #[inline(always)]
    pub fn admits(self, address: i64) -> Option<u32> {
        let is_within = i64::from(self.low) <= address && address <= i64::from(self.high) - i64::from(self.length);
        (is_within && self.address != 0).then_some(address as u32)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Axis {
    pub lower: i32,
    pub count: u32,
    /// In bytes.
    pub stride: i32,
}

impl Axis {
    pub const BYTES: u32 = 12;

    pub fn upper(self) -> i64 {
        i64::from(self.lower) + i64::from(self.count) - 1
    }
}

/// An array, or with no axes a scalar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct View {
    pub first: Reference,
    pub rank: usize,
    pub all_axes: [Axis; MAX_RANK],
}

impl View {
    pub fn scalar(first: Reference) -> Self {
        Self { first, ..Self::default() }
    }

    /// Elements that follow each other, the first subscript varying fastest. Each bound is a first subscript and a count.
    pub fn packed(first: Reference, bounds: impl IntoIterator<Item = (i32, u32)>) -> Self {
        let (mut view, mut stride) = (Self::scalar(first), first.length);
        for (lower, count) in bounds {
            view.push(Axis { lower, count, stride: stride.min(i32::MAX as u32) as i32 });
            stride = stride.saturating_mul(count);
        }
        view
    }

    /// What it takes to keep one in memory.
    pub fn bytes_for(rank: usize) -> u32 {
        Reference::BYTES + Axis::BYTES * rank as u32
    }

    pub fn push(&mut self, axis: Axis) {
        if let Some(slot) = self.all_axes.get_mut(self.rank) {
            *slot = axis;
            self.rank += 1;
        }
    }

    pub fn axes(&self) -> &[Axis] {
        &self.all_axes[..self.rank]
    }

    pub fn counts(&self) -> impl Iterator<Item = u32> + Clone {
        self.axes().iter().map(|axis| axis.count)
    }

    pub fn count(&self) -> u64 {
        self.counts().fold(1, |product, count| product.saturating_mul(count.into()))
    }

    pub fn bytes(&self) -> u64 {
        self.count().saturating_mul(self.first.length.into())
    }

    pub fn is_assumed(&self) -> bool {
        self.axes().last().is_some_and(|axis| axis.count == ASSUMED)
    }

    pub fn is_packed(&self) -> bool {
        let packed = Self::packed(self.first, self.counts().map(|count| (1, count)));
        self.axes().iter().zip(packed.axes()).all(|(own, packed)| own.stride == packed.stride || own.count < 2)
    }

    /// The same array in storage of its own.
    pub fn placed(mut self, address: u32) -> Self {
        let high = address.saturating_add(self.bytes().min(u32::MAX.into()) as u32);
        self.first = Reference { address, low: address, high, ..self.first };
        self
    }

    /// The address of an element by its position in Fortran's order.
    #[inline]
    pub fn nth(&self, mut position: u64) -> u32 {
        let Some((last, others)) = self.axes().split_last() else { return self.first.address };
        let mut address = self.first.address;
        for axis in others {
            let count = u64::from(axis.count.max(1));
            address = address.wrapping_add(((position % count) as u32).wrapping_mul(axis.stride as u32));
            position /= count;
        }
        address.wrapping_add((position as u32).wrapping_mul(last.stride as u32))
    }

    /// Whether every element lies within the real storage.
    pub fn fits(&self) -> bool {
        let reach = |axis: &Axis| (i64::from(axis.count) - 1) * i64::from(axis.stride);
        let end = |side: fn(i64, i64) -> i64| {
            self.axes().iter().fold(i64::from(self.first.address), |sum, axis| sum.saturating_add(side(reach(axis), 0)))
        };
        self.count() == 0 || self.first.admits(end(i64::min)).and(self.first.admits(end(i64::max))).is_some()
    }

    /// The subscripts of the element at an address, as in `(2,3)`.
    pub fn subscripts(&self, address: i64) -> String {
        let offset = address.saturating_sub(self.first.address.into());
        let subscript = |(index, axis): (usize, &Axis)| {
            let steps = offset.checked_div(axis.stride.into()).unwrap_or(0);
            let steps = if index + 1 == self.rank { steps } else { steps % i64::from(axis.count.max(1)) };
            steps.saturating_add(axis.lower.into()).to_string()
        };
        let all: Vec<String> = self.axes().iter().enumerate().map(subscript).collect();
        if all.is_empty() { String::new() } else { format!("({})", all.join(",")) }
    }
}
