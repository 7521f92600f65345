//! What a table's row or a map feature's properties say about a street or a node.

use std::borrow::Cow;

use super::fields::{Field, is_among, plain_word};
use crate::message::{Message, Setting, message};
use crate::model::{Decimal, SiteRule};
use crate::support::wording::quoted;
use crate::{Error, Result};

const YES: &str = "yes y true t x 1 sim s verdadeiro v";
const NO: &str = "no n false f 0 nao falso none";
const REQUIRED: &str = "required mandatory built existing obrigatorio obrigatoria existente";
const FORBIDDEN: &str = "forbidden prohibited excluded proibido proibida";
const OPTIONAL: &str = "optional allowed candidate free opcional permitido livre";
const CANDIDATE: &str = "candidate site candidato";
const CENTRE: &str = "centre center central cent root centro raiz";
// A role is free text, in which "existing" need not speak of a concentrator.
const REQUIRED_ROLE: &str = "required obrigatorio";
const FORBIDDEN_ROLE: &str = "forbidden proibido";

/// One row or feature.
pub(crate) trait Cells {
    /// A field's trimmed text; empty if it is missing.
    fn text(&self, field: Field) -> &str;

    /// A field's text as a number in plain notation, such as `1234.5`.
    fn plain_number<'a>(&self, field: Field, text: &'a str) -> Result<Cow<'a, str>>;

    /// What the file calls the field.
    fn heading(&self, field: Field) -> &str;

    /// An error that points to the field.
    fn fault(&self, field: Field, cause: impl Into<Message>) -> Error;

    /// Text that must be there.
    fn filled(&self, field: Field) -> Result<&str> {
        Some(self.text(field)).filter(|text| !text.is_empty()).ok_or_else(|| self.fault(field, "empty"))
    }

    /// A number that is not negative; `None` for an empty cell or the dash that stands for one.
    fn amount(&self, field: Field) -> Result<Option<Decimal>> {
        match self.text(field) {
            "" | "-" => Ok(None),
            text => self.amount_in(field, text).map(Some),
        }
    }

    /// The same, but words count for nothing. [`Words`](super::words::Words) must watch such a field.
    fn amount_unless_words(&self, field: Field) -> Result<Option<Decimal>> {
        if self.holds_words(field) { Ok(None) } else { self.amount(field) }
    }

    fn holds_words(&self, field: Field) -> bool {
        let text = self.text(field);
        let is_number = |plain: Cow<'_, str>| plain.parse::<f64>().is_ok_and(f64::is_finite);
        !matches!(text, "" | "-") && !self.plain_number(field, text).map_or(true, is_number)
    }

    fn amount_in(&self, field: Field, text: &str) -> Result<Decimal> {
        Decimal::parse_long_amount(&self.plain_number(field, text)?)
            .map_err(|cause| self.fault(field, cause.about(text)))
    }

    fn coordinate(&self, field: Field) -> Result<Option<f64>> {
        let text = self.text(field);
        if text.is_empty() {
            return Ok(None);
        }
        match self.plain_number(field, text)?.parse::<f64>() {
            Ok(value) if value.abs() < 1e15 => Ok(Some(value)),
            _ => Err(self.fault(field, format!("{} is not a coordinate", quoted(text)))),
        }
    }

    /// Yes or no; an empty cell is no.
    fn flag(&self, field: Field) -> Result<bool> {
        let text = self.text(field);
        yes_or_no(text).ok_or_else(|| self.fault(field, format!("{} is neither yes nor no", quoted(text))))
    }
}

pub(crate) fn yes_or_no(text: &str) -> Option<bool> {
    match text {
        "" | "-" | "0.0" | "0,0" => Some(false),
        "1.0" | "1,0" => Some(true),
        _ if !text.chars().all(char::is_alphanumeric) => None,
        _ => {
            let word = plain_word(text);
            [(YES, true), (NO, false)].into_iter().find(|(words, _)| is_among(&word, words)).map(|(_, value)| value)
        }
    }
}

/// The part of a street's `length` that has an existing duct.
pub(crate) fn duct_length(cells: &impl Cells, length: Decimal) -> Result<Decimal> {
    match cells.amount(Field::DuctLength)? {
        Some(_) if !cells.text(Field::Duct).is_empty() => {
            Err(cells.fault(Field::DuctLength, "the duct is given twice: leave one of the two empty"))
        }
        Some(paid) if paid.exceeds(length) => {
            Err(cells.fault(Field::DuctLength, format!("{paid} is more than the street's length, {length}")))
        }
        Some(paid) => Ok(paid),
        None => product(length, duct_share(cells)?)
            .ok_or_else(|| cells.fault(Field::Duct, "this share of the length has too many digits to keep")),
    }
}

