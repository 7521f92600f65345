//! A row for each pair of a client and a site, as QGIS, QNEAT3 and spopt save distances.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::exchange::location::measured::Terms;
use crate::exchange::location::options::SitingOptions;
use crate::message::{Note, Setting, message};
use crate::model::{Cost, Decimal, Labels, NamedSitingProblem, PLAUSIBLE_PLACES, SitingProblem};
use crate::support::wording::{counted, quoted, sample};
use crate::table::cells::Cells;
use crate::table::csv::{Grid, Table, has_header, is_missing};
use crate::table::fields::{ARCS, Choice, Columns, Field, PAIR, PAIRS};
use crate::table::pairs::PairList;
use crate::table::{rounding, text};
use crate::{InputError, Result};

/// Streets join far fewer than this share of the pairs of their nodes.
const DENSE: f64 = 0.8;

struct Pair {
    /// Its entry in the column of clients, and in that of sites.
    ends: [usize; 2],
    distance: Option<Decimal>,
    weight: Option<Decimal>,
    site_cost: Option<Decimal>,
    start: usize,
}

/// The names in one column, in the order in which they first come.
#[derive(Clone, Default)]
struct Names {
    list: Vec<String>,
    indices: FxHashMap<String, usize>,
}

impl Names {
    fn index(&mut self, name: &str) -> usize {
        let name = text::canonical(name);
        self.indices.get(&*name).copied().unwrap_or_else(|| {
            self.indices.insert(name.to_string(), self.list.len());
            self.list.push(name.into_owned());
            self.list.len() - 1
        })
    }
}

