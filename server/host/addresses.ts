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
