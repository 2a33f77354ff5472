//! Races six learners on Leduc poker, and draws their gaps against time. The argument is the SVG file to write.

use circuit_core::prelude::*;
use plotters::prelude::*;
use std::error::Error;
use std::time::Instant;

const LOWEST_GAP: f64 = 1e-7;

/// A learner's name, and its milliseconds and gaps.
macro_rules! trace {
    ($($learner:tt)*) => {{
        let (mut game, mut points, start) = (circuit!($($learner)* on game("games/leduc.efg")), Vec::new(), Instant::now());
        game.run_until_with(2.0 * LOWEST_GAP, 20_000, |progress| {
            points.extend((progress.iterations > 0).then(|| (start.elapsed().as_secs_f64() * 1e3, progress.gap)));
        });
        (stringify!($($learner)*).replace(' ', ""), points)
    }};
}

/// Runs each learner, and writes the plot as an SVG file.
fn race(path: &str) -> Result<(), Box<dyn Error>> {
    let traces = [trace!(cfr), trace!(cfr+), trace!(dcfr), trace!(pcfr+), trace!(sapcfr+), trace!(pdcfr+)];
    let colors = [(120, 120, 120), (230, 159, 0), (0, 158, 115), (204, 121, 167), (0, 114, 178), (213, 94, 0)];
    let times = || traces.iter().flat_map(|trace| &trace.1).map(|point| point.0);

    let canvas = SVGBackend::new(path, (760, 420)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .caption("Leduc poker", ("sans-serif", 22))
        .margin(15)
        .x_label_area_size(45)
        .y_label_area_size(65)
        .build_cartesian_2d(
            (times().fold(f64::MAX, f64::min)..times().fold(0.0, f64::max)).log_scale(),
            (LOWEST_GAP..3.0).log_scale(),
        )?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 16))
        .x_desc("milliseconds")
        .y_desc("gap")
        .x_label_formatter(&|time| format!("{time}"))
        .y_label_formatter(&|gap| format!("{gap:.0e}"))
        .draw()?;
    for ((name, points), (r, g, b)) in traces.iter().zip(colors) {
        let style = RGBColor(r, g, b).stroke_width(2);
        let line = chart.draw_series(LineSeries::new(points.iter().copied(), style))?;
        line.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::LowerLeft).label_font(("sans-serif", 16)).background_style(WHITE).draw()?;
    Ok(canvas.present()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).filter(|path| path.ends_with(".svg")).ok_or("usage: leduc_race FILE.svg")?;
    race(&path)?;
    println!("wrote {path}");
    Ok(())
}
