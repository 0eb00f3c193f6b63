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
