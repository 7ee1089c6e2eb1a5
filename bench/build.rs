//! Generates the gRPC client and the no-op server from Trilby's own proto file.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../proto");
    let descriptors = protox::compile(["trilby/v1/decision.proto"], ["../proto"])?;
    Ok(tonic_prost_build::configure().generate_default_stubs(true).compile_fds(descriptors)?)
}
