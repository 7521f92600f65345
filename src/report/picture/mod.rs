//! Pictures: a design as SVG or as an HTML report, and a sweep as a chart.

mod areas;
mod chart;
mod html;
mod labels;
mod legend;
mod map;
mod markup;
mod page_data;
mod panel;
mod placement;
mod position;
mod scale_bar;
mod scene;
mod stress;
mod svg;

pub(super) use self::chart::{Chart, ChartPoint, Series, stacked};

use std::path::{Path, PathBuf};

use self::scene::{Scene, have_same_streets};
use crate::check::CheckedDesign;
use crate::exchange::Network;
use crate::model::{Node, Problem};
use crate::support::keyword::keywords;
use crate::{Error, Result, files};

/// The two forms of a drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// A picture with a legend.
    Svg,
    /// A self-contained report to pan, zoom and hover over.
    Html,
}

keywords!(PictureFormat { Svg => "svg", Html => "html" });

impl PictureFormat {
    /// The form that a file's name asks for. Standard output, and a name with no extension, get SVG.
    pub fn from_path(path: &Path) -> Result<Self> {
        let extension = path.extension().filter(|_| !files::is_standard_stream(path));
        match extension.map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            None | Some("svg") => Ok(Self::Svg),
            Some("html" | "htm") => Ok(Self::Html),
            Some(_) => Err(Error::invalid(path.display().to_string(), "a picture's name must end in .svg or .html")),
        }
    }
}

/// A network laid out on the page, alone or with designs side by side.
///
/// ```
/// use opnet::report::{Picture, PictureFormat};
///
/// let network = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
/// let (run, best) = (opnet::run(&network, &Default::default())?, opnet::design(&network, &Default::default())?);
/// let designs = [run.checked(&network)?, best.checked(&network)?];
/// let svg = Picture::new(&network, &designs)?.render(PictureFormat::Svg);
/// assert!(svg.contains("Cost 3,568, 1.13% above the cheapest shown") && svg.contains("Cost 3,528, proved optimal"));
/// # Ok::<(), opnet::Error>(())
/// ```
pub struct Picture<'a>(Scene<'a>);

impl<'a> Picture<'a> {
    /// The designs' problems may differ from `problem` in their parameters, sites and ducts, but not in their streets or demands.
    /// The exception is a design for the same map with its points joined elsewhere, which is drawn on its own streets.
    pub fn new(problem: &'a Problem, designs: &'a [CheckedDesign<'a>]) -> Result<Self> {
        let is_other = |other: &Problem| !have_same_streets(other, problem) || other.demands != problem.demands;
        let is_rejoined = |other: &Problem| {
            other.survey().is_some()
                && other.position(Node::default()) == problem.position(Node::default())
                && problem.position(Node::default()).is_some()
        };
        if designs.iter().any(|design| is_other(design.problem) && !is_rejoined(design.problem)) {
            return Err(Error::invalid("picture", "a design is for other streets or demands than the network's"));
        }
        Scene::new(problem, designs).map(Self)
    }

    /// With the names of the network's file and, where their titles are the same, of the designs'.
    pub(crate) fn named(mut self, network: &Network, designs: &[PathBuf]) -> Self {
        let last = |path: &Path| Some(path.file_name()?.to_string_lossy().into_owned());
        self.0.input =
            network.inputs.first().filter(|path| !files::is_standard_stream(path)).and_then(|path| last(path));
        // Every folder of results has a design.json.
        let name = |path: &PathBuf| {
            path.parent().filter(|_| path.file_stem() == Some("design".as_ref())).and_then(last).or(last(path))
        };
        let names: Vec<Option<String>> = designs.iter().map(name).collect();
        for (panel, own) in
            self.0.panels.iter_mut().zip(&names).filter(|(panel, own)| panel.name.is_some() && own.is_some())
        {
            if names.iter().filter(|&other| other == own).count() == 1 {
                panel.name.clone_from(own);
            }
        }
        self
    }

    /// The text of the file.
    pub fn render(&self, format: PictureFormat) -> String {
        match format {
            PictureFormat::Svg => svg::picture(&self.0),
            PictureFormat::Html => html::report(&self.0),
        }
    }
}
