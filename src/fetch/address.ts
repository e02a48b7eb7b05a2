import ipaddr from 'ipaddr.js';

const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR('2000::/3');
const NAT64 = ipaddr.IPv6.parseCIDR('64:ff9b::/96');

/** Whether an IP address is an ordinary one on the internet. Text that is not a valid address counts as not public. */
export function isPublicAddress(text: string): boolean {
  if (ipaddr.IPv4.isValidFourPartDecimal(text)) return ipaddr.IPv4.parse(text).range() === 'unicast';
  if (!ipaddr.IPv6.isValid(text) || text.includes('%')) return false;
  const address = ipaddr.IPv6.parse(text);
  const embedded = address.toByteArray().slice(12).join('.');
  // A NAT64 address stands for the IPv4 address inside it, so that one is checked.
  if (address.match(NAT64)) return isPublicAddress(embedded);
  const isIsatap = address.parts[5] === 0x5efe && [0, 0x200].includes(address.parts[4] ?? 0);
  // Mapped and compatible addresses lie outside the global block; 6to4 and Teredo have ranges of their own.
  return address.match(GLOBAL_IPV6) && address.range() === 'unicast' && !isIsatap;
}
