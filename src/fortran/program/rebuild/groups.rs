//! A new NAMELIST file, where no program says what its groups hold.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::fortran::format::punch::{Group, Member, Wanted};
use crate::fortran::program::script::{Entry, Script, values_of};
use crate::fortran::program::sourceless::groups::{Found, places};
use crate::support::wording::quoted;
use crate::{Error, InputError, Result};

/// A group of the new file.
pub struct Planned {
    name: String,
    members: Vec<Member>,
    /// Its index among the old groups. An added one has that of the one that it follows, or lies at the end.
    old: Option<usize>,
    place: usize,
}

fn refusal(script: &Script, group: &str, name: &str, cause: String) -> Error {
    InputError { field: Some(format!("{group}, {name}")), ..InputError::new(&script.source, cause) }.into()
}

fn is_name(name: &str, more: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_' || more.contains(letter))
}

/// The groups that the new file is to have, in their order.
pub fn plan(script: &mut Script, entries: Option<&[Entry]>, old: &mut [Found]) -> Result<Vec<Planned>> {
    let mut all = Vec::new();
    let mut unclaimed = FxHashMap::<_, VecDeque<usize>>::default();
    for (index, Found { name, records, members }) in old.iter_mut().enumerate() {
        unclaimed.entry((name.clone(), records.0)).or_default().push_back(index);
        let members = members.drain(..).map(|member| member.0).collect();
        all.extend(entries.is_none().then(|| Planned { name: name.clone(), members, old: Some(index), place: index }));
    }
    for Entry { routine, rows, .. } in entries.unwrap_or_default() {
        let (name, mut place) = (routine.to_uppercase(), usize::MAX);
        for row in rows {
            let member = |(own, json): &(String, &serde_json::value::RawValue)| {
                let values = values_of(json, false).map_err(|cause| refusal(script, &name, own, cause))?;
                let is_sound = is_name(&name, "") && is_name(own, "%(),:-");
                let unsound = || refusal(script, &quoted(&name), &quoted(own), "a NAMELIST has no such name".into());
                is_sound.then(|| Member { name: own.to_uppercase(), kind: None, values }).ok_or_else(unsound)
            };
            let members = row.values.0.iter().map(member).collect::<Result<_>>()?;
            let index = row.record.and_then(|record| unclaimed.get_mut(&(name.clone(), record))?.pop_front());
            place = if old.is_empty() { row.record } else { index }.unwrap_or(place);
            all.push(Planned { name: name.clone(), members, old: index, place });
        }
    }
    all.sort_by_key(|group| group.place);
    let is_alone = all.len() == 1;
    for Planned { name, members, .. } in &mut all {
        // `GROUP.NAME` says which group is meant, and may add a name to it.
        let own = |label: &str| {
            let named = label.strip_prefix(name.as_str()).and_then(|rest| rest.strip_prefix('.'));
            let (key, mut places) = places(named.unwrap_or(label));
            Some((key, places.next()?, named.is_some() || is_alone)).filter(|(key, ..)| is_name(key, "%(),:-"))
        };
        for (key, _, may_add) in script.settings.iter().filter_map(|setting| own(&setting.label)) {
            let is_new = may_add && members.iter().all(|member| member.name != key);
            members.extend(is_new.then(|| Member { name: key, kind: None, values: Vec::new() }));
        }
        let names: Vec<String> = members.iter().map(|member| member.name.clone()).collect();
        script.apply_settings(members, |label| {
            own(label).and_then(|(key, place, _)| Some((names.iter().position(|it| *it == key)?, place)))
        });
    }
    Ok(all)
}

/// Changes the old records from their end on, so that the places of the groups before stay as they are.
pub fn punch(script: &mut Script, planned: &[Planned], old: &[Found]) -> Result<Vec<Vec<u8>>> {
    let mut held = Vec::new();
    script.lay(&mut held, 0..usize::MAX, false);
    let (mut planned, mut members) = (planned.iter().rev().peekable(), |name: &str| Some(places(name)));
    for index in (0..=old.len()).rev() {
        let (first, end) = old.get(index).map_or((held.len(), held.len()), |it| (it.records.0 - 1, it.records.1));
        let mut is_kept = index == old.len();
        while let Some(group) = planned.next_if(|group| group.place >= index) {
            let empty = Group::empty(&group.name);
            let (start, records) = if group.old.is_some() { (first, &held[first..]) } else { (end, &empty[..]) };
            let damaged = || refusal(script, &group.name, "its text", "it shares a record with a like group".into());
            let found = Group::find(records, &group.name, &mut members).ok_or_else(damaged)?;
            let new = found.with(&group.members).map_err(|(name, cause)| refusal(script, &group.name, &name, cause))?;
            let taken = if group.old.is_some() { found.record_count() } else { 0 };
            script.exchange(&mut held, start..start + taken, new);
            is_kept |= group.old.is_some();
        }
        if !is_kept {
            let end = end.min(held.len());
            script.exchange(&mut held, first.min(end)..end, Vec::new());
        }
    }
    Ok(held)
}

pub fn compare(script: &Script, planned: &[Planned], found: &[Found]) -> Result<()> {
    let given =
        |member: &Member| member.values.iter().rposition(|value| !value.0.is_empty()).map_or(0, |last| last + 1);
    for (index, Planned { name, members, .. }) in planned.iter().enumerate() {
        let lost =
            || refusal(script, name, "the group", "it would not come back, as it shares a record with another".into());
        let group = found.get(index).filter(|it| it.name == *name && found.len() == planned.len()).ok_or_else(lost)?;
        let values: FxHashMap<&str, &[Wanted]> =
            group.members.iter().map(|(it, _)| (&*it.name, &it.values[..])).collect();
        for member in members {
            let (wanted, got) =
                (&member.values[..given(member)], values.get(&*member.name).copied().unwrap_or_default());
            let is_same = |at: &usize| got.get(*at).is_some_and(|got| *got == wanted[*at] || wanted[*at].is(&got.0));
            if let Some(at) = (0..wanted.len()).find(|at| !is_same(at)) {
                return Err(refusal(
                    script,
                    name,
                    &member.name,
                    format!("{} would not come back the same", wanted[at]),
                ));
            }
        }
    }
    Ok(())
}
