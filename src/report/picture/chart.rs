//! A line chart of cost, profit or coverage against one parameter.

use super::markup::{Escaped, INTERCONNECT, LOCAL, MUTED, Px, STREET, grouped, open_svg, put, shortened, text};
use crate::model::Decimal;

const COLOURS: [&str; 6] = [LOCAL, INTERCONNECT, "#009e73", "#cc79a7", "#e69f00", "#1f2933"];
/// Solid and dashed, then two more pairs for when the colours run out.
const DASHES: [[&str; 2]; 3] = [["none", "6 4"], ["16 3", "2 4"], ["14 3 2 3", "6 3 2 3 2 3"]];
const UNPROVED: &str = "A hollow point is the best design found in the time, with no proof that it is optimal.";
const WIDTH: f64 = 820.0;
const TOP: f64 = 56.0;
const BOTTOM: f64 = 420.0;
const RIGHT: f64 = WIDTH - 40.0;
const ROW_HEIGHT: f64 = 19.0;
const MOST_TICKS: usize = 10;

pub(crate) struct Series {
    pub(crate) name: String,
    /// Series of one family share a colour.
    pub(crate) family: usize,
    pub(crate) is_dashed: bool,
    pub(crate) points: Vec<ChartPoint>,
}

pub(crate) struct ChartPoint {
    pub(crate) position: Decimal,
    /// `None` where there is no design.
    pub(crate) value: Option<Decimal>,
    /// Whether a search for the optimum was stopped early.
    pub(crate) is_unproved: bool,
}

pub(crate) struct Chart {
    /// What its values are.
    pub(crate) measure: &'static str,
    pub(crate) parameter: String,
    /// The names of positions 0, 1, …, where the parameter is not a number.
    pub(crate) categories: Vec<String>,
    pub(crate) series: Vec<Series>,
}

/// Round values that span some data, and the pixels between which they are drawn.
struct Axis {
    ticks: Vec<Decimal>,
    pixels: [f64; 2],
}

impl Axis {
    fn spanning(values: impl Iterator<Item = Decimal> + Clone, pixels: [f64; 2]) -> Self {
        let places = values.clone().map(Decimal::places).max().unwrap_or(0);
        let floats = values.map(Decimal::to_f64);
        let (low, high) = (floats.clone().reduce(f64::min).unwrap_or(0.0), floats.reduce(f64::max).unwrap_or(0.0));
        let span = if high > low { high - low } else { high.abs() };
        let steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
        let size = |step: i64| Decimal::new(step, places).to_f64();
        let step = steps.clone().find(|&step| span / size(step) <= 8.0).or(steps.last()).unwrap_or(1);
        let first = (low / size(step)).floor() as i64;
        let last = ((high / size(step)).ceil() as i64).max(first.saturating_add(1));
        let ticks = (first..=last).take(2 * MOST_TICKS).map(|count| Decimal::new(count.saturating_mul(step), places));
        Self { ticks: ticks.collect(), pixels }
    }

    fn pixel(&self, value: Decimal) -> f64 {
        let [low, high] = [self.ticks.first(), self.ticks.last()].map(|tick| tick.map_or(0.0, |tick| tick.to_f64()));
        let share = if high > low { (value.to_f64() - low) / (high - low) } else { 0.5 };
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }
}

fn legend_baseline(row: usize) -> f64 {
    BOTTOM + 70.0 + ROW_HEIGHT * row as f64
}

/// Some charts as one SVG picture, each below the last.
pub(crate) fn stacked(charts: &[Chart]) -> String {
    let title = charts.iter().map(Chart::title).collect::<Vec<_>>().join(", and ");
    let (mut out, mut top) = (open_svg(WIDTH, charts.iter().map(Chart::height).sum(), &title), 0.0);
    for chart in charts {
        let is_shifted = top > 0.0;
        out.extend(is_shifted.then(|| format!("<g transform=\"translate(0 {})\">\n", Px(top))));
        chart.draw(&mut out);
        out.extend(is_shifted.then_some("</g>\n"));
        top += chart.height();
    }
    out + "</svg>\n"
}

impl Chart {
    fn title(&self) -> String {
        format!("{} against {}", self.measure, self.parameter)
    }

