import { DbeditError } from '../../../common/errors.ts';

const USUAL_PORTS = { level1: 5009, lookup: 9100, depth: 9200, admin: 9300 };

export type Service = keyof typeof USUAL_PORTS;

export type Address = { host: string } & Record<Service, number>;

/** Reads `iqfeed://host[:level1Port][?lookup=&depth=&admin=]`. */
export function parseAddress(text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url?.protocol !== 'iqfeed:' || !url.hostname) throw invalid('is not understood');
  if (url.username || url.password) throw invalid('takes no login, which IQConnect itself holds');
  const address: Address = { host: url.hostname.replace(/^\[|\]$/g, ''), ...USUAL_PORTS };
  if (url.port) address.level1 = portNumber(url.port);
  for (const [name, port] of url.searchParams) {
    if (name !== 'lookup' && name !== 'depth' && name !== 'admin') throw invalid(`has no setting "${name}"`);
    address[name] = portNumber(port);
  }
  return address;
}

function portNumber(text: string): number {
  const port = Number(text);
  if (!/^\d+$/.test(text) || port < 1 || port > 65535) throw invalid('needs ports from 1 to 65535');
  return port;
}

function invalid(problem: string): DbeditError {
  const example = 'iqfeed://localhost or iqfeed://localhost:5009?lookup=9100&depth=9200&admin=9300';
  return new DbeditError('invalid', `IQFeed's URL ${problem}. Write it like ${example}.`);
}
