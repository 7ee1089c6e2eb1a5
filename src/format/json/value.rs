//! Values, and the data types that are inferred for them (§3.3).

use serde_json::{Map, Value as Json, json};

use super::document::Object;
use crate::xacml::content::XPathExpression;
use crate::xacml::name::check_length;
use crate::xacml::value::Typed;
use crate::xacml::{DataType, Value, ValueType};

/// Reads the `Value` and `DataType` of an attribute or an assignment.
pub fn read(holder: &Object<'_>) -> Result<Vec<Value>, String> {
    if holder.get("Value").is_none() {
        return Err(holder.error("`Value` is missing"));
    }
    let items = holder.items("Value");
    let declared = holder.string("DataType")?;
    let data_type = declared
        .map_or_else(|| Some(infer(items)), |name| DataType::from_name(name).or_else(|| DataType::from_uri(name)));
    if data_type == Some(DataType::XPathExpression) {
        return holder.objects("Value")?.iter().map(read_xpath).collect();
    }
    let value_type = match data_type {
        Some(known) => ValueType::Known(known),
        None => ValueType::unknown(declared.unwrap_or_default()).map_err(|message| holder.error(message))?,
    };
    let one = |item: &Json| {
        let text = match item {
            Json::String(text) => text.clone(),
            // The parser keeps only the nearest double, which is not what a string or a long integer was.
            Json::Number(number) if number.is_f64() && declared.is_some() && data_type == Some(DataType::String) => {
                return Err(format!("{number} is not exact as it is written; put it in quotes"));
            }
            Json::Number(number)
                if declared.is_none() && number.as_f64().is_some_and(is_long_integer) && number.is_f64() =>
            {
                return Err(format!("{number} is out of range for an integer; if it is a double, give the `DataType`"));
            }
            Json::Number(_) | Json::Bool(_) => item.to_string(),
            Json::Object(_) if data_type.is_none() => item.to_string(),
            _ => return Err("a value must be a string, a number or a boolean".to_owned()),
        };
        value_type.parse(&text)
    };
    items.iter().map(|item| one(item).map_err(|message| holder.error(message))).collect()
}

fn is_long_integer(number: f64) -> bool {
    number.abs() >= -(i64::MIN as f64)
}

/// §3.3.2: integers among doubles are doubles, and any other mixture is strings.
fn infer(items: &[Json]) -> DataType {
    if items.iter().all(Json::is_boolean) {
        DataType::Boolean
    } else if items.iter().all(|item| item.is_i64() || item.is_u64()) {
        DataType::Integer
    } else if items.iter().all(Json::is_number) {
        DataType::Double
    } else {
        DataType::String
    }
}

fn read_xpath(object: &Object<'_>) -> Result<Value, String> {
    object.only(&["XPathCategory", "Namespaces", "XPath"])?;
    let declarations = object.objects("Namespaces")?;
    let bindings = declarations
        .iter()
        .map(|binding| Ok((binding.string("Prefix")?.unwrap_or_default(), binding.required("Namespace")?)));
    let namespaces = bindings.collect::<Result<Vec<_>, String>>()?;
    let category = crate::xacml::category::expand(object.required("XPathCategory")?);
    check_length("category", category).map_err(|message| object.error(message))?;
    Ok(XPathExpression::value(category, object.required("XPath")?, namespaces))
}

/// The `Value` and `DataType` members for values of one type.
pub fn write(values: &[Value]) -> Map<String, Json> {
    let value = match values {
        [only] => write_one(only),
        _ => values.iter().map(write_one).collect(),
    };
    Map::from_iter([("Value".to_owned(), value), ("DataType".to_owned(), values.first().map(Value::type_uri).into())])
}

pub fn write_one(value: &Value) -> Json {
    match &value.0 {
        Typed::Boolean(boolean) => json!(boolean),
        Typed::Integer(number) => json!(number),
        Typed::Double(number) if number.is_finite() => json!(number),
        Typed::XPath(expression) => {
            let namespaces: Json = expression
                .path
                .namespaces()
                .iter()
                .map(|(prefix, uri)| json!({"Prefix": prefix, "Namespace": uri}))
                .collect();
            json!({"XPathCategory": expression.category, "Namespaces": namespaces, "XPath": expression.path.written()})
        }
        _ => json!(value.written()),
    }
}
