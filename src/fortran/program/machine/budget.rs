//! The limit on a program's work. Steps are counted and not timed, so that a run ends at the same place on any machine.

use super::Machine;
use super::halt::{Halt, Outcome};
use crate::message::{Setting, message};

const MAX_STEPS: u64 = if cfg!(fuzzing) { 4000 } else { 1_000_000_000 };
/// For a program that has read its deck to the end, and whose listing is not wanted.
const STEPS_AFTER_DECK: u64 = if cfg!(fuzzing) { 2000 } else { 100_000_000 };
const STEPS_PER_RECORD: u64 = 200;
const STEPS_PER_BYTE: u64 = 20;
const STEPS_BETWEEN_LOOKS: u64 = MAX_STEPS / 1000;
/// Moving this many bytes takes about as long as a simple statement.
const BYTES_PER_STEP: u64 = 16;

#[derive(Default)]
pub struct Budget {
    /// The steps that have been handed out.
    granted: u64,
    /// By reading records for the first time.
    earned: u64,
    /// How many had been handed out when that last happened.
    granted_at_reading: u64,
}

impl Budget {
    pub fn earn(&mut self, records: usize, bytes: u64) {
        self.earned += records as u64 * STEPS_PER_RECORD + bytes * STEPS_PER_BYTE;
        self.granted_at_reading = self.granted;
    }
}

impl Machine<'_, '_> {
    #[inline(always)]
    pub(super) fn spend(&mut self, steps: u64) -> Outcome {
        self.fuel -= steps.min(1 << 60) as i64;
        if self.fuel >= 0 { Ok(()) } else { self.refuel() }
    }

    pub(super) fn spend_on_bytes(&mut self, bytes: u64) -> Outcome {
        self.spend(bytes / BYTES_PER_STEP)
    }

    #[cold]
    fn refuel(&mut self) -> Outcome {
        let used = self.budget.granted.saturating_add(self.fuel.unsigned_abs());
        let (most, grace) = self.options.max_steps.map_or((MAX_STEPS, STEPS_AFTER_DECK), |most| (most, most));
        let allowed = most.saturating_add(self.budget.earned);
        self.fuel = allowed.saturating_sub(used).min(STEPS_BETWEEN_LOOKS) as i64;
        self.budget.granted = used.saturating_add(self.fuel as u64);
        if (used > allowed || used - self.budget.granted_at_reading > grace) && self.may_end() {
            let advice = message![Setting::LISTING.word("FILE"), " runs it to its end"];
            let note = message![
                "the deck has been read, and the program is stopped here, in the middle of its work; ",
                advice
            ];
            return Err(Halt::Ended(Some(note)).into());
        } else if used > allowed {
            let advice = message!["a loop is endless, or ", Setting::MAX_STEPS, " must allow more"];
            return Err(Halt::Limit(message!["the program is past the limit of {most} steps: ", advice]).into());
        }
        Ok(())
    }

    /// Storage for the statement or the call at hand.
    #[inline(always)]
    pub(super) fn push(&mut self, bytes: u64) -> Outcome<u32> {
        let (address, work) = self.memory.push(bytes).map_err(|cause| Halt::Limit(cause.into()))?;
        self.spend_on_bytes(work).map(|()| address)
    }

    /// Storage that stays.
    pub(super) fn take(&mut self, bytes: u64) -> Outcome<u32> {
        let (address, work) = self.memory.allocate(bytes).map_err(|cause| Halt::Limit(cause.into()))?;
        self.spend_on_bytes(work + 200).map(|()| address)
    }
}
