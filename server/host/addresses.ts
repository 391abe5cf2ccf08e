import { BlockList, isIP } from 'node:net';
import type { Settings } from '../settings/schema.ts';

export function isLoopback(address: string): boolean {
  return address === '::1' || /^(?:::ffff:)?127\.\d+\.\d+\.\d+$/.test(address);
}

/** Of a host as a URL writes it, with an IPv6 address in brackets. */
export function isLocalName(name: string): boolean {
  return name === 'localhost' || isLoopback(name.replace(/^\[|\]$/g, ''));
}

/** A socket that takes both families writes an IPv4 address as `::ffff:192.0.2.1`, and some proxies add the port. */
export function plainAddress(address: string): string {
  return address.replace(/^(?:\[(.+)\]|([\d.]+)):\d+$/, '$1$2').replace(/^::ffff:(?=\d+\.)/, '');
}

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
