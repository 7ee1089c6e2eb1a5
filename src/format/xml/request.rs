//! Reads a `Request` of any version (§5.42 to §5.52; 2.0 §6.1 to §6.8).

use std::collections::HashMap;
use std::sync::Arc;

use super::{Problem, flag, parse, required, structure, unexpected, value};
use crate::format::{Diagnostic, Lines};
use crate::limits::Limits;
use crate::xacml::content::{Fragment, Node, Tree, XML_NAMESPACE};
use crate::xacml::request::{Group, Label};
use crate::xacml::{Request, XacmlVersion, category, quoted, trim};

const DRAFT_2_0: &str = "urn:oasis:names:tc:xacml:2.0:context:schema:cd:04";

pub fn read_request(text: &str, limits: &Limits) -> Result<(XacmlVersion, Request), Diagnostic> {
    let read = |tree: Tree<'_>| read_element(&tree, tree.document().elements().next().unwrap_or(tree.document()));
    parse(text, limits).and_then(read).map_err(|problem| problem.locate(&Lines::of(text)))
}

/// Reads a document of its own as the `Content` of a category.
pub fn read_content(text: &str, limits: &Limits) -> Result<Arc<Tree<'static>>, Diagnostic> {
    parse(text, limits).map(|tree| Arc::new(tree.to_owned())).map_err(|problem| problem.locate(&Lines::of(text)))
}

/// Adds a group to `request` from the content of an `Attributes` element (§A.3.16).
pub fn read_attributes(
    request: &mut Request,
    category: &str,
    content: &str,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    let text = format!("<Attributes xmlns=\"{}\">{content}</Attributes>", XacmlVersion::V3.context_namespace());
    let read = parse(&text, limits).and_then(|tree| {
        tree.document()
            .elements()
            .try_for_each(|element| read_group(request, element, Group::of(category), XacmlVersion::V3))
    });
    read.map_err(|problem| problem.locate(&Lines::of(&text)))
}

/// The version whose requests are in the namespace of `element`.
pub(super) fn version_of(element: Node<'_>) -> Option<XacmlVersion> {
    let current = XacmlVersion::ALL.into_iter().find(|version| version.context_namespace() == element.namespace());
    current.or_else(|| (element.namespace() == DRAFT_2_0).then_some(XacmlVersion::V2))
}

/// `root` is the `Request` element, anywhere in `tree`.
pub(super) fn read_element(tree: &Tree<'_>, root: Node<'_>) -> Result<(XacmlVersion, Request), Problem> {
    match version_of(root) {
        _ if root.name() != "Request" => {
            Err(Problem::at(root, "not-a-request", format!("the root is `{}`, not `Request`", root.name())))
        }
        Some(XacmlVersion::V3) => Ok((XacmlVersion::V3, read_current(root)?)),
        Some(version) => Ok((version, read_legacy(tree, root, version)?)),
        None => {
            let problem =
                Problem::at(root, "unknown-namespace", format!("unknown namespace {}", quoted(root.namespace())));
            Err(problem.hint(format!("XACML 3.0 has xmlns=\"{}\"", XacmlVersion::V3.context_namespace())))
        }
    }
}

fn read_current(root: Node<'_>) -> Result<Request, Problem> {
    let mut request = Request::for_reading();
    request.return_policy_ids = flag(root, "ReturnPolicyIdList")?;
    request.combined_decision = flag(root, "CombinedDecision")?;
    for child in structure(root) {
        let child = child?;
        match child.name() {
            "Attributes" => {
                read_group(&mut request, child, group_of(child, required(child, "Category")?)?, XacmlVersion::V3)?
            }
            "MultiRequests" if request.references.is_empty() => request.references = read_references(root, child)?,
            "RequestDefaults" => {
                if let Some(problem) = super::policy::unsupported_xpath_version(child) {
                    return Err(problem);
                }
            }
            _ => return Err(unexpected(child, root)),
        }
    }
    Ok(request)
}

fn read_legacy(tree: &Tree<'_>, root: Node<'_>, version: XacmlVersion) -> Result<Request, Problem> {
    let kept = Arc::new(tree.to_owned());
    let mut request = Request::for_reading();
    for child in structure(root) {
        let child = child?;
        let mut group = match child.name() {
            "Subject" => Group { merges: true, ..group_of(child, subject_category(child)?)? },
            "Resource" => Group::of(category::RESOURCE),
            "Action" => Group::of(category::ACTION),
            "Environment" => Group::of(category::ENVIRONMENT),
            _ => return Err(unexpected(child, root)),
        };
        group.element = Some(Fragment::new(kept.clone(), child));
        read_group(&mut request, child, group, version)?;
    }
    Ok(request)
}

