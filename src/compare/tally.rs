//! Counts the differences of one file, lists the first, and keeps the largest.

use super::finding::Finding;
use super::number::Deviation;
use super::report::{FileReport, Form, Largest};
use super::rules::{Likeness, ROUNDING, Rules, Tolerance};
use crate::message::Message;

/// More units in the last place than this are no advice.
const MOST_UNITS: f64 = 1e6;

pub(super) struct Tally<'r> {
    pub(super) rules: &'r Rules,
    report: FileReport,
    /// The most by which any reals differ that are not tolerated.
    needed: Option<Deviation>,
}

/// Without the last bits, which come from turning exact digits into a float.
fn tidy(error: f64) -> f64 {
    format!("{error:.11e}").parse().ok().filter(|tidy: &f64| tidy.is_finite()).unwrap_or(error)
}

/// The least number of two digits that allows this error.
fn rounded_up(error: f64) -> Option<f64> {
    let power = libm::floor(libm::log10(error)) - 1.0;
    let leading = libm::ceil(error / libm::exp10(power) / ROUNDING.sqrt());
    format!("{leading}e{power}").parse().ok().filter(|rounded: &f64| rounded.is_finite())
}

impl<'r> Tally<'r> {
    pub(super) fn new(rules: &'r Rules, file: &str) -> Self {
        Self { rules, report: FileReport { file: file.into(), ..FileReport::default() }, needed: None }
    }

    pub(super) fn mind_interrupt(&self) -> crate::Result<()> {
        self.rules.mind_interrupt(self.report.file.as_ref())
    }

    pub(super) fn count(&self) -> usize {
        self.report.count
    }

    pub(super) fn remark(&mut self, remark: impl Into<Message>) {
        self.report.remarks.push(remark.into());
    }

    /// `finding` is called only if it is listed, or has the largest error so far.
    pub(super) fn add(&mut self, likeness: Likeness, finding: impl FnOnce() -> Finding) {
        let report = &mut self.report;
        let deviation = match likeness {
            Likeness::Same => return,
            Likeness::Other => None,
            Likeness::Tolerated(it) | Likeness::Reals(it) | Likeness::Integers(it) => Some(it),
        };
        if let Likeness::Reals(Deviation { absolute, relative, units }) = likeness {
            let most = self.needed.get_or_insert_default();
            (most.absolute, most.relative) = (most.absolute.max(absolute), most.relative.max(relative));
            most.units = most.units.max(units);
        }
        report.count += usize::from(likeness.counts());
        report.tolerated += usize::from(!likeness.counts());
        report.beyond_tolerance += usize::from(matches!(likeness, Likeness::Integers(_) | Likeness::Other));

        let is_listed = likeness.counts() && self.rules.max_listed.is_none_or(|most| report.count <= most);
        let record = |error: Option<f64>, largest: &Option<Largest>| {
            error.filter(|error| largest.as_ref().is_none_or(|largest| *error > largest.error * ROUNDING))
        };
        let (absolute, relative) = (deviation.map(|it| it.absolute), deviation.map(|it| it.relative));
        let records = [record(absolute, &report.largest_absolute), record(relative, &report.largest_relative)];
        if !is_listed && records == [None; 2] {
            return;
        }
        let finding = finding();
        for (error, largest) in records.into_iter().zip([&mut report.largest_absolute, &mut report.largest_relative]) {
            *largest = error.map(|error| Largest { error, place: finding.place() }).or(largest.take());
        }
        if is_listed {
            let (file, absolute, relative) = (report.file.clone(), absolute.map(tidy), relative.map(tidy));
            report.findings.push(Finding { file, absolute, relative, ..finding });
        }
    }

    /// A difference that is not between two numbers.
    pub(super) fn differ(&mut self, finding: impl FnOnce() -> Finding) {
        self.add(Likeness::Other, finding);
    }

    pub(super) fn finish(self, form: Form) -> FileReport {
        let passing = self.needed.map(|Deviation { absolute, relative, units }| Tolerance {
            // A share of 1 would allow anything of the same sign.
            rtol: rounded_up(relative).filter(|&share| share < 1.0),
            atol: rounded_up(absolute),
            last_digit: (units <= MOST_UNITS).then(|| libm::ceil(units / ROUNDING.sqrt()) as u32),
        });
        let mut report = FileReport { compared_as: Some(form), passing, ..self.report };
        for largest in report.largest_absolute.iter_mut().chain(&mut report.largest_relative) {
            largest.error = tidy(largest.error);
        }
        report
    }
}
