//! `tomcat-users.xml`: users with roles of their own, and those of their groups.

use std::collections::HashMap;

use super::password::{Digest, Password};
use super::users::{Account, list};
use crate::Limits;
use crate::format::{Diagnostic, Lines, decode, xml};
use crate::xacml::content::Node;

pub fn read(bytes: &[u8], digest: Option<Digest>) -> Result<Vec<Account>, Diagnostic> {
    let text = decode::xml(bytes)?;
    let lines = Lines::of(&*text);
    // The parser's own words may quote a password.
    let malformed = |problem: xml::Problem| {
        Diagnostic::error(problem.locate(&lines).position, "users", "the XML is not well formed, or has a DOCTYPE")
    };
    let tree = xml::parse(&text, &Limits::default()).map_err(malformed)?;
    let problem = |node: Node<'_>, cause: &str| Diagnostic::error(lines.position(node.offset()), "users", cause);
    let root = tree.document().elements().find(|root| root.name() == "tomcat-users");
    let root = root.ok_or_else(|| problem(tree.document(), "the root element is not `tomcat-users`"))?;

    let listed = |node: Node<'_>, attribute| list(node.attribute(attribute).unwrap_or_default());
    let name = |node: Node<'_>, attribute| {
        let name = node.attribute(attribute).or_else(|| node.attribute("name")).filter(|name| !name.is_empty());
        name.map(str::to_owned).ok_or_else(|| problem(node, &format!("`{}` has no `{attribute}`", node.name())))
    };
    let groups = root.elements().filter(|element| element.name() == "group");
    let groups: HashMap<_, _> =
        groups.map(|group| Ok((name(group, "groupname")?, listed(group, "roles")))).collect::<Result<_, _>>()?;
    let account = |user: Node<'_>| {
        let mut roles = listed(user, "roles");
        roles.extend(listed(user, "groups").iter().filter_map(|group| groups.get(group)).flatten().cloned());
        let password = Password::of_tomcat(user.attribute("password").unwrap_or_default(), digest);
        let password = password.map_err(|cause| problem(user, cause))?;
        Ok(Account::new(name(user, "username")?, lines.position(user.offset()), password, roles))
    };
    root.elements().filter(|element| element.name() == "user").map(account).collect()
}
