//! Lists and ranges of values, as a sweep takes them: `0,1000`, `1..30`, `0..1:0.25`.

use crate::model::Decimal;
use crate::sweep::MAX_RUNS;

/// `parse` reads one number. A value may come twice.
pub(super) fn parse_values(
    text: &str,
    parse: impl Fn(&str) -> Result<Decimal, String>,
) -> Result<Vec<Decimal>, String> {
    let mut values = Vec::new();
    for item in text.split(',').map(str::trim) {
        let number = |text: &str| parse(text.trim()).map_err(|cause| format!("\"{text}\": {cause}"));
        match item.split_once("..") {
            None if item.rfind('-').is_some_and(|at| at > 0) && number(item).is_err() => {
                return Err("a range has two dots, as in 1..30".into());
            }
            None => values.push(number(item)?),
            Some((_, rest)) if rest.starts_with('.') => return Err("a range has two dots, as in 1..30".into()),
            Some((first, rest)) => {
                let (last, step) = rest.split_once(':').unwrap_or((rest, if rest.ends_with('%') { "1%" } else { "1" }));
                let last = last.strip_prefix('=').unwrap_or(last);
                values.extend(range([number(first)?, number(last)?, number(step)?], values.len())?);
            }
        }
    }
    Ok(values)
}

/// Keeps the first of any that are equal.
pub(super) fn distinct<T: Copy + Eq + std::hash::Hash>(mut values: Vec<T>) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    values.retain(|&value| seen.insert(value));
    values
}

/// From the first value up to the last, which is included if a step lands on it.
fn range(given: [Decimal; 3], earlier: usize) -> Result<impl Iterator<Item = Decimal>, String> {
    let places = given.iter().map(|value| value.places()).max().unwrap_or(0);
    let [Some(first), Some(last), Some(step)] = given.map(|value| value.units(places)) else {
        return Err("the range has too many digits".into());
    };
    if step == 0 || last < first {
        return Err("a range must rise, by a step above 0".into());
    }
    let steps = (last - first) / step;
    if steps as u64 + earlier as u64 >= MAX_RUNS {
        return Err(format!("more than {MAX_RUNS} values: give a step, as in 0..1000000:50000"));
    }
    Ok((0..=steps).map(move |count| Decimal::new(first + count * step, places)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::settings::parse_amount;

    #[test]
    fn ranges_include_both_ends_and_step_exactly() {
        for (typed, meant) in
            [("1..3", "1 2 3"), ("0..0.3:0.1", "0 0.1 0.2 0.3"), ("5, 0..9:4,5", "5 0 4 8"), ("2..=2", "2")]
        {
            let values: Vec<String> =
                distinct(parse_values(typed, parse_amount).unwrap()).iter().map(Decimal::to_string).collect();
            assert_eq!(values.join(" "), meant);
        }
    }

    #[test]
    fn what_is_no_list_is_refused() {
        for typed in ["", "1,,2", "3..1", "1..2:0", "1..", "1...5", "-1", "1-5", "0..9000000000000000000", "a..b"] {
            assert!(parse_values(typed, parse_amount).is_err(), "{typed}");
        }
    }
}
