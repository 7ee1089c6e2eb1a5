//! `Filter`'s messages, to and from the [`Pdp`]'s types.

use std::cmp::Ordering;

use super::proto::attribute_test::Operator;
use super::proto::condition::Kind;
use super::proto::{self, AttributeTest, AuthorizeRequest, FilterFormat, FilterRequest, FilterResponse};
use crate::filter::{Attribute, Condition, Fact, Junction, Position, Shape, ValueTest};
use crate::{AccessRequest, Filter, FilterError, InvalidRequest, Pdp, Value};

pub async fn answer(request: FilterRequest, pdp: &Pdp) -> Result<FilterResponse, FilterError> {
    crate::format::check_size(prost::Message::encoded_len(&request), pdp.limits()).map_err(InvalidRequest)?;
    let FilterRequest { format, actions, user, groups, container_roles, client_ip, attributes, fulfilled_obligations } =
        request;
    let format = FilterFormat::try_from(format).map_err(|_| InvalidRequest(format!("there is no format {format}")))?;
    let (path, id) = ("/".into(), String::new());
    let mut access = AuthorizeRequest {
        path,
        actions,
        user,
        groups,
        container_roles,
        client_ip,
        attributes,
        fulfilled_obligations,
        id,
        explain: false,
    };
    Ok(FilterResponse::of(&pdp.filter(&access.take_access().map_err(InvalidRequest)?).await?, format))
}

impl FilterRequest {
    pub fn of(access: &AccessRequest, format: FilterFormat) -> Self {
        let AuthorizeRequest {
            actions,
            user,
            groups,
            container_roles,
            client_ip,
            attributes,
            fulfilled_obligations,
            ..
        } = access.into();
        Self {
            format: format.into(),
            actions,
            user,
            groups,
            container_roles,
            client_ip,
            attributes,
            fulfilled_obligations,
        }
    }
}

impl FilterResponse {
    pub fn of(filter: &Filter, format: FilterFormat) -> Self {
        match format {
            FilterFormat::Solr => Self { query: filter.to_solr(), condition: None },
            FilterFormat::Sparql => Self { query: filter.to_sparql(), condition: None },
            FilterFormat::Tree => Self { query: String::new(), condition: Some((&filter.condition).into()) },
        }
    }
}

pub(super) fn status_of(error: FilterError) -> tonic::Status {
    let code = match error {
        FilterError::Invalid(_) => tonic::Code::InvalidArgument,
        FilterError::Untranslatable(_) => tonic::Code::FailedPrecondition,
        FilterError::Unavailable(_) => tonic::Code::Unavailable,
    };
    tonic::Status::new(code, error.to_string())
}

impl From<&Condition> for proto::Condition {
    fn from(condition: &Condition) -> Self {
        let list = |operands: &[Condition]| proto::Conditions { conditions: operands.iter().map(Into::into).collect() };
        let kind = match condition.shape() {
            Shape::Join(Junction::All, operands) => Kind::All(list(operands)),
            Shape::Join(Junction::Any, operands) => Kind::Any(list(operands)),
            Shape::Literal(fact, true) => kind_of(fact),
            Shape::Literal(fact, false) => Kind::Not(Box::new(Self { kind: Some(kind_of(fact)) })),
            Shape::Obstacle(_) => Kind::Any(list(&[])),
        };
        Self { kind: Some(kind) }
    }
}

fn kind_of(fact: &Fact) -> Kind {
    let test = |attribute: &Attribute, operator: Operator| AttributeTest {
        attribute: attribute.source.name().into(),
        data_type: attribute.data_type.uri().into(),
        operator: operator.into(),
        ..AttributeTest::default()
    };
    match fact {
        Fact::Located(position, paths) => {
            let paths = proto::Paths { paths: paths.iter().cloned().collect() };
            match position {
                Position::At => Kind::At(paths),
                Position::Within => Kind::Within(paths),
                Position::Below => Kind::Below(paths),
                Position::ChildOf => Kind::ChildOf(paths),
            }
        }
        Fact::Present(attribute) => Kind::Has(test(attribute, Operator::Present)),
        Fact::Several(attribute) => Kind::Has(test(attribute, Operator::Several)),
        Fact::Malformed(attribute) => Kind::Has(test(attribute, Operator::Malformed)),
        Fact::Value { attribute, test: value_test, passes } => {
            let (operator, values) = operation(value_test);
            Kind::Has(AttributeTest { values, failing: !passes, ..test(attribute, operator) })
        }
    }
}

fn operation(test: &ValueTest) -> (Operator, Vec<String>) {
    let written = |value: &Value| value.text().map_or_else(|| value.to_string(), str::to_owned);
    let (operator, operand) = match test {
        ValueTest::Among(values) => return (Operator::In, values.iter().map(written).collect()),
        ValueTest::Compare { side, or_equal, bound } => match (side, or_equal) {
            (Ordering::Less, false) => (Operator::Less, written(bound)),
            (Ordering::Less, true) => (Operator::LessOrEqual, written(bound)),
            (_, false) => (Operator::Greater, written(bound)),
            (_, true) => (Operator::GreaterOrEqual, written(bound)),
        },
        ValueTest::StartsWith(text) => (Operator::StartsWith, text.clone()),
        ValueTest::EndsWith(text) => (Operator::EndsWith, text.clone()),
        ValueTest::Contains(text) => (Operator::Contains, text.clone()),
        ValueTest::Matches(text) => (Operator::Matches, text.clone()),
    };
    (operator, vec![operand])
}
