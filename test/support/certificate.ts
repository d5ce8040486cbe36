import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratchFolder } from "../cli/siteq.js";

/** Call inside a test: the files of a self-signed certificate for 127.0.0.1. */
export function makeCertificate() {
  const folder = scratchFolder();
  const [key, certificate] = [join(folder, "key.pem"), join(folder, "certificate.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(" ");
  execFileSync("openssl", [...request, "-keyout", key, "-out", certificate], { stdio: "ignore" });
  return { key, certificate };
}
