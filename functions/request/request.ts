import { InvalidRequest, invalid, type Kind } from '../contract/errors.ts';
import { type Limits, MAX_LISTED_ERRORS, MAX_ROW_LENGTH } from '../contract/limits.ts';
import type { Puzzle } from '../solver/solve.ts';
import { isAscii, quote } from '../util/text.ts';
import type { Encoding } from './decode.ts';
import type { Line } from './lines.ts';
import { countTolls } from './puzzle.ts';
import { type GivenSettings, mergeSettings, type Settings } from './settings.ts';
import { type Block, Spool } from './spool.ts';

export interface ReadOptions {
  readonly limits: Limits;
  /** The settings that came beside the input, such as in a query. The input's own must agree with them. */
  readonly settings?: GivenSettings;
  /** Keep the user's own columns, unless the request says not to. */
  readonly keepByDefault?: boolean;
  /** How to decode bytes. The default is UTF-8. */
  readonly encoding?: Encoding;
  /** True for text that was bytes, and was decoded on its way here. API Gateway does that, whatever the encoding. */
  readonly wasDecodedAsUtf8?: boolean;
  /** Called with the text or bytes, after any decompression and before they are read. */
  readonly onInput?: (input: Uint8Array | string) => void;
  /** Called with each block of rows, as soon as it is full. A later row may still refuse the request. */
  readonly onBlock?: (block: Block) => void;
}

/** The columns of a user's table, or the keys of their JSON objects. */
export interface Table {
  readonly columns: readonly string[];
  /** The positions of W, H and seed in `columns`. */
  readonly puzzleColumns: readonly number[];
}

/** A request that has been read to its end, and checked. `RequestBuilder` describes its fields. */
export type SolveRequest = Readonly<
  Omit<RequestBuilder, 'build' | 'attempt' | 'refuse' | 'addSettings' | 'add' | 'isEmpty' | 'hasKeys'>
>;

/** After an error of these kinds, the rest of the input is in doubt. */
const KINDS_THAT_STOP: readonly Kind[] = ['limit', 'header', 'quotes', 'encoding'];
/** `refuse` throws this to end the reading. */
const STOP = Symbol('stop');

/** Collects a request's rows as they are read. It collects the errors too, so that the sender can mend all at once. */
export class RequestBuilder {
  readonly rows: Spool;
  count = 0;
  /** True if the reply is a list of results. A JSON list of one puzzle also gets a list. */
  isBatch = false;
  listedTolls = 0;
  readonly settings: Settings = {};
  /** Each different table whose cells are kept. A table with only W, H and seed has none to keep. */
  readonly tables: Table[] = [];
  /** The first row's table, even if it has only W, H and seed. It is set only if columns are kept. */
  firstTable: Table | undefined;
  /** The separator of the first row, or a comma if it has none. */
  separator = ',';
  /** The number of kept cells, and whether they and their names are all ASCII. */
  cellCount = 0;
  isAscii = true;
  /** True once JSON or named values are met, since only they can hold settings. */
  hasKeys = false;
  /** True if part of a refused input was left unread, and could say `"store": false`. */
  mayHideSettings = false;
  /** True if decoding may have replaced some bytes with U+FFFD. Otherwise any U+FFFD is the user's own. */
  mayBeGarbled = false;
  readonly #options: ReadOptions;
  readonly #errors: { readonly error: InvalidRequest; readonly lineNumber: number }[] = [];
  readonly #indexOfColumns = new Map<string, number>();
  #last: { readonly table: Table; readonly index: number } | undefined;

  constructor(options: ReadOptions) {
    this.#options = options;
    this.rows = new Spool(options.onBlock);
  }

  get keepsColumns(): boolean {
    return this.settings.keepColumns ?? this.#options.keepByDefault ?? false;
  }

  get isEmpty(): boolean {
    return this.count === 0 && !this.isBatch && this.#errors.length === 0;
  }

