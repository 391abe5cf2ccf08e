import { BlockList, isIP } from 'node:net';
import type { Settings } from '../settings/schema.ts';
import { isLoopback } from './addresses.ts';

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}

/** Tells whether an address is a proxy whose `X-Forwarded-*` headers count. With none named, only this machine is. */
export function proxyTest({ ForwardedHeaders }: Settings): (address: string) => boolean {
  const { Enabled, KnownProxies, KnownNetworks } = ForwardedHeaders;
  if (!Enabled) return () => false;
  if (KnownProxies.length + KnownNetworks.length === 0) return isLoopback;
  const known = new BlockList();
  for (const address of KnownProxies) known.addAddress(address, familyOf(address));
  for (const [address = '', bits] of KnownNetworks.map((network) => network.split('/')))
    known.addSubnet(address, Number(bits), familyOf(address));
  return (address) => isIP(address) !== 0 && known.check(address, familyOf(address));
}
