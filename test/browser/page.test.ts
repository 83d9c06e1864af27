import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { delimiter, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { HOST } from '../../local/settings.ts';
import { ROOT } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';

const executablePath =
  process.env.CHROMIUM_PATH ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find(existsSync);
if (!executablePath) throw new Error('Install Chromium, or name a Chrome binary in CHROMIUM_PATH.');

const { apiUrl } = await startLocalStack();
const browser = await chromium.launch({
  executablePath,
  args: ['--disable-gpu', '--disable-quic'],
  // Users' browsers have the back/forward cache on.
  ignoreDefaultArgs: ['--disable-back-forward-cache'],
});
afterAll(() => browser.close());

const SCREENS = {
  desktop: { viewport: { width: 1100, height: 800 } },
  phone: { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, isMobile: true, colorScheme: 'dark' },
};

/** Any script, outside request or breach of the policy fails the test. */
async function open(path, screen = SCREENS.desktop, origin = apiUrl) {
  const page = await browser.newPage(screen);
  const complaints = [];
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && complaints.push(message.text()));
  page.on('request', (request) => request.url().startsWith(origin) || complaints.push(request.url()));
  onTestFinished(async () => {
    expect(await page.locator('script').count()).toBe(0);
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(origin + path);
  return page;
}

const screenshot = (page, name) => page.screenshot({ path: join(ROOT, 'screenshots', `${name}.png`), fullPage: true });

/** Playwright's own `goBack` waits for a load, which a page from the back/forward cache never fires. */
async function goBack(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Page.enable');
  const arrived = new Promise((resolve) => session.once('Page.frameNavigated', resolve));
  await session.send('Runtime.evaluate', { expression: 'setTimeout(() => history.back())' });
  const { type } = await arrived;
  const evaluate = async (expression) =>
    (await session.send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
  return { isFromCache: type === 'BackForwardCacheRestore', evaluate };
}

test('the keyboard alone solves the first example, at an address that can be shared', async () => {
  const page = await open('/', { ...SCREENS.desktop, javaScriptEnabled: false });
  await screenshot(page, 'empty');
  for (let press = 0; press < 4; press++) await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await page.waitForURL(`${apiUrl}/?W=9&H=10&seed=86`);
  expect(await page.getByLabel('Least total toll').textContent()).toBe('28207999');
  expect((await page.locator('li').allTextContents()).slice(0, 2)).toEqual(['(0, 0) go north', '(0, 3) go east']);
});

test('one click selects the answer as plain digits, and the links lead to the other forms', async () => {
  const page = await open('/?W=173838&H=165316&seed=1734334');
  await page.locator('output').click();
  expect(await page.evaluate(() => getSelection().toString().trim())).toBe('355273684171');
  await page.getByRole('link', { name: 'SVG' }).click();
  await page.waitForURL(/as=svg/);
  expect(await page.locator('polyline').evaluate((line) => getComputedStyle(line).fill)).toBe('none');
});

test("after Back, the answer names its own puzzle, though the form holds the next one's", async () => {
  const page = await open('/?W=9&H=10&seed=86');
  await page.getByLabel('X-roads').fill('3');
  await page.getByRole('button', { name: 'Solve' }).click();
  await page.waitForURL(/W=3/);
  const { isFromCache, evaluate } = await goBack(page);
  expect([isFromCache, await evaluate('document.forms[0].W.value')]).toEqual([true, '3']);
  expect(await evaluate("document.querySelector('section').innerText")).toMatch(/W\s9, H\s10, seed\s86\s+28207999/);
  await page.reload();
});

test('an error stands beside the form, and what was typed stays, as text', async () => {
  const page = await open('/', SCREENS.phone);
  const typed = '"><script>alert(1)</script>&amp;';
  await page.getByLabel('Y-roads').fill(typed);
  await page.getByRole('button', { name: 'Solve' }).click();
  expect(await page.locator('form').getByRole('alert').textContent()).toContain(`H is "${typed}"`);
  expect(await page.locator('[aria-invalid]').inputValue()).toBe(typed);
  expect(await page.getByLabel('Seed').inputValue()).toBe('86');
  await screenshot(page, 'error');
});

describe('several puzzles', () => {
  const rowsOf = (page) =>
    page.locator('tr').evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())));
  const hasHint = (page) =>
    page.locator('.tables').evaluate((frame) => getComputedStyle(frame, '::before').height !== '0px');
  const press = (page, name) => page.getByRole('button', { name }).click();
  const choose = (page, name, content) =>
    page.getByLabel('Or a file').setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(content) });
  const show = (page) => Promise.all([page.waitForEvent('load'), press(page, 'Show a table')]);
  async function save(page, name = 'answers.csv') {
    const link = page.getByRole('link', { name: 'Save as CSV' });
    const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
    expect(download.suggestedFilename()).toBe(name);
    return readFileSync(await download.path(), 'utf8');
  }

  test.each(Object.entries(SCREENS))(
    'pasted on a %s give a table, whose answers lead to their routes',
    async (name, screen) => {
      const page = await open('/?W=1&H=1&seed=1', screen);
      const text = '\n9 10 86\n173838 165316 1734334\n{"xTolls": [1, 3], "yTolls": [2, 5]}';
      await page.getByLabel('Several puzzles').fill(text);
      await press(page, 'Show a table');
      await page.waitForSelector('table');
      expect(await rowsOf(page)).toEqual([
        ['Answer', 'W', 'H', 'Seed'],
        ['28207999', '9', '10', '86'],
        ['355273684171', '173838', '165316', '1734334'],
        ['16', '2', '2', ''],
      ]);
      expect(await page.locator('textarea').inputValue()).toBe(text);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(screen.viewport.width);
      await screenshot(page, `${name}-table`);
      const styleOf = (selector, property) =>
        page
          .locator(selector)
          .first()
          .evaluate((node, key) => getComputedStyle(node)[key], property);
      expect(await styleOf('td a', 'boxShadow')).toBe('none');
      expect(Number.parseFloat(await styleOf('td:nth-child(3)', 'paddingRight'))).toBeGreaterThan(4);
      expect(await hasHint(page)).toBe(false);
      expect(await page.locator('.tables').evaluate((frame) => frame.scrollWidth - frame.clientWidth)).toBe(0);
      expect(await page.locator('#answers').textContent()).toContain('Click an answer to see its route');
      await page.getByRole('link', { name: '28207999' }).click();
      expect(await page.getByLabel('Least total toll').textContent()).toBe('28207999');
    },
  );

  test.each(['text', 'file'])('from a %s are saved as they are shown, after another table and Back', async (way) => {
    const page = await open('/');
    const give = (text) =>
      way === 'text' ? page.getByLabel('Several puzzles').fill(text) : choose(page, 'a.csv', text);
    await give('id;W;H;seed\nfirst;9;10;86');
    await show(page);
    await give('id,W,H,seed\nsecond,3,4,5');
    await show(page);
    await goBack(page);
    await expect.poll(() => rowsOf(page)).toContainEqual(['28207999', 'first', '9', '10', '86']);
    await page.getByLabel('Keep my other columns').uncheck();
    expect(await save(page)).toBe('id;W;H;seed;answer\nfirst;9;10;86;28207999\n');
  });

  test('pasted from a spreadsheet are saved with their tabs, under a name that says so', async () => {
    const page = await submit('id\tW\tH\tseed\na\t9\t10\t86', 1280);
    expect(await save(page, 'answers.tsv')).toBe('id\tW\tH\tseed\tanswer\na\t9\t10\t86\t28207999\n');
  });

  test('that are too large to show are saved whole', async () => {
    const page = await open('/');
    const row = `9,10,86,${'word '.repeat(880)}end`;
    await choose(page, 'large.csv', `W,H,seed,note\n${`${row}\n`.repeat(1000)}`);
    await show(page);
    const shown = await page.locator('tbody tr').count();
    expect(await page.locator('#answers p').textContent()).toContain(`room for only ${shown} of them`);
    expect((await save(page)) === `W,H,seed,note,answer\n${`${row},28207999\n`.repeat(1000)}`).toBe(true);
  });

  describe.each([
    ['desktop', SCREENS.desktop],
    ['phone', { ...SCREENS.phone, viewport: { width: 375, height: 560 } }],
  ])('from a file, on a %s with no script', (name, screen) => {
    test('can be shown and then saved, and so can a second file and typed text after it', async () => {
      const page = await open('/', { ...screen, javaScriptEnabled: false });
      await choose(page, '<b>first.csv', 'id;W;H;seed;note\r\n007;9;10;86;"café\nnoir"\r\n');
      await show(page);
      expect(await page.locator('#answers p').textContent()).toContain('From <b>first.csv.');
      expect(await save(page)).toBe('\ufeffid;W;H;seed;note;answer\n007;9;10;86;"café\nnoir";28207999\n');

      await choose(page, 'second.csv.gz', gzipSync('name,W,H,seed\nb,3,4,5'));
      await show(page);
      await page.getByLabel('Several puzzles').fill('9 10 86');
      expect(await save(page)).toBe('name,W,H,seed,answer\nb,3,4,5,8035310\n');

      await show(page);
      expect(await save(page)).toBe('W,H,seed,answer\n9,10,86,28207999\n');
    });

    test('list each bad row, and once the file is mended and chosen again, no error is left', async () => {
      const page = await open('/', { ...screen, javaScriptEnabled: false });
      await choose(page, 'mine.csv', 'id,W,H,seed\na,9,ten,86\nb,9,10,86\nc,0,10,86\nd,9,10,');
      await show(page);
      expect(await page.getByRole('alert').textContent()).toMatch(
        /^mine.csv .*choose it again.*line 2.*line 4.*line 5/,
      );
      await page.screenshot({ path: join(ROOT, 'screenshots', `${name}-errors.png`) });
      await choose(page, 'mine.csv', 'id,W,H,seed\na,9,10,86');
      await show(page);
      expect(await page.getByRole('alert').count()).toBe(0);
      expect(await save(page)).toBe('id,W,H,seed,answer\na,9,10,86,28207999\n');
    });

    test('win over text that was left in the box, even if the file is empty', async () => {
      const page = await open('/', { ...screen, javaScriptEnabled: false });
      await page.getByLabel('Several puzzles').fill('9 10 86');
      await choose(page, 'chosen.txt', '3 4 5');
      await show(page);
      expect(await page.locator('td a').allTextContents()).toEqual(['8035310']);
      expect(await page.locator('textarea').inputValue()).toBe('9 10 86');
      await choose(page, 'empty.csv', '');
      await show(page);
      expect(await page.getByRole('alert').textContent()).toMatch(/^empty.csv was not answered.*the input is empty/);
    });

    test('under different headers are shown apart, and saved as one table', async () => {
      const page = await open('/', { ...screen, javaScriptEnabled: false });
      await choose(page, 'two.csv', 'id,W,H,seed\na,9,10,86\nW,H,seed,note\n3,4,5,b');
      await show(page);
      expect(await page.locator('table').count()).toBe(2);
      expect(await save(page)).toBe('id,W,H,seed,note,answer\na,9,10,86,,28207999\n,3,4,5,b,8035310\n');
    });

    test('keep the names, the way to save and every whole answer in sight, however far they are scrolled', async () => {
      const page = await open('/', screen);
      const narrow = `id,W,H,seed\n${'a,999999999,999999999,1\n'.repeat(60)}`;
      const wide = `W,H,seed${',year'.repeat(30)}\n${`999999999,999999999,2${',2026'.repeat(30)}\n`.repeat(60)}`;
      await choose(page, 'long.csv', narrow + wide);
      await show(page);
      for (const [table, left, top] of [
        [0, 40, 500],
        [0, 9999, 500],
        [1, 40, 9999],
        [1, 9999, 9999],
      ]) {
        const found = await page.locator('.tables').evaluate(
          (frame, [table, left, top]) => {
            frame.scrollTo(left, top);
            scrollTo(0, 9999);
            const isAt = (node, x, y) => node.contains(document.elementFromPoint(x, y));
            const isInSight = (node) => {
              const { left, right, top, bottom } = node.getBoundingClientRect();
              return isAt(node, left + 3, top + 5) && isAt(node, right - 3, bottom - 5);
            };
            const { tHead, tBodies } = frame.children[table];
            const middle = frame.getBoundingClientRect().top + frame.clientHeight / 2;
            const row = [...tBodies[0].rows].find((one) => one.getBoundingClientRect().top > middle);
            const nodes = [document.querySelector('[download]'), tHead.querySelector('th'), row.cells[0]];
            return [frame.scrollLeft > 0, frame.scrollTop > 0, ...nodes.map(isInSight)];
          },
          [table, left, top],
        );
        expect(found).toEqual([true, true, true, true, true]);
      }
      await page.screenshot({ path: join(ROOT, 'screenshots', `${name}-scrolled.png`) });
    });

    test.each([
      ['id,W,H,seed\nnorth,9,10,86'],
      ['customer,region,W,H,seed\nAcme-Industries,south-west,9,10,86\nb,c,173838,165316,1734334'],
      ['W,H,seed\n1e9,1e9,9007199254740991'],
      [
        'ID,W,H,seed,note\nWWWWWWWWWWWW,9,10,86,see https://example.com/a/very/long/address/with/no/space/in/it\nb,3,4,5',
      ],
      [`W,H,seed${',year'.repeat(30)}\n9,10,86${',2026'.repeat(30)}`],
    ])('have one line for each short row, each value under its name, and the answer in sight (%#)', async (table) => {
      const page = await open('/', screen);
      await choose(page, 'table.csv', table);
      await show(page);
      await screenshot(page, `${name}-width-${table.length}`);
      const found = await page.locator('.tables').evaluate((frame) => {
        const boxOf = (node) => node.getBoundingClientRect();
        const [head, ...rows] = frame.querySelectorAll('tr');
        const isInPlace = (cell) => boxOf(cell).left === boxOf(head.cells[cell.cellIndex]).left;
        return {
          isAligned: rows.every((row) => [...row.cells].every(isInPlace)),
          isOneLine: rows.every((row) => boxOf(row).height < 2 * Number.parseFloat(getComputedStyle(row).lineHeight)),
          isAnswerInSight: rows.every((row) => boxOf(row.cells[0]).right <= boxOf(frame).right),
          pageWidth: document.documentElement.scrollWidth,
        };
      });
      expect(found).toEqual({
        isAligned: true,
        // Only the long address may wrap, and a desktop has room for it.
        isOneLine: name === 'desktop' || !table.includes('https://'),
        isAnswerInSight: true,
        pageWidth: screen.viewport.width,
      });
    });

    test('have their error in sight, with their name', async () => {
      const page = await open('/', screen);
      await choose(page, '<b>bad.csv', 'W,H,seed\n9,x,86');
      await show(page);
      expect(await page.getByRole('alert').textContent()).toMatch(/^<b>bad.csv was not answered.*line 2: H is "x"/);
      expect(await page.locator('[aria-invalid]').getAttribute('name')).toBe('file');
      await page.screenshot({ path: join(ROOT, 'screenshots', `${name}-file-error.png`) });
      const { y, height } = await page.getByRole('alert').boundingBox();
      expect([y >= 0, y + height <= screen.viewport.height]).toEqual([true, true]);
    });

    test('show that there is more to scroll to, until there is not', async () => {
      const page = await open('/', screen);
      await choose(page, 'wide.csv', `W,H,seed${',a long name'.repeat(12)}\n9,10,86`);
      await show(page);
      const frame = page.locator('.tables');
      await frame.scrollIntoViewIfNeeded();
      async function hasShadow() {
        const { x, y, width } = await frame.boundingBox();
        // Two spots in the padding above the names: one at the edge, and one in the middle.
        const spotAt = (left) => page.screenshot({ clip: { x: Math.floor(left), y: y + 1, width: 2, height: 2 } });
        return !(await spotAt(x + width - 4)).equals(await spotAt(x + width / 2));
      }
      expect([await hasShadow(), await hasHint(page)]).toEqual([true, true]);
      await frame.evaluate((node) => node.scrollTo(node.scrollWidth, 0));
      expect(await hasShadow()).toBe(false);
    });
  });

  test.each(Object.entries(SCREENS))(
    'on a %s keep their own columns, as text, while the box is ticked',
    async (name, screen) => {
      const page = await open('/', screen);
      const note = '<script>alert(1)</script> & café';
      await page.getByLabel('Several puzzles').fill(`<b>id,W,H,seed,note\n=1+1,9,10,86,${note}\nb,3,4,5`);
      await press(page, 'Show a table');
      await page.waitForSelector('table');
      expect(await rowsOf(page)).toEqual([
        ['Answer', '<b>id', 'W', 'H', 'seed', 'note'],
        ['28207999', '=1+1', '9', '10', '86', note],
        ['8035310', 'b', '3', '4', '5', ''],
      ]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(screen.viewport.width);
      await screenshot(page, `${name}-columns`);
      expect(await save(page)).toContain(`\ufeff<b>id,W,H,seed,note,answer\n'=1+1,9,10,86,${note},`);

      await page.getByLabel('Keep my other columns').uncheck();
      await press(page, 'Show a table');
      await expect.poll(() => rowsOf(page).catch(() => [])).toContainEqual(['Answer', 'W', 'H', 'Seed']);
      expect(await page.getByLabel('Keep my other columns').isChecked()).toBe(false);
    },
  );

  async function submit(text, width) {
    const page = await open('/', { viewport: { width, height: 700 } });
    await page.getByLabel('Several puzzles').fill(text);
    await press(page, 'Show a table');
    await page.waitForSelector('#answers');
    return page;
  }
  const overflowOf = (page) => page.locator('.tables').evaluate((frame) => frame.scrollWidth - frame.clientWidth);

  test.each([1280, 375])('at %i px, a long note wraps, and a number or a short cell does not', async (width) => {
    const note = 'Checked on Monday by the night shift, who found that the north road was closed. '.repeat(3);
    const page = await submit(`note;W;H;seed\n${note};9;10;86\nall clear today;3;4;5`, width);
    await screenshot(page, `long-note-${width}`);
    expect(await overflowOf(page)).toBe(0);
    const wide = await submit(
      `note;W;H;seed;id\n${note};9;10;86;1234 5678 9012 3456 7890 1234\nall clear today;3;4;5;a b`,
      width,
    );
    const wrapped = await wide.locator('td').evaluateAll((cells) =>
      cells
        .filter((cell) => {
          const range = document.createRange();
          range.selectNodeContents(cell);
          return new Set(Array.from(range.getClientRects(), ({ top }) => top)).size > 1;
        })
        .map((cell) => cell.textContent),
    );
    expect(wrapped).toEqual([note]);
  });

  test('a desktop shows W, H and seed beside five columns of text', async () => {
    const texts = 'ORD-2027-1000;Acme Industries Holding;12 Long Harbour Road, Springfield;purchasing@example.com';
    const note = 'Checked on Monday by the night shift, who found that the north road was closed';
    const page = await submit(
      `order;customer;address;contact;note;W;H;seed\n${texts};${note};173838;165316;1734334`,
      1280,
    );
    await screenshot(page, 'text-columns');
    expect([await overflowOf(page), await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([
      0, 1280,
    ]);
  });

  test('a table that is only a little too wide has its shadow at the edge that cuts it', async () => {
    const page = await submit('id,W,H,seed\na,173838,165316,1734334', 375);
    const frame = page.locator('.tables');
    await frame.evaluate((node) => {
      node.style.width = `${node.querySelector('table').offsetWidth - 22}px`;
    });
    await screenshot(page, 'small-overflow');
    await frame.scrollIntoViewIfNeeded();
    const { x, y, width } = await frame.boundingBox();
    // These pixels are above the hint's letters, where there is no text.
    const pixelAt = (left) =>
      page.screenshot({ clip: { x: Math.round(x + left), y: Math.ceil(y), width: 1, height: 1 } });
    const [plain, inside, edge] = [await pixelAt(width / 2), await pixelAt(width - 20), await pixelAt(width - 2)];
    expect([await overflowOf(page), inside.equals(plain), edge.equals(plain)]).toEqual([22, true, false]);
  });

  test.each([20, 21])('with %i bad rows, the page says whether there are more than it shows', async (count) => {
    const page = await submit('0 1 1\n'.repeat(count), 1280);
    const paragraphs = await page.locator('#error p').allTextContents();
    expect(paragraphs.slice(20)).toEqual(count > 20 ? ['there are more errors, which are not shown'] : []);
  });

  test('with a bad line stay as text beside the error', async () => {
    const page = await open('/', SCREENS.phone);
    const badLine = '9 10 </textarea><script>alert(1)</script>';
    const text = `9 10 86 # &amp;\n${badLine}`;
    await page.getByLabel('Several puzzles').fill(text);
    await show(page);
    const alert = page.locator('form:has(textarea)').getByRole('alert');
    expect(await alert.textContent()).toContain('line 2: seed is "</textarea><script>');
    expect(await alert.locator('code').textContent()).toBe(badLine);
    expect(await page.locator('[aria-invalid]').inputValue()).toBe(text);
    await screenshot(page, 'bad-line');
  });
});

test.each(['/tolls', '/tolls/'])("under a domain's base path %s, every form and link works", async (base) => {
  const mapping = createServer((request, response) => {
    const [, rest] = /^\/tolls\/?(.*)/.exec(request.url) ?? [];
    if (rest === undefined) return response.writeHead(404).end();
    const { method, headers } = request;
    request.pipe(
      forward(`${apiUrl}/${rest}`, { method, headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
      ),
    );
  }).listen(0, HOST);
  await once(mapping, 'listening');
  onTestFinished(() => mapping.close().closeAllConnections());
  const page = await open(base, SCREENS.desktop, `http://${HOST}:${mapping.address().port}`);
  await page.getByRole('button', { name: 'Solve' }).click();
  await page.waitForSelector('output');
  const links = await page.locator('a').evaluateAll((all) => all.map(({ href }) => href));
  const types = await Promise.all(
    links.map(async (link) => (await fetch(link)).headers.get('content-type')?.split(';')[0]),
  );
  expect(types).toEqual(['application/json', 'text/plain', 'image/svg+xml', 'text/html', 'application/json']);
  await page.getByLabel('Several puzzles').fill('9 10 86');
  await page.getByRole('button', { name: 'Show a table' }).click();
  expect(await page.locator('td a').textContent()).toBe('28207999');
});

test('the policy allows nothing but the two style sheets', async () => {
  const policy = (await fetch(apiUrl)).headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'; style-src( 'sha256-[^']+'){2}; form-action 'self'; base-uri 'none'/);
});

describe.each(Object.entries(SCREENS))('on a %s', (screenName, screen) => {
  test.each([
    ['small', 'W=9&H=10&seed=86'],
    ['single', 'W=1&H=1&seed=9007199254740991'],
    ['full', 'W=16&H=16&seed=86'],
    ['medium', 'W=17&H=40&seed=3'],
    ['large', 'W=173838&H=165316&seed=1734334'],
    ['winding', 'W=998417922&H=998250056&seed=1125274'],
    ['thin', 'W=1000000000&H=2&seed=5'],
    ['wide', 'W=900000000&H=17&seed=9007199254740991'],
    ['huge', 'W=1000000000&H=1000000000&seed=1609087'],
  ])('a %s grid is all in view, and no label is cut off, covered or tiny', async (name, query) => {
    const page = await open(`/?${query}`, screen);
    await screenshot(page, `${screenName}-${name}`);
    const found = await page.evaluate(() => {
      const shown = [...document.querySelectorAll('svg')].filter((svg) => svg.checkVisibility());
      const frame = shown[0].getBoundingClientRect();
      const labels = [...shown[0].querySelectorAll('text')].map((text) => [text, text.getBoundingClientRect()]);
      const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      const isBad = ([text, box]) =>
        box.left < frame.left ||
        box.right > frame.right ||
        box.bottom > frame.bottom ||
        box.height < 7 ||
        labels.some(([other, otherBox]) => other !== text && meet(box, otherBox));
      return {
        pageWidth: document.documentElement.scrollWidth,
        picturesInView: frame.left >= 0 && frame.right <= document.documentElement.clientWidth ? shown.length : 0,
        badLabels: labels.filter(isBad).map(([text]) => text.textContent),
        background: getComputedStyle(document.body).backgroundColor,
      };
    });
    const background = screen.colorScheme === 'dark' ? 'rgb(14, 18, 25)' : 'rgb(243, 245, 248)';
    expect(found).toEqual({ pageWidth: screen.viewport.width, picturesInView: 1, badLabels: [], background });
  });
});
