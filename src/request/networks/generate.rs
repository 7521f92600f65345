//! A random network.

use std::path::PathBuf;

use serde::{Serialize, Serializer};

use crate::exchange::network::write::stage_problem;
use crate::exchange::{GivenParameters, NetworkFormat};
use crate::message::Setting;
use crate::model::Problem;
use crate::request::job::{Context, Job, request, required};
use crate::request::parts::{LegacySettings, ThesisParameters};
use crate::request::settings::{Fields, Origin, Visitor};
use crate::support::keyword::keywords;
use crate::table::records::Record;
use crate::{Error, GenerateOptions, NetworkKind, Result};

/// Makes a random network: `opnet generate`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GenerateRequest {
    /// The family. The default is the thesis's.
    pub kind: Option<NetworkKind>,
    /// NNOS, which must be given.
    pub nodes: Option<usize>,
    /// NARCS, which the thesis's kind needs. For streets the default is 1.4 for each node.
    pub arcs: Option<usize>,
    /// NOSDEM, which must be given.
    pub demands: Option<usize>,
    /// The start of the random numbers. The default, 0, is that of the thesis's networks.
    pub seed: Option<u32>,
    /// The file to write.
    pub output: Option<PathBuf>,
    /// Its format, if its name is not to decide.
    pub to: Option<NetworkFormat>,
    /// The centre, NMED and the thesis's prices, in place of the family's own.
    pub parameters: GivenParameters,
    /// The layout of a PROBLEM file.
    pub legacy: LegacySettings,
    origin: Origin,
}

request!(GenerateRequest => Generated);

/// A network that was made. It serialises as `opnet generate` describes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The network.
    pub problem: Problem,
    options: GenerateOptions,
    file: Option<PathBuf>,
}

keywords!(NetworkKind { Thesis => "thesis random", Streets => "streets street" });

impl Fields for GenerateRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { kind, nodes, arcs, demands, seed, output, to, parameters, legacy, origin: _ } = self;
        each(Setting::KIND, kind);
        each(Setting::NODES, nodes);
        each(Setting::ARCS, arcs);
        each(Setting::DEMANDS, demands);
        each(Setting::SEED, seed);
        each(Setting::OUTPUT, output);
        each(Setting::TO, to);
        ThesisParameters(parameters).visit(each);
        legacy.visit(each);
    }
}

impl Job for GenerateRequest {
    type Answer = Generated;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn perform(&self, Context { notes, .. }: &Context) -> Result<Generated> {
        let (options, files) = (self.options()?, self.legacy.file_options(false, notes)?);
        let outputs = files.protecting([]);
        self.output.iter().try_for_each(|path| outputs.try_out(path))?;

        let mut problem = crate::generate(&options)?;
        notes.extend(self.parameters.apply_with_note(&mut problem)?);
        if let Some(path) = &self.output {
            let format = self.to.or(NetworkFormat::from_extension(path)).unwrap_or(NetworkFormat::Problem);
            // The thesis's networks never kept their coordinates, so only a town's are worth a remark.
            let kept = (format == NetworkFormat::Problem).then(|| std::mem::take(&mut problem.geometry));
            let lost = "a PROBLEM file has no place for the coordinates: a name in .csv or .json keeps them";
            notes.extend((kept.is_some() && options.kind == NetworkKind::Streets).then_some(lost));
            notes.extend(outputs.write(|outputs| stage_problem(outputs, path, &problem, format, &files.writing))?);
            problem.geometry = kept.unwrap_or(problem.geometry);
        }
        Ok(Generated { problem, options, file: self.output.clone() })
    }
}

impl GenerateRequest {
    fn options(&self) -> Result<GenerateOptions> {
        let (nodes, demands) = (required(self.nodes, Setting::NODES)?, required(self.demands, Setting::DEMANDS)?);
        let kind = self.kind.unwrap_or_default();
        let arcs = self.arcs.or((kind == NetworkKind::Streets).then(|| usual_streets(nodes)));
        let arcs = arcs.ok_or_else(|| Error::invalid(Setting::ARCS, "the thesis's kind of network needs it"))?;
        Ok(GenerateOptions { kind, nodes, arcs, demands, seed: self.seed.unwrap_or(0) })
    }
}

/// A spanning tree, and two more streets for every five nodes away from the town's edge.
fn usual_streets(nodes: usize) -> usize {
    nodes.saturating_sub(1).saturating_add(nodes.saturating_sub(2 * nodes.isqrt()) / 5 * 2)
}

impl Serialize for Generated {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Report<'a> {
            file: Option<String>,
            nodes: usize,
            arcs: usize,
            demands: usize,
            seed: u32,
            total_length: i64,
            #[serde(flatten)]
            parameters: Record<'a>,
        }
        let GenerateOptions { nodes, arcs, demands, seed, .. } = self.options;
        let file = self.file.as_ref().map(|path| path.display().to_string());
        let total_length = self.problem.arcs.iter().fold(0_i64, |sum, arc| sum.saturating_add(arc.length.0));
        let parameters = Record::parameters(&self.problem);
        Report { file, nodes, arcs, demands, seed, total_length, parameters }.serialize(serializer)
    }
}
