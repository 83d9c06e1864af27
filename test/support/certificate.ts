import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { HOST } from '../../local/settings.ts';

/** Writes a self-signed certificate for loopback into `folder`, and returns the paths of it and its key. */
export function writeCertificate(folder: string, address: string = HOST): { cert: string; key: string } {
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const names = `subjectAltName=IP:${address},DNS:localhost,DNS:*.execute-api.localhost`;
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-subj', '/CN=localhost', '-addext', names];
  execFileSync('openssl', [...request, '-keyout', key, '-out', cert], { stdio: 'pipe' });
  return { cert, key };
}
