//! Finding the EPSG entry that a WKT describes. A shapefile's .prj has neither a code nor a datum shift.

use super::description::{Description, KROVAK, Kind, WEB};
use super::register::{self, Entry};
use crate::table::fields::is_among;

/// Words that tell no two datums apart.
const FILLERS: &str = "d gcs datum of the de du geodetic system reference ensemble unknown national adj";

/// The entry with the same numbers and the same datum.
pub(super) fn system(own: &Description<'_>) -> Option<Entry> {
    // A code is believed unless the numbers beside it contradict it. GDAL may leave out Krovak's axes.
    let is_borne_out = |entry: &Entry| {
        Description::of(entry.wkt)
            .is_some_and(|it| it.method != own.method || own.method == KROVAK || it.has_numbers_of(own))
    };
    if let Some(entry) = own.code.and_then(register::look_up).filter(is_borne_out) {
        return Some(entry);
    }
    if own.method == WEB && own.ellipsoid[0] == 6_378_137.0 {
        return register::look_up(3857);
    }
    let mut alike: Vec<_> = on_its_ellipsoid(own).filter(|(_, it)| it.has_numbers_of(own)).collect();
    // The register has some systems twice: under two names, or in three dimensions too.
    alike.sort_by_key(|(entry, it)| (words(it.name) != words(own.name), entry.wkt.contains("CRS[")));
    if let Some(datum) = datum(own).and_then(|entry| Description::of(entry.wkt)) {
        return alike.iter().find(|(_, it)| likeness(&datum, it) == Likeness::Same).map(|it| it.0);
    }
    // The parameters of a national grid are its signature, unlike those of a zone.
    let (entry, first) = alike.first().filter(|_| own.kind == Kind::Projected)?;
    let is_zone = entry.proj.contains("=utm") || first.name.contains("zone") || first.name.contains(" CM ");
    let is_unique = alike.iter().all(|(_, it)| it.datum_names == first.datum_names);
    (words(first.name) == words(own.name) || (is_unique && !is_zone && is_named(own))).then_some(*entry)
}

/// The geographic entry with the same datum. A name with no year is that of the first datum to be registered under it.
pub(super) fn datum(own: &Description<'_>) -> Option<Entry> {
    let geographic = on_its_ellipsoid(own).filter(|(_, it)| it.kind == Kind::Geographic);
    let rated = geographic.map(|(entry, it)| (likeness(own, &it), entry)).filter(|it| it.0 != Likeness::None);
    rated.min_by_key(|&(likeness, entry)| (likeness, !(4000..5000).contains(&entry.code), entry.code)).map(|it| it.1)
}

fn is_named(own: &Description<'_>) -> bool {
    let name = own.datum_names[0].to_ascii_lowercase();
    !name.is_empty() && !["unknown", "custom", "user", "not_specified"].iter().any(|word| name.contains(word))
}

fn on_its_ellipsoid<'o>(own: &'o Description<'_>) -> impl Iterator<Item = (Entry, Description<'static>)> + 'o {
    // Most entries need not be parsed. Those in feet spell their axis otherwise.
    let axis = format!(",{}", own.ellipsoid[0].floor());
    let may_fit = move |entry: &Entry| entry.wkt.contains(&axis) || entry.wkt.contains("ELLIPSOID[");
    let is_horizontal = |entry: &Entry| !entry.wkt.starts_with("COMP") && !entry.proj.contains("@null");
    let described = register::all().filter(may_fit).filter(is_horizontal);
    described.filter_map(|entry| Some((entry, Description::of(entry.wkt)?))).filter(|(_, it)| it.has_ellipsoid_of(own))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Same,
    /// The first name is the second without its year, as in "Israel" and "Israel 1993".
    Undated,
    None,
}

/// Of their datums, by the likest of their names.
fn likeness(own: &Description<'_>, other: &Description<'_>) -> Likeness {
    let of_names = |own: &[String], other: Vec<String>| match other.strip_prefix(own) {
        _ if own.is_empty() => Likeness::None,
        _ if own.concat() == other.concat() => Likeness::Same,
        Some(years) if years.iter().all(|year| year.parse::<u32>().is_ok()) => Likeness::Undated,
        _ => Likeness::None,
    };
    let pairs = own.datum_names.map(words).map(|own| other.datum_names.map(|other| of_names(&own, words(other))));
    pairs.into_iter().flatten().min().unwrap_or(Likeness::None)
}

/// "GCS_GGRS_1987" and "GGRS87" both give "ggrs" and "87".
fn words(name: &str) -> Vec<String> {
    let name = name.to_ascii_lowercase().replace('+', " plus ").replace("north_american", "nad");
    let runs = name.as_bytes().chunk_by(|a, b| {
        (a.is_ascii_digit(), a.is_ascii_alphabetic()) == (b.is_ascii_digit(), b.is_ascii_alphabetic())
    });
    let words = runs.filter(|run| run[0].is_ascii_alphanumeric()).map(String::from_utf8_lossy);
    let short = |word: &str| word.strip_prefix("19").filter(|year| year.len() == 2).unwrap_or(word).to_owned();
    words.filter(|word| !is_among(word, FILLERS)).map(|word| short(&word)).collect()
}
