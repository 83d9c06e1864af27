import { openSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { ReadStream } from 'node:tty';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import { clearProgress } from '../output.ts';

const HINT = 'Run this on a terminal, or export temporary credentials first.';

/**
 * Asks the user for the MFA code of a profile that has `mfa_serial`. It reads from the terminal directly, because
 * standard input may hold the puzzles.
 */
export async function askForMfaCode(serial: string): Promise<string> {
  const input = openTerminal();
  clearProgress();
  process.stderr.write(`Enter MFA code for ${printable(serial)}: `);
  try {
    for await (const line of createInterface({ input })) return line.trim();
    throw new Failure('no MFA code was given', HINT);
  } finally {
    input.destroy();
  }
}

function openTerminal(): ReadStream {
  try {
    return new ReadStream(openSync(process.platform === 'win32' ? '\\\\.\\CONIN$' : '/dev/tty', 'r+'));
  } catch {
    throw new Failure('the profile needs an MFA code, and there is no terminal to ask on', HINT);
  }
}