/// The share of a street, from 0 to 1, that has an existing duct.
pub(crate) fn duct_share(cells: &impl Cells) -> Result<Decimal> {
    let text = cells.text(Field::Duct);
    if let Some(whole) = yes_or_no(text) {
        return Ok(i64::from(whole).into());
    }
    let (number, unit) = text.strip_suffix('%').map_or((text, 0), |number| (number.trim_end(), 2));
    let share = cells.amount_in(Field::Duct, number).ok().and_then(|share| product(share, Decimal::new(1, unit)));
    share.filter(|&share| !share.exceeds(1.into())).ok_or_else(|| {
        cells.fault(Field::Duct, format!("{} is not yes, no, a fraction from 0 to 1 or a percentage", quoted(text)))
    })
}

/// Decimals that cannot be kept are given up, as by [`Decimal::nearly`].
pub(crate) fn product(a: Decimal, b: Decimal) -> Option<Decimal> {
    let units = |value: Decimal| value.units(value.places()).map(i128::from);
    Decimal::nearly(units(a)? * units(b)?, a.places() + b.places())
}

/// Likewise.
pub(crate) fn sum(a: Decimal, b: Decimal) -> Option<Decimal> {
    let places = a.places().max(b.places());
    let units = |value: Decimal| {
        i128::from(value.units(value.places())?).checked_mul(10_i128.checked_pow(places - value.places())?)
    };
    Decimal::nearly(units(a)?.checked_add(units(b)?)?, places)
}

/// What sets a node apart from a mere street corner.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NodeFacts {
    pub(crate) demand: Option<Decimal>,
    pub(crate) site_cost: Option<Decimal>,
    pub(crate) rule: SiteRule,
    pub(crate) capacity: Option<Decimal>,
    pub(crate) revenue: Option<Decimal>,
    pub(crate) centre_cost: Option<Decimal>,
    pub(crate) is_centre: bool,
    /// Whether it is said to be a place for a concentrator, and so is no customer unless it has a demand.
    pub(crate) is_site: bool,
    /// Whether it stays a site under `--sites listed`.
    pub(crate) is_listed: bool,
    /// Whether it is said in so many words not to be required.
    pub(crate) is_unrequired: bool,
    /// Whether it has a role that means nothing here.
    pub(crate) has_other_role: bool,
}

impl NodeFacts {
    pub(crate) fn read(cells: &impl Cells) -> Result<Self> {
        let (role, site) = (plain_word(cells.text(Field::Role)), plain_word(cells.text(Field::Site)));
        let answer = yes_or_no(cells.text(Field::Site)).filter(|_| !site.is_empty());
        if !site.is_empty()
            && answer.is_none()
            && ![REQUIRED, FORBIDDEN, OPTIONAL].iter().any(|words| is_among(&site, words))
        {
            let cause = message![
                quoted(cells.text(Field::Site)),
                " is not required, forbidden or optional; if the column means something else, pass ",
                Setting::COLUMN.pair("site", "")
            ];
            return Err(cells.fault(Field::Site, cause));
        }
        let required = cells.flag(Field::Required)? || is_among(&site, REQUIRED) || is_among(&role, REQUIRED_ROLE);
        let forbidden = cells.flag(Field::Forbidden)?
            || is_among(&site, FORBIDDEN)
            || is_among(&role, FORBIDDEN_ROLE)
            || answer == Some(false);
        let rule = match (required, forbidden) {
            (true, true) => return Err(cells.fault(Field::Forbidden, "the site is both required and forbidden")),
            (true, false) => SiteRule::Required,
            (false, true) => SiteRule::Forbidden,
            (false, false) => SiteRule::Optional,
        };
        let site_cost = cells.amount(Field::SiteCost)?;
        let is_candidate = answer == Some(true) || is_among(&site, CANDIDATE) || is_among(&role, CANDIDATE);
        let is_site = required || site_cost.is_some() || is_candidate;
        Ok(Self {
            demand: cells.amount(Field::Demand)?,
            site_cost,
            rule,
            capacity: cells.amount_unless_words(Field::Capacity)?,
            revenue: cells.amount(Field::Revenue)?,
            centre_cost: cells.amount(Field::CentreCost)?,
            is_unrequired: !required && !forbidden && !matches!(cells.text(Field::Required), "" | "-"),
            is_site,
            is_listed: !forbidden && (is_site || is_among(&site, OPTIONAL)),
            has_other_role: !role.is_empty()
                && ![CENTRE, CANDIDATE, REQUIRED_ROLE, FORBIDDEN_ROLE].iter().any(|words| is_among(&role, words)),
            is_centre: cells.flag(Field::Centre)? || is_among(&role, CENTRE),
        })
    }
}