pub(in crate::exchange) fn parse(
    path: &Path,
    text: &str,
    options: &SitingOptions,
    chosen: &[Choice],
) -> Result<(NamedSitingProblem, bool)> {
    let by_shape = columns_by_shape(path, text, options, chosen)?;
    let schema = PAIRS.with(by_shape.as_deref().unwrap_or(chosen));
    let table =
        Table::open((path, text), schema, &PAIR, &[&["client", "site", "distance"]], options.reading.decimal_mark)?;
    let (mut names, mut pairs) = (<[Names; 2]>::default(), Vec::new());
    table.for_each_row(|row| {
        let ends = [names[0].index(row.filled(Field::Client)?), names[1].index(row.filled(Field::Site)?)];
        SitingProblem::admit_size(names[0].list.len() as u64, names[1].list.len() as u64)?;
        let cell = row.text(Field::Length);
        let distance = if is_missing(cell) { None } else { row.amount(Field::Length)? };
        let is_declared = |declared: &String| declared.parse().ok() == distance;
        let distance = distance.filter(|_| !options.unreachable.iter().any(is_declared));
        pairs.push(Pair {
            ends,
            distance,
            weight: row.amount(Field::Demand)?,
            site_cost: row.amount(Field::SiteCost)?,
            start: row.start,
        });
        Ok(())
    })?;
    let is_mirrored = mirror(&mut pairs, &mut names);
    let mut headings = [Field::Client, Field::Site].map(|field| table.heading(field));
    // A weight belongs to a client, so it tells the two columns apart where their names mislead.
    let is_settled = [Field::Client, Field::Site].iter().any(|&field| Choice::of(chosen, field).is_some());
    let weights_by = |pairs: &[Pair], side: usize| one_each(pairs, side, |pair| pair.weight);
    if !is_settled && weights_by(&pairs, 0).is_err() && weights_by(&pairs, 1).is_ok() {
        pairs.iter_mut().for_each(|pair| pair.ends.reverse());
        names.reverse();
        headings.reverse();
    }
    let differs =
        |field, noun| move |start| (start, field, format!("it differs from an earlier row for the same {noun}"));
    let fault = |(start, field, cause)| table.fault(start, field, cause);
    let weights = weights_by(&pairs, 0).map_err(differs(Field::Demand, "client")).map_err(fault)?;
    let site_costs =
        one_each(&pairs, 1, |pair| pair.site_cost).map_err(differs(Field::SiteCost, "site")).map_err(fault)?;
    if let Some(pair) =
        pairs.iter().find(|pair| weights[pair.ends[0]].is_none()).filter(|_| weights.iter().any(Option::is_some))
    {
        return Err(fault((pair.start, Field::Demand, "empty, unlike that of other clients".into())));
    }

    let [clients, sites] = names;
    let (mut cells, mut is_listed) =
        (vec![None; clients.list.len() * sites.list.len()], vec![false; clients.list.len() * sites.list.len()]);
    for pair in &pairs {
        let cell = pair.ends[0] * sites.list.len() + pair.ends[1];
        if std::mem::replace(&mut is_listed[cell], true) && cells[cell] != pair.distance {
            return Err(fault((pair.start, Field::Length, "an earlier row gives this pair another distance".into())));
        }
        cells[cell] = pair.distance;
    }
    let own_cell = |(client, name): (usize, &String)| Some(client * sites.list.len() + sites.indices.get(name)?);
    let diagonal: Vec<usize> = clients.list.iter().enumerate().filter_map(own_cell).collect();
    let lacks_diagonal = !diagonal.is_empty() && diagonal.iter().all(|&cell| !is_listed[cell]);
    let is_sparse =
        (pairs.len() as f64) < DENSE * (cells.len() - diagonal.len()) as f64 || diagonal.len() < clients.list.len();
    let may_be_streets = || by_shape.is_some() || has_header(text, ARCS, &[Field::From, Field::To, Field::Length]);
    if options.format.is_none() && lacks_diagonal && is_sparse && may_be_streets() {
        let cause = message![
            "this may be the streets of a network or a list of pairs: pass ",
            Setting::NODES_FILE,
            " with the demands, or ",
            Setting::FROM.word("pairs")
        ];
        return Err(InputError::new(path, cause).into());
    }
    let read = format!(
        "{} in {} and {} in {}",
        counted(clients.list.len(), "client"),
        quoted(headings[0]),
        counted(sites.list.len(), "site"),
        quoted(headings[1])
    );
    let mut notes = vec![Note::from(message![
        path.display().to_string(),
        ": read as a list of pairs, with {read}; ",
        Setting::COLUMN.pair("client", "NAME"),
        " and site=NAME choose others"
    ])];
    notes.extend(table.notes().into_iter().map(Note::from));
    notes.extend(is_mirrored.then(|| "each pair of points is listed once, so it is mirrored for both ways".into()));
    if lacks_diagonal && diagonal.len() == clients.list.len() && diagonal.len() == sites.list.len() {
        diagonal.iter().for_each(|&cell| cells[cell] = Some(0.into()));
        notes.push("no row joins a point to itself, so that distance is taken for 0".into());
    }
    let is_listed_back = |pair: &Pair| {
        let (client, site) =
            (clients.indices.get(&sites.list[pair.ends[1]]), sites.indices.get(&clients.list[pair.ends[0]]));
        client
            .zip(site)
            .is_some_and(|(&client, &site)| client != pair.ends[0] && is_listed[client * sites.list.len() + site])
    };
    if diagonal.len() > 1
        && 2 * diagonal.len() >= clients.list.len().max(sites.list.len())
        && !pairs.iter().any(is_listed_back)
    {
        notes.push(Note::warning(
            "no pair is listed both ways, so each counts in one direction: list both if it holds for both",
        ));
    }
    let missing = cells.iter().filter(|cell| cell.is_none()).count();
    if lacks_diagonal && diagonal.iter().any(|&cell| cells[cell].is_none()) {
        let (count, effect) = (counted(diagonal.len(), "name"), "so such a site cannot serve the client of its name");
        notes
            .push(Note::warning(format!("no row joins a point to itself, though both columns have {count}, {effect}")));
    }
    notes.extend(
        (missing > 0).then(|| {
            format!("{} with no distance: that site cannot serve that client", counted(missing, "pair")).into()
        }),
    );

    let mut terms =
        Terms { weights: weights.into_iter().map(|weight| weight.unwrap_or(1.into())).collect(), site_costs, notes };
    terms.round_weights(table.heading(Field::Demand));
    let stated = cells
        .iter()
        .flatten()
        .map(|distance| distance.places())
        .max()
        .unwrap_or(0)
        .min(options.decimals.unwrap_or(u32::MAX));
    let longest = cells.iter().flatten().map(|distance| distance.to_f64()).fold(0.0, f64::max);
    let places = if stated > PLAUSIBLE_PLACES { terms.places(longest, stated) } else { stated };
    terms.notes.extend((places < stated).then(|| rounding::note(table.heading(Field::Length), places).into()));
    let whole = |distance: Decimal| distance.rounded(places).units(places).filter(|&units| Cost(units) != Cost::NO_ARC);
    if cells.iter().flatten().any(|&distance| whole(distance).is_none()) {
        return Err(crate::Error::Overflow("a distance with all the decimals of the others"));
    }
    let distance =
        |client: usize, site: usize| cells[client * sites.list.len() + site].and_then(whole).map_or(Cost::NO_ARC, Cost);
    let (named, has_site_costs) = terms.into_problem(places, distance)?;
    Ok((
        NamedSitingProblem { clients: Labels::new(clients.list), sites: Labels::new(sites.list), ..named },
        has_site_costs,
    ))
}

