import { openSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { ReadStream } from 'node:tty';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import { clearProgress } from '../output.ts';

const HINT = 'Run this on a terminal, or export temporary credentials first.';

/** Asks for the code of a profile's `mfa_serial`. Standard input may hold the puzzles, so it opens the terminal itself. */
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
