//! Writing a design. JSON, CSV and GeoJSON give each link the same fields, in the user's units.

use std::path::Path;

use serde::Serialize;

use super::bill::Bill;
use super::cables::{Bundle, Cables};
use super::handover::Handover;
use super::rows::KEYS;
use super::{FORMAT, VERSION};
#[cfg(feature = "maps")]
use super::{geopackage, kml, layers::Layers, workbook};
use crate::check::{Bound, CheckedDesign};
use crate::exchange::formats::DesignFormat;
use crate::exchange::json;
use crate::files::Outputs;
use crate::gis::formats::geojson::Map;
use crate::limits::Ending;
use crate::model::{Cost, Decimal, Fingerprint, Method, Node, Rule, Scale};
use crate::table::csv::Sheet;
use crate::table::records::{Record, Value};
use crate::thesis::rdwr::{self, FileOptions};
use crate::{Error, Result};

/// PRSOLUT has an entry for every node in every tree, and this many take 200 MB.
const MAX_PRSOLUT_ENTRIES: u64 = 20_000_000;

/// Writes a design, whole or not at all. `-` is standard output.
///
/// ```
/// use opnet::exchange::{DesignFormat, write_design};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("links.csv");
/// let problem = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
/// let best = opnet::design(&problem, &Default::default())?;
/// write_design(&path, &best.checked(&problem)?, DesignFormat::Csv)?;
/// assert!(std::fs::read_to_string(&path)?.starts_with("level,from,to,flow"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_design(path: &Path, design: &CheckedDesign<'_>, format: DesignFormat) -> Result<()> {
    Outputs::new().write(|outputs| design.stage(outputs, path, format))
}

pub(crate) fn stage_prsolut(
    outputs: &mut Outputs,
    path: &Path,
    design: &CheckedDesign<'_>,
    options: &FileOptions,
) -> Result<()> {
    let CheckedDesign { problem, design, .. } = *design;
    if let Some(rule) = problem.rule_beyond(Rule::PLAIN) {
        return Err(Error::invalid(
            "PRSOLUT",
            format!("it cannot hold a design with {rule}: write JSON, CSV or GeoJSON"),
        ));
    }
    let entries = problem.node_count() as u64 * design.trees().count() as u64;
    Error::unless_within("entries", entries, MAX_PRSOLUT_ENTRIES, "PRSOLUT has one for each node in each tree")?;
    let document = rdwr::Document::from_street_solutions(&design.street_solutions(problem)?, problem.scale);
    options.stage(outputs, vec![(path.to_owned(), document)])
}

/// A bound in JSON. An unverified one has a key of its own, so that no program takes it for a proof.
#[derive(Debug, Serialize)]
pub(crate) struct BoundKeys {
    lower_bound: Option<Decimal>,
    optimal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) unverified_bound: Option<Decimal>,
}

impl BoundKeys {
    pub(crate) fn new(bound: Bound, cost: Option<Cost>, scale: Scale) -> Self {
        let (proved, unverified_bound) = match bound {
            Bound::Unknown => (None, None),
            Bound::Proved(bound) => (Some(bound), None),
            Bound::Unverified(stated) => (None, Some(stated)),
        };
        Self {
            lower_bound: proved.map(|bound| scale.show_cost(bound)),
            optimal: proved.is_some() && proved == cost,
            unverified_bound,
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Head<'a> {
    format: &'static str,
    version: u32,
    method: Option<Method>,
    cost: Decimal,
    #[serde(flatten)]
    bound: BoundKeys,
    #[serde(flatten)]
    ending: Option<Ending>,
    fingerprint: Fingerprint,
    breakdown: Record<'a>,
    parameters: Record<'a>,
    concentrators: Vec<Value<'a>>,
    #[serde(flatten)]
    bid: Option<BidKeys<'a>>,
}

#[derive(Serialize)]
struct BidKeys<'a> {
    investment: Decimal,
    revenue: Decimal,
    profit: Decimal,
    centres: Vec<Value<'a>>,
}

#[derive(Serialize)]
struct JsonLink<'a> {
    #[serde(flatten)]
    fields: Record<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cables: Option<Vec<Cables>>,
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    head: Head<'a>,
    labels: Vec<Value<'a>>,
    links: Vec<JsonLink<'a>>,
    assignment: Vec<Record<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    drop_length: Option<Decimal>,
    unserved: Vec<Record<'a>>,
    quantities: Bill,
    #[serde(skip_serializing_if = "Option::is_none")]
    attribution: Option<&'static str>,
}

impl<'a> CheckedDesign<'a> {
    /// Stages one file. Several share a [`Handover`].
    pub(crate) fn stage(&self, outputs: &mut Outputs, path: &Path, format: DesignFormat) -> Result<()> {
        Handover::new(self)?.stage(outputs, path, format)
    }

