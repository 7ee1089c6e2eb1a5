//! Puts a binary into Fedora.

use std::io;

use reqwest::header::{CONTENT_DISPOSITION, CONTENT_TYPE, LINK};
use reqwest::{Method, Response, StatusCode};

use super::client::{Client, unexpected};
use crate::repository::Path;
use crate::repository::store::Store;

impl Client {
    /// Makes or replaces the binary at `path`, and the containers above it that are missing.
    pub async fn put_xml(&self, path: &Path, xml: Vec<u8>) -> io::Result<()> {
        // Left to itself Fedora would leave a gap, which cannot be given roles later.
        for ancestor in path.lineage().filter(|step| *step != path.as_str()).map(Path::new) {
            if self.resource(&ancestor).await?.is_none() {
                let request =
                    self.request(Method::PUT, &self.base.url_of(&ancestor)).header(CONTENT_TYPE, "text/turtle");
                // Fedora 6 refuses to fill a gap that is there already.
                let read = async |response: Response| match response.status() {
                    StatusCode::CONFLICT => Ok(()),
                    status => written(status),
                };
                self.exchange(request.body(""), self.timeout, read).await?;
            }
        }
        let request = self
            .request(Method::PUT, &self.base.url_of(path))
            .header(CONTENT_TYPE, "application/xml")
            .header(CONTENT_DISPOSITION, r#"attachment; filename="policy.xml""#)
            .header(LINK, r#"<http://www.w3.org/ns/ldp#NonRDFSource>; rel="type""#);
        self.exchange(request.body(xml), self.timeout, async |response: Response| written(response.status())).await
    }
}

fn written(status: StatusCode) -> io::Result<()> {
    match status {
        StatusCode::CREATED | StatusCode::NO_CONTENT => Ok(()),
        StatusCode::GONE => Err(io::Error::other("a deleted resource was here; delete its fcr:tombstone first")),
        status => Err(unexpected(status)),
    }
}
