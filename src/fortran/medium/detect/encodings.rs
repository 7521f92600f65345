//! Recognises how characters are kept as bytes, and says where that is only a guess.

use super::sample;
use crate::fortran::medium::encoding::Encoding;
use crate::fortran::medium::window::is_filler;
use crate::message::{Message, Setting, message};

/// The likeliest last, as the last of equals wins.
const EBCDIC_PAGES: [Encoding; 4] =
    [Encoding::Ebcdic275, Encoding::Ebcdic1047, Encoding::Ebcdic500, Encoding::Ebcdic037];

pub(in crate::fortran) fn is_ebcdic(bytes: &[u8]) -> bool {
    let count = |wanted: fn(&u8) -> bool| sample(bytes).iter().filter(|byte| wanted(byte)).count();
    let (digits, blanks) = (count(|byte| matches!(byte, 0xF0..=0xF9)), count(|&byte| byte == 0x40));
    let ascii = count(|byte| matches!(byte, b' ' | b'0'..=b'9' | b'\n'));
    let all = count(|byte| !is_filler(byte));
    let has_numbers = digits > 0 && 4 * (digits + blanks) > all;
    let has_words = || {
        let letters = count(|byte| matches!(byte & 0xBF, 0x81..=0x89 | 0x91..=0x99 | 0xA2..=0xA9));
        letters > 0 && 4 * (letters + digits + blanks) > 3 * all && !is_utf8(sample(bytes), false)
    };
    digits + blanks > 4 * ascii && (has_numbers || has_words())
}

/// Unless it `is_whole`, the text may stop inside a character.
fn is_utf8(bytes: &[u8], is_whole: bool) -> bool {
    let rest = &bytes[encoding_rs::Encoding::utf8_valid_up_to(bytes)..];
    rest.is_empty() || !is_whole && std::str::from_utf8(rest).is_err_and(|error| error.error_len().is_none())
}

pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(Encoding::Utf16Le),
        [0, 1..=255, 0, 1..=255, ..] => Some(Encoding::Utf16Be),
        _ => None,
    }
}

/// The encoding of a file, or of one that begins with these bytes.
pub(super) fn recognise(bytes: &[u8], is_whole: bool) -> Encoding {
    let marked = [Encoding::Utf8Bom, Encoding::Utf16Le, Encoding::Utf16Be];
    match marked.into_iter().find(|encoding| bytes.starts_with(encoding.mark())).or(unmarked_utf16(bytes)) {
        Some(encoding) => encoding,
        None if is_ebcdic(bytes) => code_page(sample(bytes)),
        None if is_utf8(bytes, is_whole) => Encoding::Utf8,
        None => Encoding::Latin1,
    }
}

/// The pages agree on all that a number is made of, so only words can tell: the best page makes the most pairs of
/// brackets and the most Portuguese syllables. A letter alone is no sign, or US$ would pass for USÇ.
pub(in crate::fortran) fn code_page(bytes: &[u8]) -> Encoding {
    if !bytes.iter().any(|&byte| is_variant(byte)) {
        return Encoding::Ebcdic037;
    }
    let is_syllable = |letters: &&[char]| match **letters {
        [before, ..] if !before.is_alphabetic() => false,
        [_, 'Ç', 'A' | 'O' | 'U' | 'Ã' | 'Õ'] | [_, 'Ã', 'O' | 'E'] | [_, 'Õ', 'E'] => true,
        [_, 'ç', 'a' | 'o' | 'u' | 'ã' | 'õ'] | [_, 'ã', 'o' | 'e'] | [_, 'õ', 'e'] => true,
        [_, 'É' | 'é', after] => after.is_alphabetic(),
        _ => false,
    };
    let score = |page: &Encoding| {
        let text: Vec<char> = page.decode(bytes).chars().collect();
        let count = |letter: char| text.iter().filter(|&&found| found == letter).count();
        let syllables = text.windows(3).filter(is_syllable).count();
        (count(char::REPLACEMENT_CHARACTER) == 0, syllables + 3 * count('[').min(count(']')))
    };
    EBCDIC_PAGES.into_iter().max_by_key(score).unwrap_or(Encoding::Ebcdic037)
}

/// Whether the EBCDIC pages differ on a byte that one of them uses for punctuation or a Portuguese letter.
fn is_variant(byte: u8) -> bool {
    matches!(byte, 0x4A | 0x4F | 0x5A | 0x5B | 0x5F | 0x6A | 0x79 | 0x7B | 0x7C | 0xAD | 0xBD | 0xC0 | 0xD0)
        || matches!(byte, 0xB0 | 0xBA | 0xBB)
}

/// A note on a text whose encoding was guessed, if a like encoding would make it another text.
pub(crate) fn encoding_doubt(encoding: Encoding, text: &str) -> Option<Message> {
    let others = match encoding {
        Encoding::Latin1 if !text.is_ascii() => {
            message!["a DOS file needs ", Setting::ENCODING.word("cp437"), ", cp850 or cp860"]
        }
        _ if encoding.is_ebcdic() && encoding.encode(text).map_or(true, |bytes| bytes.into_iter().any(is_variant)) => {
            message![Setting::ENCODING, " names another EBCDIC page, where signs such as $, ! and [ differ"]
        }
        _ => return None,
    };
    Some(message!["the text is taken as {encoding}; ", others])
}
