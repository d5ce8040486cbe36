/** Which addresses a webhook may reach: the public internet, and what `SITEQ_WEBHOOK_ALLOW` admits. */
import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

const NAMED_RANGES = new Map([
  ["loopback", ["127.0.0.0/8", "::1/128"]],
  ["private", ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"]],
]);
const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR("2000::/3");
const NAT64 = ipaddr.IPv6.parseCIDR("64:ff9b::/96");

export function isAllowEntry(entry: string): boolean {
  // The library also reads short forms, and would take "10/8" for 0.0.0.10/8.
  const [address] = entry.split("/");
  const written = ipaddr.IPv4.isValidFourPartDecimal(address) || ipaddr.IPv6.isValid(address);
  return NAMED_RANGES.has(entry) || (written && (entry === address || ipaddr.isValidCIDR(entry)));
}

/** An IPv6 address that only wraps an IPv4 one is judged as that one. */
function unwrap(text: string): Address {
  const address = ipaddr.process(text);
  const translated = address instanceof ipaddr.IPv6 && address.match(NAT64);
  return translated ? ipaddr.fromByteArray(address.toByteArray().slice(12)) : address;
}

function isWithin(address: Address, range: string): boolean {
  const [base, bits] = range.includes("/") ? ipaddr.parseCIDR(range) : [ipaddr.parse(range), undefined];
  return base.kind() === address.kind() && address.match(base, bits ?? base.toByteArray().length * 8);
}

export function isAllowedAddress(text: string, allow: readonly string[]): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = unwrap(text);
  if (address.range() === "unicast" && (address instanceof ipaddr.IPv4 || address.match(GLOBAL_IPV6))) return true;
  return allow.flatMap((entry) => NAMED_RANGES.get(entry) ?? entry).some((range) => isWithin(address, range));
}

/** The address that a URL spells out, or `null` if it has a host name. */
export function literalAddress(url: URL): string | null {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  return ipaddr.isValid(host) ? host : null;
}

export function describeRefusal(host: string): string {
  return `${host} is not a public address, and SITEQ_WEBHOOK_ALLOW does not admit it`;
}
