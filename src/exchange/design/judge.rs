//! Reading a design's file, settling which parameters it is judged by, and putting it through the checker.

use std::path::Path;
use std::sync::OnceLock;

use super::read::{self, StoredDesign};
use super::saved::{DesignReadOptions, SavedDesign};
use super::{DESIGN_JSON, sources};
use crate::check::{Claim, Verdict, check, recover_design};
use crate::exchange::formats::DesignFormat;
use crate::exchange::network::parameters::GivenParameters;
use crate::exchange::network::parsed::Network;
use crate::exchange::recognise::{FileType, Wanted, recognise};
use crate::message::{Setting, message};
use crate::model::{Cost, Decimal, Method, Parameter, Problem, Rule, StreetSolution};
use crate::table::text;
use crate::thesis::rdwr::{self, Document, FileKind, Folder};
use crate::{Error, InputError, Result, files};

pub(super) struct Judge<'a> {
    pub(super) network: &'a Network,
    pub(super) options: &'a DesignReadOptions,
    /// The parameters that a design's own do not override.
    pub(super) settled: GivenParameters,
}

enum Content<'a> {
    Modern(&'a [u8], DesignFormat),
    Prsolut(Document<'static>),
}

impl Judge<'_> {
    /// `design.csv` and `design.geojson` are only ever written beside the two forms that are checked.
    pub(super) fn check_folder(&self, folder: &Path) -> Result<SavedDesign> {
        let (json, prsolut) = (folder.join(DESIGN_JSON), Folder::open(folder)?.expect(FileKind::Prsolut)?);
        match (json.is_file(), prsolut.is_file()) {
            (false, false) => return Err(InputError::new(folder, "it holds no PRSOLUT and no design.json").into()),
            (true, false) => return self.check_file(&json),
            // A run's own PROBLEM has lost the names that design.json goes by.
            (true, true) if !self.network.is_problem_of(folder) => {}
            (_, true) => return self.check_file(&prsolut),
        }
        let mut of_json = self.check_file(&json)?;
        if !of_json.verdict.is_valid() {
            of_json.verdict.faults.iter_mut().for_each(|fault| fault.insert_str(0, "design.json: "));
            return Ok(of_json);
        }
        // No PRSOLUT is written under these rules, so the one that is there belongs to an earlier design.
        if of_json.problem.rule_beyond(Rule::PLAIN).is_some() {
            return Ok(of_json);
        }
        let of_prsolut = self.check_file(&prsolut)?;
        if !of_prsolut.verdict.is_valid() {
            return Ok(of_prsolut);
        }
        if of_prsolut.verdict.cost != of_json.verdict.cost {
            let cause = "its PRSOLUT and its design.json come from different runs: name the one to check";
            return Err(InputError::new(folder, cause).into());
        }
        Ok(of_json)
    }

    fn check_file(&self, path: &Path) -> Result<SavedDesign> {
        self.check_bytes(path, &files::read(path)?)
    }

    pub(super) fn check_bytes(&self, path: &Path, bytes: &[u8]) -> Result<SavedDesign> {
        let (mut saved, own) = self.read(path, bytes)?;
        let lacking = Parameter::ALL.into_iter().filter(|parameter| {
            parameter.given(&self.settled.values).is_none() && parameter.given(&own.values).is_some()
        });
        let mut taken =
            GivenParameters::of(&saved.problem, self.settled.centre.is_none() && own.centre.is_some(), lacking);
        let lists = self.settled.size_lists().into_iter().zip(own.size_lists());
        let lists = lists.map(|((_, settled), (_, own))| if settled.is_empty() { own.clone() } else { Vec::new() });
        [&mut taken.sizes, &mut taken.local_cables, &mut taken.interconnect_cables]
            .into_iter()
            .zip(lists)
            .for_each(|(list, own)| *list = own);
        saved
            .add_notes(taken.as_settings().map(|settings| message!["not given, so taken from the design: ", settings]));
        if !saved.verdict.is_valid() {
            let advice = saved.fits().then(|| message!["; ", Setting::REPRICE.on(), " prices it by these"]);
            saved.add_notes(sources::differences(&own, &saved.problem).map(|note| message![note, advice]));
        }
        if !saved.misplaced.is_empty() {
            saved.add_notes([message![
                "to design for concentrators that were moved, pass the file to ",
                Setting::SITES_FROM
            ]]);
        }
        Ok(saved)
    }

    /// The design in a file, and the parameters that it is taken to have been made with.
    pub(super) fn read(&self, path: &Path, bytes: &[u8]) -> Result<(SavedDesign, GivenParameters)> {
        // The flags are also the network's, which is what any READ statements are for.
        let mut legacy = rdwr::ReadOptions { reads: None, bindings: Vec::new(), ..self.options.legacy.shared() };
        let is_on_tape = || Folder::open(path).is_ok_and(|tape| matches!(tape.find(FileKind::Prsolut), Ok(Some(_))));
        legacy.data_set = legacy.data_set.filter(|_| !is_on_tape());
        let prsolut = || Document::parse(path, bytes, Some(FileKind::Prsolut), &legacy).map(Content::Prsolut);
        let modern = |format| Content::Modern(bytes, format);
        let content = match recognise(path, bytes, Wanted::Design, &[])? {
            FileType::Design(format) => modern(format),
            FileType::Legacy { otherwise: Some(_) } => prsolut().unwrap_or_else(|_| modern(DesignFormat::Csv)),
            _ => prsolut()?,
        };
        // The files beside it may be left from another run, so each is tried until the design is valid.
        let mut first_read = None;
        for own in self.candidates(path, &content) {
            let outcome =
                self.judge(path, &content, &own).map(|saved| (saved, own)).map_err(|error| error.in_file(path));
            if outcome.as_ref().is_ok_and(|(saved, _)| saved.verdict.is_valid()) {
                return outcome;
            }
            first_read = first_read.filter(Result::is_ok).or(Some(outcome));
        }
        first_read.unwrap_or_else(|| Err(InputError::new(path, "it holds no design").into()))
    }

    /// The parameters that the design may have been made with, the likeliest first. No two pose the same problem.
    fn candidates(&self, path: &Path, content: &Content<'_>) -> Vec<GivenParameters> {
        if let Content::Modern(json, DesignFormat::Json) = content
            && let stated = sources::stated(&text::decode(json))
            && !stated.is_empty()
        {
            return vec![stated];
        }
        let is_ours = matches!(content, Content::Prsolut(_)) || path.file_stem().is_some_and(|stem| stem == "design");
        let mut candidates = if is_ours { sources::beside(path, &self.network.problem) } else { Vec::new() };
        candidates.push(GivenParameters::default());
        candidates.dedup_by_key(|own| self.settled.or(own));
        candidates
    }

    fn judge(&self, path: &Path, content: &Content<'_>, own: &GivenParameters) -> Result<SavedDesign> {
        let mut network = Network { notes: Vec::new(), ..self.network.clone() };
        network.set_parameters(&self.settled.or(own))?;
        network.add_notes(network.note_on_assumptions());
        let Network { problem, notes, originals, .. } = network;
        let (mut verdict, stored) = match content {
            Content::Modern(bytes, format) => {
                let mut stored = read::parse(path, bytes, *format, &problem)?;
                let mut verdict = check(&problem, &stored.design)?;
                verdict.faults.splice(..0, std::mem::take(&mut stored.faults));
                (verdict, stored)
            }
            Content::Prsolut(document) => {
                let (verdict, design) = recover_design(&problem, &street_solutions(&problem, document.clone())?)?;
                let method = is_of_1991(path, &problem, &verdict).then_some(Method::Thesis);
                (
                    verdict,
                    StoredDesign {
                        design: design.unwrap_or_default(),
                        method,
                        cost: None,
                        claim: None,
                        faults: Vec::new(),
                        misplaced: Vec::new(),
                    },
                )
            }
        };
        let design = verdict.clone().into_costs().map(|_| stored.design);
        let StoredDesign { method, cost: stated_cost, claim, misplaced, .. } = stored;
        verdict.faults.extend(misplaced.iter().cloned());
        if let Some(costs) = verdict.cost {
            verdict.faults.extend(false_claims(problem.scale.show_cost(costs.total), stated_cost, claim.as_ref()));
        }
        Ok(SavedDesign {
            file: path.to_owned(),
            verdict,
            notes,
            originals,
            problem,
            design,
            method,
            stated_cost,
            claim,
            misplaced,
            before: None,
            fingerprint: OnceLock::new(),
        })
    }
}

