//! Visits every pattern and expression of a query, the inner ones first.

use spargebra::Query;
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression};

pub trait Visitor {
    fn pattern(&mut self, pattern: &mut GraphPattern);

    fn expression(&mut self, _: &mut Expression) {}
}

pub fn query(query: &mut Query, visitor: &mut impl Visitor) {
    let (Query::Select { pattern: top, .. }
    | Query::Ask { pattern: top, .. }
    | Query::Construct { pattern: top, .. }
    | Query::Describe { pattern: top, .. }) = query;
    pattern(top, visitor);
}

pub fn pattern(whole: &mut GraphPattern, visitor: &mut impl Visitor) {
    use GraphPattern::*;
    match whole {
        Bgp { .. } | Path { .. } | Values { .. } => {}
        Join { left, right } | Lateral { left, right } | Union { left, right } | Minus { left, right } => {
            pattern(left, visitor);
            pattern(right, visitor);
        }
        LeftJoin { left, right, expression: condition } => {
            pattern(left, visitor);
            pattern(right, visitor);
            condition.iter_mut().for_each(|condition| expression(condition, visitor));
        }
        Filter { inner, expr: own } | Extend { inner, expression: own, .. } => {
            pattern(inner, visitor);
            expression(own, visitor);
        }
        OrderBy { inner, expression: keys } => {
            pattern(inner, visitor);
            for OrderExpression::Asc(key) | OrderExpression::Desc(key) in keys {
                expression(key, visitor);
            }
        }
        Group { inner, aggregates, .. } => {
            pattern(inner, visitor);
            for (_, aggregate) in aggregates {
                if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                    expression(expr, visitor);
                }
            }
        }
        Graph { inner, .. }
        | Project { inner, .. }
        | Distinct { inner }
        | Reduced { inner }
        | Slice { inner, .. }
        | Service { inner, .. } => pattern(inner, visitor),
    }
    visitor.pattern(whole);
}

fn expression(whole: &mut Expression, visitor: &mut impl Visitor) {
    use Expression::*;
    let operands: Vec<&mut Expression> = match whole {
        NamedNode(_) | Literal(_) | Variable(_) | Bound(_) => Vec::new(),
        UnaryPlus(only) | UnaryMinus(only) | Not(only) => vec![only],
        Or(a, b) | And(a, b) | Equal(a, b) | SameTerm(a, b) => vec![a, b],
        Greater(a, b) | GreaterOrEqual(a, b) | Less(a, b) | LessOrEqual(a, b) => vec![a, b],
        Add(a, b) | Subtract(a, b) | Multiply(a, b) | Divide(a, b) => vec![a, b],
        If(condition, then, otherwise) => vec![condition, then, otherwise],
        In(needle, list) => std::iter::once(&mut **needle).chain(list).collect(),
        Coalesce(list) | FunctionCall(_, list) => list.iter_mut().collect(),
        Exists(inner) => {
            pattern(inner, visitor);
            Vec::new()
        }
    };
    operands.into_iter().for_each(|operand| expression(operand, visitor));
    visitor.expression(whole);
}
