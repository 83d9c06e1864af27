import type { IncomingHttpHeaders, RequestListener } from 'node:http';

/** Matches the names that always mean this machine. The SDK may put a bucket's name in front of `localhost`. */
const LOOPBACK_HOST = /^(?:127\.0\.0\.1|\[::1\]|(?:[\w.-]+\.)?localhost)(?::\d+)?$/i;

/**
 * Wraps a listener, so that no other site can use it through the developer's browser. Listening on loopback is not
 * enough: any page can send requests there. Such a request has that page's `Origin`, or else, if the site has pointed
 * its own name at 127.0.0.1, that name as its `Host`.
 */
export function refusingOtherSites(listener: RequestListener): RequestListener {
  return (request, response) => {
    if (!isFromOtherSite(request.headers)) return listener(request, response);
    const message = 'Forbidden: call this server as 127.0.0.1 or localhost, and not from the page of another origin';
    response.writeHead(403, { 'content-type': 'application/json' }).end(JSON.stringify({ message }));
  };
}

function isFromOtherSite({ host = '', origin }: IncomingHttpHeaders): boolean {
  return !LOOPBACK_HOST.test(host) || (origin !== undefined && origin !== `http://${host}`);
}
