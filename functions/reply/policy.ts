import { hash } from 'node:crypto';
import { PAGE_STYLE } from './page/style.ts';
import { PICTURE_STYLE } from './svg/style.ts';

/**
 * Returns the page's Content-Security-Policy, which allows only our two style sheets and our own forms.
 * build/function.ts calls this at build time and inlines the result, so that the Lambda function computes no hashes.
 */
export function contentSecurityPolicy(): string {
  const styles = [PAGE_STYLE, PICTURE_STYLE].map((style) => `'sha256-${hash('sha256', style, 'base64')}'`).join(' ');
  return `default-src 'none'; style-src ${styles}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`;
}
