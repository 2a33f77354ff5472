//! Figures from 0 to 70 against time. The example `routing` uses this file too.

use plotters::prelude::*;
use std::error::Error;

/// The slots that one point of a line stands for.
const WINDOW: usize = 100;

/// Writes the plot of three named lists of rates as an SVG file, with its caption and the names of its axes.
pub fn draw(
    path: &str,
    [caption, time, rate]: [&str; 3],
    traces: &[(&str, Vec<f64>); 3],
) -> Result<(), Box<dyn Error>> {
    let canvas = SVGBackend::new(path, (760, 400)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .caption(caption, ("sans-serif", 18))
        .margin(20)
        .x_label_area_size(45)
        .y_label_area_size(55)
        .build_cartesian_2d(0..traces[0].1.len(), 0.0..70.0)?;
    let mut axes = chart.configure_mesh();
    axes.x_desc(time).y_desc(rate).y_label_formatter(&|rate| format!("{rate}"));
    axes.x_labels(8).label_style(("sans-serif", 16)).light_line_style(TRANSPARENT).draw()?;
    for ((name, rates), color) in
        traces.iter().zip([RGBColor(120, 120, 120), RGBColor(230, 159, 0), RGBColor(0, 114, 178)])
    {
        let windows = rates.chunks(WINDOW).enumerate();
        let points =
            windows.map(|(index, rates)| (index * WINDOW + WINDOW / 2, rates.iter().sum::<f64>() / rates.len() as f64));
        let style = color.stroke_width(2);
        let line = chart.draw_series(LineSeries::new(points, style))?;
        line.label(*name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .background_style(WHITE)
        .label_font(("sans-serif", 16))
        .draw()?;
    Ok(canvas.present()?)
}
