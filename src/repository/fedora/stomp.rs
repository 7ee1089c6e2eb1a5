//! As much of STOMP 1.2 as it takes to listen to one topic.

use std::str::FromStr;
use std::time::Duration;
use std::{fmt, io};

use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::time::timeout;
use url::Url;

use crate::xacml::quoted;

const DEFAULT_PORT: u16 = 61613;
const DEFAULT_TOPIC: &str = "/topic/fedora";
const LONGEST_FRAME: u64 = 4 << 20;

/// How often the broker is asked to show that it is there, and how long it may be silent.
const HEARTBEAT_MS: u32 = 250;
const SILENCE: Duration = Duration::from_secs(2);

#[derive(Debug, Clone)]
pub struct Broker {
    host: String,
    port: u16,
    topic: String,
}

impl FromStr for Broker {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_plain = |url: &Url| url.scheme() == "stomp" && url.username().is_empty() && url.password().is_none();
        let url = Url::parse(text).ok().filter(is_plain);
        let (host, url) =
            url.as_ref().and_then(|url| Some((url.host_str()?, url))).ok_or("write it as stomp://HOST:PORT")?;
        let topic = if url.path().len() > 1 { url.path() } else { DEFAULT_TOPIC };
        Ok(Self { host: host.to_owned(), port: url.port().unwrap_or(DEFAULT_PORT), topic: topic.to_owned() })
    }
}

impl fmt::Display for Broker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.host, self.port)
    }
}

/// Without its body.
#[derive(Debug, PartialEq)]
pub struct Frame {
    pub command: String,
    headers: Vec<(String, String)>,
}

impl Frame {
    /// Of a repeated header the first counts.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

pub struct Subscription(BufReader<TcpStream>);

impl Subscription {
    /// Every message that is sent once this has returned will be heard.
    pub async fn open(broker: &Broker) -> io::Result<Self> {
        let stream = timeout(SILENCE, TcpStream::connect(broker.to_string())).await??;
        let mut subscription = Self(BufReader::new(stream));
        let connect = format!("CONNECT\naccept-version:1.2\nhost:{}\nheart-beat:0,{HEARTBEAT_MS}\n\n\0", broker.host);
        subscription.ask(&connect, "CONNECTED").await?;
        let topic = broker.topic.replace(':', r"\c");
        let subscribe = format!("SUBSCRIBE\nid:0\ndestination:{topic}\nack:auto\nreceipt:0\n\n\0");
        subscription.ask(&subscribe, "RECEIPT").await?;
        Ok(subscription)
    }

    async fn ask(&mut self, frame: &str, answer: &str) -> io::Result<()> {
        self.0.write_all(frame.as_bytes()).await?;
        while timeout(2 * SILENCE, self.next()).await??.command != answer {}
        Ok(())
    }

    pub async fn next(&mut self) -> io::Result<Frame> {
        loop {
            let silent = |_| io::Error::other(format!("it was silent for {SILENCE:?}"));
            match timeout(SILENCE, read_frame(&mut self.0)).await.map_err(silent)?? {
                Some(frame) if frame.command == "ERROR" => {
                    return Err(io::Error::other(format!(
                        "it says {}",
                        quoted(frame.header("message").unwrap_or_default())
                    )));
                }
                Some(frame) => return Ok(frame),
                None => {}
            }
        }
    }
}

/// `None` for a heartbeat.
pub async fn read_frame(input: impl AsyncBufRead + Unpin) -> io::Result<Option<Frame>> {
    let input = &mut input.take(LONGEST_FRAME);
    let mut frame = Frame { command: read_line(input).await?, headers: Vec::new() };
    if frame.command.is_empty() {
        return Ok(None);
    }
    while let Some(line) = Some(read_line(input).await?).filter(|line| !line.is_empty()) {
        let (name, value) = line.split_once(':').ok_or_else(|| io::Error::other("it sent a header without a colon"))?;
        frame.headers.push((unescaped(name), unescaped(value)));
    }
    // Only a body whose length is given may hold a NUL.
    let length = frame.header("content-length").map_or(Ok(0), str::parse).map_err(io::Error::other)?;
    tokio::io::copy(&mut input.take(length), &mut tokio::io::sink()).await?;
    read_through(input, b'\0').await?;
    Ok(Some(frame))
}

async fn read_line(input: &mut (impl AsyncBufRead + Unpin)) -> io::Result<String> {
    let mut line = read_through(input, b'\n').await?;
    line.pop_if(|last| *last == b'\r');
    String::from_utf8(line).map_err(io::Error::other)
}

async fn read_through(input: &mut (impl AsyncBufRead + Unpin), end: u8) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.read_until(end, &mut bytes).await?;
    bytes
        .pop_if(|last| *last == end)
        .ok_or_else(|| io::Error::other("it closed the connection, or sent too long a frame"))?;
    Ok(bytes)
}

fn unescaped(text: &str) -> String {
    let pieces = text.split(r"\\").map(|piece| piece.replace(r"\c", ":").replace(r"\n", "\n").replace(r"\r", "\r"));
    pieces.collect::<Vec<_>>().join(r"\")
}
