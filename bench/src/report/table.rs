//! The rows as a Markdown table that also lines up in a terminal.

use std::fmt;

use super::Row;
use super::figure::three_digits;

#[derive(Clone, Copy)]
enum Align {
    Left,
    Right,
}

const COLUMNS: [(&str, Align); 7] = [
    ("Measure", Align::Left),
    ("Trilby", Align::Right),
    ("Against", Align::Left),
    ("Figure", Align::Right),
    ("Ratio", Align::Right),
    ("Goal", Align::Right),
    ("Result", Align::Left),
];

type Line = [String; COLUMNS.len()];

pub fn write(f: &mut fmt::Formatter<'_>, rows: &[Row]) -> fmt::Result {
    let heading = COLUMNS.map(|(title, _)| title.to_owned());
    let body: Vec<_> = rows.iter().map(cells).collect();
    let mut widths = COLUMNS.map(|(title, _)| title.len());
    for line in &body {
        widths.iter_mut().zip(line).for_each(|(width, cell)| *width = cell.chars().count().max(*width));
    }
    let layout = || COLUMNS.iter().map(|&(_, align)| align).zip(widths);
    let write_line = |f: &mut fmt::Formatter<'_>, line: &Line| {
        for (cell, (align, width)) in line.iter().zip(layout()) {
            match align {
                Align::Left => write!(f, "| {cell:<width$} ")?,
                Align::Right => write!(f, "| {cell:>width$} ")?,
            }
        }
        writeln!(f, "|")
    };

    write_line(f, &heading)?;
    for (align, width) in layout() {
        write!(f, "| {:->width$} ", if matches!(align, Align::Right) { ":" } else { "" })?;
    }
    writeln!(f, "|")?;
    body.iter().try_for_each(|line| write_line(f, line))
}

fn cells(row: &Row) -> Line {
    [
        row.measure.clone(),
        row.trilby.to_string(),
        or_blank(row.reference.map(|reference| reference.name)),
        or_blank(row.reference.map(|reference| reference.figure)),
        or_blank(row.ratio().map(three_digits)),
        or_blank(row.goal),
        or_blank(row.verdict()),
    ]
}

fn or_blank(content: Option<impl ToString>) -> String {
    content.map(|content| content.to_string()).unwrap_or_default()
}
