//! A stream that fails when the other side has fallen silent, however long a message takes.

use std::{
    io,
    pin::Pin,
    task::{Context, Poll, ready},
    time::Duration,
};
use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    time::{Instant, Sleep, sleep},
};

/// Silence is counted in steps, so that a process which was asleep takes its whole sleep for one.
const STEPS: u32 = 12;

/// A stream whose reads time out once no byte has come for a while.
pub struct Watched<T> {
    stream: T,
    step: Duration,
    silent_steps: u32,
    timer: Pin<Box<Sleep>>,
}

impl<T> Watched<T> {
    /// Bears with this much `silence`.
    pub fn new(stream: T, silence: Duration) -> Self {
        let step = silence / STEPS;
        Self { stream, step, silent_steps: 0, timer: Box::pin(sleep(step)) }
    }
}

impl<T: AsyncRead + Unpin> AsyncRead for Watched<T> {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        if let Poll::Ready(result) = Pin::new(&mut this.stream).poll_read(cx, buffer) {
            this.silent_steps = 0;
            return Poll::Ready(result);
        }
        while this.silent_steps <= STEPS {
            ready!(this.timer.as_mut().poll(cx));
            this.timer.as_mut().reset(Instant::now() + this.step);
            this.silent_steps += 1;
        }
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }
}

impl<T: AsyncWrite + Unpin> AsyncWrite for Watched<T> {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tokio::io::{AsyncReadExt, AsyncWriteExt};

    #[tokio::test]
    async fn a_trickle_outlasts_the_limit_and_silence_does_not() {
        let silence = Duration::from_millis(240);
        let (near, mut far) = tokio::io::duplex(64);
        let mut near = Watched::new(near, silence);
        let trickle = async {
            for byte in 0..20 {
                // A stop of the whole thread, as when the process sleeps.
                std::thread::sleep(if byte == 7 { 2 * silence } else { Duration::ZERO });
                sleep(silence / 8).await;
                far.write_u8(byte).await.unwrap();
            }
        };
        let mut message = [0; 20];
        assert_eq!(tokio::join!(near.read_exact(&mut message), trickle).0.unwrap(), 20);
        assert_eq!(near.read_u8().await.unwrap_err().kind(), io::ErrorKind::TimedOut);
    }
}