    fn has_unproved_points(&self) -> bool {
        self.series.iter().flat_map(|series| &series.points).any(|point| point.is_unproved)
    }

    fn height(&self) -> f64 {
        legend_baseline(self.series.len() + usize::from(self.has_unproved_points()))
    }

    fn draw(&self, out: &mut String) {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let y = Axis::spanning(points().filter_map(|point| point.value), [BOTTOM, TOP]);
        let left = 32.0 + 7.5 * y.ticks.iter().map(|&tick| grouped(tick).len()).max().unwrap_or(0) as f64;
        let x = match self.categories.len() as i64 {
            0 => Axis::spanning(points().map(|point| point.position), [left, RIGHT]),
            count => Axis { ticks: (0..count).map(Decimal::from).collect(), pixels: [left + 30.0, RIGHT - 30.0] },
        };
        if self.has_unproved_points() {
            text(
                out,
                [left, legend_baseline(self.series.len())],
                &format!("fill=\"{MUTED}\" font-size=\"11\""),
                UNPROVED,
            );
        }
        text(out, [24.0, 30.0], "font-size=\"18\" font-weight=\"bold\"", &self.title());
        self.draw_axes(out, &x, &y, left);
        for (index, series) in self.series.iter().enumerate() {
            self.draw_series(out, series, index, [&x, &y], left);
        }
    }

    fn position_name(&self, position: Decimal) -> String {
        let category = position.units(0).and_then(|index| self.categories.get(usize::try_from(index).ok()?));
        category.cloned().unwrap_or_else(|| grouped(position))
    }

    fn draw_axes(&self, out: &mut String, x: &Axis, y: &Axis, left: f64) {
        let anchored = |anchor: &str| format!("text-anchor=\"{anchor}\" fill=\"{MUTED}\"");
        for &tick in &y.ticks {
            put!(out, "<path d=\"M{} {}H{RIGHT}\" stroke=\"{STREET}\"/>\n", Px(left), Px(y.pixel(tick)));
            text(out, [left - 8.0, y.pixel(tick) + 4.0], &anchored("end"), &grouped(tick));
        }
        for &tick in x.ticks.iter().step_by(x.ticks.len().div_ceil(MOST_TICKS).max(1)) {
            put!(out, "<path d=\"M{} {BOTTOM}v5\" stroke=\"{MUTED}\"/>\n", Px(x.pixel(tick)));
            text(out, [x.pixel(tick), BOTTOM + 20.0], &anchored("middle"), &shortened(&self.position_name(tick), 13));
        }
        text(out, [(left + RIGHT) / 2.0, BOTTOM + 42.0], "text-anchor=\"middle\"", &self.parameter);
    }

    fn draw_series(&self, out: &mut String, series: &Series, index: usize, [x, y]: [&Axis; 2], left: f64) {
        let (colour, baseline) = (COLOURS[series.family % COLOURS.len()], legend_baseline(index));
        let dashes = DASHES[series.family / COLOURS.len() % DASHES.len()][usize::from(series.is_dashed)];
        // The line starts with its own sample in the legend.
        let (mut path, mut dots, mut pen) = (format!("M{} {}h28", Px(left), Px(baseline - 4.5)), String::new(), 'M');
        for &ChartPoint { position, value, is_unproved } in &series.points {
            let Some(value) = value else {
                pen = 'M';
                continue;
            };
            let (across, up) = (Px(x.pixel(position)), Px(y.pixel(value)));
            put!(&mut path, "{pen}{across} {up}");
            pen = if self.categories.is_empty() { 'L' } else { 'M' };
            let title = format!("{} {}: {}", self.parameter, self.position_name(position), grouped(value));
            let hollow = if is_unproved { format!(" fill=\"#fff\" stroke=\"{colour}\"") } else { String::new() };
            put!(
                &mut dots,
                "<circle cx=\"{across}\" cy=\"{up}\" r=\"3.5\"{hollow}><title>{}</title></circle>\n",
                Escaped(&title)
            );
        }
        put!(out, "<g class=\"series\" fill=\"{colour}\">\n");
        put!(
            out,
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\"/>\n"
        );
        put!(out, "{dots}</g>\n");
        text(out, [left + 36.0, baseline], "", &series.name);
    }
}
