//! `opnet rebuild`.

use crate::cli::command::{Command, Exit, Help, Printing};
use crate::cli::flag::{Role, argument, flag, switch};
use crate::cli::{print, terminal};
use crate::message::Setting;
use crate::request::RebuildRequest;
use crate::{Error, Result, files};

const EXAMPLES: &str = "\
Examples:
  opnet extract old.dat --reads old.f --rows -o values.json            the rows to edit
  opnet rebuild values.json --reads old.f --like old.dat -o new.dat    the deck again, with the edits
  opnet rebuild --like old.dat --reads old.f --set N=5 --set 'W(5)=0.5' -o new.dat
  opnet rebuild values.json --reads old.f --to ebcdic -o cards.bin     a new deck on cards
  opnet rebuild --like case.nml --namelist --set DT=0.25 -o next.nml   with no program";

pub(super) fn command() -> Command {
    let rows = "The rows as `opnet extract --rows` writes them, or - [default: those of --like]";
    let flags = vec![
        argument(Setting::INPUT, "VALUES.json", rows).role(Role::Argument { is_required: false }),
        flag(Setting::LIKE, "DECK", "The old deck; whatever has not changed keeps its bytes, and the medium stays"),
        flag(Setting::SET, "NAME=VALUE", "The value of a variable or an element, as in 'W(2)=0.5'; may be repeated"),
        flag(Setting::OUT, "FILE", "The file to write [default: standard output]").short('o'),
        flag(Setting::TO, "MEDIUM", "The new deck's medium [default: that of --like, or a tape for FILE.aws]")
            .under("Output")
            .choices(&[
                ("text", "Lines of UTF-8"),
                ("ebcdic", "EBCDIC cards, or a mainframe's unformatted records"),
                ("unformatted", "gfortran's unformatted records"),
                ("aws", "An AWS tape with standard labels"),
            ]),
        switch(Setting::JSON, "Print how many records were written and changed as one JSON object"),
        flag(Setting::LAYOUT, "NAME|FILE", "").role(Role::Hidden),
        flag(Setting::BIND, "NAME=VARIABLE", "").role(Role::Hidden),
        flag(Setting::LISTING, "FILE", "").role(Role::Hidden),
        flag(Setting::PRINTER, "N|NAME", "").role(Role::Hidden),
    ];
    let about = "Write a deck that an old program reads, from edited rows or with a few values changed";
    let help = Help { name: "rebuild", about, examples: EXAMPLES.into(), flags };
    Command::new(help, RebuildRequest::default(), show)
}

fn show(mut request: RebuildRequest, Printing { json, .. }: Printing) -> Result<Exit> {
    let is_printed = files::is_standard_stream(request.out.get_or_insert("-".into()));
    if json && is_printed {
        return Err(Error::invalid(Setting::JSON, "standard output is taken by the deck"));
    }
    let made = terminal::answer(&request)?;
    if !is_printed {
        print::answer(&made, json)?;
    }
    Ok(Exit::Done)
}
