//! What `diff` and `verify` say of the files that they have compared.

use serde::ser::SerializeStruct;

use crate::compare::{Amounts, DesignChanges, Extent, FileReport, Finding, Form, Largest, Spot, Tolerance};
use crate::message::{Message, Setting, Value, message};
use crate::support::wording::{aligned, counted, visible};

/// Red for the first side and green for the second, in bold.
const COLOURS: [&str; 2] = ["\x1b[1;31m", "\x1b[1;32m"];
const PLAIN: &str = "\x1b[0m";
/// Of the concentrators and customers that have changed.
const MOST_NAMED: usize = 10;

/// The members that the JSON of both commands has for a comparison.
pub(crate) fn serialize<S: SerializeStruct>(reports: &[FileReport], object: &mut S) -> Result<(), S::Error> {
    let compared = reports.iter().filter(|report| report.takes_part());
    object.serialize_field("files", &compared.map(|report| &report.file).collect::<Vec<_>>())?;
    object.serialize_field("count", &reports.iter().map(|report| report.count).sum::<usize>())?;
    object.serialize_field("differences", &reports.iter().flat_map(|report| &report.findings).collect::<Vec<_>>())?;
    object.serialize_field("reports", reports)
}

/// The last line, without its line end.
pub(crate) fn total(reports: &[FileReport]) -> Message {
    let sum = |part: fn(&FileReport) -> usize| reports.iter().map(part).sum::<usize>();
    let (count, files) = (sum(|it| it.count), counted(sum(|it| it.takes_part().into()), "file"));
    let unlisted = count.saturating_sub(sum(|it| it.findings.len()));
    let advice = (unlisted > 0).then(|| message!["; ", Setting::ALL.on(), " lists the other {unlisted}"]);
    match count {
        0 => message!["No differences in {files}."],
        _ => message![counted(count, "difference"), " in the {files} compared", advice, "."],
    }
}

/// The lines for every file that there is something to say of.
pub(crate) fn files(reports: &[FileReport], has_colour: bool) -> Message {
    let mut all = Message::default();
    for report in reports {
        let name = shown(&report.file);
        let is_of_one_line = |a: &Finding, b: &Finding| texts(a) == texts(b) && texts(a) != [None; 2];
        for group in report.findings.chunk_by(is_of_one_line) {
            all.push(group.iter().map(|finding| headline(&name, finding)).collect::<String>());
            all.push((0..2).map(|side| marked(group, side, has_colour)).collect::<String>());
        }
        let has_fields = !matches!(report.compared_as, None | Some(Form::Thesis | Form::Bytes));
        all.push(
            (has_fields && report.count + report.tolerated > 0).then(|| message!["{name}: ", errors(report), "\n"]),
        );
        report.remarks.iter().for_each(|remark| all.push(message!["{name}: ", remark.clone(), "\n"]));
    }
    // These sum up the other files of a design's folder, so they stand where a terminal leaves them in view.
    reports.iter().for_each(|it| all.push(it.design.as_ref().map(|changes| design(&shown(&it.file), changes))));
    all
}

fn shown(text: &str) -> String {
    text.chars().map(visible).collect()
}

fn spots(finding: &Finding) -> [Option<&Spot>; 2] {
    [finding.in_a.as_ref(), finding.in_b.as_ref()]
}

fn texts(finding: &Finding) -> [Option<(u64, &str)>; 2] {
    spots(finding).map(|spot| spot.and_then(|spot| Some((spot.line, spot.text.as_deref()?))))
}

fn headline(name: &str, finding: &Finding) -> String {
    let place = Some(finding.place()).filter(|place| !place.is_empty()).map(|place| format!(", {place}"));
    let what = match (finding.extent, texts(finding)) {
        (Some(Extent::Line), [Some(_), Some(_)]) => "the line is replaced".to_owned(),
        (Some(Extent::Line), [Some(_), None]) => "only A has this line".to_owned(),
        (Some(Extent::Line), [None, Some(_)]) => "only B has this line".to_owned(),
        _ => shown(&format!("{} in A, {} in B", finding.a, finding.b)),
    };
    format!("{name}{}: {what}\n", place.unwrap_or_default())
}

