//! Time per decision against number of policies, on logarithmic axes, as SVG.

use std::fmt::{self, Formatter};

use anyhow::{Result, ensure};

use super::figure::three_digits;
use super::{Figure, Run};
use crate::engine::external::Engine;

const TITLE: &str = "Time per decision against number of policies";
const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 440.0;
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 84.0;
const TOP: f64 = 80.0;
const BOTTOM: f64 = HEIGHT - 60.0;
const LEGEND_STEP: f64 = 120.0;

/// Colours that stay apart for readers with any common colour blindness.
const COLOURS: [(Engine, &str); 4] = [
    (Engine::Trilby, "#0072b2"),
    (Engine::AuthzForce, "#d55e00"),
    (Engine::Balana, "#009e73"),
    (Engine::Att, "#cc79a7"),
];

pub struct Chart {
    series: Vec<Series>,
    policies: Axis,
    time: Axis,
}

struct Series {
    engine: Engine,
    colour: &'static str,
    /// Numbers of policies, rising, and nanoseconds.
    points: Vec<(f64, f64)>,
}

/// Whole powers of ten, laid between two coordinates.
struct Axis {
    lowest_power: i32,
    highest_power: i32,
    from: f64,
    to: f64,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64> + Clone, from: f64, to: f64) -> Self {
        let lowest_power = values.clone().fold(f64::MAX, f64::min).log10().floor() as i32;
        let highest_power = values.fold(f64::MIN, f64::max).log10().ceil() as i32;
        Self { lowest_power, highest_power: highest_power.max(lowest_power + 1), from, to }
    }

    fn place(&self, value: f64) -> f64 {
        let along = (value.log10() - f64::from(self.lowest_power)) / f64::from(self.highest_power - self.lowest_power);
        (self.from + along * (self.to - self.from)).round()
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        (self.lowest_power..=self.highest_power).map(|power| 10f64.powi(power))
    }
}

impl Chart {
    pub fn of(runs: &[Run]) -> Result<Self> {
        let point = |run: &Run| Some((f64::from(run.workload.policy_count()?), run.figures.eval_ns));
        let series_of = |(engine, colour)| {
            let points: Vec<_> = runs.iter().filter(|run| run.engine == engine).filter_map(point).collect();
            (!points.is_empty()).then_some(Series { engine, colour, points })
        };
        let series: Vec<_> = COLOURS.into_iter().filter_map(series_of).collect();
        ensure!(!series.is_empty(), "the chart needs the decision measure on the objects workloads");
        let points = runs.iter().filter_map(point);
        Ok(Self {
            series,
            policies: Axis::around(points.clone().map(|(policies, _)| policies), LEFT, RIGHT),
            time: Axis::around(points.map(|(_, time)| time), BOTTOM, TOP),
        })
    }

    fn draw_axes(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for tick in self.time.ticks() {
            let (y, label) = (self.time.place(tick), Figure::Nanoseconds(tick));
            writeln!(f, r##"<path d="M{LEFT} {y}H{RIGHT}" stroke="#e3e6ea"/>"##)?;
            writeln!(f, r#"<text x="{}" y="{}" text-anchor="end">{label}</text>"#, LEFT - 12.0, y + 4.0)?;
        }
        for tick in self.policies.ticks() {
            let (x, label) = (self.policies.place(tick), three_digits(tick));
            writeln!(f, r##"<path d="M{x} {TOP}V{BOTTOM}" stroke="#e3e6ea"/>"##)?;
            writeln!(f, r#"<text x="{x}" y="{}" text-anchor="middle">{label}</text>"#, BOTTOM + 22.0)?;
        }
        let (x, y) = (LEFT.midpoint(RIGHT), BOTTOM + 44.0);
        writeln!(f, r#"<text x="{x}" y="{y}" text-anchor="middle">Policies (both axes are logarithmic)</text>"#)
    }

    fn draw_legend(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (place, Series { engine, colour, .. }) in (0..).zip(&self.series) {
            let (x, y) = (LEFT + LEGEND_STEP * f64::from(place), TOP - 24.0);
            let name = engine.name().replace('&', "&amp;");
            writeln!(f, r#"<path d="M{x} {y}h20" stroke="{colour}" stroke-width="3"/>"#)?;
            writeln!(f, r#"<text x="{}" y="{}">{name}</text>"#, x + 26.0, y + 4.0)?;
        }
        Ok(())
    }

    fn draw_series(&self, f: &mut Formatter<'_>, Series { colour, points, .. }: &Series) -> fmt::Result {
        let place = |&(policies, time): &(f64, f64)| (self.policies.place(policies), self.time.place(time));
        let corners: Vec<_> = points.iter().map(place).map(|(x, y)| format!("{x},{y}")).collect();
        writeln!(f, r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2.5"/>"#, corners.join(" "))?;
        for (x, y) in points.iter().map(place) {
            writeln!(f, r#"<circle cx="{x}" cy="{y}" r="4" fill="{colour}"/>"#)?;
        }
        Ok(())
    }

    /// Labels Trilby and the fastest peer at the right edge. More labels would run into each other.
    fn draw_last_figures(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let fastest_at_the_edge = |is_trilby: bool| {
            let chosen = self.series.iter().filter(|series| (series.engine == Engine::Trilby) == is_trilby);
            let ends = chosen.filter_map(|series| Some((series.colour, *series.points.last()?)));
            let at_the_edge = ends.filter(|&(_, (policies, _))| self.policies.place(policies) == RIGHT);
            at_the_edge.map(|(colour, (_, time))| (colour, time)).min_by(|(_, a), (_, b)| a.total_cmp(b))
        };
        for (colour, time) in [true, false].into_iter().filter_map(fastest_at_the_edge) {
            let (x, y, label) = (RIGHT + 10.0, self.time.place(time) + 4.0, Figure::Nanoseconds(time));
            writeln!(f, r#"<text x="{x}" y="{y}" fill="{colour}" font-weight="bold">{label}</text>"#)?;
        }
        Ok(())
    }
}

impl fmt::Display for Chart {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" role="img" "#)?;
        writeln!(f, r##"viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13" fill="#30363d">"##)?;
        writeln!(f, "<title>{TITLE}</title>")?;
        // A background of its own keeps the chart legible on a dark page.
        writeln!(f, r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#)?;
        writeln!(f, r#"<text x="{LEFT}" y="30" font-size="16" font-weight="bold">{TITLE}</text>"#)?;
        self.draw_legend(f)?;
        self.draw_axes(f)?;
        self.series.iter().try_for_each(|series| self.draw_series(f, series))?;
        self.draw_last_figures(f)?;
        writeln!(f, "</svg>")
    }
}
