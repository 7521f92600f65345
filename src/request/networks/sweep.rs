//! One network solved for many values of its parameters.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use super::lists::{distinct, parse_values};
use crate::exchange::{GivenParameters, Network, NetworkFormat};
use crate::message::{Setting, message};
use crate::model::{Decimal, Method, Node, Overrides, Parameter, Size};
use crate::report::{PictureFormat, sweep_chart, sweep_csv, sweep_json};
use crate::request::job::{Context, Job, request};
use crate::request::monitor::Event;
use crate::request::parts::{Loaded, SearchSettings, Source, announce, parse_value};
use crate::request::settings::{Fields, Form, Listed, Origin, Slot, Visitor, parse_amount, text_of};
use crate::support::keyword::keywords;
use crate::sweep::{Row, SweepOptions, sweep};
use crate::{Error, Result};

/// Solves a network for every combination of some values: `opnet sweep`.
///
/// The values of a parameter and the methods are given by key, as in `request.set("nmed", "1..10")`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SweepRequest {
    /// The CSV or JSON file for the table.
    pub out: Option<PathBuf>,
    /// The SVG file for the chart.
    pub plot: Option<PathBuf>,
    /// An entry is a name, a position, `auto`, or a list of names, numbers and ranges.
    pub centres: Vec<String>,
    /// Every run has all of those centres. Otherwise each is tried as the only one.
    pub together: bool,
    /// The price of a unit of drop length in all the runs, unless several are given by key.
    pub drop_price: Option<Decimal>,
    /// The sizes of concentrator in all the runs.
    pub sizes: Vec<Size>,
    /// The sizes of local cable in all the runs.
    pub local_cables: Vec<Size>,
    /// The same for the interconnection.
    pub interconnect_cables: Vec<Size>,
    /// The time and the gap hold for each run. The threads are how many runs go at once.
    pub search: SearchSettings,
    /// The network.
    pub source: Source,
    methods: Vec<Methods>,
    values: BTreeMap<Parameter, Vec<Decimal>>,
    origin: Origin,
}

request!(SweepRequest => Swept);

/// The runs of a sweep.
#[derive(Debug)]
#[non_exhaustive]
pub struct Swept {
    /// In the order of [`Sweep::rows`](crate::sweep::Sweep::rows).
    pub rows: Vec<Row>,
    /// Their table as CSV.
    pub csv: String,
    /// The same as JSON.
    pub json: String,
    /// Their chart as SVG.
    pub chart: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Methods {
    Design,
    Run,
    Both,
}

keywords!(Methods { Design => "design exact optimal", Run => "run thesis 1991", Both => "both" });

impl Fields for SweepRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self {
            out,
            plot,
            centres,
            together,
            drop_price,
            sizes,
            local_cables,
            interconnect_cables,
            search,
            source,
            methods,
            values,
            origin: _,
        } = self;
        each(Setting::METHOD, &mut Listed(methods));
        each(Setting::OUT, out);
        each(Setting::PLOT, plot);
        each(Setting::CENT, centres);
        each(Setting::TOGETHER, together);
        for parameter in Parameter::ALL {
            // A single drop price has a field of its own.
            let (list, is_drop_price) = (values.entry(parameter).or_default(), parameter == Parameter::DropPrice);
            if let Some(price) = drop_price.take_if(|_| is_drop_price) {
                *list = vec![price];
            }
            each(parameter.setting(), &mut Values(parameter, list));
            if is_drop_price && list.len() == 1 {
                *drop_price = list.pop();
            }
        }
        each(Setting::SIZE, sizes);
        each(Setting::LOCAL_CABLE, local_cables);
        each(Setting::INTERCONNECT_CABLE, interconnect_cables);
        search.visit(each);
        source.visit(each);
    }
}

pub(crate) fn chart_needs_a_file() -> Error {
    Error::invalid(Setting::PLOT, "the chart needs a file of its own, whose name ends in .svg")
}

struct Values<'a>(Parameter, &'a mut Vec<Decimal>);

impl Slot for Values<'_> {
    fn form(&self) -> Form {
        self.1.form()
    }

    fn clear(&mut self) {
        self.1.clear();
    }

    fn add(&mut self, text: &OsStr) -> std::result::Result<(), String> {
        let values = parse_values(text_of(text)?, |text| parse_value(self.0, text))?;
        values.iter().try_for_each(|&value| self.0.set(value, &mut Overrides::default()))?;
        let count = (self.1.len() + values.len()) as u64;
        let admitted = Error::unless_within("values", count, crate::sweep::MAX_RUNS, "sweep fewer");
        admitted.map(|()| self.1.extend(values)).map_err(|refusal| refusal.to_string())
    }

    fn texts(&self) -> Vec<OsString> {
        self.1.texts()
    }
}

