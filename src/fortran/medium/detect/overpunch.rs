//! Recognises a deck whose signs are punched over the last digits of its numbers.

const OVERPUNCH_SAMPLE_BYTES: usize = 1 << 16;

/// Whether the start of a deck shows overpunched signs: a brace after a digit, or several letters that are no typing slip.
pub(crate) fn shows_overpunch(text: &[u8]) -> bool {
    let ends = || text[..text.len().min(OVERPUNCH_SAMPLE_BYTES)].windows(3).filter(|three| three[0].is_ascii_digit());
    let is_letter = |three: &&[u8]| b"ABCFGHJKLMNPR".contains(&three[1]) && matches!(three[2], b' ' | b'\n');
    ends().any(|three| b"{}".contains(&three[1])) || ends().filter(is_letter).count() >= 5
}
