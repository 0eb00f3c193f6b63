import { WsProvider } from '@polkadot/api';
import { parseNodeUrl } from './node-url.js';
import { redacted } from './redaction.js';

export interface ProviderOptions {
  /** The pause before it connects again. The default is 2.5 seconds. */
  reconnectMs?: number;
  /** How long the node gets to answer a request. The default is a minute. */
  timeoutMs?: number;
}

interface Dispatcher {
  dispatch(request: { headers?: object }, handler: unknown): unknown;
}

/** Where Node keeps what sends the requests of its own `WebSocket`, by the version of its interface. */
const DISPATCHERS = [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

/**
 * A `WsProvider` whose errors and log lines quote neither a request nor the password in `address`. That password
 * reaches the proxy percent-decoded.
 */
export function nodeProvider(address: string, options: ProviderOptions = {}): WsProvider {
  const { url, authorization } = parseNodeUrl(address);
  const isNode = 'process' in globalThis && 'getBuiltinModule' in process;
  // Not a field, since the constructor of `WsProvider` connects before a subclass has any.
  let isDialling = false;

  class NodeProvider extends WsProvider {
    /** A browser takes a password only as part of the URL. */
    override get endpoint(): string {
      return isDialling && !isNode ? new URL(address).href : url.href;
    }

    override connect(): Promise<void> {
      const restore = isNode && authorization ? authorizeRequests(authorization) : undefined;
      isDialling = true;
      try {
        return super.connect();
      } finally {
        isDialling = false;
        restore?.();
      }
    }

    override send<T>(...request: Parameters<WsProvider['send']>): Promise<T> {
      return super.send<T>(...request).catch((failure: unknown) => Promise.reject(redacted(failure)));
    }

    override on(...[type, listener]: Parameters<WsProvider['on']>): () => void {
      return super.on(type, type === 'error' ? (failure): unknown => listener(redacted(failure)) : listener);
    }

    override clone(): WsProvider {
      return nodeProvider(address, options);
    }
  }
  return new NodeProvider(url.href, options.reconnectMs, authorization ? { authorization } : {}, options.timeoutMs);
}

/**
 * From Node 22 on polkadot.js takes Node's own `WebSocket`, and gives it no headers. That one drops a URL's password,
 * or sends it undecoded. So each socket gets the header that is opened before the returned function is called.
 */
function authorizeRequests(authorization: string): () => void {
  const slots = globalThis as unknown as Record<symbol, Dispatcher | undefined>;
  const originals = DISPATCHERS.flatMap((key) => (slots[key] ? [[key, slots[key]] as const] : []));
  for (const [key, original] of originals) {
    slots[key] = {
      dispatch: (request, handler) =>
        original.dispatch({ ...request, headers: { ...request.headers, authorization } }, handler),
    };
  }
  return () => originals.forEach(([key, original]) => (slots[key] = original));
}