/// One side's line, with the fields of these findings in colour, or else with marks under them.
fn marked(group: &[Finding], side: usize, has_colour: bool) -> String {
    let Some((_, text)) = texts(&group[0])[side] else { return String::new() };
    let is_whole = group[0].extent == Some(Extent::Line);
    let is_marked = |at: usize| group.iter().filter_map(|it| spots(it)[side]).any(|spot| spot.marked.contains(&at));
    let (mut line, mut marks, mut was_marked) = (format!("  {} | ", ["A", "B"][side]), " ".repeat(6), false);
    for (at, letter) in text.chars().enumerate() {
        let is_marked = is_marked(at) || is_whole && has_colour;
        if has_colour && is_marked != std::mem::replace(&mut was_marked, is_marked) {
            line += if is_marked { COLOURS[side] } else { PLAIN };
        }
        line.push(letter);
        marks.push(if is_marked { '^' } else { ' ' });
    }
    line += if was_marked { PLAIN } else { "" };
    match marks.trim_end() {
        marks if has_colour || marks.is_empty() => line + "\n",
        marks => format!("{line}\n{marks}\n"),
    }
}

/// In three digits.
fn size(error: f64) -> String {
    let rounded: f64 = format!("{error:.2e}").parse().unwrap_or(error);
    if (1e-3..1e6).contains(&rounded) { rounded.to_string() } else { format!("{rounded:e}") }
}

fn errors(report: &FileReport) -> Message {
    let differences = (report.count > 0).then(|| counted(report.count, "difference"));
    let tolerated = (report.tolerated > 0).then(|| counted(report.tolerated, "real") + " within the tolerance");
    let mut all = Message::join([differences, tolerated].into_iter().flatten(), ", and ");
    for (kind, largest) in [("absolute", &report.largest_absolute), ("relative", &report.largest_relative)] {
        let line = |Largest { error, place }: &Largest| {
            format!("\n  largest {kind} error: {}{}{place}", size(*error), if place.is_empty() { "" } else { ", at " })
        };
        all.push(largest.as_ref().map(line));
    }
    if let Some(Tolerance { rtol, atol, last_digit }) = report.passing {
        let values = [
            (Setting::RTOL, rtol.map(size)),
            (Setting::ATOL, atol.map(size)),
            (Setting::LAST_DIGIT, last_digit.map(|it| it.to_string())),
        ];
        let ways: Vec<_> =
            values.into_iter().filter_map(|(setting, value)| Some(setting.with(Value::Number(value?)))).collect();
        let rest = Some(report.beyond_tolerance)
            .filter(|&count| count > 0)
            .map(|count| format!(" all but {count}, which no tolerance can"));
        all.push((!ways.is_empty()).then(|| message!["\n  ", Message::join(ways, " or "), " would pass", rest]));
    }
    all
}

fn named(what: &str, names: impl ExactSizeIterator<Item = String>) -> String {
    let count = names.len();
    let more = (count > MOST_NAMED).then(|| format!(" and {} more", count - MOST_NAMED));
    let first: Vec<String> = names.take(MOST_NAMED).collect();
    if count == 0 {
        String::new()
    } else {
        format!("  {what} ({count}): {}{}\n", shown(&first.join(", ")), more.unwrap_or_default())
    }
}

fn design(name: &str, DesignChanges { costs, opened, closed, resized, cable, moved }: &DesignChanges) -> String {
    let decimals = |amount: f64| amount.to_string().split_once('.').map_or(0, |(_, places)| places.len());
    let places = costs.iter().flat_map(|cost| [cost.a, cost.b]).map(decimals).max().unwrap_or(0).min(9);
    let row = |Amounts { name, a, b }: &Amounts| {
        vec![shown(name), format!("{a:.places$}"), format!("{b:.places$}"), format!("{:+.places$}", b - a)]
    };
    let rows: Vec<Vec<String>> =
        [["cost", "A", "B", "B - A"].map(String::from).into()].into_iter().chain(costs.iter().map(row)).collect();
    let length =
        |Amounts { name, a, b }: &Amounts| format!("  Length of {} cable: {a} only in A, {b} only in B\n", shown(name));
    let from = |concentrator: &Option<String>| concentrator.clone().unwrap_or("none".into());
    [
        format!("{name}, as designs:\n{}", aligned(&rows)),
        named("Concentrators opened in B", opened.iter().cloned()),
        named("Concentrators closed in B", closed.iter().cloned()),
        named("Concentrators resized", resized.iter().map(|Amounts { name, a, b }| format!("{name} from {a} to {b}"))),
        cable.iter().map(length).collect(),
        named(
            "Customers with another concentrator",
            moved.iter().map(|it| format!("{} from {} to {}", it.customer, from(&it.a), from(&it.b))),
        ),
    ]
    .concat()
}
