//! Keeps content out of the log, where no erasure would reach it.

use sc_cli::SharedParams;

/// The targets that print whole RPC calls or answers at `trace`.
const BODY_LOGGERS: [&str; 3] = ["jsonrpsee-http", "rpc_metrics", "rpc_metrics::extra"];

/// Caps the targets that would print content. Of two filters for one target the later wins, so the
/// cap holds whatever the flags and `RUST_LOG` ask for.
pub fn cap_filters(params: &mut SharedParams) -> sc_cli::Result<()> {
    if params.enable_log_reloading {
        return Err("--enable-log-reloading would let an RPC call turn on the logging of content, which could \
                    then not be erased: restart the node with the --log filters that you need"
            .into());
    }
    let caps = BODY_LOGGERS.map(|target| format!("{target}=info")).join(",");
    if let Some(targets) = &mut params.tracing_targets {
        *targets = format!("{targets},{caps}");
    }
    // The SDK's RPC server is closed, and must not announce its address.
    params.log.extend([caps, "sc_rpc_server=warn".into()]);
    Ok(())
}
