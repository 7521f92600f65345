//! The records of any data set, where nothing says what they mean.

use crate::fortran::container::Opened;
use crate::fortran::{Blanks, Habits, Medium, Order, Sequential, Stated, unmarked_advice};
use crate::message::{Message, Setting, message};
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, InputError, Result};

pub(crate) struct Records<'a, 'i> {
    pub(super) is_binary: bool,
    opened: &'a Opened<'i>,
    options: &'a ReadOptions,
    file: Sequential<'i>,
    habits: Habits,
    text: Vec<u8>,
    order: Order,
}

impl<'a, 'i> Records<'a, 'i> {
    pub(crate) fn open(opened: &'a Opened<'i>, options: &'a ReadOptions) -> Result<Self> {
        let for_values = [
            (Setting::BLANKS, options.blanks == Some(Blanks::Zero)),
            (Setting::OVERPUNCH, options.overpunch == Some(true)),
            (Setting::FLOATS, options.floats.is_some()),
            (Setting::BYTE_ORDER, options.byte_order.is_some()),
        ];
        if let Some((setting, _)) = for_values.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::invalid(
                *setting,
                message!["it says how values are read, which takes ", Setting::READS],
            ));
        }
        let (path, habits) = (&opened.path, options.habits());
        let stated = Stated { encoding: opened.encoding, records: opened.records, is_binary: false };
        let file = Sequential::open(&opened.input, stated).map_err(|fault| InputError::new(path, fault.message()))?;
        // Whoever names an encoding says that the records are text.
        let is_binary = file.is_binary && options.encoding.is_none();
        if is_binary && file.medium.records.framing.line_end().is_some() {
            let cause = message!["this is no text, and it has no record lengths; ", unmarked_advice()];
            return Err(InputError::new(path, cause).into());
        }
        let for_cards = [(Setting::COLUMNS, habits.is_sequenced), (Setting::CARRIAGE_CONTROL, habits.carriage_control)];
        let idle = for_cards.into_iter().find(|(_, is_on)| is_binary && *is_on == Some(true));
        options.refuse_idle(path, idle.map(|(setting, _)| (setting, "the records are binary")))?;
        Ok(Self { is_binary, opened, options, file, habits, text: Vec::new(), order: Order::default() })
    }

    pub(super) fn medium(&self) -> Medium {
        self.file.medium
    }

    /// Gives a record of text as UTF-8 with no blanks after it.
    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<&[u8]>> {
        let Self { is_binary, opened, file, habits, text, order, .. } = self;
        if !file.advance().map_err(|fault| fault.in_file(&opened.path, file.medium))? {
            return Ok(None);
        } else if *is_binary {
            return Ok(Some(file.bytes()));
        }
        text.clear();
        file.text(text).map_err(|fault| fault.in_file(&opened.path, file.medium))?;
        habits.trim(text, file.count, order);
        Ok(Some(&text[..text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]))
    }

    /// The share of the file that has been read.
    pub(crate) fn progress(&self) -> f64 {
        self.file.progress().0 as f64 / self.opened.input.length.max(1) as f64
    }

    pub(super) fn for_each(mut self, mut each: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        while let Some(record) = self.next()? {
            each(record)?;
        }
        self.finish();
        Ok(())
    }

    /// Tells of whatever was guessed.
    pub(crate) fn finish(self) {
        let Self { opened, options, file, order, .. } = self;
        let (path, medium) = (&opened.path, file.medium);
        let note = |note: Message| InputError::new(path, note);
        let disorder = order.note().map(|(record, text)| InputError { place: medium.place(record), ..note(text) });
        let guesses = file.guesses(opened.encoding, opened.records).into_iter().map(note);
        options.tell(guesses.chain(disorder).map(|note| note.message()));
    }
}
