//! A finder of your own: access roles come from a directory, not from the repository.

use trilby::{AccessRequest, Answer, AttributeKey, Finder, Inquiry, Pdp, category};

const USER: &str = "urn:oasis:names:tc:xacml:1.0:subject:subject-id";
const ROLE: &str = "fcrepo-xacml:subject-role";

struct DirectoryRoles;

impl Finder for DirectoryRoles {
    fn provides(&self, key: &AttributeKey) -> bool {
        key.category() == category::SUBJECT && key.id() == ROLE
    }

    fn find(&self, _: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let Some(user) = inquiry.request().values(category::SUBJECT, USER).next() else { return Answer::none() };
        let user = user.to_string();
        Answer::later(async move { look_up(&user).await.map_or_else(Answer::failed, Answer::values) })
    }
}

/// Stands for a call over the network.
async fn look_up(user: &str) -> std::io::Result<Vec<&'static str>> {
    Ok(if user == "ada" { vec!["writer"] } else { vec![] })
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pdp = Pdp::builder().finder(DirectoryRoles).build()?;
    for (user, is_allowed) in [("ada", true), ("bob", false)] {
        let answer = pdp.authorize(&AccessRequest::new("add_node", "/theses").user(user)).await?;
        println!("{user}: {answer}");
        assert_eq!(answer.is_allowed(), is_allowed);
    }
    Ok(())
}
