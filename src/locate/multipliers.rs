//! The multipliers on their way up: where they are, where they are heading, and how far they may go.

use super::relaxation::Relaxation;

const FIRST_BLEND: f64 = 0.27;
/// Keeps a step short where successive subgradients nearly cancel.
const DAMPING: f64 = 0.0004;

pub(super) struct Multipliers<'a> {
    pub(super) point: Vec<f64>,
    direction: Vec<f64>,
    margins: Vec<f64>,
    /// The size of each client's costs, so that a step moves heavy and light clients in proportion.
    scales: &'a [f64],
    steps: u32,
    /// The weight of the latest subgradient in the direction. Averaging damps the zigzag of plain steps.
    pub(super) blend: f64,
}

impl<'a> Multipliers<'a> {
    pub(super) fn new(point: Vec<f64>, scales: &'a [f64], margin: f64) -> Self {
        let margins = scales.iter().zip(&point).map(|(scale, &value)| scale.max(value) * margin).collect();
        Self { direction: vec![0.0; point.len()], point, margins, scales, steps: 0, blend: FIRST_BLEND }
    }

    /// How high each multiplier should be able to go.
    pub(super) fn reaches(&self) -> impl Iterator<Item = i64> {
        self.point.iter().zip(&self.margins).map(|(value, margin)| (value + margin) as i64)
    }

    /// Doubles the margins of the clients that press against their reach, and counts them.
    pub(super) fn widen(&mut self, relaxation: &Relaxation) -> usize {
        let mut pinned = 0;
        for (client, (&reach, &ceiling)) in relaxation.reaches.iter().zip(&relaxation.ceilings).enumerate() {
            if self.point[client] >= reach as f64 && reach < ceiling && self.direction[client] > 0.0 {
                self.margins[client] *= 2.0;
                pinned += 1;
            }
        }
        pinned
    }

    /// Takes the step that would lift a linear bound by `rise`. False if there is no direction to go in.
    pub(super) fn advance(&mut self, relaxation: &Relaxation, rise: f64) -> bool {
        self.steps += 1;
        let blend = self.blend.max(1.0 / f64::from(self.steps));
        let (mut norm, mut plain_norm) = (0.0, 0.0);
        for (client, (direction, scale)) in self.direction.iter_mut().zip(self.scales).enumerate() {
            let slope = f64::from(1 - relaxation.covers[client]);
            *direction += blend * (slope - *direction);
            let is_blocked = relaxation.multipliers[client] >= relaxation.reaches[client] && *direction > 0.0;
            norm += if is_blocked { 0.0 } else { *direction * *direction * scale };
            plain_norm += slope * slope * scale;
        }
        if norm < 1e-9 {
            return false;
        }
        let length = rise / (norm + DAMPING * plain_norm);
        let moves = self.direction.iter().zip(self.scales).map(|(direction, scale)| length * direction * scale);
        for ((value, change), &reach) in self.point.iter_mut().zip(moves).zip(&relaxation.reaches) {
            *value = (*value + change).min(reach as f64).max(0.0);
        }
        true
    }
}