  /** Runs `read`, which adds the rows. Returns the request, or throws its first error with the others attached. */
  build(read: () => void): SolveRequest {
    try {
      this.attempt(() => this.addSettings(this.#options.settings ?? {}));
      this.attempt(read);
    } catch (error) {
      if (error !== STOP) throw error;
    }
    const [first, ...later] = this.#errors.sort((a, b) => a.lineNumber - b.lineNumber).map(({ error }) => error);
    if (first)
      throw first.with({ later: later.slice(0, MAX_LISTED_ERRORS - 1), hasMore: later.length >= MAX_LISTED_ERRORS });
    this.isBatch ||= this.count > 1;
    return this;
  }

  attempt(step: () => void, place?: Line | string): void {
    try {
      step();
    } catch (error) {
      this.refuse(error, place);
    }
  }

  /** Lists an error, at a line or at an item of a JSON list. The reading goes on, unless the rest is in doubt. */
  refuse(error: unknown, place?: Line | string): void {
    if (!(error instanceof InvalidRequest)) throw error;
    const line = typeof place === 'object' ? place : undefined;
    const placed = line ? error.at(`line ${line.number}`, line.text) : place ? error.at(String(place)) : error;
    this.#errors.push({ error: placed, lineNumber: line?.number ?? this.#errors.at(-1)?.lineNumber ?? 0 });
    const stops = KINDS_THAT_STOP.includes(error.kind) || this.#errors.length > MAX_LISTED_ERRORS;
    // A bad value hides nothing. Other faults leave keys unread, and input that cannot be decoded is not read at all.
    this.mayHideSettings ||= this.hasKeys ? stops || error.kind !== 'value' : error.kind === 'encoding' && !line;
    if (stops) throw STOP;
  }

  addSettings(given: GivenSettings): void {
    if (given.store === undefined && given.runId === undefined && given.keepColumns === undefined) return;
    const keptColumns = this.keepsColumns;
    mergeSettings(this.settings, given);
    if (this.count === 0 || keptColumns === this.keepsColumns) return;
    throw invalid('value', 'keepColumns comes after the first puzzle', 'put it beside the list', 'keepColumns');
  }

  /** Adds a row. `table` and `cells` are kept if the request keeps columns. */
  add(puzzle: Puzzle, table?: Table, cells?: string[]): void {
    const { puzzles, listedTolls: tolls, advice } = this.#options.limits;
    this.count++;
    this.listedTolls += countTolls(puzzle);
    if (this.count > puzzles) throw invalid('limit', `too many puzzles; the limit is ${puzzles} here`, advice);
    if (this.listedTolls > tolls) throw invalid('limit', `too many listed tolls; the limit is ${tolls} here`, advice);
    if (!table || !cells || !this.keepsColumns) return this.rows.add({ puzzle });
    if (!this.firstTable) this.#checkText(table.columns);
    this.firstTable ??= table;
    if (table.columns.length === 3) return this.rows.add({ puzzle });

    // W, H and seed come back as plain digits, however they were written.
    const values = 'seed' in puzzle ? [puzzle.W, puzzle.H, puzzle.seed] : [puzzle.xTolls.length, puzzle.yTolls.length];
    table.puzzleColumns.forEach((column, at) => {
      cells[column] = String(values[at] ?? '');
    });
    this.#checkText(cells);
    this.cellCount += cells.length;
    this.rows.add({ puzzle, table: this.#indexOf(table), cells });
  }

  #indexOf(table: Table): number {
    if (table === this.#last?.table) return this.#last.index;
    this.#checkText(table.columns);
    const key = JSON.stringify(table.columns);
    const index = this.#indexOfColumns.get(key) ?? this.tables.push(table) - 1;
    this.#indexOfColumns.set(key, index);
    this.#last = { table, index };
    return index;
  }

  /** Throws if text that is to be returned was garbled in decoding. */
  #checkText(cells: readonly string[]): void {
    if (cells.every(isAscii)) return;
    this.isAscii = false;
    const garbled = this.mayBeGarbled && cells.find((cell) => cell.includes('\ufffd'));
    if (!garbled) return;
    const label = this.#options.encoding?.label ?? 'UTF-8';
    const pageAdvice = 'save the file as UTF-8, which Excel calls "CSV UTF-8"';
    const advice = `${pageAdvice}, or name its code page with the CLI's --encoding`;
    const summary = `the text is not ${label}, so ${quote(garbled)} would come back garbled`;
    throw new InvalidRequest(summary, { kind: 'encoding', advice, pageAdvice });
  }
}

export function rowTooLong(): InvalidRequest {
  return invalid('limit', `the row is too long; the limit is ${MAX_ROW_LENGTH} characters`, 'shorten its longest cell');
}