fn group_of(element: Node<'_>, category: &str) -> Result<Group, Problem> {
    category::check(trim(category)).map(Group::of).map_err(|cause| Problem::at(element, "unknown-category", cause))
}

/// Passing over a misspelling would take another party for the one who asks.
fn subject_category(subject: Node<'_>) -> Result<&str, Problem> {
    let is_slip = |name: &str| name != "SubjectCategory" && name.to_ascii_lowercase().contains("category");
    match subject.attributes().find(|attribute| is_slip(attribute.name())) {
        Some(slip) => {
            let problem = Problem::at(slip, "unknown-attribute", format!("`Subject` has no `{}`", slip.name()));
            Err(problem.hint("did you mean `SubjectCategory`?"))
        }
        None => Ok(subject.attribute("SubjectCategory").unwrap_or(category::SUBJECT)),
    }
}

fn read_group(request: &mut Request, element: Node<'_>, group: Group, version: XacmlVersion) -> Result<(), Problem> {
    let category = group.category.clone();
    let mut content = None;
    request.open(group);
    for child in structure(element) {
        let child = child?;
        match (child.name(), version) {
            ("Attribute", _) => read_attribute(request, child, &category, version)?,
            ("Content", XacmlVersion::V3) | ("ResourceContent", XacmlVersion::V1 | XacmlVersion::V2)
                if content.is_none() =>
            {
                content = Some(Arc::new(Tree::of_children(child)));
            }
            _ => return Err(unexpected(child, element)),
        }
    }
    if let Some(group) = request.groups.last_mut() {
        group.content = content;
    }
    Ok(())
}

fn read_attribute(
    request: &mut Request,
    element: Node<'_>,
    category: &str,
    version: XacmlVersion,
) -> Result<(), Problem> {
    let id = trim(required(element, "AttributeId")?);
    let label = Label {
        category,
        id,
        issuer: element.attribute("Issuer"),
        include_in_result: flag(element, "IncludeInResult")?,
    };
    label.check().map_err(|message| Problem::at(element, "limit", message))?;
    let mut is_empty = true;
    for child in structure(element) {
        let child = child?;
        if child.name() != "AttributeValue" {
            return Err(unexpected(child, element));
        }
        let type_uri = required(if version == XacmlVersion::V3 { child } else { element }, "DataType")?;
        request.add(label, value::read_any(child, type_uri)?);
        is_empty = false;
    }
    if is_empty {
        Err(Problem::at(element, "missing-element", format!("{} has no `AttributeValue`", quoted(id))))
    } else {
        Ok(())
    }
}

fn read_references(root: Node<'_>, list: Node<'_>) -> Result<Vec<Vec<usize>>, Problem> {
    let mut positions = HashMap::new();
    for (position, group) in root.elements().filter(|child| child.name() == "Attributes").enumerate() {
        let id =
            group.attributes().find(|attribute| attribute.name() == "id" && attribute.namespace() == XML_NAMESPACE);
        if let Some(id) = id.filter(|id| positions.insert(trim(id.value()), position).is_some()) {
            return Err(Problem::at(
                id,
                "duplicate-id",
                format!("two `Attributes` have the xml:id {}", quoted(id.value())),
            ));
        }
    }
    let position = |reference: Node<'_>| {
        let id = trim(required(reference, "ReferenceId")?);
        positions.get(id).copied().ok_or_else(|| {
            Problem::at(reference, "unknown-reference", format!("no `Attributes` has the xml:id {}", quoted(id)))
        })
    };
    one_or_more(list, "RequestReference", |request| one_or_more(request, "AttributesReference", position))
}

fn one_or_more<'t, T>(
    parent: Node<'t>,
    name: &str,
    read: impl Fn(Node<'t>) -> Result<T, Problem>,
) -> Result<Vec<T>, Problem> {
    let items = structure(parent).map(|child| {
        child.and_then(|child| if child.name() == name { read(child) } else { Err(unexpected(child, parent)) })
    });
    let items: Vec<T> = items.collect::<Result<_, _>>()?;
    if items.is_empty() {
        Err(Problem::at(parent, "missing-element", format!("`{}` has no `{name}`", parent.name())))
    } else {
        Ok(items)
    }
}
