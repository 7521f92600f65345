//! Spots on the page.

/// Rightwards and downwards.
pub(super) type Position = [f64; 2];

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) low: Position,
    pub(super) high: Position,
}

impl Bounds {
    pub(super) fn of<'a>(positions: impl IntoIterator<Item = &'a Position>) -> Self {
        let widened = |Self { low, high }, Self { low: [x, y], .. }| Self {
            low: [low[0].min(x), low[1].min(y)],
            high: [high[0].max(x), high[1].max(y)],
        };
        let spots = positions.into_iter().map(|&position| Self { low: position, high: position });
        spots.reduce(widened).unwrap_or(Self { low: [0.0; 2], high: [0.0; 2] })
    }

    pub(super) fn size(self) -> [f64; 2] {
        [self.high[0] - self.low[0], self.high[1] - self.low[1]]
    }
}

/// A spot within half a unit of the origin, well away from those of nearby indices (Roberts's R2 sequence).
pub(super) fn scattered(index: usize) -> Position {
    [0.754_877_666_246_692_7, 0.569_840_290_998_053_2].map(|step| (step * (index + 1) as f64).fract() - 0.5)
}
