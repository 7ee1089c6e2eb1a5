//! The settings that bound what a server takes on.

use std::time::Duration;

use clap::Args;

use super::settings::up_to;
use crate::server::Bounds;

const LONGEST: Duration = Duration::from_secs(86_400);

#[derive(Args)]
#[command(next_help_heading = "Overload (each listener has its own count)")]
pub struct OverloadSettings {
    /// The connections that are open
    #[arg(long, env = "TRILBY_MAX_CONNECTIONS", value_name = "N", default_value_t = Bounds::default().connections, value_parser = up_to(u32::MAX.into()))]
    max_connections: usize,
    /// The calls in flight, an open stream being one
    #[arg(long, env = "TRILBY_MAX_CALLS", value_name = "N", default_value_t = Bounds::default().calls, value_parser = up_to(u32::MAX.into()))]
    max_calls: usize,
    /// The calls in flight on one HTTP/2 connection
    #[arg(long, env = "TRILBY_MAX_STREAMS", value_name = "N", default_value_t = Bounds::default().streams, value_parser = clap::value_parser!(u32).range(1..))]
    max_streams: u32,
    /// The size of all the large requests in flight
    #[arg(long, env = "TRILBY_MAX_HELD_BYTES", value_name = "N", default_value_t = Bounds::default().held_bytes, value_parser = up_to(1 << 40))]
    max_held_bytes: usize,
    /// How long a new connection may take to begin a request, and a body to bring each 64 KiB
    #[arg(long, env = "TRILBY_SEND_TIMEOUT", value_name = "TIME", default_value_t = Bounds::default().send_timeout.into(), value_parser = timeout)]
    send_timeout: humantime::Duration,
    /// How long a connection may go unused
    #[arg(long, env = "TRILBY_IDLE_TIMEOUT", value_name = "TIME", default_value_t = Bounds::default().idle_timeout.into(), value_parser = timeout)]
    idle_timeout: humantime::Duration,
}

impl OverloadSettings {
    pub fn get(&self) -> Bounds {
        Bounds {
            connections: self.max_connections,
            calls: self.max_calls,
            streams: self.max_streams,
            held_bytes: self.max_held_bytes,
            send_timeout: self.send_timeout.into(),
            idle_timeout: self.idle_timeout.into(),
        }
    }
}

fn timeout(text: &str) -> Result<humantime::Duration, String> {
    let time = humantime::parse_duration(text).map_err(|cause| cause.to_string())?;
    if time.is_zero() || time > LONGEST { Err("give a time above zero and up to 24h".into()) } else { Ok(time.into()) }
}