fn false_claims(real: Decimal, cost: Option<Decimal>, claim: Option<&Claim>) -> impl Iterator<Item = String> + use<> {
    let cost = cost.filter(|&stated| stated != real);
    let bound = claim.map(|claim| claim.bound).filter(|bound| bound.exceeds(real));
    let cost = cost.map(|stated| format!("the stated cost is {stated}, but the design costs {real}"));
    cost.into_iter().chain(bound.map(|bound| format!("the stated lower bound, {bound}, is above the cost")))
}

/// A PRSOLUT's sub-networks in the problem's units, unless it is cut short or belongs to another network.
fn street_solutions(problem: &Problem, document: Document) -> Result<Vec<StreetSolution>> {
    let scale = document.scale();
    let mut nets = document.into_street_solutions()?;
    rdwr::ends_with_the_interconnection(nets.iter().map(|net| net.net))?;
    for net in &mut nets {
        let foreign = |field, cause| {
            Error::invalid(format!("NET {}, {field}", net.net), format!("{cause}: the files come from different runs"))
        };
        let (nodes, expected, stated) = (net.predecessors.len(), problem.node_count(), scale.show_cost(net.cost));
        if nodes != expected {
            return Err(foreign("NNOS", format!("it is {nodes}, but the network has {expected} nodes")));
        }
        let too_fine = || foreign("LSUP", format!("no tree costs {stated} under these parameters"));
        net.cost = Cost(stated.units(problem.scale.cost).ok_or_else(too_fine)?);
    }
    Ok(nets)
}

/// Only the 1991 method leaves a PRSFCFL, but `design` may since have replaced the PRSOLUT beside it.
fn is_of_1991(path: &Path, problem: &Problem, verdict: &Verdict) -> bool {
    let cost = verdict.cost.map(|costs| problem.scale.show_cost(costs.total));
    let is_replaced = |json: Vec<u8>| read::stated_cost_and_method(&json) == cost.map(|cost| (cost, Method::Exact));
    sources::one_of_eight_beside(path, FileKind::Prsfcfl).is_some()
        && !sources::file_beside(path, DESIGN_JSON).is_some_and(is_replaced)
}
