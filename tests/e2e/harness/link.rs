//! A link between two loopback ports, which can be slow, break, or change what it carries.

use super::free_port;
use std::{
    io::{Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
    time::Duration,
};

/// Forwards connections. Its threads end with the test binary.
pub struct Link {
    pub port: u16,
    carried: Arc<AtomicUsize>,
    sockets: Arc<Mutex<Vec<TcpStream>>>,
}

impl Link {
    /// Carries so many bytes a second, each way.
    pub fn to(target: u16, bytes_a_second: u32) -> Self {
        Self::through(target, move |bytes| thread::sleep(Duration::from_secs(bytes.len() as u64) / bytes_a_second))
    }

    /// Hands whatever passes to `meddle` first.
    pub fn through(target: u16, meddle: impl Fn(&mut [u8]) + Clone + Send + 'static) -> Self {
        let link = Self { port: free_port(), carried: Arc::default(), sockets: Arc::default() };
        let listener = TcpListener::bind(("127.0.0.1", link.port)).unwrap();
        let (carried, sockets) = (link.carried.clone(), link.sockets.clone());
        thread::spawn(move || {
            for near in listener.incoming().flatten() {
                let Ok(far) = TcpStream::connect(("127.0.0.1", target)) else { continue };
                for (from, to) in [(&near, &far), (&far, &near)] {
                    let (from, to, carried) = (from.try_clone().unwrap(), to.try_clone().unwrap(), carried.clone());
                    let meddle = meddle.clone();
                    thread::spawn(move || pump(from, to, meddle, &carried));
                }
                sockets.lock().unwrap().extend([near, far]);
            }
        });
        link
    }

    /// How many bytes have passed, both ways together.
    pub fn carried(&self) -> usize {
        self.carried.load(Ordering::Relaxed)
    }

    /// Breaks the open connections. New ones go through.
    pub fn cut(&self) {
        self.sockets.lock().unwrap().drain(..).for_each(|socket| drop(socket.shutdown(Shutdown::Both)));
    }
}

fn pump(mut from: TcpStream, mut to: TcpStream, meddle: impl Fn(&mut [u8]), carried: &AtomicUsize) {
    let mut buffer = [0; 4096];
    while let Ok(count @ 1..) = from.read(&mut buffer) {
        meddle(&mut buffer[..count]);
        if to.write_all(&buffer[..count]).is_err() {
            break;
        }
        carried.fetch_add(count, Ordering::Relaxed);
    }
    let _ = to.shutdown(Shutdown::Both);
}
