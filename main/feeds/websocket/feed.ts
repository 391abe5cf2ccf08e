import { cancelled, DbeditError } from '../../../common/errors.ts';
import type { SocketMapping } from '../../../common/quotes/socket-mapping.ts';
import type { Feed, Link, LinkEvents } from '../feed.ts';
import { messageReader } from './reader.ts';
import { Subscriptions } from './subscriptions.ts';

export const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;
const TIMEOUT_SECONDS = 30;

/** A feed of JSON messages over a WebSocket, read as the mapping says. */
export function webSocketFeed(url: string, mapping: SocketMapping): Feed {
  return { connect: (events, signal) => connect(url, mapping, events, signal) };
}

async function connect(url: string, mapping: SocketMapping, events: LinkEvents, signal: AbortSignal): Promise<Link> {
  const { WebSocket } = await import('ws');
  if (signal.aborted) throw cancelled();
  // Messages name the host alone, since the rest of a URL may hold a key.
  const host = hostOf(url);
  const seconds = mapping.timeoutSeconds ?? TIMEOUT_SECONDS;
  const socket = new WebSocket(url, {
    maxPayload: MAX_MESSAGE_BYTES,
    followRedirects: false,
    // One message in each turn of the event loop, so that a flood cannot keep the window's calls waiting.
    allowSynchronousEvents: false,
    handshakeTimeout: Math.max(seconds, 5) * 1000,
  });
  const subscriptions = new Subscriptions(mapping, (message) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(message);
  });
  const read = messageReader(mapping);

  return new Promise((resolve, reject) => {
    let state: 'opening' | 'open' | 'ended' = 'opening';
    let watchdog: NodeJS.Timeout | undefined;
    let quietChecks = 0;

    function end(): void {
      state = 'ended';
      signal.removeEventListener('abort', giveUp);
      clearInterval(watchdog);
      subscriptions.close();
      socket.terminate();
    }
    function giveUp(): void {
      end();
      reject(cancelled());
    }
    function fail(cause: string): void {
      const was = state;
      end();
      if (was === 'open') events.lost(`The connection to ${host} was lost: ${cause}.`);
      else if (was === 'opening') {
        reject(new DbeditError('host', `Cannot connect to ${host}: ${cause}. Check the feed's URL.`));
      }
    }
    function checkSilence(): void {
      quietChecks += 1;
      if (quietChecks > 3) fail(`it has not answered for ${seconds} s`);
      else if (quietChecks > 1) socket.ping();
    }

    signal.addEventListener('abort', giveUp);
    socket.on('error', (error) => fail(causeOf(error)));
    socket.on('close', (_code, reason) => fail(`the server closed it${reason.length > 0 ? ` (${reason})` : ''}`));
    socket.on('unexpected-response', (_request, { statusCode = 0 }) => {
      const redirects = statusCode >= 300 && statusCode < 400;
      fail(redirects ? 'it redirects elsewhere, and redirects are not followed' : `it answered HTTP ${statusCode}`);
    });
    socket.on('pong', () => {
      quietChecks = 0;
    });
    socket.on('message', (data) => {
      if (state !== 'open') return;
      quietChecks = 0;
      for (const reading of read(data.toString())) {
        if (reading.kind === 'tick') subscriptions.tick(reading.symbol, reading.fields);
        else if (reading.kind === 'malformed') events.malformed(reading.why);
        else if (!subscriptions.error(reading.text, reading.symbol)) {
          events.malformed(`The feed reported an error: ${reading.text}`);
        }
      }
    });
    socket.on('open', () => {
      state = 'open';
      signal.removeEventListener('abort', giveUp);
      watchdog = setInterval(checkSilence, (seconds * 1000) / 3);
      resolve({ watch: watcher(mapping, subscriptions), close: end });
    });
  });
}

function watcher(mapping: SocketMapping, subscriptions: Subscriptions): Link['watch'] {
  return (topic, sink) => {
    if (topic.kind === 'quote') return subscriptions.add(topic.symbol, sink);
    if (topic.kind === 'list' && topic.list.of === 'fields') {
      sink.list(Object.keys(mapping.fields).map((name) => ({ VALUE: { value: name, kind: 'text' } })));
    } else {
      const names = { bars: 'series', book: 'depth', system: 'statistics', row: 'tables' };
      const what = topic.kind === 'list' ? topic.list.of : names[topic.kind];
      sink.refuse(`A WebSocket feed has no ${what}, only quotes. Name another feed in this formula.`);
    }
    return () => {};
  };
}

function hostOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : null;
  if (!parsed || !['ws:', 'wss:'].includes(parsed.protocol) || parsed.hash) {
    throw new DbeditError('invalid', "A WebSocket feed's URL starts with ws:// or wss:// and has no # part.");
  }
  return parsed.host;
}

function causeOf(error: NodeJS.ErrnoException): string {
  if (error.code === 'ECONNREFUSED') return 'nothing is listening there';
  if (error.code === 'ENOTFOUND') return 'there is no such host';
  if (error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') {
    return `it sent a message of more than ${MAX_MESSAGE_BYTES / 1024 / 1024} MB`;
  }
  return error.message || (error.code ?? 'the network failed');
}
