//! Writes a query out so that it reads back with the same meaning.
//!
//! `spargebra` alone prints `(a + b) * c` without its parentheses and `{ A FILTER(…) } B` without its
//! braces. So such parts are first wrapped in something that changes nothing and is printed with them.

use std::mem;

use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern};

use super::walk::{self, Visitor};

pub fn text_of(mut query: Query) -> String {
    walk::query(&mut query, &mut Enclose);
    query.to_string()
}

struct Enclose;

impl Visitor for Enclose {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        use GraphPattern::{Extend, Filter, Join, Lateral, LeftJoin, Minus};
        if matches!(pattern, Filter { .. } | LeftJoin { .. } | Lateral { .. } | Minus { .. } | Extend { .. }) {
            *pattern = Join { left: Box::default(), right: Box::new(mem::take(pattern)) };
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        use Expression::{Add, Coalesce, Divide, Multiply, Subtract};
        if matches!(expression, Add(..) | Subtract(..) | Multiply(..) | Divide(..)) {
            *expression = Coalesce(vec![expression.clone()]);
        }
    }
}
