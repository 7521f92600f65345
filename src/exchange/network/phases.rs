//! What a network takes over from an earlier design: all that has been built, or just where the concentrators are.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::centre::{IMPLAUSIBLY_FAR, is_position, nodes_with_a_way};
use super::options::ReadOptions;
use super::parsed::Network;
use crate::exchange::sketch::{Finder, Mark, Sketch, file_in};
use crate::gis::formats::read::read_layers;
use crate::gis::layers::{Content, Reading, Stop};
use crate::gis::options::MapOptions;
use crate::gis::streets::{Ground, nearest_place};
use crate::message::{Note, Setting, message};
use crate::model::{Cost, Node, Parameter, SiteRule};
use crate::support::wording::{counted, quoted};
use crate::table::fields::Choice;
use crate::table::source;
use crate::{InputError, Result};

/// A layer of sites gives only places and names.
const IGNORED_COLUMNS: [&str; 8] =
    ["demand", "site", "site_cost", "capacity", "required", "forbidden", "centre", "role"];

impl Network {
    pub(super) fn go_on_from_earlier(&mut self, options: &ReadOptions) -> Result<()> {
        self.has_leads = options.map.leads;
        for path in &options.built {
            let (file, bytes) = self.read_earlier(path)?;
            self.take_as_built(&file, &bytes)?;
        }
        let sites = options.sites_from.as_deref().map(|path| self.read_earlier(path)).transpose()?;
        sites.map_or(Ok(()), |(file, bytes)| self.take_sites_from(&file, &bytes))
    }

    /// The name and the content of a file, or of the design in a folder. It becomes one of the inputs.
    pub(crate) fn read_earlier(&mut self, path: &Path) -> Result<(PathBuf, Vec<u8>)> {
        let file = file_in(path);
        self.inputs.extend(source::files_of(&file));
        source::read(&file).map(|bytes| (file, bytes))
    }

    /// Its concentrators become required and free, its streets get ducts, and its centres replace an assumed one.
    pub(crate) fn take_as_built(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let sketch = Sketch::parse(path, bytes, &self.problem)?;
        // A centre at a position has divided its street.
        for centre in sketch.centres.iter().filter(|centre| is_position(&centre.label)) {
            self.find_centre(&centre.label).map_err(|error| error.in_file(path))?;
        }
        let finder = Finder::new(&self.problem);
        let centres: Vec<Node> = sketch.centres.iter().filter_map(|centre| finder.node(centre)).collect();
        if self.centre_assumed && !centres.is_empty() {
            self.problem.set_centres(&centres);
        }
        let marks: Vec<Mark> = sketch.concentrators.iter().map(|(mark, _)| mark.clone()).collect();
        for (node, &(_, size)) in self.place_sites(path, &marks)?.into_iter().zip(&sketch.concentrators) {
            let site = self.problem.sites.entry(node).or_default();
            (site.rule, site.cost, site.is_built) = (SiteRule::Required, Some(Cost(0)), true);
            site.capacity = size.or(site.capacity);
        }
        self.allow_the_required_sites();
        let (steps, lost) = Finder::new(&self.problem).trace(&sketch);
        let arcs: BTreeSet<usize> = steps.iter().map(|step| step.arc).collect();
        arcs.iter().for_each(|&arc| self.problem.arcs[arc].paid_length = self.problem.arcs[arc].length);

        let (file, sites, streets) = (path.display(), counted(marks.len(), "concentrator"), counted(arcs.len(), "arc"));
        self.add_notes([format!("{file}: taken as built: {sites}, and a duct along {streets}")]);
        self.add_notes((lost > 0.0).then(|| {
            Note::warning(format!("{file}: links with a length of {lost:.2} are not in this network, and give no duct"))
        }));
        Ok(())
    }

    /// Requires a concentrator at each of a design's or at each point of a layer, and forbids all new ones elsewhere.
    pub(crate) fn take_sites_from(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let of_design = match Sketch::parse_if_any(path, bytes, &self.problem) {
            _ if source::split(path).1.is_some() => None,
            // A GeoPackage need not have a design's layers. One that has them is no single layer of points either.
            Err(_) if source::map_file(bytes).is_some() => None,
            outcome => outcome?,
        };
        let marks = match of_design {
            Some(sketch) => sketch.concentrators.into_iter().map(|(mark, _)| mark).collect(),
            None => self.points_of_layer(path, bytes)?,
        };
        if marks.is_empty() {
            return Err(InputError::new(path, "it has no point for a concentrator").into());
        }
        let chosen = self.place_sites(path, &marks)?;
        for node in self.problem.nodes() {
            let site = self.problem.sites.entry(node).or_default();
            site.rule = if site.is_built { site.rule } else { SiteRule::Forbidden };
        }
        chosen.into_iter().for_each(|node| self.problem.sites.entry(node).or_default().rule = SiteRule::Required);
        self.has_only_listed_sites = true;
        self.allow_the_required_sites();
        Ok(())
    }

