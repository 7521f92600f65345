//! What stands in for a program that is lost.

use super::LegacySettings;
use crate::fortran::Program;
use crate::message::{Notes, Setting, message};
use crate::request::job::{excludes, needs};
use crate::request::settings::{Fields, Listed, Visitor, for_each_given};
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, Result};

/// How a deck is read if there is no program: by one FORMAT, or as NAMELIST groups.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SourcelessSettings {
    /// The FORMAT of every row, such as `(A4,I3,2F5.1)`.
    pub format: Option<String>,
    /// The names of its fields. One such as `W(4)` is a list.
    pub names: Vec<String>,
    /// The records before the first row.
    pub header: Option<usize>,
    /// Whether the deck is NAMELIST groups.
    pub namelist: bool,
}

impl Fields for SourcelessSettings {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { format, names, header, namelist } = self;
        each(Setting::FORMAT, format);
        each(Setting::NAMES, &mut Listed(names));
        each(Setting::HEADER, header);
        each(Setting::NAMELIST, namelist);
    }
}

impl SourcelessSettings {
    pub(crate) fn is_given(&self) -> bool {
        self.format.is_some() || self.namelist
    }

    /// `command` is the one that has these settings beside the others.
    pub(crate) fn refuse_conflicts(&self, legacy: &LegacySettings, command: &str) -> Result<()> {
        if legacy.layout.is_some() || !legacy.bind.is_empty() {
            let cause =
                message![Setting::LAYOUT, " and ", Setting::BIND, " describe the eight files: use `opnet convert`"];
            return Err(Error::invalid(command, cause));
        }
        let (format, namelist) = ((Setting::FORMAT, self.format.is_some()), (Setting::NAMELIST, self.namelist));
        let reads = (Setting::READS, legacy.reads.is_some());
        excludes(format, reads).and(excludes(namelist, reads)).and(excludes(format, namelist))?;
        needs((Setting::NAMES, !self.names.is_empty()), format)
            .and(needs((Setting::HEADER, self.header.is_some()), format))?;
        needs((Setting::MISSING, !legacy.program.missing.is_empty() && !self.is_given()), reads)?;
        let mut given = Vec::new();
        for_each_given(&mut legacy.program.clone(), |setting, _, _| given.push(setting));
        let is_of_programs = |setting: &Setting| ![Setting::COLUMN_UNIT, Setting::MAX_STEPS].contains(setting);
        given.into_iter().filter(is_of_programs).try_for_each(|setting| needs((setting, self.is_given()), reads))
    }

    /// Those whose `reads` is the program, or whatever stands in for it.
    pub(crate) fn read_options(&self, legacy: &LegacySettings, notes: &Notes) -> Result<ReadOptions> {
        let program = match &self.format {
            Some(format) => Program::of_format(format, &self.names, self.header.unwrap_or(0), &legacy.program)?,
            None if self.namelist => Program::of_namelists(&legacy.program),
            None => return legacy.read_options(notes),
        };
        legacy.read_options_with(Some(program), notes)
    }
}
