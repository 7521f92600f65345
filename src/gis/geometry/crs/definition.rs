//! A coordinate system from its code, its WKT or its PROJ string, and back.

use super::description::{Description, KROVAK, Kind};
use super::identify;
use super::register::{self, Entry, System};
use crate::message::{Message, Setting, message};
use crate::model::Crs;
use crate::support::wording::quoted;

const WGS84: u32 = 4326;
const WGS84_AXES: (f64, f64) = (6_378_137.0, 6_356_752.314);
/// What `--crs` calls a plane that is tied to no place on Earth.
const LOCAL: &str = "local";

impl Crs {
    pub(crate) fn wgs84() -> Self {
        Self::of_code(WGS84).unwrap_or_default()
    }

    /// A system from its code, as in `EPSG:25832` or an OGC URN, its WKT, or its PROJ string.
    pub(crate) fn parse(text: &str) -> Result<Self, Message> {
        let text = text.trim().trim_start_matches("+init=");
        // A compound system names its horizontal part first, as in `EPSG:27700+5701`.
        let first = text.split(",crs:").nth(1).unwrap_or(text);
        let last = first.rsplit([':', '/', '#']).next().unwrap_or(first);
        let is_foreign = ["esri", "ignf", "iau"].iter().any(|word| first.to_ascii_lowercase().contains(word));
        let crs = match text.split_once('+').and_then(|(code, _)| code.rsplit(':').next()).unwrap_or(last).parse() {
            _ if text.eq_ignore_ascii_case(LOCAL) => Some(Self::default()),
            _ if text.starts_with('+') => Self::of_proj(text),
            _ if text.contains('[') => Self::of_wkt(text),
            _ if last.eq_ignore_ascii_case("CRS27") => Self::of_code(4267),
            _ if last.to_ascii_uppercase().starts_with("CRS8") => Some(Self::wgs84()),
            Ok(900_913 | 102_100 | 102_113) => Self::of_code(3857),
            Ok(code) if !is_foreign => Self::of_code(code),
            _ => None,
        };
        crs.ok_or_else(|| {
            let lack = if cfg!(feature = "maps") { "" } else { " to a build without the feature `maps`" };
            message![
                "the coordinate system ",
                quoted(text),
                " is not known{lack}: give its EPSG code or PROJ string with ",
                Setting::CRS,
                ", or pass ",
                Setting::CRS.word(LOCAL),
                " to measure in its own units"
            ]
        })
    }

    fn of_code(code: u32) -> Option<Self> {
        match register::look_up(code) {
            Some(entry) => Self::of_entry(entry),
            // Without the register, only the range of its geographic systems is known.
            None => (!cfg!(feature = "maps") && (4000..5000).contains(&code)).then(|| Self {
                epsg: Some(code),
                is_geographic: true,
                loose_datum: (code != WGS84).then(|| format!("EPSG:{code}")),
                ..Self::default()
            }),
        }
    }

    fn of_entry(entry: Entry) -> Option<Self> {
        let description = Description::of(entry.wkt)?;
        if let Some(horizontal) = description.code.filter(|&code| code != entry.code && entry.wkt.starts_with("COMP")) {
            return Self::of_code(horizontal);
        }
        let turn = description.axes.filter(|_| description.method == KROVAK && !entry.proj.contains("+axis"));
        let proj = turn.map_or_else(|| entry.proj.to_owned(), |axes| format!("{} +axis={axes}", entry.proj));
        Some(Self { epsg: Some(entry.code), ..Self::described(&description, entry.wkt, Some(&proj), true) })
    }

    fn of_proj(text: &str) -> Option<Self> {
        let system = System::parse(text)?;
        let ((a, b), metres_per_unit) = (system.ellipsoid(), system.metres_per_unit());
        Some(Self {
            proj: Some(text.to_owned()),
            is_geographic: metres_per_unit.is_none(),
            metres_per_unit,
            loose_datum: (!has_shift(text) && !is_modern((a, b))).then(|| format!("on an ellipsoid of {a} m")),
            ..Self::default()
        })
    }

    fn of_wkt(text: &str) -> Option<Self> {
        let own = Description::of(text)?;
        if own.kind == Kind::Local {
            return Some(Self::described(&own, text, None, true));
        }
        if let Some(crs) = identify::system(&own).and_then(Self::of_entry) {
            let Some(shift) = own.shift.as_ref().filter(|_| crs.proj.is_some()) else { return Some(crs) };
            let proj = crs.proj.as_deref().map(|proj| on_datum(proj, &own, &format!("+towgs84={shift}")));
            return Some(Self { proj, loose_datum: None, ..crs });
        }
        if let Some(crs) = own.extension.and_then(Self::of_proj) {
            return Some(Self { wkt: Some(text.to_owned()), ..crs });
        }
        let datum = identify::datum(&own);
        let shift = own.shift.as_ref().map(|shift| format!("+towgs84={shift}")).or_else(|| {
            Some(datum?.proj.split_whitespace().filter(|word| has_shift(word)).collect::<Vec<_>>().join(" "))
        });
        let projection = match own.kind {
            Kind::Geographic => Some("+proj=longlat".to_owned()),
            _ => register::from_wkt(own.source).map(|proj| {
                let words = proj.split_whitespace().filter(|word| !word.starts_with("+axis="));
                let axes = own.axes.map(|axes| format!(" +axis={axes}")).unwrap_or_default();
                words.collect::<Vec<_>>().join(" ") + &axes
            }),
        };
        let proj = projection.map(|proj| on_datum(&proj, &own, shift.as_deref().unwrap_or_default()));
        Some(Self::described(&own, text, proj.as_deref(), datum.is_some()))
    }

