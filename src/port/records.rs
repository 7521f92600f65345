//! The records of any data set, where nothing says what they mean.

use crate::fortran::container::Opened;
use crate::fortran::{Blanks, Medium, Order, Sequential, Stated, unmarked_advice};
use crate::message::{Message, Setting, message};
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, InputError, Result};

pub(super) struct Records<'a, 'i> {
    pub(super) is_binary: bool,
    opened: &'a Opened<'i>,
    options: &'a ReadOptions,
    file: Sequential<'i>,
}

impl<'a, 'i> Records<'a, 'i> {
    pub(super) fn open(opened: &'a Opened<'i>, options: &'a ReadOptions) -> Result<Self> {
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
        Ok(Self { is_binary, opened, options, file })
    }

    pub(super) fn medium(&self) -> Medium {
        self.file.medium
    }

    /// Gives a record of text as UTF-8 with no blanks after it, and tells at the end of whatever was guessed.
    pub(super) fn for_each(self, mut each: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let Self { is_binary, opened, options, mut file } = self;
        let (path, medium, habits) = (&opened.path, file.medium, options.habits());
        let (mut text, mut order) = (Vec::new(), Order::default());
        while file.advance().map_err(|fault| fault.in_file(path, medium))? {
            if is_binary {
                each(file.bytes())?;
                continue;
            }
            text.clear();
            file.text(&mut text).map_err(|fault| fault.in_file(path, medium))?;
            habits.trim(&mut text, file.count, &mut order);
            each(&text[..text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)])?;
        }
        let note = |note: Message| InputError::new(path, note);
        let disorder = order.note().map(|(record, text)| InputError { place: medium.place(record), ..note(text) });
        let guesses = file.guesses(opened.encoding, opened.records).into_iter().map(note);
        options.tell(guesses.chain(disorder).map(|note| note.message()));
        Ok(())
    }
}
