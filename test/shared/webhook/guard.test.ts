import { expect, test } from "vitest";
import { isAllowedAddress, literalAddress } from "../../../shared/webhook/guard.js";

// These are judged as text. Nothing here opens a connection.

test.each([
  ...["127.0.0.1", "127.255.0.9", "0.0.0.0", "10.1.2.3", "172.16.0.1", "172.31.255.255", "192.168.1.1", "169.254.1.1"],
  ...["100.64.0.1", "192.0.2.1", "198.18.0.1", "224.0.0.1", "240.0.0.1", "255.255.255.255"],
  ...["::", "::1", "fe80::1", "fe80::1%eth0", "fc00::1", "fd12::1", "fec0::1", "ff02::1", "2001:db8::1"],
  ...["::ffff:127.0.0.1", "::ffff:a00:1", "::7f00:1", "64:ff9b::a00:1", "64:ff9b:1::1", "2002:a00:1::", "2001::1"],
  ...["", "not an address"],
])("%j is refused", (address) => {
  expect(isAllowedAddress(address, [])).toBe(false);
});

test.each(["93.184.216.34", "172.32.0.1", "2606:2800:220:1::1", "::ffff:93.184.216.34", "64:ff9b::5db8:d822"])(
  "%s is public",
  (address) => {
    expect(isAllowedAddress(address, [])).toBe(true);
  },
);

test.each([
  ["loopback", ["127.0.0.2", "::1", "::ffff:127.0.0.1"], ["10.0.0.1", "0.0.0.0"]],
  ["private", ["10.0.0.1", "172.20.0.1", "192.168.0.1", "fd00::1"], ["127.0.0.1", "169.254.1.1"]],
  ["10.1.0.0/16", ["10.1.255.255"], ["10.2.0.0", "fd00::1"]],
  ["10.1.2.3", ["10.1.2.3"], ["10.1.2.4"]],
  ["fd00::/64", ["fd00::5"], ["fd00:0:0:1::5", "10.0.0.1"]],
])("%s admits %j and not %j", (entry, admitted, refused) => {
  expect([...admitted, ...refused].filter((address) => isAllowedAddress(address, [entry]))).toEqual(admitted);
});

test.each([
  ["http://2130706433/", "127.0.0.1"],
  ["http://0x7f.1/", "127.0.0.1"],
  ["http://0177.0.0.1./", "127.0.0.1"],
  ["http://[::1]:80/", "::1"],
  ["http://a.example@127.0.0.1/", "127.0.0.1"],
  ["http://127.0.0.1.example/", null],
])("%s spells out %s", (url, address) => {
  expect(literalAddress(new URL(url))).toBe(address);
});