    /// The design as a JSON object.
    pub(crate) fn document(&self) -> Result<impl Serialize + use<'a>> {
        Handover::new(self)?.document()
    }

    /// The start of that object, which is small.
    pub(crate) fn head(&self) -> Head<'a> {
        let (problem, costs) = (self.problem, self.costs);
        let show = |cost| problem.scale.show_cost(cost);
        let mut parts = [
            costs.sites,
            costs.interconnect,
            costs.local,
            costs.drops,
            costs.trenches,
            costs.centres,
            costs.lost_revenue,
        ]
        .map(|cost| Value::Number(show(cost)));
        parts[3] = parts[3].only_if(problem.parameters.drop_price != 0);
        parts[4] = parts[4].only_if(problem.has(Rule::Trenches));
        let is_a_bid = problem.is_a_bid();
        parts[5..].iter_mut().for_each(|part| *part = part.only_if(is_a_bid));
        let labels = |nodes: Vec<Node>| nodes.into_iter().map(|node| Value::node(problem, node)).collect();
        Head {
            format: FORMAT,
            version: VERSION,
            method: self.method,
            cost: show(costs.total),
            bound: BoundKeys::new(self.bound(), Some(costs.total), problem.scale),
            ending: self.ending(),
            fingerprint: self.fingerprint().clone(),
            breakdown: Record::new(
                ["concentrators", "interconnect", "local", "drops", "trenches", "centres", "lost_revenue"],
                parts,
            ),
            parameters: Record::parameters(problem),
            concentrators: labels(self.design.concentrators(problem)),
            bid: is_a_bid.then(|| BidKeys {
                investment: show(costs.investment()),
                revenue: show(costs.revenue),
                profit: show(costs.profit()),
                centres: labels(self.design.centres(problem)),
            }),
        }
    }
}

impl<'a> Handover<'a> {
    pub(crate) fn stage(&self, outputs: &mut Outputs, path: &Path, format: DesignFormat) -> Result<()> {
        match format {
            DesignFormat::Json => outputs.add_bytes(path, json::to_text(&self.document()?, true)?.as_bytes()),
            DesignFormat::Csv => outputs.add_bytes(path, &self.csv()?),
            DesignFormat::GeoJson => outputs.add_bytes(path, &self.geojson()?),
            #[cfg(feature = "maps")]
            DesignFormat::GeoPackage => outputs.add_bytes(path, &geopackage::write(&Layers::new(self))?),
            #[cfg(feature = "maps")]
            DesignFormat::Kml => outputs.add_bytes(path, &kml::write(&Layers::new(self))?),
            #[cfg(feature = "maps")]
            DesignFormat::Workbook => outputs.add_bytes(path, &workbook::write(&Layers::new(self))?),
            #[cfg(not(feature = "maps"))]
            DesignFormat::GeoPackage | DesignFormat::Kml | DesignFormat::Workbook => {
                Err(Error::invalid(path.display().to_string(), "writing it needs a build with the feature `maps`"))
            }
            DesignFormat::Prsolut => {
                stage_prsolut(outputs, path, &self.checked, &FileOptions { widen: true, ..FileOptions::default() })
            }
        }
    }

    /// The design as a JSON object.
    pub(crate) fn document(&self) -> Result<impl Serialize + use<'a>> {
        let bill = self.bill()?;
        let link = |(index, priced)| JsonLink {
            fields: Record::new(KEYS, self.checked.link_values(priced)),
            cables: self.bundles.get(index).map(|bundle: &Bundle| bundle.cables.clone()),
        };
        Ok(Document {
            head: self.checked.head(),
            labels: self.concentrators.iter().map(|it| self.labels[&it.tree.root]).collect(),
            links: self.links.iter().enumerate().map(link).collect(),
            assignment: self.assignment(),
            drop_length: bill.drops.as_ref().map(|drops| drops.length),
            unserved: self.unserved(),
            quantities: bill,
            attribution: self.problem.survey().and_then(|survey| survey.attribution),
        })
    }

    /// A row for each concentrator and each link, so that the costs add up to the design's.
    fn csv(&self) -> Result<Vec<u8>> {
        let width = self.checked.key_count();
        let mut sheet = Sheet::new(KEYS[..width].iter().copied().chain(self.cables_key()));
        let concentrators = self.concentrators.iter().map(|one| (self.checked.concentrator_values(one), None));
        let links = self.links.iter().enumerate().map(|(index, link)| (self.checked.link_values(link), Some(index)));
        let of_a_bid = self.checked.bid_values().into_iter().filter(|_| self.problem.is_a_bid()).map(|row| row.1);
        let others = self.checked.shared_values(&self.links)?.into_iter().chain(of_a_bid).map(|values| (values, None));
        for (values, link) in concentrators.chain(links).chain(others) {
            sheet.row(values[..width].iter().copied().chain(self.cables_cell(link)));
        }
        Ok(sheet.finish())
    }

    /// A LineString for each link, and a Point for each centre, each concentrator and each node that is left out.
    pub(crate) fn geojson(&self) -> Result<Vec<u8>> {
        let mut map = Map::of_design(self.problem)?;
        for (index, priced) in self.links.iter().enumerate() {
            let mut properties = Record::new(KEYS, self.checked.link_values(priced));
            properties.0.extend(self.cables_key().zip(self.cables_cell(Some(index))));
            map.add_line(priced.arc, priced.link.from, properties)?;
        }
        for one in &self.concentrators {
            let mut properties = Record::new(KEYS, self.checked.concentrator_values(one));
            properties.0.push(("label", self.labels[&one.tree.root]));
            map.add_point(one.tree.root, properties)?;
        }
        for (node, values) in self.checked.bid_values() {
            map.add_point(node, Record::new(KEYS, values))?;
        }
        let centre = self.problem.parameters.centre;
        self.checked
            .shared_values(&self.links)?
            .into_iter()
            .try_for_each(|values| map.add_point(centre, Record::new(KEYS, values)))?;
        Ok(map.finish())
    }
}
