//! The columns of a matrix that are no sites: ids, coordinates and weights.

use crate::message::{Setting, message};
use crate::support::wording::{quoted, sample};
use crate::table::fields::{Choice, Columns, Field, NODES, is_among, is_id_heading, plain_word};
use crate::{Error, Result};

pub(super) const WEIGHT_HEADINGS: &str =
    "weight weights demand demands population pop households homes customers peso demanda populacao";
pub(super) const COST_HEADINGS: &str = "cost fixedcost sitecost openingcost cstloc custo custofixo";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Site,
    Weight,
    /// What a client uses of a capacity.
    Load,
    Other,
}

/// The role of each column, and a note on those that are passed over.
pub(super) fn of(names: &[String], chosen: &[Choice]) -> Result<(Vec<Role>, Option<String>)> {
    let is_weight = |name: &String| Choice::of(chosen, Field::Demand).is_some_and(|choice| choice.names(name));
    let looks_like_weight = |name: &String| is_among(&plain_word(name), WEIGHT_HEADINGS);
    let has_choice = Choice::of(chosen, Field::Demand).is_some();
    let role = |name: &String| match looks_like_weight(name) {
        _ if is_weight(name) => Role::Weight,
        _ if is_among(&plain_word(name), "capacityused capacidadeusada") => Role::Load,
        true if !has_choice => Role::Weight,
        false if !is_id_heading(name) => Role::Site,
        _ => Role::Other,
    };
    let mut roles: Vec<Role> = names.iter().map(role).collect();
    if !are_lettered(names.iter().zip(&roles).filter(|(_, role)| **role == Role::Site).map(|(name, _)| name)) {
        let columns = Columns::named(NODES, names);
        let axes = [[Field::X, Field::Y], [Field::Longitude, Field::Latitude]].into_iter();
        let found = axes.filter_map(|[east, north]| Some([columns.position(east)?, columns.position(north)?]));
        found.flatten().for_each(|at| roles[at] = Role::Other);
    }
    let with = |wanted| names.iter().zip(&roles).filter(move |(_, role)| **role == wanted).map(|(name, _)| name);
    if let [first, second, ..] = with(Role::Weight).collect::<Vec<_>>()[..] {
        let advice = message!["choose with ", Setting::COLUMN.pair("demand", "NAME")];
        let cause = message![quoted(first), " and ", quoted(second), " could both be the weights: ", advice];
        return Err(Error::invalid("header", cause));
    }
    let note = with(Role::Other)
        .next()
        .map(|_| format!("ids, coordinates or weights, and so no sites: {}", sample(with(Role::Other))));
    Ok((roles, note))
}

/// Whether sites are called by letters of one case in their order, among which X and Y are two more.
pub(super) fn are_lettered<'a>(names: impl Iterator<Item = &'a String> + Clone) -> bool {
    let is_letter =
        |name: &String, is_upper| name.chars().count() == 1 && name.contains(char::is_uppercase) == is_upper;
    names.clone().is_sorted() && [true, false].iter().any(|&case| names.clone().all(|name| is_letter(name, case)))
}
