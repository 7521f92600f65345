//! Whether the first column of a listing is a printer's carriage control.
//!
//! To take a digit of data for one would hide a difference, so it needs a sign that data does not give.

/// The bytes of carriage control that a line of a listing begins with. A sign or a digit of a number is none.
pub(super) fn control_length(line: &str) -> usize {
    usize::from(match line.as_bytes() {
        [b'1' | b'+' | b'-', b'0'..=b'9' | b'.', ..] | [b'0', b'.', ..] => false,
        [first, ..] => b" 01+-".contains(first),
        [] => false,
    })
}

/// The lines that would begin a page, or come after an empty line.
fn spacing(sample: &[String]) -> impl Iterator<Item = &str> {
    sample.iter().map(String::as_str).filter(|line| line.starts_with(['0', '1']) && control_length(line) == 1)
}

fn shows_control(sample: &[String]) -> bool {
    let others = sample.iter().filter(|line| !line.is_empty() && control_length(line) == 0).count();
    // 1TITLE, but not 1E5 or 1ST.
    let touches_a_word = |line: &str| {
        line.as_bytes()[1..].iter().take(3).filter(|it| it.is_ascii_alphabetic() || b"*=".contains(it)).count() == 3
    };
    let is_heading =
        |line: &str| line[1..].trim_start().chars().next().is_none_or(|first| first.is_alphabetic() || first == '*');
    let indented = sample.iter().filter(|line| line.starts_with(' ')).count();
    4 * others <= sample.len() && indented > 0 && spacing(sample).any(touches_a_word)
        || others == 0 && 2 * indented >= sample.len() && spacing(sample).any(is_heading)
}

/// For each side, from its first lines. One that has a controlled line of the other is a listing too.
pub(super) fn has_control(samples: &[Vec<String>; 2]) -> [bool; 2] {
    let shows = samples.each_ref().map(|sample| shows_control(sample));
    let share_a_line = || spacing(&samples[0]).any(|line| spacing(&samples[1]).any(|other| other == line));
    if shows[0] != shows[1] && share_a_line() { [true; 2] } else { shows }
}
