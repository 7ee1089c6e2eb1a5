//! Generates the gRPC code. `protox` stands in for `protoc`, so that cargo alone can build Trilby.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use prost::Message;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);
    // Reflection lists what Trilby serves, and of `FinderService` it is only a client.
    let served = protox::compile(["trilby/v1/decision.proto", "trilby/v1/admin.proto"], ["proto"])?;
    fs::write(out.join("descriptors.bin"), served.encode_to_vec())?;
    let all =
        protox::compile(["trilby/v1/decision.proto", "trilby/v1/admin.proto", "trilby/v1/finder.proto"], ["proto"])?;
    // The example has a stock client, as a user's package would.
    tonic_prost_build::configure().build_server(false).compile_fds(served)?;
    let own = out.join("own");
    fs::create_dir_all(&own)?;
    // These are also read from JSON. A member that is misspelt could hide a group that a Deny is about.
    let json = "#[derive(serde::Serialize, serde::Deserialize)] #[serde(default, deny_unknown_fields)]";
    let generator = tonic_prost_build::configure()
        .out_dir(own)
        .codec_path("crate::proto::codec::Codec")
        .type_attribute(".trilby.v1.Attribute", json)
        .type_attribute(".trilby.v1.AuthorizeRequest", json)
        .field_attribute(".trilby.v1.Attribute.issuer", r#"#[serde(skip_serializing_if = "String::is_empty")]"#)
        .field_attribute(".trilby.v1.Attribute.include_in_result", "#[serde(skip_serializing)]");
    Ok(generator.compile_fds(all)?)
}
