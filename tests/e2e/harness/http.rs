//! Just enough blocking HTTP for a node's RPC and metrics, usable inside and outside an async runtime.

use std::{
    io::{self, Read, Write},
    net::TcpStream,
};

/// Sends one request to a loopback port, and returns the body of the answer.
pub fn request(port: u16, method_and_path: &str, body: &str) -> io::Result<String> {
    let mut stream = TcpStream::connect(("127.0.0.1", port))?;
    stream.set_read_timeout(Some(super::DEADLINE))?;
    let headers =
        format!("Host: 127.0.0.1:{port}\r\nContent-Type: application/json\r\nContent-Length: {}", body.len());
    stream.write_all(format!("{method_and_path} HTTP/1.0\r\n{headers}\r\n\r\n{body}").as_bytes())?;
    let mut answer = String::new();
    stream.read_to_string(&mut answer)?;
    let (_, body) = answer.split_once("\r\n\r\n").ok_or(io::ErrorKind::UnexpectedEof)?;
    Ok(body.into())
}

/// The status of the answer to a request with more headers, which may replace `Host` and `Content-Length`.
pub fn status_of(port: u16, method_and_path: &str, headers: &str, body: &str) -> u16 {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    let usual = [
        ("Host", format!("127.0.0.1:{port}")),
        ("Content-Length", body.len().to_string()),
        ("Content-Type", "application/json".into()),
    ];
    let usual = usual
        .iter()
        .filter(|(name, _)| !headers.contains(name))
        .map(|(name, value)| format!("{name}: {value}\r\n"));
    write!(stream, "{method_and_path} HTTP/1.1\r\n{}{headers}\r\n{body}", usual.collect::<String>()).unwrap();
    let mut start = [0; "HTTP/1.1 200".len()];
    stream.read_exact(&mut start).unwrap();
    str::from_utf8(&start[9..]).unwrap().parse().unwrap()
}

/// A Prometheus metric that is served on a loopback port, once it is.
pub fn metric_at(port: u16, name: &str) -> Option<f64> {
    let page = request(port, "GET /metrics", "").ok()?;
    let line =
        page.lines().find(|line| line.strip_prefix(name).is_some_and(|rest| rest.starts_with([' ', '{'])))?;
    line.rsplit(' ').next()?.parse().ok()
}