impl Job for SweepRequest {
    type Answer = Swept;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        let is_fit = |path| PictureFormat::from_path(path).ok() == Some(PictureFormat::Svg) && self.plot != self.out;
        if self.plot.as_deref().is_none_or(is_fit) { Ok(()) } else { Err(chart_needs_a_file()) }
    }

    fn perform(&self, context: &Context) -> Result<Swept> {
        self.solve(self.source.read(&context.notes)?, context)
    }
}

impl SweepRequest {
    /// For a network that has been read.
    pub(crate) fn solve(&self, loaded: Loaded, context: &Context) -> Result<Swept> {
        let (mut outputs, mut network) = (loaded.outputs(), loaded.network);
        self.out.iter().chain(&self.plot).try_for_each(|path| outputs.try_out(path))?;
        let mut options = self.pose(&mut network)?;
        announce(&mut network, &context.notes);
        options.limits = self.search.limits(context);
        let monitor = context.monitor.clone();
        let options = options.on_row(move |done, count| monitor.report(Event::Runs { done, count }));
        let table = context.searching(|| sweep(&network.problem, &options))?;
        context.notes.extend(table.notes());

        let (csv, json, chart) = (sweep_csv(&table), sweep_json(&table)?, sweep_chart(&table));
        if let Some(path) = &self.out {
            let is_json = NetworkFormat::from_extension(path) == Some(NetworkFormat::Json);
            outputs.add_bytes(path, if is_json { &json } else { &csv }.as_bytes())?;
        }
        self.plot.iter().try_for_each(|path| outputs.add_bytes(path, chart.as_bytes()))?;
        outputs.commit().map(|()| Swept { rows: table.into_rows(), csv, json, chart })
    }

    /// The values to try. What is swept no longer counts as assumed in `network`.
    fn pose(&self, network: &mut Network) -> Result<SweepOptions> {
        let values = Overrides { drop_price: self.drop_price, ..Overrides::default() };
        let [sizes, local_cables, interconnect_cables] =
            [&self.sizes, &self.local_cables, &self.interconnect_cables].map(Vec::clone);
        network.set_parameters(&GivenParameters {
            values,
            sizes,
            local_cables,
            interconnect_cables,
            ..Default::default()
        })?;
        let mut options = SweepOptions::default();
        for (&parameter, values) in self.values.iter().filter(|(_, values)| !values.is_empty()) {
            network.assumed.retain(|&assumed| assumed != parameter);
            options.listed.insert(parameter, distinct(values.clone()));
        }
        network.centre_assumed &= self.centres.is_empty();
        let centres = self.centres.iter().map(|list| listed_nodes(network, list));
        options.centres = distinct(centres.collect::<Result<Vec<_>>>()?.concat());
        let leaves_out = [Parameter::Revenue, Parameter::Cover].iter().any(|it| options.listed.contains_key(it));
        if self.together && !options.centres.is_empty() {
            network.problem.set_centres(&std::mem::take(&mut options.centres));
        } else if options.centres.len() > 1 && (leaves_out || network.problem.is_a_bid()) {
            let advice =
                message!["each centre is tried alone; with ", Setting::TOGETHER.on(), " every run has them all"];
            network.add_notes([advice]);
        }

        let is_wanted = |method| self.methods.contains(&method) || self.methods.contains(&Methods::Both);
        options.methods.extend(is_wanted(Methods::Run).then_some(Method::Thesis));
        options.methods.extend(is_wanted(Methods::Design).then_some(Method::Exact));
        Ok(options)
    }
}

/// A name may hold commas and dots, so a text is split only if it names no node.
fn listed_nodes(network: &mut Network, list: &str) -> Result<Vec<Node>> {
    // Two numbers with decimals, of which neither names a node, are a position.
    let is_coordinate = |part: &str| part.trim().parse::<f64>().is_ok() && network.find(part.trim()).is_none();
    if list.contains('.') && list.split_once(',').is_some_and(|(x, y)| is_coordinate(x) && is_coordinate(y)) {
        return Ok(vec![network.find_centre(list)?]);
    }
    if let Some(node) = network.find(list) {
        return Ok(vec![node]);
    }
    if list.contains(',') {
        let lists = list.split(',').map(|item| listed_nodes(network, item.trim()));
        return Ok(lists.collect::<Result<Vec<_>>>()?.concat());
    }
    match parse_values(list, parse_amount) {
        Ok(numbers) => numbers.iter().map(|number| network.find_centre(&number.to_string())).collect(),
        Err(_) => Ok(vec![network.find_centre(list)?]),
    }
}