/// The user's choices with those that the table's shape makes, where its headings do not tell all three columns.
fn columns_by_shape(
    path: &Path,
    text: &str,
    options: &SitingOptions,
    chosen: &[Choice],
) -> Result<Option<Vec<Choice>>> {
    if has_header(text, PAIRS.with(chosen), &PAIR) {
        return Ok(None);
    }
    let list = PairList::find(&Grid::new(path, text, options.reading.decimal_mark, None));
    let Some(PairList { ends, header, measures }) = list else { return Ok(None) };
    if header.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let (named, mut columns) = (Columns::named(PAIRS.with(chosen), &header), options.reading.columns.clone());
    let mut free_ends = ends.columns.into_iter().filter(|&at| !named.uses(at));
    for (field, role) in [(Field::Client, "client"), (Field::Site, "site")] {
        let found = (!named.has(field)).then(|| free_ends.next()).flatten();
        columns.extend(found.map(|at| (role.to_owned(), header[at].clone())));
    }
    match measures.iter().filter(|&&at| !named.uses(at)).map(|&at| &header[at]).collect::<Vec<_>>()[..] {
        _ if named.has(Field::Length) => {}
        [only] => columns.push(("distance".into(), only.clone())),
        ref several => {
            let advice = message!["choose with ", Setting::COLUMN.pair("distance", "NAME")];
            let cause = message!["this is a list of pairs, whose distance may be ", sample(several), ": ", advice];
            return Err(InputError::new(path, cause).into());
        }
    }
    Choice::all(&columns).map(Some)
}

/// Adds the other direction to a list that has each pair of some points exactly once, and says whether it did.
fn mirror(pairs: &mut Vec<Pair>, names: &mut [Names; 2]) -> bool {
    let mut points = Names::default();
    let [clients, sites] = [0, 1].map(|side| names[side].list.iter().map(|it| points.index(it)).collect::<Vec<_>>());
    let (count, ends) = (points.list.len(), |pair: &Pair| [clients[pair.ends[0]], sites[pair.ends[1]]]);
    let joining = || pairs.iter().map(ends).filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]);
    if count < 3
        || pairs.len() == clients.len() * sites.len()
        || joining().count() != count * (count - 1) / 2
        || joining().collect::<FxHashSet<_>>().len() != count * (count - 1) / 2
        || pairs.iter().any(|pair| pair.weight.or(pair.site_cost).is_some())
    {
        return false;
    }
    pairs.iter_mut().for_each(|pair| pair.ends = ends(pair));
    let back: Vec<Pair> = pairs.iter().map(|pair| Pair { ends: [pair.ends[1], pair.ends[0]], ..*pair }).collect();
    pairs.extend(back);
    *names = [points.clone(), points];
    true
}

/// The one value that the pairs give each name of a `side`; or where the row starts that gives a second.
fn one_each(
    pairs: &[Pair],
    side: usize,
    value: impl Fn(&Pair) -> Option<Decimal>,
) -> std::result::Result<Vec<Option<Decimal>>, usize> {
    let mut values = vec![None; pairs.iter().map(|pair| pair.ends[side] + 1).max().unwrap_or(0)];
    for (pair, given) in pairs.iter().filter_map(|pair| Some((pair, value(pair)?))) {
        if *values[pair.ends[side]].get_or_insert(given) != given {
            return Err(pair.start);
        }
    }
    Ok(values)
}