    /// A projection that cannot be computed can still be measured in, by its unit.
    fn described(own: &Description<'_>, wkt: &str, proj: Option<&str>, is_datum_registered: bool) -> Self {
        let (is_geographic, [a, flattening]) = (own.kind == Kind::Geographic, own.ellipsoid);
        let is_placed = own.kind == Kind::Local
            || proj.is_some_and(has_shift)
            || (is_datum_registered && is_modern((a, a - a / flattening)));
        let system = proj.and_then(System::parse);
        let stated = Some(own.unit).filter(|unit| unit.is_normal());
        Self {
            epsg: None,
            wkt: Some(wkt.to_owned()),
            proj: proj.filter(|_| system.is_some()).map(str::to_owned),
            is_geographic,
            metres_per_unit: system.and_then(|it| it.metres_per_unit()).or(stated).filter(|_| !is_geographic),
            degrees_per_unit: stated.filter(|unit| is_geographic && (unit - 1.0).abs() > 1e-6),
            loose_datum: (!is_placed).then(|| quoted(own.datum_names[0])),
        }
    }

    /// What to call it in a message.
    pub(crate) fn name(&self) -> String {
        let own = self.wkt.as_deref().and_then(|wkt| wkt.split('"').nth(1)).or(self.proj.as_deref());
        let nameless = if self.is_geographic { "longitude and latitude" } else { "a plane with no coordinate system" };
        self.epsg.map(|code| format!("EPSG:{code}")).or(own.map(quoted)).unwrap_or(nameless.into())
    }

    /// What [`Crs::parse`] and GDAL take for it, unless it is GeoJSON's own or none at all.
    pub(crate) fn definition(&self) -> Option<String> {
        let urn = self.epsg.map(|code| format!("urn:ogc:def:crs:EPSG::{code}"));
        urn.or_else(|| self.wkt.clone()).or_else(|| self.proj.clone()).filter(|_| self.epsg != Some(WGS84))
    }

    /// Its WKT. That of a PROJ string is the register's, or else holds the string in the extension that GDAL reads.
    #[cfg_attr(not(feature = "maps"), allow(dead_code))]
    pub(crate) fn well_known_text(&self) -> Option<String> {
        let (None, Some(proj)) = (&self.wkt, &self.proj) else { return self.wkt.clone() };
        let words = significant_words(proj);
        if let Some(entry) = register::all().find(|it| has_shift(it.proj) && significant_words(it.proj) == words) {
            return Some(entry.wkt.to_owned());
        }
        let (a, b) = System::parse(proj)?.ellipsoid();
        let flattening = if a == b { 0.0 } else { a / (a - b) };
        let base = format!(
            "GEOGCS[\"unknown\",DATUM[\"unknown\",SPHEROID[\"unknown\",{a},{flattening}]],PRIMEM[\"Greenwich\",0],\
             UNIT[\"degree\",0.0174532925199433]"
        );
        let extension = format!("EXTENSION[\"PROJ4\",\"{}\"]", proj.replace('"', ""));
        Some(match self.metres_per_unit {
            Some(unit) => {
                format!("PROJCS[\"unknown\",{base}],PROJECTION[\"custom_proj4\"],UNIT[\"unknown\",{unit}],{extension}]")
            }
            None => format!("{base},{extension}]"),
        })
    }

    /// Whether it is a plane of which nothing is known.
    pub(crate) fn is_local(&self) -> bool {
        *self == Self::default()
    }

    /// Whether a place has the same coordinates in both, however each is spelt.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let words = |crs: &Self| crs.proj.as_deref().map(significant_words).map(|words| words.join(" "));
        let terms = |crs: &Self| (words(crs), crs.degrees_per_unit, crs.loose_datum.clone());
        self == other
            || (self.epsg.is_some() && self.epsg == other.epsg)
            || (self.proj.is_some() && terms(self) == terms(other))
    }
}

fn significant_words(proj: &str) -> Vec<&str> {
    let mut words: Vec<&str> = proj.split_whitespace().collect();
    words.retain(|word| !matches!(*word, "+no_defs" | "+type=crs" | "+wktext" | "+units=m"));
    words.sort_unstable();
    words
}

fn has_shift(proj: &str) -> bool {
    ["+datum=", "+towgs84=", "=@null"].iter().any(|word| proj.contains(word))
}

/// The registered datums on GRS 80 that have no shift are all within a few metres of WGS 84.
fn is_modern((a, b): (f64, f64)) -> bool {
    (a - WGS84_AXES.0).abs() < 1.0 && (b - WGS84_AXES.1).abs() < 1.0
}

/// The projection of `proj`, with the ellipsoid and the meridian of `own` and with this `shift`.
fn on_datum(proj: &str, own: &Description<'_>, shift: &str) -> String {
    let replaced = ["+datum", "+towgs84", "+nadgrids", "+ellps", "+a", "+b", "+rf", "+R", "+pm"];
    let kept = proj.split_whitespace().filter(|word| !replaced.contains(&word.split('=').next().unwrap_or(word)));
    let [a, flattening] = own.ellipsoid;
    let shape = if flattening == 0.0 { format!("+b={a}") } else { format!("+rf={flattening}") };
    let meridian = if own.meridian == 0.0 { String::new() } else { format!(" +pm={}", own.meridian) };
    format!("{} +a={a} {shape}{meridian} {shift}", kept.collect::<Vec<_>>().join(" ")).trim_end().to_owned()
}
