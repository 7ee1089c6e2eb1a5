//! Values from their spelling (§A.2).

use crate::model::{Moment, Type, Value};

pub fn value(data_type: Type, text: &str) -> Value {
    parsed(data_type, text).unwrap_or_else(|| panic!("the interpreter's reader knows no {data_type:?} `{text}`"))
}

fn parsed(data_type: Type, written: &str) -> Option<Value> {
    let text = written.trim();
    Some(match data_type {
        Type::String => Value::String(written.into()),
        Type::Uri => Value::Uri(text.into()),
        Type::Boolean => Value::Boolean(text.parse().ok()?),
        Type::Integer => Value::Integer(text.parse().ok()?),
        Type::Double => Value::Double(text.parse().ok()?),
        Type::Date => {
            let (date, zone) = text.split_at_checked("2030-06-01".len())?;
            Value::Date(moment(&format!("{date}T00:00:00{zone}"))?)
        }
        // Times compare as if they were on one day.
        Type::Time => Value::Time(moment(&format!("2000-01-01T{text}"))?),
        Type::DateTime => Value::DateTime(moment(text)?),
        Type::IpAddress => Value::IpAddress(text.trim_matches(['[', ']']).parse().ok()?),
        Type::Months => return None,
    })
}

/// Without a zone it is in UTC.
fn moment(text: &str) -> Option<Moment> {
    let (date, rest) = text.split_once('T')?;
    let (time, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let zone = if matches!(zone, "" | "Z") { 0 } else { zone.strip_suffix(":00")?.parse().ok()? };
    let second = time.split(':').try_fold(0.0, |sum, part| Some(sum * 60.0 + part.parse::<f64>().ok()?))?;
    let date: Vec<i64> = date.split('-').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [year, month, day] = date[..] else { return None };
    Some(Moment { year, month, day, second, zone })
}