    fn points_of_layer(&self, path: &Path, bytes: &[u8]) -> Result<Vec<Mark>> {
        let (options, mut ground, mut marks) = (MapOptions::default(), Ground::of(&self.problem), Vec::new());
        let chosen = Choice::all(&IGNORED_COLUMNS.map(|role| (role.to_owned(), String::new())))?;
        for layer in read_layers(path, bytes, Content::Points, &mut Reading::new(&options, &chosen, None, true))? {
            let points = ground.bring(layer.stops.iter().map(|stop| stop.point).collect(), layer.crs.as_ref());
            let points =
                points.ok_or_else(|| InputError::new(path, "its points cannot be brought into the streets' system"))?;
            let mark = |(stop, point): (&Stop, _)| {
                let label = stop.names.iter().find(|name| !name.is_empty()).map(ToString::to_string);
                Mark { label: label.unwrap_or_default(), point: Some(point) }
            };
            marks.extend(layer.stops.iter().zip(points).map(mark));
        }
        Ok(marks)
    }

    /// The node of each mark. Where there is none, the nearest street is divided.
    fn place_sites(&mut self, path: &Path, marks: &[Mark]) -> Result<Vec<Node>> {
        let (finder, ground) = (Finder::new(&self.problem), Ground::of(&self.problem));
        let known: Vec<Option<Node>> = marks.iter().map(|mark| finder.node(mark)).collect();
        let (mut nodes, mut distances, mut wanted) = (Vec::new(), Vec::new(), nodes_with_a_way(&self.problem, false));
        for ((number, mark), known) in (1..).zip(marks).zip(known) {
            let fault = |cause: String| InputError::new(path, cause).field(format!("concentrator {number}"));
            let node = match (known, mark.point) {
                (Some(node), _) => node,
                (None, None) => return Err(fault(format!("the network has no node {}", quoted(&mark.label))).into()),
                (None, Some(point)) => {
                    wanted.resize(self.problem.node_count(), true);
                    let spot = nearest_place(&self.problem, &ground.ruler, point, &wanted);
                    let spot = spot.ok_or_else(|| fault("it is a point, and the network has no coordinates".into()))?;
                    if !ground.crs.is_local() && spot.distance > ground.ruler.metres(IMPLAUSIBLY_FAR) {
                        return Err(fault(format!("it is {} from any street", ground.ruler.show(spot.distance))).into());
                    }
                    distances.push(spot.distance);
                    let names = [mark.label.clone()].into_iter().chain((number..).map(|it| format!("site {it}")));
                    let mut free = names.filter(|name| !name.is_empty() && self.find(name).is_none());
                    let (name, count) = (free.next().unwrap_or_default(), self.problem.node_count());
                    let node = spot.into_node(&mut self.problem, &ground.ruler, &name, self.has_leads);
                    self.forbid_unlisted_from(count);
                    node
                }
            };
            if let Some(first) = nodes.iter().position(|&other| other == node) {
                return Err(fault(format!("it is at the same place as concentrator {}", first + 1)).into());
            }
            nodes.push(node);
        }
        if let Some(farthest) = distances.iter().copied().reduce(f64::max) {
            let (file, count, length) =
                (path.display(), counted(distances.len(), "point"), ground.ruler.show(farthest));
            let advice = message!["; that line is not priced without ", Setting::LEADS.on()];
            let advice = (!self.has_leads && farthest > ground.leeway).then_some(advice);
            self.add_notes([message![
                "{file}: {count} joined to the nearest street, the farthest by {length}",
                advice
            ]]);
        }
        Ok(nodes)
    }

    /// NMED rises to their number, unless it is given later.
    fn allow_the_required_sites(&mut self) {
        let count = self.problem.required_sites().count();
        if self.has_only_listed_sites && count > self.problem.parameters.max_concentrators {
            self.assumed.retain(|&parameter| parameter != Parameter::Nmed);
        }
        let most = &mut self.problem.parameters.max_concentrators;
        *most = count.max(*most);
    }
}
